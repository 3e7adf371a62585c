//! A box with round corners in fixed point. A disc is one too.

use crate::raster::list::sides::Sides;
use crate::{FixedPoint, PixelRect};

const ONE: i32 = FixedPoint::ONE;

/// All that lies within a radius of a box, which for a disc is one point.
#[derive(Clone, Copy, Debug)]
pub struct Rounded {
    pub(crate) core: Sides,
    pub(crate) radius: i32,
}

impl Rounded {
    /// The radii for which its formula holds, in 1/1024 px. A smaller corner lies within a pixel, and a
    /// larger one passes the precision of `f32`.
    pub const RADII: core::ops::RangeInclusive<i32> = ONE..=1024 * ONE;

    /// `core` holds the centres of two opposite corners. The radius is brought within [`RADII`](Self::RADII).
    #[inline(always)]
    pub fn new([a, b]: [FixedPoint; 2], radius: i32) -> Self {
        const FARTHEST: i32 = FixedPoint::LIMIT - 2048 * ONE;
        let [left, top, right, bottom] = [a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y)]
            .map(|side| side.clamp(-FARTHEST, FARTHEST));
        Self {
            core: Sides { left, top, right, bottom },
            radius: radius.clamp(*Self::RADII.start(), *Self::RADII.end()),
        }
    }

    /// The pixels that it touches.
    #[inline(always)]
    pub fn outer(self) -> PixelRect {
        self.grown(self.radius, self.radius).outer()
    }

    /// Pixels of the rows `top..bottom` that it covers fully: a wide rectangle, and a tall one.
    pub(crate) fn inner(self, top: i32, bottom: i32) -> [PixelRect; 2] {
        let radius = i64::from(self.radius);
        let above = i64::from(self.core.top) - i64::from(top) * i64::from(ONE);
        let below = i64::from(bottom) * i64::from(ONE) - i64::from(self.core.bottom);
        // Along a corner, the formula may take a little from a pixel that lies just inside.
        let reach = radius - i64::from(ONE / 8);
        let height = above.max(below).clamp(0, reach * 7 / 8);
        let width = (reach * reach - height * height).isqrt();
        [self.grown(width as i32, height as i32).inner(), self.grown(0, self.radius).inner()]
    }

    #[inline(always)]
    fn grown(self, x: i32, y: i32) -> Sides {
        let Sides { left, top, right, bottom } = self.core;
        Sides { left: left - x, top: top - y, right: right + x, bottom: bottom + y }
    }
}

/// A rounded box, less the one inside it if it is a border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    pub(crate) outer: Rounded,
    pub(crate) hole: Option<Rounded>,
}
