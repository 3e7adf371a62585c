//! What applies to an element as a whole: its name, opacity and blend mode, and its clip, mask and filters.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use peniko::{Compose, Mix};
use runslice_resolve::{BlendMode, Element, Length, Units};

use super::builder::Builder;
use super::scope::{Built, Purpose, Scope, Stencil, has_effects};
use crate::import::warnings::WarningKind;
use crate::scene::Common;
use crate::{Error, Mask, Scene};

impl<'a> Builder<'a> {
    /// All that needs no bounding box.
    pub(super) fn common(
        &self,
        element: Element<'a>,
        scope: &Scope<'a>,
        transform: Affine,
    ) -> Common {
        let mut common =
            Common { transform, is_visible: !is_saved_hidden(element), ..Common::new() };
        if scope.purpose == Purpose::Named {
            common.name = element.id().map(Into::into);
        }
        if scope.purpose != Purpose::Clip {
            common.opacity = element.opacity();
            if element.blend_mode() != BlendMode::Normal || element.is_isolated() {
                common.effects_mut().blend = blend(element.blend_mode());
                common.effects_mut().is_isolated = element.is_isolated();
            }
        }
        common
    }

    /// The rest, for an element of which so much was `built`. That then tells of the element as a whole.
    pub(super) fn add_effects(
        &mut self,
        common: &mut Common,
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &mut Built,
    ) -> Result<(), Error> {
        if has_effects(element) {
            let clip = self.clip_path(element, scope, built)?;
            // In SVG a clip isolates, which shows only if something inside blends.
            common.effects_mut().is_isolated |= clip.is_some() && built.blends;
            if scope.purpose != Purpose::Clip {
                common.effects_mut().mask = self.mask(element, scope, built)?;
                common.effects_mut().filters =
                    self.filters(element.filters(), element, scope, built)?;
            }
            match (clip, common.effects_mut()) {
                (Some(Stencil::Clip(clip)), effects) => effects.clip = Some(clip),
                (Some(Stencil::Mask(clip)), effects) => {
                    effects.mask = Some(both(clip, effects.mask.take())?)
                }
                (None, _) => {}
            }
        }
        let is_isolated =
            common.opacity < 1.0 || common.effects.as_ref().is_some_and(|it| it.need_layer());
        built.blends = element.blend_mode() != BlendMode::Normal || (built.blends && !is_isolated);
        Ok(())
    }

    /// The box that something of `element` is measured by in these units. None if that has no area.
    pub(super) fn unit_box(&self, element: Element<'_>, built: &Built) -> Option<Rect> {
        if built.unit_box().is_none() && built.fill_box.is_some() {
            let fault = "has no area, so what is measured by its bounding box is left out";
            self.reports.warn_of(WarningKind::Geometry, element.source(), fault);
        }
        built.unit_box()
    }
}

/// Whether runslice has saved a hidden node as this element, and nobody has shown it since.
pub(super) fn is_saved_hidden(element: Element<'_>) -> bool {
    !element.is_displayed() && element.source().attribute("data-runslice-hidden").is_some()
}

/// A node has one mask, so a clip that is one takes the other in.
fn both(clip: Mask, mask: Option<Mask>) -> Result<Mask, Error> {
    let Some(mask) = mask else { return Ok(clip) };
    let mut content: Scene = Arc::unwrap_or_clone(clip.content);
    content.edit(content.root())?.set_mask(Some(mask))?;
    Ok(Mask::new(content, clip.kind))
}

/// The region of a mask or a filter, whose `x`, `y`, `width` and `height` are given by `length`. With
/// `unit`, they count in that box.
pub(super) fn region(
    length: impl Fn(&str) -> Option<Length>,
    unit: Option<Rect>,
    scope: &Scope<'_>,
) -> Rect {
    let whole = unit.map_or(scope.viewport, |_| (1.0, 1.0).into());
    let along =
        |name, default, basis| length(name).unwrap_or(Length::share(default)).resolve(basis);
    let corner = (along("x", -0.1, whole.width), along("y", -0.1, whole.height));
    let size =
        (along("width", 1.2, whole.width).max(0.0), along("height", 1.2, whole.height).max(0.0));
    from_units(unit).transform_rect_bbox(Rect::from_origin_size(corner, size))
}

/// From the units of a box, if there is one, to user space.
pub(super) fn from_units(unit: Option<Rect>) -> Affine {
    unit.map_or(Affine::IDENTITY, Affine::map_unit_square)
}

/// Whether an attribute of this value, or else its default, counts in the bounding box.
pub(super) fn is_boxed(units: Option<Units>, default: Units) -> bool {
    units.unwrap_or(default) == Units::BoundingBox
}

fn blend(mode: BlendMode) -> peniko::BlendMode {
    macro_rules! same_names {
        ($($name:ident)*) => {
            match mode {
                $(BlendMode::$name => Mix::$name.into(),)*
                BlendMode::PlusLighter => Compose::PlusLighter.into(),
            }
        };
    }
    same_names!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
}
