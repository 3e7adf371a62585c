//! Upright boxes and their strokes, which are drawn with no outline.

use kurbo::{Affine, Point, Rect, Vec2};
use runslice_software::FixedPoint;
use runslice_software::raster::Pen as ThinPen;

use super::round::{is_in_guard, to_fixed};
use super::{Pen, THIN_PEN_UNITS};
use crate::{Antialias, Join, Path, Stroke, StrokeWidth};

/// A rectangle on the canvas, inside the guard band.
#[derive(Clone, Copy)]
pub(crate) struct UprightBox(Rect);

/// The stroke of an upright box.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) outer: [FixedPoint; 2],
    pub(crate) inner: [FixedPoint; 2],
    /// A stroke under a pixel wide is a frame of one pixel with this share of the ink.
    pub(crate) ink: f32,
}

impl UprightBox {
    #[inline(always)]
    pub(crate) fn new(path: &Path, transform: Affine) -> Option<Self> {
        Self::of_rect(path.as_rect()?, transform)
    }

    #[inline(always)]
    pub(crate) fn of_rect(rect: Rect, transform: Affine) -> Option<Self> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let is_upright = (b == 0.0) & (c == 0.0) || (a == 0.0) & (d == 0.0);
        let (from, to) = (transform * rect.origin(), transform * Point::new(rect.x1, rect.y1));
        let rect = Rect::new(from.x, from.y, to.x, to.y);
        (is_upright & is_in_guard(rect)).then_some(Self(rect))
    }

    /// Two opposite corners.
    #[inline(always)]
    pub(crate) fn corners(self) -> [FixedPoint; 2] {
        [to_fixed(self.0.origin()), to_fixed(Point::new(self.0.x1, self.0.y1))]
    }

    /// Its stroke, if that is solid and has square corners. The path must be closed.
    #[inline(always)]
    pub(crate) fn frame(
        self,
        stroke: &Stroke,
        transform: Affine,
        antialias: Antialias,
        samples: f64,
    ) -> Option<Frame> {
        let (pen, rect) = (Pen::new(stroke, transform, antialias, samples), self.0.abs());
        if pen.is_blank() || stroke.dashes.is_some() {
            return None;
        }
        let is_square = matches!(stroke.join, Join::Miter | Join::MiterClip)
            && stroke.miter_limit * stroke.miter_limit >= 2.0;
        let [a, b, c, d, ..] = transform.as_coeffs().map(f64::abs);
        let (widths, ink) = match (pen.thin, stroke.width) {
            (Some(ThinPen::Smooth(width)), _) if rect.size().min_side() >= 1.0 => {
                (Vec2::new(1.0, 1.0), (f64::from(width) / THIN_PEN_UNITS).min(1.0) as f32)
            }
            (Some(_), _) => return None,
            _ if !is_square || rect.is_zero_area() => return None,
            (None, StrokeWidth::Local(width)) => (Vec2::new(a + c, b + d) * width, 1.0),
            (None, StrokeWidth::Screen(_)) => (Vec2::new(pen.width, pen.width), 1.0),
        };
        let Vec2 { x, y } = widths / 2.0;
        let (outer, inner) = (rect.inflate(x, y), rect.inflate(-x, -y));
        let has_hole = inner.x0 < inner.x1 && inner.y0 < inner.y1;
        is_in_guard(outer).then(|| {
            let outer = Self(outer).corners();
            Frame {
                outer,
                inner: if has_hole { Self(inner).corners() } else { [outer[0]; 2] },
                ink,
            }
        })
    }
}
