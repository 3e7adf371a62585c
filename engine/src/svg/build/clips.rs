//! `clip-path`: a basic shape, or a `clipPath` element.

use kurbo::{Affine, Rect};
use runslice_resolve::{ClipPath, Element, Tag, Units};

use super::builder::Builder;
use super::effects::{from_units, is_boxed};
use super::links::Role;
use super::scope::{Built, Purpose, Scope, Stencil, css_boxes};
use super::shapes::fill_rule;
use super::shared::Key;
use crate::{Clip, Error, Group, Mask, MaskKind, Scene};

impl<'a> Builder<'a> {
    /// That of an element of which so much was `built`. None if it has none, or its link is faulty.
    pub(super) fn clip_path(
        &mut self,
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Option<Stencil>, Error> {
        let clip = match element.clip_path() {
            None => return Ok(None),
            Some(ClipPath::Shape(shape)) => {
                let area =
                    css_boxes(element, scope, built).reference_box(shape.reference, scope.viewport);
                let clip = Clip::new(shape.outline(area)).rule(fill_rule(shape.rule));
                self.counts.add_points(clip.path.point_count())?;
                return Ok(Some(Stencil::Clip(clip)));
            }
            Some(ClipPath::Link(link)) => self.resource(element, link, Role::Only(Tag::ClipPath)),
        };
        let Some(clip) = clip else { return Ok(None) };
        let is_boxed = is_boxed(clip.attribute("clipPathUnits"), Units::UserSpace);
        let unit = match is_boxed.then(|| self.unit_box(element, built)) {
            Some(None) => return Ok(Some(Stencil::Clip(Rect::ZERO.into()))),
            unit => unit.flatten(),
        };
        let depends_on_box = is_boxed || clip.clip_path().is_some();
        let key = Key::new(clip, scope.viewport).within(built.fill_box.filter(|_| depends_on_box));
        let transform = clip.transform().unwrap_or_default() * from_units(unit);
        let build = |builder: &mut Self| builder.clip_element(clip, transform, scope, built);
        self.share(|all| &mut all.clips, key, |builder| builder.inside(clip, build)).map(Some)
    }

    fn clip_element(
        &mut self,
        clip: Element<'a>,
        transform: Affine,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Stencil, Error> {
        self.check_links(clip);
        let outer = match self.clip_path(clip, scope, built)? {
            Some(Stencil::Clip(outer)) => Group::new().clip(outer),
            Some(Stencil::Mask(outer)) => Group::new().mask(outer),
            None => Group::new(),
        };
        let groups = [outer, Group::new().transform(transform)];
        let scene = self.scene_of(clip, groups, scope.of_resource(clip, Purpose::Clip))?;
        Ok(only_outline(&scene)
            .map_or_else(|| Stencil::Mask(Mask::new(scene, MaskKind::Alpha)), Stencil::Clip))
    }
}

/// The clip that a scene makes if it shows one shape, and nothing in it is clipped.
fn only_outline(scene: &Scene) -> Option<Clip> {
    let mut node = scene.node(scene.root()).ok()?;
    let mut transform = Affine::IDENTITY;
    loop {
        if node.clip().is_some() || node.mask().is_some() || !node.is_visible() {
            return None;
        }
        transform *= node.transform();
        if let Some(path) = node.path() {
            let clip = Clip::new(path.clone()).rule(node.fill_rule()).transform(transform);
            return Some(Clip { is_aliased: node.is_aliased(), ..clip });
        }
        let mut children = node.children();
        node = scene.node(children.next().filter(|_| children.next().is_none())?).ok()?;
    }
}
