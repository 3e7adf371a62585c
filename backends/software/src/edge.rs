//! A polygon's edge with y as the driving axis, sampled at pixel centres.

use core::hint::select_unpredictable;
use core::ops::Range;

use crate::FixedPoint;
use crate::geometry::{HALF, ONE, SHIFT};
use crate::stepper::Stepper;

/// A segment ordered from top to bottom, so that its direction decides nothing but the winding.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) top: FixedPoint,
    pub(crate) bottom: FixedPoint,
    /// 1 if the segment ran downward, otherwise -1.
    pub(crate) winding: i32,
}

impl Edge {
    #[inline(always)]
    pub(crate) fn new(from: FixedPoint, to: FixedPoint) -> Self {
        let down = from.y < to.y;
        let (top, bottom) = select_unpredictable(down, (from, to), (to, from));
        Self { top, bottom, winding: if down { 1 } else { -1 } }
    }

    /// The rows with top ≤ centre < bottom.
    #[inline(always)]
    pub(crate) fn rows(self) -> Range<i32> {
        let first_center_from = |y: i32| (y + HALF as i32 - 1) >> SHIFT;
        first_center_from(self.top.y)..first_center_from(self.bottom.y)
    }

    /// For `row` and each row below it, the first column whose centre is on or right of the edge.
    ///
    /// `row` is one of [`rows`](Self::rows). A span includes this column on its left and excludes
    /// it on its right, so shapes that share an edge leave no gap and paint no pixel twice.
    #[inline(always)]
    pub(crate) fn columns_from(self, row: i32) -> Stepper {
        let ((x0, y0), (x1, y1)) = (self.top.to_i64(), self.bottom.to_i64());
        let (dx, dy) = (x1 - x0, y1 - y0);
        let y = i64::from(row) * ONE + HALF;
        // The column is ⌈n / (ONE·dy)⌉ = ⌊(n - 1) / (ONE·dy)⌋ + 1. A row adds ONE·dx to n, so ONE
        // divides out of the whole sequence and no floor changes.
        let n = (x0 - HALF) * dy + (y - y0) * dx;
        Stepper::new(((n - 1) >> SHIFT) + dy, dx, dy)
    }
}
