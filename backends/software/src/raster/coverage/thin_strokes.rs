//! Strokes of at most one pixel, stepped along the path with no outline.

use core::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use crate::geometry::{HALF, ONE, SHIFT};
use crate::raster::composite::layer::LayerRef;
use crate::raster::coverage::cells::{FULL, Grid, Walk, to_levels};
use crate::raster::coverage::steppers::{Segments, Slopes};
use crate::raster::list::Pen;
use crate::raster::list::outline::{Polylines, Vertex, segments};
use crate::raster::simd::{
    Factor, LANES, first_lanes, lane_numbers, lerp, outlined, over_partly, swap,
};
use crate::stepper::Stepper;
use crate::toolkit::{Axis, Line};
use crate::{FixedPoint, Pixel, PixelRect, Premul};

/// Segments of up to this many steps are stepped side by side, and longer ones each on its own.
const MOST_STEPS: usize = 12;

pub(crate) struct Strokes<'a> {
    pub(crate) polylines: Polylines<'a>,
    pub(crate) pen: Pen,
}

impl Walk for Strokes<'_> {
    const SUMS: bool = false;

    #[inline(always)]
    fn walk<S: Simd, const SPARSE: bool>(self, simd: S, grid: Grid<'_, SPARSE>) {
        match self.pen {
            Pen::Hairline => self.hairlines(grid),
            Pen::Smooth(width) => self.smooth(simd, grid, width),
        }
    }
}

impl Strokes<'_> {
    #[inline(never)]
    fn hairlines<const SPARSE: bool>(&self, mut grid: Grid<'_, SPARSE>) {
        let polylines = self.polylines;
        let buffer = Buffer::of(&grid);
        for run in
            polylines.reaching(buffer.window).filter(|run| run.bounds.right > buffer.window.left)
        {
            let lines = within_rows(polylines.stroked(run), buffer.window)
                .map(|(from, to)| Line::through_diamonds(from, to));
            for line in lines.chain(dot(polylines.speck(run))) {
                buffer.hairline(line, |index| grid.ink(index, FULL, 0));
            }
        }
    }

    #[inline(never)]
    fn smooth<S: Simd, const SPARSE: bool>(&self, simd: S, mut grid: Grid<'_, SPARSE>, width: u16) {
        let polylines = self.polylines;
        let near = grid.window.inflate(1);
        simd.vectorize(
            #[inline(always)]
            || {
                let mut inks = [Inks::default(); MOST_STEPS];
                for run in polylines.reaching(near).filter(|run| run.bounds.right > near.left) {
                    let count = polylines.stroked(run).len() - 1;
                    for first in (0..count).step_by(LANES) {
                        let points = &polylines.onward(run)[first..];
                        ink_octet(simd, points, count - first, width, &mut inks, &mut grid);
                    }
                }
            },
        );
    }
}

/// What one step of eight segments leaves in the cells.
#[derive(Clone, Copy, Default)]
struct Inks {
    indices: [[i32; LANES]; 3],
    amounts: [[i32; LANES]; 3],
    kept: [[i32; LANES]; 3],
}

