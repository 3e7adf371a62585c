//! Paths and basic shapes, with their fills and strokes.

use std::cell::LazyCell;

use kurbo::{Affine, Rect, Shape as _};
use runslice_resolve::{
    self as svg, Element, LineCap, LineJoin, PaintStep, ShapeRendering, Tag, Visibility,
};

use super::builder::Builder;
use super::faults::fault;
use super::paints::Surface;
use super::scope::{Built, PaintPosition, Purpose, Scope};
use crate::import::warnings::WarningKind;

use crate::{
    Cap, Color, Error, FillRule, Group, Join, Node, Paint, PaintOrder, Path, Shape, Stroke,
};

/// A path with what paints it.
struct Painted {
    /// It has no paint yet.
    shape: Shape,
    fill: Option<Paint>,
    stroke: Option<(Stroke, Paint)>,
}

impl Painted {
    /// A shape with those of its paints that are among `steps`, in their order.
    fn take(&mut self, steps: &[PaintStep]) -> Shape {
        let mut shape = self.shape.clone();
        if let Some(paint) = self.fill.take_if(|_| steps.contains(&PaintStep::Fill)) {
            shape = shape.fill(paint);
        }
        if let Some((stroke, paint)) = self.stroke.take_if(|_| steps.contains(&PaintStep::Stroke)) {
            shape = shape.stroke(stroke, paint);
        }
        match steps.iter().find(|&&step| step != PaintStep::Markers) {
            Some(PaintStep::Stroke) => shape.paint_order(PaintOrder::StrokeThenFill),
            _ => shape,
        }
    }
}

impl<'a> Builder<'a> {
    /// Adds a shape. What is returned is in its own coordinates.
    pub(super) fn shape(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: &Scope<'a>,
        transform: Affine,
    ) -> Result<Built, Error> {
        let Some(path) = self.path(element, scope)? else { return Ok(Built::default()) };
        let fill_box = LazyCell::new(|| bounding_box(&path));
        let mut painted = self.painted(&path, element, scope, &|| Some(*fill_box))?;
        let mut built = Built::default();
        if scope.is_measured {
            let is_stroked = scope.presentation.stroke != svg::Paint::None;
            let reach = if is_stroked { stroke_width(scope) / 2.0 } else { 0.0 };
            built = Built {
                stroke_box: Some(fill_box.inflate(reach, reach)),
                ..Built::of_box(*fill_box)
            };
        }
        let mut common = self.common(element, scope, transform);
        self.add_effects(&mut common, element, scope, &mut built)?;
        let order = scope.presentation.paint_order;
        if !self.has_markers(element, scope) {
            // The filters of a hidden shape still paint.
            let is_hidden = scope.presentation.visibility != Visibility::Visible;
            common.is_visible &=
                !is_hidden || (!element.filters().is_empty() && scope.purpose != Purpose::Clip);
            let steps: &[_] = if is_hidden && common.is_visible { &[] } else { &order };
            self.add(
                paint_position.scene,
                paint_position.parent,
                Node::from(painted.take(steps)).with_common(common),
                element,
            )?;
            return Ok(built);
        }

        // Its name goes to the shape, which can be recoloured, unless all that it draws is asked for.
        let mut name = common.name.take_if(|_| self.options.element.is_none());
        let group = Node::from(Group::new()).with_common(common);
        let Some(group) = self.add(paint_position.scene, paint_position.parent, group, element)?
        else {
            return Ok(built);
        };
        for (index, steps) in order.split(|&step| step == PaintStep::Markers).enumerate() {
            if index > 0 {
                self.markers(&mut paint_position.in_group(group), element, scope)?;
            }
            if !steps.is_empty() {
                let mut node = Node::from(painted.take(steps));
                node.common.name = name.take();
                self.add(paint_position.scene, group, node, element)?;
            }
        }
        Ok(built)
    }

