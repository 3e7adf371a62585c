//! [`Line::hairline`](crate::toolkit::Line::hairline), clipped to a window, for eight segments at once.
//!
//! Each segment is seen along its driving axis u, and mirrored so that it rises on the other axis w.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use crate::geometry::SHIFT;
use crate::raster::coverage::steppers::{Slopes, Steppers};
use crate::raster::simd::{LANES, lane_numbers, signed, swap};
use crate::{FixedPoint, PixelRect};

const ONE: i32 = 1 << SHIFT;
const HALF: i32 = ONE / 2;

/// The pixels that eight segments light in a window.
pub(crate) struct Diamonds<S: Simd> {
    /// How many each has. It may be negative.
    pub(crate) len: i32x8<S>,
    is_steep: mask32x8<S>,
    /// -1 where w is the mirror image of the true axis, otherwise 0.
    mirrored: i32x8<S>,
    /// The first pixel's u.
    first: i32x8<S>,
    /// From the start of the segment to the first pixel's centre along u, in 1/1024 px.
    lead: i32x8<S>,
    /// Where it starts on w, in 1/1024 px.
    w0: i32x8<S>,
    /// 1 where a tie goes to the lower w, otherwise 0.
    tie: i32x8<S>,
    slopes: Slopes<S>,
}

impl<S: Simd> Diamonds<S> {
    #[inline(always)]
    pub(crate) fn new(
        simd: S,
        segment: impl Fn(usize) -> (FixedPoint, FixedPoint),
        window: PixelRect,
    ) -> Self {
        let [xa, ya, xb, yb] = [
            i32x8::from_fn(simd, |lane| segment(lane).0.x),
            i32x8::from_fn(simd, |lane| segment(lane).0.y),
            i32x8::from_fn(simd, |lane| segment(lane).1.x),
            i32x8::from_fn(simd, |lane| segment(lane).1.y),
        ];
        let is_steep = (xb - xa).abs().simd_lt((yb - ya).abs());
        let ((ua, va), (ub, vb)) = (swap(is_steep, xa, ya), swap(is_steep, xb, yb));
        let is_reversed = ub.simd_lt(ua);
        let ((u0, u1), (v0, v1)) = ((ua.min(ub), ua.max(ub)), swap(is_reversed, va, vb));
        let (short0, short1) = swap(is_reversed, shortfall(xa, ya), shortfall(xb, yb));
        let (first, last) = ((u0 + short0) >> SHIFT, (u1 - short1) >> SHIFT);

        // One that meets no diamond becomes a level line through its first point, one pixel long.
        let is_dot = last.simd_lt(first);
        let (first, last) = (is_dot.select(ua >> SHIFT, first), is_dot.select(ua >> SHIFT, last));
        let v0 = is_dot.select(va, v0);
        let v1 = is_dot.select(va, v1);
        let mirrored = (v1 - v0) >> 31;
        let run = (u1 - u0).max(1);
        let rise = (v1 - v0).abs();
        // Nudged down, a steep line that leans right passes just left of where it was.
        let tie = (mirrored | (is_steep & v1.simd_gt(v0)).to_vector()) & 1;
        let w0 = signed(v0, mirrored);

        let side = |at: i32| i32x8::splat(simd, at);
        let (u_min, v_min) = swap(is_steep, side(window.left), side(window.top));
        let (u_end, v_end) = swap(is_steep, side(window.right), side(window.bottom));
        let wa = signed(v_min, mirrored);
        let wb = signed(v_end, mirrored);
        let inverse = Slopes::new(run, rise.max(1));
        let mut entries = [wa.min(wb), wa.max(wb)];
        for entry in &mut entries {
            // The first u whose centre is at or past the point where the line reaches this w.
            let distance = (*entry << SHIFT) - w0;
            let (whole, part) = inverse.rise_over(distance.max(0).min(rise));
            let u = (u0 + whole - (part + tie).simd_gt(0).to_vector() + (HALF - 1)) >> SHIFT;
            let is_passed = distance.simd_lt(side(1) - rise.min(1));
            *entry = is_passed.select(first, distance.simd_gt(rise).select(last + 1, u));
        }
        let first = first.max(u_min).max(entries[0]);
        let len = (last + 1).min(u_end).min(entries[1]) - first;
        let lead = (first << SHIFT) + HALF - u0;
        Self { len, is_steep, mirrored, first, lead, w0, tie, slopes: Slopes::new(rise, run) }
    }