/// Inks up to eight of the first `count` segments of `points`, as [`Buffer::smooth`] would one by one.
///
/// Crossings round by the order of the ink. So it is worked out side by side, and then laid in the path's order.
#[inline(always)]
fn ink_octet<S: Simd, const SPARSE: bool>(
    simd: S,
    points: &[Vertex],
    count: usize,
    width: u16,
    inks: &mut [Inks; MOST_STEPS],
    grid: &mut Grid<'_, SPARSE>,
) {
    const ONE: i32 = FixedPoint::ONE;
    let buffer = Buffer::of(grid);
    let window = grid.window;
    let all = |value: i32| i32x8::splat(simd, value);
    let Segments { xa, ya, xb, yb } = Segments::new(simd, points);
    let is_steep = (xb - xa).abs().simd_lt((yb - ya).abs());
    let ((ua, va), (ub, vb)) = (swap(is_steep, xa, ya), swap(is_steep, xb, yb));
    let ((u0, u1), (v0, v1)) = ((ua.min(ub), ua.max(ub)), swap(ub.simd_lt(ua), va, vb));
    let (u_min, v_min) = swap(is_steep, all(window.left), all(window.top));
    let (u_end, v_end) = swap(is_steep, all(window.right), all(window.bottom));
    let first = u_min.max(u0 >> SHIFT);
    let steps = u_end.min((u1 + (ONE - 1)) >> SHIFT) - first;
    let is_live = first_lanes(simd, count as i32)
        & steps.simd_gt(0)
        & u0.simd_lt(u1)
        & (v0.max(v1) >> SHIFT).simd_ge(v_min - 1)
        & (v0.min(v1) >> SHIFT).simd_le(v_end);
    let mut live = is_live.to_bitmask();
    if live == 0 {
        return;
    }
    let is_short = is_live & (u1 - u0).simd_le((MOST_STEPS as i32 - 1) * ONE);
    let steps = steps & is_short.to_vector();

    let slopes = Slopes::new((v1 - v0) & is_short.to_vector(), (u1 - u0).max(1));
    let mut center = slopes.steppers((first << SHIFT) + ONE / 2 - u0, ONE);
    center.value += v0 - (v_min << SHIFT);
    let (spread, density) = Profile::of_lanes(width, center.whole);
    let (along, across) = swap(is_steep, all(1), all(buffer.stride as i32));
    let (u_origin, v_origin) = swap(is_steep, all(buffer.origin.x), all(buffer.origin.y));
    let mut start = (first - u_origin) * along + (v_min - v_origin) * across;
    let (mut near, mut far) = ((u0 - (first << SHIFT)).max(0), u1 - (first << SHIFT));
    let rows = (v_end - v_min).cast_unsigned();
    for step in &mut inks[..steps.reduce_max() as usize] {
        let end = far.min(ONE);
        let top =
            center.value + (((near + end - ONE) * center.whole) >> (SHIFT + 1)) - (spread >> 1);
        let v = top >> SHIFT;
        let length = end - near;
        let crosses = length.simd_eq(ONE).to_vector();
        let mut index = start + v * across;
        for (pixel, amount) in
            share(spread, density, top & (ONE - 1), length).into_iter().enumerate()
        {
            let is_inside = (v + pixel as i32).cast_unsigned().simd_lt(rows);
            let amount = amount & is_inside.to_vector();
            step.indices[pixel] = *is_inside.select(index, all(buffer.spare as i32));
            step.amounts[pixel] = *amount;
            step.kept[pixel] = *(-(amount & crosses) + FULL);
            index += across;
        }
        center.step();
        near = all(0);
        far -= ONE;
        start += along;
    }

    let mut grid = grid.reborrow();
    while live != 0 {
        let lane = live.trailing_zeros() as usize % LANES;
        live &= live - 1;
        if steps[lane] == 0 {
            ink_segment(simd, &points[lane..lane + 2], width, &mut grid);
        }
        for step in &inks[..steps[lane] as usize] {
            for pixel in 0..3 {
                let index = step.indices[pixel][lane] as u32 as usize;
                grid.ink(index, step.amounts[pixel][lane], step.kept[pixel][lane]);
            }
        }
    }
}

#[inline(always)]
fn ink_segment<S: Simd, const SPARSE: bool>(
    simd: S,
    ends: &[Vertex],
    width: u16,
    grid: &mut Grid<'_, SPARSE>,
) {
    let Some(segment) = segments(ends).next() else { return };
    Buffer::of(grid).smooth(
        simd,
        segment,
        width,
        #[inline(always)]
        |steps| {
            // A whole step shares no pixel with its neighbours along the path, so any ink there
            // is crossed and partly hidden. At a joint, the two parts of a step lie side by side.
            let crosses = steps.lengths.simd_eq(ONE as i32);
            for (&indices, &inks) in steps.indices.iter().zip(&steps.inks).take(steps.pixels) {
                grid.ink_lanes(indices, inks, inks & crosses.to_vector());
            }
        },
    );
}

/// The segments of a polyline that reach the rows of `window`.
#[inline(always)]
fn within_rows(
    points: &[Vertex],
    window: PixelRect,
) -> impl Iterator<Item = (FixedPoint, FixedPoint)> {
    segments(points).filter(move |(a, b)| {
        (a.y.max(b.y) >> SHIFT >= window.top) & (a.y.min(b.y) >> SHIFT < window.bottom)
    })
}

/// The pixel that stands for a subpath that meets no diamond.
fn dot(subpath: &[Vertex]) -> Option<Line> {
    let (first, _) = segments(subpath).next()?;
    let is_dark =
        segments(subpath).all(|(from, to)| Line::through_diamonds(from, to).remaining == 0);
    is_dark.then(|| Line::hairline(first, first))
}

