//! `pattern` elements.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use runslice_resolve::{Element, Length, Tag, Units, ViewBox};

use super::builder::Builder;
use super::effects::{from_units, is_boxed};
use super::links::Role;
use super::paints::{Served, Surface};
use super::scope::Purpose;
use super::shared::Key;
use super::viewports::fit;
use crate::{Error, Extend, Group, ImagePaint, Paint, Pattern};

impl<'a> Builder<'a> {
    pub(super) fn pattern(
        &mut self,
        element: Element<'a>,
        surface: Surface<'_, 'a>,
    ) -> Result<Served, Error> {
        let templates = self.templates(element, Role::Only(Tag::Pattern));
        if !templates.transform().determinant().is_normal() {
            return Ok(Served::Unusable);
        }
        let view = templates.attribute("viewBox").map(|ViewBox(view)| view);
        let has_boxed_tile = is_boxed(templates.attribute("patternUnits"), Units::BoundingBox);
        let has_boxed_content = view.is_none()
            && is_boxed(templates.attribute("patternContentUnits"), Units::UserSpace);
        let unit = match (has_boxed_tile || has_boxed_content).then(|| self.paint_box(surface)) {
            Some(None) => return Ok(Served::Unusable),
            unit => unit.flatten(),
        };
        let whole = if has_boxed_tile { Size::new(1.0, 1.0) } else { surface.scope.viewport };
        let along = |length: Option<Length>, basis| length.unwrap_or_default().resolve(basis);
        let corner = (
            along(templates.attribute("x"), whole.width),
            along(templates.attribute("y"), whole.height),
        );
        let size = (
            along(templates.size("width"), whole.width),
            along(templates.size("height"), whole.height),
        );
        let tile = from_units(unit.filter(|_| has_boxed_tile))
            .transform_rect_bbox(Rect::from_origin_size(corner, size));
        let holder = templates.with_content(|tag| !matches!(tag, Tag::Animation | Tag::Invisible));
        let (Some(holder), true) = (holder, tile.area() > 0.0) else { return Ok(Served::Unusable) };
        if view.is_some_and(|view| view.area() == 0.0) || self.is_loop(surface.element, holder) {
            return Ok(Served::Nothing);
        }

        let to_user = match (view, unit.filter(|_| has_boxed_content)) {
            (Some(view), _) => {
                fit(view, templates.attribute("preserveAspectRatio").unwrap_or_default(), tile)
            }
            (None, unit) => from_units(unit).with_translation(tile.origin().to_vec2()),
        };
        // The tile is given in the content's coordinates, so that one scene serves shapes of any size.
        let tile = to_user.inverse().transform_rect_bbox(tile);
        let shift = view.map(|_| tile.with_size(Size::ZERO));
        let key = Key::new(holder, surface.scope.viewport).within(shift);
        let shift = Affine::translate(-shift.unwrap_or_default().origin().to_vec2());
        let build = |builder: &mut Self| {
            let scope = surface.scope.of_resource(holder, Purpose::Unnamed);
            builder.scene_of(holder, [Group::new().transform(shift)], scope).map(Arc::new)
        };
        let content =
            self.share(|all| &mut all.tiles, key, |builder| builder.inside(holder, build))?;
        let pattern = Pattern::new(content, tile)
            .transform(surface.transform * templates.transform() * to_user)
            .opacity(surface.opacity);
        Ok(Served::Paint(saved_image(element, &pattern).map_or_else(|| pattern.into(), Into::into)))
    }
}

/// The repeated image that a pattern stands for, if runslice has saved it.
fn saved_image(element: Element<'_>, pattern: &Pattern) -> Option<ImagePaint> {
    let extend = match element.source().attribute("data-runslice-extend")? {
        "repeat" => Extend::Repeat,
        "reflect" => Extend::Reflect,
        _ => return None,
    };
    let scene = &pattern.content;
    let first = scene.subtree(scene.root()).find(|&id| scene.nodes[id].path().is_some())?;
    let Paint::Image(image) = scene.nodes[first].fill().filter(|_| pattern.opacity == 1.0)? else {
        return None;
    };
    let to_shape = pattern.transform.pre_translate(pattern.tile.origin().to_vec2());
    let transform = to_shape * scene.scene_transform(first).ok()? * image.transform;
    Some(ImagePaint::clone(image).transform(transform).extend(extend))
}