    /// None if it has no segment.
    fn path(&mut self, element: Element<'a>, scope: &Scope<'a>) -> Result<Option<Path>, Error> {
        // Only what may be shown again is kept, and only if no percentage can change it.
        let is_kept = (scope.purpose != Purpose::Named || self.shared.is_lasting)
            && matches!(element.tag(), Some(Tag::Path | Tag::Polygon | Tag::Polyline));
        let path = match self.shared.paths.get(&element.number()) {
            Some(path) => path.clone(),
            None => {
                let outline = element.outline(scope.viewport);
                let has_segment = outline.path.elements().len() > 1;
                let path = Path::from(outline.path);
                let hull = path.hull();
                let is_huge =
                    [hull.x0, hull.y0, hull.x1, hull.y1].iter().any(|&it| !(it as f32).is_finite());
                if outline.is_cut_short || is_huge {
                    fault(element.source()).inspect(|fault| {
                        self.reports.warn_of(WarningKind::Geometry, element.source(), fault)
                    });
                }
                if is_huge || !has_segment {
                    return Ok(None);
                }
                self.shared.paths.extend(is_kept.then(|| (element.number(), path.clone())));
                path
            }
        };
        self.counts.add_points(path.point_count())?;
        Ok(Some(path))
    }

    fn painted(
        &mut self,
        path: &Path,
        element: Element<'a>,
        scope: &Scope<'a>,
        fill_box: &dyn Fn() -> Option<Rect>,
    ) -> Result<Painted, Error> {
        let presentation = &scope.presentation;
        let mut shape = Shape::new(path.clone());
        let is_aliased = presentation.shape_rendering.map(|it| it == ShapeRendering::Aliased);
        if is_aliased.unwrap_or(self.options.aliases_shapes) {
            shape = shape.aliased();
        }
        if scope.purpose == Purpose::Clip {
            let shape = shape.fill_rule(fill_rule(presentation.clip_rule));
            return Ok(Painted { shape, fill: Some(Color::WHITE.into()), stroke: None });
        }
        let surface =
            |opacity| Surface { element, scope, fill_box, transform: Affine::IDENTITY, opacity };
        let fill = self.paint(&presentation.fill, surface(presentation.fill_opacity))?;
        let stroke = match stroke_width(scope) > 0.0 {
            true => self.paint(&presentation.stroke, surface(presentation.stroke_opacity))?,
            false => None,
        };
        if let (Some(_), Some(dashes)) = (&stroke, &presentation.dash_array) {
            self.counts.add_points(dashes.len())?;
        }
        Ok(Painted {
            shape: shape.fill_rule(fill_rule(presentation.fill_rule)),
            fill,
            stroke: stroke.map(|paint| (pen(Some(path), element, scope), paint)),
        })
    }
}

pub(super) fn stroke_width(scope: &Scope<'_>) -> f64 {
    scope.presentation.stroke_width.resolve(scope.diagonal())
}

/// Text has no `path`.
pub(super) fn pen(path: Option<&Path>, element: Element<'_>, scope: &Scope<'_>) -> Stroke {
    let presentation = &scope.presentation;
    let solid = match element.has_non_scaling_stroke() {
        true => Stroke::screen(stroke_width(scope)),
        false => Stroke::new(stroke_width(scope)),
    };
    let solid =
        solid.miter_limit(presentation.miter_limit.into()).cap(match presentation.line_cap {
            LineCap::Butt => Cap::Butt,
            LineCap::Round => Cap::Round,
            LineCap::Square => Cap::Square,
        });
    let solid = solid.join(match presentation.line_join {
        LineJoin::Miter => Join::Miter,
        LineJoin::MiterClip => Join::MiterClip,
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    });
    let Some(dashes) = &presentation.dash_array else { return solid };
    // `pathLength` says what the author takes the path's length to be. If that is 0, a dash has no end.
    let claimed = element.attribute::<f64>("pathLength").filter(|&length| length >= 0.0);
    let scale = claimed.zip(path).map_or(1.0, |(claimed, path)| length(path) / claimed);
    let lengths =
        Vec::from_iter(dashes.iter().map(|dash| scale * dash.resolve(scope.diagonal()).max(0.0)));
    match lengths.iter().sum::<f64>().is_normal() {
        true => solid.dashes(lengths, scale * presentation.dash_offset.resolve(scope.diagonal())),
        false => solid,
    }
}

fn length(path: &Path) -> f64 {
    const ACCURACY: f64 = 1e-6;
    path.to_bez_path().perimeter(ACCURACY * path.hull().size().max_side())
}

fn bounding_box(path: &Path) -> Rect {
    if path.has_curves() { path.to_bez_path().bounding_box() } else { path.hull() }
}

pub(super) fn fill_rule(rule: svg::FillRule) -> FillRule {
    match rule {
        svg::FillRule::NonZero => FillRule::NonZero,
        svg::FillRule::EvenOdd => FillRule::EvenOdd,
    }
}