    /// The columns of each one's first and last pixel, in either order.
    #[inline(always)]
    pub(crate) fn columns(&self) -> [i32x8<S>; 2] {
        let mut ends = [i32x8::splat(self.len.token(), 0), self.len - 1];
        for end in &mut ends {
            let (whole, part) = self.slopes.rise_over(self.lead + (*end << SHIFT));
            let w = (self.w0 + whole + ((part - self.tie) >> 31)) >> SHIFT;
            *end = self.is_steep.select(w ^ self.mirrored, self.first + *end);
        }
        ends
    }

    /// Where their pixels lie in a buffer that stands for `area`.
    #[inline(always)]
    pub(crate) fn in_buffer(&self, area: PixelRect, stride: usize) -> Placed<'_, S> {
        let simd = self.len.token();
        let stride = stride as i32;
        let (along, across) =
            swap(self.is_steep, i32x8::splat(simd, 1), i32x8::splat(simd, stride));
        let corner = area.top.wrapping_mul(stride).wrapping_add(area.left);
        // A mirrored pixel is !w, which is -w - 1.
        let start = self.first * along - (across & self.mirrored) - corner;
        Placed { lines: self, start, along, across: signed(across, self.mirrored) }
    }
}

pub(crate) struct Placed<'a, S: Simd> {
    lines: &'a Diamonds<S>,
    /// The index that the first pixel would have at w = 0, and what a pixel on each axis adds.
    start: i32x8<S>,
    along: i32x8<S>,
    across: i32x8<S>,
}

impl<S: Simd> Placed<'_, S> {
    /// Calls `visit` with each pixel of a segment that has any, and with some of them twice.
    #[inline(always)]
    pub(crate) fn for_each_pixel(&self, lane: usize, pixels: &mut [u32], visit: impl Fn(&mut u32)) {
        let (Self { lines, start, along, across }, lanes) =
            (self, lane_numbers(self.start.token()));
        // Eight steppers each take every eighth step.
        let leads = (lanes << SHIFT) + lines.lead[lane];
        let mut w: Steppers<S> = lines.slopes.lane(lane).steppers(leads, LANES as i32 * ONE);
        w.value += lines.w0[lane];
        w.lower(lines.tie[lane]);
        let mut u = lanes * along[lane] + start[lane];
        let mut remaining = lines.len[lane];
        let mut visit_all = |indices: i32x8<S>| {
            for index in *indices {
                visit(&mut pixels[index as u32 as usize]);
            }
        };
        while remaining > LANES as i32 {
            visit_all(u + (w.value >> SHIFT) * across[lane]);
            w.step();
            u += LANES as i32 * along[lane];
            remaining -= LANES as i32;
        }
        let last = u + (w.value >> SHIFT) * across[lane];
        visit_all(lanes.simd_lt(remaining).select(last, i32x8::splat(last.token(), last[0])));
    }
}

/// Half a pixel, or nothing for an end inside its pixel's diamond: that pixel is lit whether or not
/// the segment reaches its centre.
#[inline(always)]
fn shortfall<S: Simd>(x: i32x8<S>, y: i32x8<S>) -> i32x8<S> {
    let (dx, dy) = ((x & (ONE - 1)) - HALF, (y & (ONE - 1)) - HALF);
    (dx.abs() + dy.abs() + (dy >> 31)).simd_gt(HALF - 1).to_vector() & HALF
}
