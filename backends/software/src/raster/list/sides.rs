//! An upright box in fixed point.

use crate::geometry::SHIFT;
use crate::raster::list::Coverage;
use crate::{FixedPoint, PixelRect};

const ONE: i32 = FixedPoint::ONE;

/// In 1/1024 px. No side lies beyond its opposite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sides {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) right: i32,
    pub(crate) bottom: i32,
}

impl Sides {
    /// The box whose area covers what a fill between two opposite corners would.
    #[inline(always)]
    pub(crate) fn new([a, b]: [FixedPoint; 2], coverage: Coverage) -> Self {
        Self {
            left: snap(a.x.min(b.x), coverage),
            top: snap(a.y.min(b.y), coverage),
            right: snap(a.x.max(b.x), coverage),
            bottom: snap(a.y.max(b.y), coverage),
        }
    }

    #[inline(always)]
    pub(crate) fn is_whole(self) -> bool {
        (self.left | self.top | self.right | self.bottom) % ONE == 0
    }

    /// The pixels that it touches.
    #[inline(always)]
    pub(crate) fn outer(self) -> PixelRect {
        PixelRect::new(floor(self.left), floor(self.top), ceil(self.right), ceil(self.bottom))
    }

    /// The pixels that it covers fully.
    pub(crate) fn inner(self) -> PixelRect {
        PixelRect::new(ceil(self.left), ceil(self.top), floor(self.right), floor(self.bottom))
    }

    /// Its part that lies in `other`.
    #[inline(always)]
    pub(crate) fn within(self, other: Self) -> Self {
        let [left, right] = [self.left, self.right].map(|x| x.max(other.left).min(other.right));
        let [top, bottom] = [self.top, self.bottom].map(|y| y.max(other.top).min(other.bottom));
        Self { left, top, right, bottom }
    }
}

/// Where an upright or a level edge must lie for its area to give this coverage.
#[inline(always)]
fn snap(at: i32, coverage: Coverage) -> i32 {
    match coverage {
        Coverage::Center => (at + (ONE / 2 - 1)) & -ONE,
        Coverage::Area | Coverage::Sampled => at,
    }
}

#[inline(always)]
fn floor(at: i32) -> i32 {
    at >> SHIFT
}

#[inline(always)]
fn ceil(at: i32) -> i32 {
    (at + (ONE - 1)) >> SHIFT
}
