//! Where the drawing lies in the window.

use runslice::View;
use runslice::kurbo::{Affine, Point, Size, Vec2};

/// Pixels to a unit of the drawing, at the least and at the most.
const SCALES: (f64, f64) = (1e-6, 1e9);

#[derive(Clone, Copy, Debug)]
pub(super) struct Camera {
    scale: f64,
    offset: Vec2,
    /// Whether the page still fills the window, and so should go on doing that when either changes.
    pub(super) is_fitted: bool,
}

impl Camera {
    /// The page as large as fits in `area`.
    pub(super) fn fit(page: Size, area: Size) -> Self {
        Self {
            is_fitted: true,
            ..Self::centered(page, area, (area.width / page.width).min(area.height / page.height))
        }
    }

    /// The page in the middle of `area`.
    pub(super) fn centered(page: Size, area: Size, scale: f64) -> Self {
        let scale = scale.clamp(SCALES.0, SCALES.1);
        Self { scale, offset: (area - page * scale).to_vec2() / 2.0, is_fitted: false }
    }

    pub(super) fn scale(&self) -> f64 {
        self.scale
    }

    /// The page's corner is on a whole pixel, so that it is as sharp as an export and a pan keeps what is on screen.
    pub(super) fn view(&self) -> View {
        View::new().transform(self.unsnapped()).snapped()
    }

    fn unsnapped(&self) -> Affine {
        Affine::scale(self.scale).then_translate(self.offset)
    }

    pub(super) fn pan(&mut self, by: Vec2) {
        *self = Self { offset: self.offset + by, is_fitted: false, ..*self };
    }

    /// Zooms so that what is at `pivot` stays there.
    pub(super) fn zoom(&mut self, factor: f64, pivot: Point) {
        if factor.is_finite() && factor > 0.0 {
            let scale = (self.scale * factor).clamp(SCALES.0, SCALES.1);
            let offset = pivot.to_vec2() - (pivot.to_vec2() - self.offset) * (scale / self.scale);
            *self = Self { scale, offset, is_fitted: false };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zoom_keeps_the_pivot_stops_at_its_limits_and_ignores_nan() {
        let mut camera = Camera::fit(Size::new(200.0, 100.0), Size::new(400.0, 400.0));
        let pivot = Point::new(130.0, 170.0);
        let under = camera.unsnapped().inverse() * pivot;
        for factor in [1.25, f64::NAN, 0.0, 1e30, 1e-30] {
            camera.zoom(factor, pivot);
            assert!((camera.unsnapped() * under).distance(pivot) < 1e-3);
        }
        assert_eq!(camera.scale(), 1e-6);
    }
}
