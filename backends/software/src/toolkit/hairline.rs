//! The Bresenham stroke with real endpoints: the pixels whose diamonds a segment passes through.
//!
//! Ties are settled as if the segment were nudged down by an infinitely small amount, and right by
//! a far smaller one.

use core::hint::select_unpredictable;

use super::{Axis, Line, Tie};
use crate::FixedPoint;
use crate::geometry::{HALF, ONE, SHIFT};
use crate::stepper::{Stepper, divide};

impl Line {
    /// The hairline: every pixel whose diamond |x − i − ½| + |y − j − ½| < ½ the segment passes
    /// through, or the pixel that holds `from` if there is none.
    #[inline]
    pub fn hairline(from: FixedPoint, to: FixedPoint) -> Self {
        let line = Self::through_diamonds(from, to);
        if line.remaining > 0 {
            line
        } else {
            Self::midpoint(from.pixel(), from.pixel(), Tie::Step)
        }
    }

    /// The pixels whose diamonds the segment passes through, which may be none.
    #[inline(always)]
    pub(crate) fn through_diamonds(from: FixedPoint, to: FixedPoint) -> Self {
        let ((x0, y0), (x1, y1)) = (from.to_i64(), to.to_i64());
        let axis = Axis::driving(x1 - x0, y1 - y0);
        let ((u0, v0), (u1, v1)) = (axis.order((x0, y0)), axis.order((x1, y1)));
        let forward = u1 >= u0;
        let (du, dv) = ((u1 - u0).abs().max(1), v1 - v0);

        // A segment meets the diamond of each centre line that it crosses; the nudge makes those
        // low < centre <= high. An end inside a diamond that it does not cross adds one more, and
        // the line through the segment would cross that centre line in the same diamond.
        let start = (u0, in_diamond(x0, y0));
        let end = (u1, in_diamond(x1, y1));
        let (low, high) = select_unpredictable(forward, (start, end), (end, start));
        let first = (low.0 + select_unpredictable(low.1, 0, HALF)) >> SHIFT;
        let last = (high.0 - select_unpredictable(high.1, 0, HALF)) >> SHIFT;
        let driving = select_unpredictable(forward, first, last);

        // Nudged down, a steep line that leans right passes just left of where it was.
        let leans_right = (axis == Axis::Y) & (dv != 0) & ((dv > 0) == forward);
        let direction = select_unpredictable(forward, 1, -1);
        let travelled = (driving * ONE + HALF - u0) * direction;
        let start = v0 * du + travelled * dv - i64::from(leans_right);
        // Each step adds ONE·dv over ONE·du, so ONE divides out and no floor changes.
        let (value, remainder) = divide(start >> SHIFT, du);
        let passive = Stepper::shallow(value, remainder, dv, du);
        Self { axis, driving, direction, passive, remaining: (last - first + 1).max(0) }
    }
}

/// Whether the nudged point is inside its pixel's diamond: the two upper sides belong to it.
#[inline(always)]
fn in_diamond(x: i64, y: i64) -> bool {
    let (dx, dy) = ((x & (ONE - 1)) - HALF, (y & (ONE - 1)) - HALF);
    dx.abs() + dy.abs() < HALF + i64::from(dy < 0)
}
