//! The markers at a shape's vertices.

use std::f64::consts::PI;
use std::rc::Rc;

use kurbo::{Affine, Point, Size};
use runslice_resolve::{Element, FromAttribute, Length, MarkerUnits, Orient, Tag, Visibility};

use super::builder::Builder;
use super::links::Role;
use super::scope::{Context, PaintPosition, Purpose, Scope};
use super::shapes::stroke_width;
use super::vertices::{Vertex, vertices};
use super::viewports::Viewport;
use crate::{Clip, Error, Group};

/// A `marker` element, as one shape has it.
struct Marker<'a> {
    element: Element<'a>,
    /// From its content's coordinates to those in which the vertex is the origin, before it is turned.
    transform: Affine,
    orient: Orient,
    clip: Option<Clip>,
    scope: Scope<'a>,
}

impl<'a> Marker<'a> {
    /// None if it shows nothing. The shape's stroke is `width` wide in its own coordinates.
    fn new(element: Element<'a>, context: &Rc<Context<'a>>, width: f64) -> Option<Self> {
        const DEFAULT_SIDE: f64 = 3.0;
        let outer = context.scope.viewport;
        let side = |name, basis| element.size(name).map_or(DEFAULT_SIDE, |it| it.resolve(basis));
        let size = Size::new(side("markerWidth", outer.width), side("markerHeight", outer.height));
        let viewport = Viewport::new(element, size.to_rect())?;
        let along = |name, sides: [&str; 3], basis| {
            let read = |text| match sides.iter().position(|&side| side == text) {
                Some(at) => Some(Length::share(at as f64 / 2.0)),
                None => Length::read(text, element),
            };
            element.attribute_with(name, read).unwrap_or_default().resolve(basis)
        };
        let anchor = Point::new(
            along("refX", ["left", "center", "right"], outer.width),
            along("refY", ["top", "center", "bottom"], outer.height),
        );
        let scale = match element.attribute("markerUnits").unwrap_or(MarkerUnits::StrokeWidth) {
            MarkerUnits::StrokeWidth => width,
            MarkerUnits::UserSpace => 1.0,
        };
        let anchored = viewport.transform.then_translate(-(viewport.transform * anchor).to_vec2());
        let mut scope = context.scope.of_resource(element, Purpose::Unnamed);
        scope.context = Some(context.clone());
        (scale > 0.0).then(|| Self {
            element,
            transform: anchored.then_scale(scale),
            orient: element.attribute("orient").unwrap_or(Orient::Fixed(0.0)),
            clip: viewport.clip(element),
            scope,
        })
    }
}

impl<'a> Builder<'a> {
    /// As in browsers, a `rect`, a `circle` and an `ellipse` have none.
    pub(super) fn has_markers(&self, element: Element<'a>, scope: &Scope<'a>) -> bool {
        scope.presentation.markers().iter().any(Option::is_some)
            && matches!(element.tag(), Some(Tag::Line | Tag::Path | Tag::Polygon | Tag::Polyline))
            && scope.purpose != Purpose::Clip
            && scope.presentation.visibility == Visibility::Visible
    }

    pub(super) fn markers(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        shape: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<(), Error> {
        let vertices = vertices(&shape.outline(scope.viewport));
        let [first, between @ .., last] = &vertices[..] else { return Ok(()) };
        let context = Rc::new(Context { element: shape, scope: scope.clone() });
        let mut width = stroke_width(scope);
        if shape.has_non_scaling_stroke() {
            let [a, b, c, d, ..] =
                paint_position.scene.scene_transform(paint_position.parent)?.as_coeffs();
            width /= (a * a + b * b).midpoint(c * c + d * d).sqrt();
        }
        let places = [std::slice::from_ref(first), between, std::slice::from_ref(last)];
        for (index, (link, vertices)) in
            scope.presentation.markers().into_iter().zip(places).enumerate()
        {
            let element = link.and_then(|link| self.resource(shape, link, Role::Only(Tag::Marker)));
            let Some(marker) = element.and_then(|element| Marker::new(element, &context, width))
            else {
                continue;
            };
            self.inside(marker.element, |builder| {
                vertices.iter().try_for_each(|vertex| {
                    builder.marker(paint_position, &marker, vertex, index == 0)
                })
            })?;
        }
        Ok(())
    }

    fn marker(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        marker: &Marker<'a>,
        vertex: &Vertex,
        is_start: bool,
    ) -> Result<(), Error> {
        self.counts.add_elements(1)?;
        let angle = match marker.orient {
            Orient::Fixed(angle) => angle,
            Orient::AutoStartReverse if is_start => vertex.angle() + PI,
            Orient::Auto | Orient::AutoStartReverse => vertex.angle(),
        };
        let transform = marker.transform.then_rotate(angle).then_translate(vertex.point.to_vec2());
        let group =
            marker.clip.iter().cloned().fold(Group::new().transform(transform), Group::clip);
        let Some(group) =
            self.add(paint_position.scene, paint_position.parent, group.into(), marker.element)?
        else {
            return Ok(());
        };
        let scope = Scope { to_context: transform, ..marker.scope.clone() };
        self.walk(&mut paint_position.in_group(group), marker.element.children(), scope).map(drop)
    }
}
