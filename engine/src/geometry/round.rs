//! The one rounding to 1/1024 px, and the guard band that keeps it within the integers.

use kurbo::{Point, Rect};
use lyon_geom::LineSegment;
use runslice_software::FixedPoint;
use runslice_software::raster::Outlines;

use super::{CullRect, LineSink};

/// Geometry is cut this far from the canvas's origin, well beyond any pixel that is drawn.
const GUARD: f64 = ((1 << 20) - 64) as f64;

#[inline(always)]
pub(crate) fn is_in_guard(rect: Rect) -> bool {
    is_near(Point::new(rect.x0, rect.y0)) & is_near(Point::new(rect.x1, rect.y1))
}

#[inline(always)]
fn is_near(point: Point) -> bool {
    (point.x.abs() <= GUARD) & (point.y.abs() <= GUARD)
}

/// ⌊1024·c + ½⌋ of each coordinate of a point inside the guard band.
#[inline(always)]
pub(crate) fn to_fixed(point: Point) -> FixedPoint {
    debug_assert!(point.x.abs() < GUARD + 32.0 && point.y.abs() < GUARD + 32.0, "{point:?}");
    // Adding 1.5·2^32 leaves the number, offset by 2^31, in the mantissa with 20 bits of fraction.
    const OFFSET: f64 = 1.5 * (1_u64 << 32) as f64 + 0.5;
    let round =
        |c: f64| ((c * f64::from(FixedPoint::ONE) + OFFSET).to_bits() >> 20) as i32 ^ i32::MIN;
    FixedPoint::wrapping(round(point.x), round(point.y))
}

/// Rounds polylines into [`Outlines`]. What leaves the guard band is pressed onto its border, where
/// it is out of sight and still winds around everything inside as before.
pub(super) struct Rounder<'a> {
    out: &'a mut Outlines,
    cull: &'a CullRect,
    /// Whether every point is known to be inside the guard band.
    is_all_near: bool,
    /// Whether open subpaths will be closed by a fill.
    is_filled: bool,
    start: Point,
    at: Point,
    is_near: bool,
    /// How many points `out` held when they were last counted against the limit.
    counted: usize,
}

impl<'a> Rounder<'a> {
    #[inline]
    pub(super) fn new(
        out: &'a mut Outlines,
        cull: &'a CullRect,
        is_all_near: bool,
        is_filled: bool,
    ) -> Self {
        Self {
            counted: out.points(),
            out,
            cull,
            is_all_near,
            is_filled,
            start: Point::ZERO,
            at: Point::ZERO,
            is_near: true,
        }
    }

    #[inline(always)]
    fn end_subpath(&mut self) {
        // A fill would close it between the pressed ends, which is another line.
        if self.is_filled && !(self.is_near && is_near(self.start)) && self.at != self.start {
            self.close();
        }
        let points = self.out.points();
        self.cull.spend_points(points.saturating_sub(std::mem::replace(&mut self.counted, points)));
    }

    #[cold]
    fn cut(&mut self, from: Point, to: Point) {
        // Measuring from the nearer end is the more precise, and the same in both directions.
        let distance = |point: Point| (point.x.abs().max(point.y.abs()), point.x, point.y);
        let (near, far) = if distance(from) <= distance(to) { (from, to) } else { (to, from) };
        let line = LineSegment {
            from: lyon_geom::point(near.x, near.y),
            to: lyon_geom::point(far.x, far.y),
        };
        let is_beyond_one_side = |a: f64, b: f64| a.min(b) > GUARD || a.max(b) < -GUARD;
        if !is_beyond_one_side(from.x, to.x) {
            let [enter, leave] = [from, to].map(|end| match GUARD.copysign(end.x) {
                x if end.x.abs() > GUARD => Point::new(x, line.solve_y_for_x(x)),
                _ => end,
            });
            let [inner_enter, inner_leave] =
                [enter, leave].map(|end| match GUARD.copysign(end.y) {
                    y if end.y.abs() > GUARD && !is_beyond_one_side(enter.y, leave.y) => {
                        Point::new(line.solve_x_for_y(y), y)
                    }
                    _ => end,
                });
            [enter, inner_enter, inner_leave, leave]
                .into_iter()
                .for_each(|point| self.out.line_to(press(point)));
        }
        self.out.line_to(press(to));
    }
}

/// The nearest point inside the guard band. NaN, which only overflow makes, goes to its border.
#[allow(clippy::manual_clamp, reason = "`clamp` would keep NaN")]
fn press(point: Point) -> FixedPoint {
    to_fixed(Point::new(point.x.max(-GUARD).min(GUARD), point.y.max(-GUARD).min(GUARD)))
}

impl LineSink for Rounder<'_> {
    #[inline(always)]
    fn move_to(&mut self, to: Point) {
        self.end_subpath();
        (self.start, self.at, self.is_near) = (to, to, is_near(to));
        self.out.move_to(if self.is_near { to_fixed(to) } else { press(to) });
    }

    #[inline(always)]
    fn lines_to(&mut self, points: impl Iterator<Item = Point>) {
        if self.is_all_near {
            self.out.lines_to(points.map(to_fixed));
        } else {
            points.for_each(|to| self.line_to(to));
        }
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        if self.is_all_near {
            return self.out.line_to(to_fixed(to));
        }
        let was_near = std::mem::replace(&mut self.is_near, is_near(to));
        let from = std::mem::replace(&mut self.at, to);
        if was_near & self.is_near { self.out.line_to(to_fixed(to)) } else { self.cut(from, to) }
    }

    #[inline(always)]
    fn close(&mut self) {
        if !(self.is_near && is_near(self.start)) {
            self.line_to(self.start);
        }
        self.out.close();
    }
}

impl Drop for Rounder<'_> {
    #[inline]
    fn drop(&mut self) {
        self.end_subpath();
    }
}
