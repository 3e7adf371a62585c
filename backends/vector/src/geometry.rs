//! Sizes and outlines, as both formats need them.

use runslice::kurbo::{Affine, PathEl, Rect, Vec2};
use runslice::{
    Error, FillRule, ImagePaint, Join, Node, NodeId, Paint, PaintOrder, Path, Scene, Stroke,
    StrokeWidth,
};

use crate::colors::Coloring;
use crate::filters::graphs;
use crate::members::members;

/// How far an outline that replaces a stroke may stray, in the page's pixels.
const TOLERANCE: f64 = 0.01;

/// The most that a transform lengthens anything.
pub fn scale_of(transform: Affine) -> f64 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    ((a + d).hypot(c - b) + (a - d).hypot(c + b)) / 2.0
}

/// Whether it keeps a round pen round.
pub fn is_conformal(transform: Affine) -> bool {
    let scale = scale_of(transform);
    transform.determinant().abs() > scale * scale * (1.0 - 1e-6)
}

/// The box around a path's control points under a transform, if it has any.
pub fn control_box(path: &Path, transform: Affine) -> Option<Rect> {
    let points = path.elements().flat_map(|element| match element {
        PathEl::CurveTo(first, second, to) => [Some(first), Some(second), Some(to)],
        other => [other.end_point(), None, None],
    });
    let mut points = points.flatten().map(|point| transform * point);
    let first = points.next()?;
    Some(points.fold(Rect::from_points(first, first), |all, point| all.union_pt(point)))
}

/// Whether `outer` holds `inner`, but for rounding.
pub fn covers(outer: Rect, inner: Rect) -> bool {
    outer.inflate(1e-5 * outer.width(), 1e-5 * outer.height()).contains_rect(inner)
}

/// A box around all that a node paints before its mask and its clip, in its own coordinates. A pixel of the
/// page is `pixel` long there.
pub fn ink_bounds(scene: &Scene, id: NodeId, pixel: f64) -> Result<Option<Rect>, Error> {
    let node = scene.node(id)?;
    let content = content_bounds(scene, id, pixel)?;
    let filtered = graphs(scene, id, pixel)?.last().map(crate::region_of).or(content);
    let glass = match (node.path(), node.clip()) {
        _ if node.backdrop_filters().is_empty() => None,
        (Some(path), _) => control_box(path, Affine::IDENTITY),
        (None, Some(clip)) => control_box(&clip.path, clip.transform),
        (None, None) => content,
    };
    Ok(filtered.into_iter().chain(glass).reduce(|a, b| a.union(b)))
}

/// [`Scene::content_bounds`], with room for the strokes that count pixels.
pub(crate) fn content_bounds(scene: &Scene, id: NodeId, pixel: f64) -> Result<Option<Rect>, Error> {
    let margin = pixel * (1.0 + screen_reach(scene, id));
    Ok(scene.content_bounds(id)?.map(|bounds| bounds.inflate(margin, margin)))
}

fn screen_reach(scene: &Scene, id: NodeId) -> f64 {
    let of_node = |node: &Node| match node.stroke() {
        Some((stroke @ &Stroke { width: StrokeWidth::Screen(width), .. }, _)) => {
            width * reach(stroke)
        }
        _ => 0.0,
    };
    scene.node(id).into_iter().chain(members(scene, id, |_| true)).map(of_node).fold(0.0, f64::max)
}

/// How far a stroke's ink can lie from its path, in widths.
fn reach(stroke: &Stroke) -> f64 {
    match stroke.join {
        Join::Round | Join::Bevel => 0.75,
        _ => (stroke.miter_limit + 1.0) / 2.0,
    }
}

pub(crate) fn with_scaled_dashes(stroke: &Stroke, scale: f64) -> Stroke {
    match stroke.dash_pattern() {
        Some((lengths, offset)) => {
            stroke.clone().dashes(lengths.iter().map(|length| length * scale), offset * scale)
        }
        None => stroke.clone(),
    }
}