/// Draws one segment straight onto a layer. It cannot meet itself, so it needs no cells.
#[inline(always)]
pub(crate) fn draw_line<S: Simd>(
    simd: S,
    layer: &mut LayerRef<'_>,
    window: PixelRect,
    segment: (FixedPoint, FixedPoint),
    pen: Pen,
    color: Premul,
) {
    let spare = layer.index(layer.area.right, layer.area.bottom - 1) as u32;
    let buffer = Buffer { window, origin: layer.origin(), stride: layer.stride, spare };
    let pixels = &mut layer.pixels[..];
    let Pen::Smooth(width) = pen else {
        return buffer.hairline(Line::hairline(segment.0, segment.1), |index| {
            pixels[index] = color.over(Premul(pixels[index])).0;
        });
    };
    outlined(
        simd,
        #[inline(always)]
        || {
            let source = u32x8::splat(simd, color.0);
            buffer.smooth(
                simd,
                segment,
                width,
                #[inline(always)]
                |steps| {
                    for (indices, inks) in steps.indices.iter().zip(steps.inks).take(steps.pixels) {
                        let backdrop = u32x8::from_fn(
                            simd,
                            #[inline(always)]
                            |lane| pixels[indices[lane] as usize],
                        );
                        let coverage = Factor::new(to_levels(inks));
                        let blended = if color.alpha() == 255 {
                            lerp(backdrop, source, coverage)
                        } else {
                            over_partly(source, backdrop, coverage)
                        };
                        for lane in 0..LANES {
                            pixels[indices[lane] as usize] = blended[lane];
                        }
                    }
                },
            );
        },
    );
}

/// Where the pixels of a window lie in memory.
#[derive(Clone, Copy)]
struct Buffer {
    window: PixelRect,
    origin: Pixel,
    stride: usize,
    /// The index of some padding.
    spare: u32,
}

/// Up to eight steps of an anti-aliased line, with three pixels for each. A pixel outside the
/// window, or past the last step, has no ink and the index of some padding.
struct Steps<S: Simd> {
    /// How many of the three can have ink.
    pixels: usize,
    /// How much of each step the segment runs along, in 1/1024 px.
    lengths: i32x8<S>,
    indices: [u32x8<S>; 3],
    inks: [i32x8<S>; 3],
}

impl Buffer {
    fn of<const SPARSE: bool>(grid: &Grid<'_, SPARSE>) -> Self {
        Self {
            window: grid.window,
            origin: Pixel { x: grid.left, y: grid.window.top },
            stride: grid.stride,
            spare: grid.stride as u32 - 1,
        }
    }

    #[inline(always)]
    fn hairline(self, line: Line, visit: impl FnMut(usize)) {
        line.clip(self.window).for_each_index(self.origin, self.stride, visit);
    }

    /// Steps along the driving axis u, and at each step shares the ink of that stretch between the
    /// nearest pixels on the passive axis v. A stretch at an end gets ink by its length, so the
    /// segments of a path add up without a gap or a blot.
    #[inline(always)]
    fn smooth<S: Simd>(
        self,
        simd: S,
        (from, to): (FixedPoint, FixedPoint),
        width: u16,
        mut visit: impl FnMut(&Steps<S>),
    ) {
        let (from, to) = (from.to_i64(), to.to_i64());
        let axis = Axis::driving(to.0 - from.0, to.1 - from.1);
        let (from, to) = (axis.order(from), axis.order(to));
        let ((u0, v0), (u1, v1)) = select_unpredictable(from.0 < to.0, (from, to), (to, from));
        let (u_min, v_min) = axis.order((i64::from(self.window.left), i64::from(self.window.top)));
        let (u_end, v_end) =
            axis.order((i64::from(self.window.right), i64::from(self.window.bottom)));
        let (first, end) = (u_min.max(u0 >> SHIFT), u_end.min((u1 + ONE - 1) >> SHIFT));
        if (first >= end) | (u0 == u1) {
            return;
        }

        // v at the centre of each step, in 1/1024 px from the window's side.
        let (du, dv) = (u1 - u0, v1 - v0);
        let mut center = Stepper::new((first * ONE + HALF - u0) * dv, ONE * dv, du);
        center.value += v0 - v_min * ONE;
        let mut steps = 0..end - first;
        if steps.end > LANES as i64 {
            steps = center.steps_within(steps, -2 * ONE..(v_end - v_min + 2) * ONE);
            if steps.is_empty() {
                return;
            }
            center.skip(steps.start);
        }

        let slope = center.whole as i32;
        let profile = Profile::new(width, center.whole);
        let (along, across) = axis.order((1, self.stride as u32));
        let (u_origin, v_origin) = axis.order(self.origin.to_i64());
        let lanes = lane_numbers(simd);
        let padding = u32x8::splat(simd, self.spare);
        let spread = i32x8::splat(simd, profile.spread);
        let density = i32x8::splat(simd, profile.density);
        for u in (first + steps.start..first + steps.end).step_by(LANES) {
            let count = (first + steps.end - u).min(LANES as i64) as i32;
            let mut centers = [0; LANES];
            for value in &mut centers {
                *value = center.value as i32;
                center.step();
            }
            let (near, far) =
                ((u0 - u * ONE).max(0) as i32, (u1 - u * ONE).min(LANES as i64 * ONE) as i32);
            let near = (i32x8::splat(simd, near) - (lanes << SHIFT)).max(0);
            let far = (i32x8::splat(simd, far) - (lanes << SHIFT)).min(ONE as i32);
            let top = i32x8::load_array(simd, centers)
                + (((near + far - ONE as i32) * slope) >> (SHIFT + 1))
                - profile.spread / 2;
            let inks = share(spread, density, top & (ONE as i32 - 1), far - near);

            let start = ((u - u_origin) as u32)
                .wrapping_mul(along)
                .wrapping_add(((v_min - v_origin) as u32).wrapping_mul(across));
            let v = (top >> SHIFT).cast_unsigned();
            let index = lanes.cast_unsigned() * along + v * across + start;
            let mut steps = Steps {
                pixels: if profile.spread > ONE as i32 { 3 } else { 2 },
                lengths: far - near,
                indices: [padding; 3],
                inks,
            };
            for (k, ink) in inks.into_iter().enumerate() {
                let is_inside =
                    (v + k as u32).simd_lt((v_end - v_min) as u32) & lanes.simd_lt(count);
                steps.indices[k] = is_inside.select(index + across * k as u32, padding);
                steps.inks[k] = is_inside.select(ink, i32x8::splat(simd, 0));
            }
            visit(&steps);
        }
    }
}

