//! Upright boxes with equal round corners, however their paths were made.

use std::f64::consts::PI;

use kurbo::{Affine, ParamCurve, ParamCurveArea, PathEl, Point, Rect};

use crate::Path;

/// No way of drawing a rounded box takes more points.
const MOST_POINTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundedBox {
    pub(crate) rect: Rect,
    pub(crate) radius: f64,
}

impl RoundedBox {
    /// The box that `path` fills, to within 1/1,000 of its radius. A disc is one too.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        if let Some(rect) = path.as_rect() {
            return Some(Self { rect, radius: 0.0 });
        }
        if path.point_count() > MOST_POINTS {
            return None;
        }
        let rect = path.hull();
        let noise = 1e-6 * rect.size().max_side();
        let ends = || path.elements().filter_map(|element| element.end_point());
        let left_side = ends().filter(|end| end.x <= rect.x0 + noise);
        let radius = left_side.map(|end| end.y - rect.y0).reduce(f64::min)?;
        let (own, slack) = (Self { rect, radius }, 1e-3 * radius + noise);

        // A path that keeps to the outline and encloses its area goes once round all of it.
        let from_start = Affine::translate(-ends().next()?.to_vec2());
        let mut area = 0.0;
        for segment in kurbo::segments(path.elements()) {
            let is_on_outline = |t| own.depth_of(segment.eval(t)).abs() <= slack;
            if ![0.25, 0.5, 0.75, 1.0].into_iter().all(is_on_outline) {
                return None;
            }
            area += (from_start * segment).signed_area();
        }
        let missing = rect.area() - (4.0 - PI) * radius * radius - area.abs();
        let is_one_piece =
            path.elements().filter(|it| matches!(it, PathEl::MoveTo(_))).count() == 1;
        (is_one_piece && missing.abs() <= slack * 2.0 * (rect.width() + rect.height()))
            .then_some(own)
    }

    /// How far inside the outline a point lies. It is negative outside.
    pub(crate) fn depth_of(&self, point: Point) -> f64 {
        let core = self.rect.inflate(-self.radius, -self.radius);
        let x = (core.x0 - point.x).max(point.x - core.x1);
        let y = (core.y0 - point.y).max(point.y - core.y1);
        self.radius - if x > 0.0 && y > 0.0 { (x * x + y * y).sqrt() } else { x.max(y) }
    }

    /// Grown on every side. Sharp corners stay sharp.
    pub(crate) fn inflate(self, by: f64) -> Self {
        let radius = if self.radius > 0.0 { self.radius + by } else { 0.0 };
        Self { rect: self.rect.inflate(by, by), radius }
    }

    /// The box under a transform, if that keeps it upright and its corners round.
    pub(crate) fn transform(self, transform: Affine) -> Option<Self> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let is_uniform = b == 0.0 && c == 0.0 && (a.abs() - d.abs()).abs() < 1e-6 * a.abs();
        is_uniform.then(|| Self {
            rect: transform.transform_rect_bbox(self.rect),
            radius: self.radius * a.abs(),
        })
    }

    /// A large rectangle that the path is sure to fill. Its sides may cross if it is very small.
    pub(crate) fn inner_rect(self) -> Rect {
        let (Self { rect, radius }, slack) = (self, 2e-3 * self.radius);
        match rect.width() > rect.height() {
            true => rect.inflate(-radius, -slack),
            false => rect.inflate(-slack, -radius),
        }
    }
}
