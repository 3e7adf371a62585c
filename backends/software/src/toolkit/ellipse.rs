//! Circles and ellipses by the midpoint method: one quadrant is walked and the others mirror it.

use core::iter::FusedIterator;

use super::Span;
use crate::Pixel;

/// A walk from (a, 0) to (0, b) along F(x, y) = b²x² + a²y² − a²b² = 0.
///
/// Each pixel that it visits has a point inside the curve and one outside within half a pixel of
/// its centre. Asking at every step, and not once for each of two regions, keeps the tips of thin
/// ellipses. F stays below 2^52, because the walk never leaves the curve by more than a pixel.
#[derive(Clone, Debug)]
struct Quadrant {
    x: i64,
    y: i64,
    a2: i64,
    b2: i64,
    b: i64,
    /// F(x, y).
    error: i64,
}

impl Quadrant {
    fn is_done(&self) -> bool {
        self.x < 0
    }

    fn step(&mut self) {
        let Self { x, y, a2, b2, .. } = *self;
        // What F gains from one step inward and from one step along.
        let (inward, along) = (b2 * (1 - 2 * x), a2 * (1 + 2 * y));
        let diagonal = self.error + inward + along;
        // 4·F(x − ½, y + 1) and 4·F(x − 1, y + ½).
        let keeps_column = 4 * diagonal + b2 * (4 * x - 3) <= 0;
        let keeps_row = 4 * diagonal - a2 * (4 * y + 3) > 0;
        let (moves_x, moves_y) = match (x, y == self.b) {
            (_, true) => (true, false),
            (0, _) => (false, true),
            _ => (!keeps_column, !keeps_row),
        };
        if moves_x {
            (self.x, self.error) = (x - 1, self.error + inward);
        }
        if moves_y {
            (self.y, self.error) = (y + 1, self.error + along);
        }
    }
}

/// The outline of a circle or an upright ellipse.
///
/// The pixels are 8-connected, none comes twice, and each centre is within ½ px of the curve. They
/// come in mirrored groups of up to four; any beyond the range of `i32` are left out.
#[derive(Clone, Debug)]
pub struct Ellipse {
    center: Pixel,
    quadrant: Quadrant,
    /// Bit 0 flips x and bit 1 flips y.
    mirror: u8,
}

impl Ellipse {
    /// The ellipse that reaches `radius_x` pixels left and right of `center`, and `radius_y` up and down.
    pub fn new(center: impl Into<Pixel>, radius_x: u16, radius_y: u16) -> Self {
        let (a, b) = (i64::from(radius_x), i64::from(radius_y));
        let quadrant = Quadrant { x: a, y: 0, a2: a * a, b2: b * b, b, error: 0 };
        Self { center: center.into(), quadrant, mirror: 0 }
    }

    /// The circle that reaches `radius` pixels from `center`.
    pub fn circle(center: impl Into<Pixel>, radius: u16) -> Self {
        Self::new(center, radius, radius)
    }

    /// b²x² + a²y² − a²b² at the pixel that `next` will return: negative inside the curve.
    pub fn error(&self) -> i64 {
        self.quadrant.error
    }

    /// The outline and all within it, as one span a row.
    pub fn spans(self) -> EllipseSpans {
        EllipseSpans { center: self.center, quadrant: self.quadrant, mirrored: None }
    }
}

impl Iterator for Ellipse {
    type Item = Pixel;

    fn next(&mut self) -> Option<Pixel> {
        while !self.quadrant.is_done() {
            let Quadrant { x, y, .. } = self.quadrant;
            let (dx, dy) =
                (if self.mirror & 1 == 0 { x } else { -x }, if self.mirror < 2 { y } else { -y });
            // A pixel on an axis is its own mirror image.
            let flippable = u8::from(x != 0) | u8::from(y != 0) << 1;
            self.mirror = (self.mirror + 1..4).find(|mirror| mirror & !flippable == 0).unwrap_or(0);
            if self.mirror == 0 {
                self.quadrant.step();
            }
            let (x, y) =
                (self.center.x.checked_add(dx as i32), self.center.y.checked_add(dy as i32));
            if let Some(pixel) = x.zip(y) {
                return Some(pixel.into());
            }
        }
        None
    }
}

impl FusedIterator for Ellipse {}

/// The rows of a filled ellipse, from the middle outward. See [`Ellipse::spans`].
#[derive(Clone, Debug)]
pub struct EllipseSpans {
    center: Pixel,
    quadrant: Quadrant,
    mirrored: Option<Span>,
}

impl Iterator for EllipseSpans {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        while self.mirrored.is_none() && !self.quadrant.is_done() {
            let (reach, row) = (self.quadrant.x as i32, self.quadrant.y as i32);
            while !self.quadrant.is_done() && self.quadrant.y == i64::from(row) {
                self.quadrant.step();
            }
            let Pixel { x, y } = self.center;
            let span = |y: i32| Span {
                y,
                left: x.saturating_sub(reach),
                right: x.saturating_add(reach + 1),
            };
            self.mirrored = y.checked_sub(row).filter(|_| row != 0).map(span);
            if let Some(y) = y.checked_add(row) {
                return Some(span(y));
            }
        }
        self.mirrored.take()
    }
}

impl FusedIterator for EllipseSpans {}