/// How a stroke's ink lies across one step of its driving axis: evenly, over at least one pixel.
struct Profile {
    /// In 1/1024 px. It is under 2 px.
    spread: i32,
    /// The coverage within the spread, up to 1024.
    density: i32,
}

/// 2^14 · √(1 + (i / 256)²).
const SECANTS: [u16; 257] = {
    let (mut table, mut i) = ([0; 257], 0);
    while i < table.len() {
        table[i] = ((1 << 28) + ((i as u32 * i as u32) << 12)).isqrt() as u16;
        i += 1;
    }
    table
};

impl Profile {
    /// `width` counts 1/32768 px, and `slope` 1/1024.
    #[inline(always)]
    fn new(width: u16, slope: i64) -> Self {
        let slope = slope.unsigned_abs().min(ONE as u64) as u32;
        let thickness = (u32::from(width.min(1 << 15)) * u32::from(SECANTS[slope as usize / 4])
            + (1 << 18))
            >> 19;
        // The true profile is a trapezoid: the thickness, smeared by the slope. This box is about as tall.
        let spread = (thickness.max(slope) + thickness.min(slope) / 4).max(ONE as u32);
        Self {
            spread: spread as i32,
            density: (((thickness << SHIFT) + spread / 2) / spread) as i32,
        }
    }

    /// The spreads and the densities of [`new`](Self::new), for eight slopes.
    #[inline(always)]
    fn of_lanes<S: Simd>(width: u16, slopes: i32x8<S>) -> (i32x8<S>, i32x8<S>) {
        let slopes = slopes.abs().cast_unsigned().min(ONE as u32).cast_signed();
        let secants = i32x8::from_fn(
            slopes.token(),
            #[inline(always)]
            |lane| SECANTS[(slopes[lane] as usize / 4).min(256)].into(),
        );
        let thickness = (secants * i32::from(width.min(1 << 15)) + (1 << 18)) >> 19;
        let spread = (thickness.max(slopes) + (thickness.min(slopes) >> 2)).max(ONE as i32);
        // Both numbers are exact, and no quotient lies near enough to a whole one to be rounded up to it.
        let ink = ((thickness << SHIFT) + (spread >> 1)).to_float::<f32x8<S>>();
        (spread, (ink / spread.to_float::<f32x8<S>>()).to_int())
    }
}

/// The coverage of three pixels, where a profile's ink starts `offset` into the first and runs for `length`.
#[inline(always)]
fn share<S: Simd>(
    spread: i32x8<S>,
    density: i32x8<S>,
    offset: i32x8<S>,
    length: i32x8<S>,
) -> [i32x8<S>; 3] {
    const SCALE: u32 = 3 * SHIFT - FULL.ilog2();
    let first = -offset + ONE as i32;
    let rest = offset + spread - ONE as i32;
    let second = rest.min(ONE as i32);
    let weight = length * density;
    [(first * weight) >> SCALE, (second * weight) >> SCALE, ((rest - second) * weight) >> SCALE]
}