/// The fill or the stroke of a shape, in terms that both formats have.
#[derive(Clone, Debug)]
pub struct Side {
    /// The shape's own, unless its stroke needs another.
    pub path: Path,
    /// From that to the shape's coordinates.
    pub transform: Affine,
    /// How it is filled, if it has no pen.
    pub rule: FillRule,
    /// Its width is in the path's units, and its miters are not clipped.
    pub pen: Option<Stroke>,
    /// In the shape's coordinates.
    pub paint: Paint,
    /// Whether that is the colour of an instance.
    pub has_instance_color: bool,
    /// Whether it would be another under another transform to the page.
    pub follows_page: bool,
}

/// The sides of a shape that has this transform to the page, from back to front.
pub fn sides(node: &Node, to_page: Affine, coloring: Coloring) -> Result<Vec<Side>, Error> {
    let Some(path) = node.path() else { return Ok(Vec::new()) };
    let side = |paint: &Paint, takes_color: bool| {
        let color = coloring.instance.filter(|_| takes_color && matches!(paint, Paint::Solid(_)));
        Side {
            path: path.clone(),
            transform: Affine::IDENTITY,
            rule: node.fill_rule(),
            pen: None,
            paint: color.map_or_else(|| paint.clone(), Paint::Solid),
            has_instance_color: color.is_some(),
            follows_page: false,
        }
    };
    let mut sides = Vec::from_iter(node.fill().map(|paint| side(paint, true)));
    if let Some((stroke, paint)) = node.stroke() {
        sides.extend(side(paint, node.fill().is_none()).stroked(stroke, to_page)?);
    }
    if node.paint_order() == PaintOrder::StrokeThenFill {
        sides.reverse();
    }
    Ok(sides)
}

impl Side {
    /// The width of its pen, or zero.
    pub fn width(&self) -> f64 {
        match self.pen.as_ref().map(|pen| pen.width) {
            Some(StrokeWidth::Local(width)) => width,
            _ => 0.0,
        }
    }

    /// A box around its ink, under a transform of the shape's coordinates.
    pub fn bounds(&self, transform: Affine) -> Option<Rect> {
        let transform = transform * self.transform;
        let margin = self.pen.as_ref().map_or(0.0, reach) * self.width() * scale_of(transform);
        Some(control_box(&self.path, transform)?.inflate(margin, margin))
    }

    /// Whether all of it lies on an image's own pixels.
    pub fn lies_on(&self, paint: &ImagePaint) -> bool {
        let all = Rect::new(0.0, 0.0, paint.image.width().into(), paint.image.height().into());
        self.bounds(paint.transform.inverse()).is_some_and(|bounds| covers(all, bounds))
    }

    /// The same region as a fill.
    pub fn outlined(self, to_page: Affine) -> Result<Self, Error> {
        let Some(pen) = &self.pen else { return Ok(self) };
        let tolerance = (TOLERANCE / scale_of(to_page * self.transform)).min(self.width() / 200.0);
        let path = self.path.stroke_outline(pen, tolerance)?;
        Ok(Self { path, rule: FillRule::NonZero, pen: None, ..self })
    }

    /// None if the stroke paints nothing.
    fn stroked(mut self, stroke: &Stroke, to_page: Affine) -> Result<Option<Self>, Error> {
        let linear = to_page.with_translation(Vec2::ZERO);
        let (width, unit) = match stroke.width {
            StrokeWidth::Screen(width) if is_conformal(linear) => (width, 1.0 / scale_of(linear)),
            StrokeWidth::Screen(width) => {
                self.path = self.path.elements().map(|element| linear * element).collect();
                self.transform = linear.inverse();
                (width, 1.0)
            }
            StrokeWidth::Local(width) => (width, 1.0),
            _ => (0.0, 1.0),
        };
        self.follows_page = !matches!(stroke.width, StrokeWidth::Local(_));
        let mut pen = with_scaled_dashes(stroke, unit);
        pen.width = StrokeWidth::Local(width * unit);
        self.pen = Some(pen);
        match stroke.join {
            _ if !(self.width().is_normal() && self.transform.is_finite()) => Ok(None),
            Join::Miter | Join::Round | Join::Bevel => Ok(Some(self)),
            _ => self.outlined(to_page).map(Some),
        }
    }
}
