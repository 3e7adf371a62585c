//! `mask` elements.

use kurbo::Rect;
use runslice_resolve::{ColorSpace, Element, Link, MaskType, Tag, Units};

use super::builder::Builder;
use super::effects::{from_units, is_boxed, region};
use super::links::{LONGEST_CHAIN, Role};
use super::scope::{Built, Purpose, Scope};
use super::shared::Key;
use crate::{Error, Group, Mask, MaskKind, Scene};

impl<'a> Builder<'a> {
    /// The one that `link` names, for an element of which so much was `built`. None if the link is faulty.
    pub(super) fn linked_mask(
        &mut self,
        link: &Link,
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Option<Mask>, Error> {
        let mask = self.resource(element, link, Role::Only(Tag::Mask));
        let Some(mask) = mask else { return Ok(None) };
        let has_boxed_region = is_boxed(mask.attribute("maskUnits"), Units::BoundingBox);
        let has_boxed_content = is_boxed(mask.attribute("maskContentUnits"), Units::UserSpace);
        let unit =
            match (has_boxed_region || has_boxed_content).then(|| self.unit_box(element, built)) {
                Some(None) => return Ok(Some(Mask::new(Scene::new(), MaskKind::Alpha))),
                unit => unit.flatten(),
            };
        let key = Key::new(mask, scope.viewport)
            .within(unit.or(built.fill_box.filter(|_| mask.has_mask())));
        let area = region(|name| mask.attribute(name), unit.filter(|_| has_boxed_region), scope);
        let unit = unit.filter(|_| has_boxed_content);
        let build = |builder: &mut Self| builder.mask_element(mask, area, unit, scope, built);
        self.share(|all| &mut all.masks, key, |builder| builder.inside(mask, build)).map(Some)
    }

    /// Whether the mask of a `mask`, and the mask of that and so on, lead back to it.
    fn masks_itself(&self, mask: Element<'a>) -> bool {
        let next = |mask: &Element<'a>| {
            self.find(&mask.mask_links().next()?.url, Role::Only(Tag::Mask)).ok()
        };
        std::iter::successors(next(&mask), next)
            .take(LONGEST_CHAIN)
            .any(|it| it.number() == mask.number())
    }

    fn mask_element(
        &mut self,
        mask: Element<'a>,
        area: Rect,
        unit: Option<Rect>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Mask, Error> {
        self.check_links(mask);
        let own = if self.masks_itself(mask) {
            self.warn_of_loop(mask);
            None
        } else {
            self.mask(mask, scope, built)?
        };
        let outer = own.into_iter().fold(Group::new().clip(area), Group::mask);
        let scope = scope.of_resource(mask, Purpose::Unnamed);
        let kind = match (mask.mask_type(), scope.presentation.color_interpolation) {
            (MaskType::Alpha, _) => MaskKind::Alpha,
            (MaskType::Luminance, ColorSpace::Srgb) => MaskKind::Luminance,
            (MaskType::Luminance, ColorSpace::LinearRgb) => MaskKind::LinearLuminance,
        };
        let groups = [outer, Group::new().transform(from_units(unit))];
        Ok(Mask::new(self.scene_of(mask, groups, scope)?, kind))
    }
}
