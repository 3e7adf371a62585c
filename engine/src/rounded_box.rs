//! Upright boxes with equal round corners.

use kurbo::{Affine, Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundedBox {
    pub(crate) rect: Rect,
    pub(crate) radius: f64,
}

impl RoundedBox {
    #[inline(always)]
    pub(crate) fn disc(center: Point, radius: f64) -> Self {
        Self { rect: Rect::from_points(center, center).inflate(radius, radius), radius }
    }

    /// How far inside the outline a point lies. It is negative outside.
    pub(crate) fn depth_of(&self, point: Point) -> f64 {
        let core = self.rect.inflate(-self.radius, -self.radius);
        let x = (core.x0 - point.x).max(point.x - core.x1);
        let y = (core.y0 - point.y).max(point.y - core.y1);
        self.radius - if x > 0.0 && y > 0.0 { (x * x + y * y).sqrt() } else { x.max(y) }
    }

    /// How far inside the outline all of `other` lies.
    pub(crate) fn clearance_of(&self, other: Self) -> f64 {
        let Rect { x0, y0, x1, y1 } = other.rect.inflate(-other.radius, -other.radius);
        let centers = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)];
        let depths = centers.map(|center| self.depth_of(center.into()));
        depths.into_iter().fold(f64::INFINITY, f64::min) - other.radius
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

    /// Rectangles that the path is sure to fill: between its corners each way, and up to them. Their sides
    /// may cross.
    pub(crate) fn inner_rects(self) -> [Rect; 3] {
        let Self { rect, radius } = self;
        let (slack, diagonal) = (2e-3 * radius, 0.3 * radius);
        [
            rect.inflate(-radius, -slack),
            rect.inflate(-slack, -radius),
            rect.inflate(-diagonal, -diagonal),
        ]
    }

    /// The larger of the first two.
    pub(crate) fn inner_rect(self) -> Rect {
        self.inner_rects()[usize::from(self.rect.width() <= self.rect.height())]
    }
}
