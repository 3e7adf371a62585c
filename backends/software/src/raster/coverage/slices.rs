//! From the slices that rows cut out of edges to differences in cells.
//!
//! Eight edges seldom span the same number of rows. Their slices are queued, so that the areas are
//! worked out on full vectors and no loop's length depends on a single edge.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

use crate::geometry::SHIFT;
use crate::raster::coverage::cells::Grid;
use crate::raster::simd::{LANES, lane_numbers, round};

const ONE: i32 = 1 << SHIFT;
/// The queue is drained once it holds this many.
const QUEUED: usize = 128;

#[derive(Debug)]
pub(crate) struct Slices {
    /// Where the row's cells would have column 0; the coverage that the slice adds to every pixel
    /// right of it; and the x of its two ends. An aliased slice is just its cell and its coverage.
    fields: [[i32; QUEUED + LANES]; 4],
    len: usize,
}

impl Default for Slices {
    fn default() -> Self {
        Self { fields: [[0; QUEUED + LANES]; 4], len: 0 }
    }
}

impl Slices {
    /// Queues the live lanes, and tells whether the queue must be drained before it takes more.
    #[inline(always)]
    pub(crate) fn push<S: Simd, const N: usize>(
        &mut self,
        is_live: mask32x8<S>,
        fields: [i32x8<S>; N],
    ) -> bool {
        let len = self.len % QUEUED;
        for (queue, field) in self.fields.iter_mut().zip(fields) {
            field.compress(is_live).store_slice(&mut queue[len..len + LANES]);
        }
        self.len = len + is_live.to_bitmask().count_ones() as usize;
        self.len >= QUEUED
    }

    #[inline(never)]
    pub(crate) fn drain_flips<const SPARSE: bool>(&mut self, grid: &mut Grid<'_, SPARSE>) {
        let ([cells, covers, ..], mut grid) = (&self.fields, grid.reborrow());
        for (&cell, &cover) in cells.iter().zip(covers).take(core::mem::take(&mut self.len)) {
            grid.add(cell as u32, [cover]);
            grid.mark(cell as u32);
        }
    }

    #[inline(never)]
    pub(crate) fn drain_areas<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        grid: &mut Grid<'_, SPARSE>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (len, mut grid) = (core::mem::take(&mut self.len), grid.reborrow());
                let [row_start, cover, from, to] = &self.fields;
                for first in (0..len.min(QUEUED + LANES)).step_by(LANES) {
                    let fields = [
                        i32x8::from_slice(simd, &row_start[first..first + LANES]),
                        i32x8::from_slice(simd, &cover[first..first + LANES]),
                        i32x8::from_slice(simd, &from[first..first + LANES]),
                        i32x8::from_slice(simd, &to[first..first + LANES]),
                    ];
                    add_areas(fields, (len - first).min(LANES), &mut grid);
                }
            },
        );
    }
}

/// Most slices lie within two pixels, so all get three cells. The wider ones then get the rest.
#[inline(always)]
fn add_areas<S: Simd, const SPARSE: bool>(
    [row_start, cover, from, to]: [i32x8<S>; 4],
    count: usize,
    grid: &mut Grid<'_, SPARSE>,
) {
    let (window, ramps) = (grid.window, Ramps::new(from.min(to), from.max(to), cover));
    let first = (ramps.left >> SHIFT).max(window.left).min(window.right);
    let after = ((ramps.right + (ONE - 1)) >> SHIFT).max(first).min(window.right);
    let (own, next) = (ramps.coverage(first), ramps.coverage(first + 1));
    let (cell, last_cell) = (*(row_start + first), *(row_start + after));
    let amounts = [*own, *(next - own), *(cover - next)];
    for lane in 0..count {
        grid.add(cell[lane] as u32, [amounts[0][lane], amounts[1][lane], amounts[2][lane]]);
        grid.mark(cell[lane] as u32);
        grid.mark(last_cell[lane] as u32);
    }

    let mut wide = after.simd_gt(first + 2).to_bitmask() & ((1 << count) - 1);
    while wide != 0 {
        let lane = wide.trailing_zeros() as usize % LANES;
        wide &= wide - 1;
        let ramp = ramps.lane(lane);
        // The three cells have added up to the whole cover.
        let (mut column, mut before) = (first[lane] + 2, i32x8::splat(from.token(), cover[lane]));
        while column <= after[lane] {
            let coverage = ramp.coverage((lane_numbers(from.token()) + column).min(after[lane]));
            let cell = row_start[lane].wrapping_add(column) as u32;
            grid.add_block(cell, coverage - before.slide::<{ LANES - 1 }>(coverage));
            grid.mark(cell);
            (column, before) = (column + LANES as i32, coverage);
        }
    }
}

/// Slices as the coverage that they give their rows, which rises from their left to their right.
#[derive(Clone, Copy)]
struct Ramps<S: Simd> {
    left: i32x8<S>,
    right: i32x8<S>,
    /// At least one, so that an upright slice has a rate.
    width: i32x8<S>,
    /// Cover for each unit of width.
    rate: f32x8<S>,
}

impl<S: Simd> Ramps<S> {
    #[inline(always)]
    fn new(left: i32x8<S>, right: i32x8<S>, cover: i32x8<S>) -> Self {
        let width = (right - left).max(1);
        Self {
            left,
            right,
            width,
            rate: cover.to_float::<f32x8<S>>() / width.to_float::<f32x8<S>>(),
        }
    }

    /// One of them in every lane.
    #[inline(always)]
    fn lane(&self, lane: usize) -> Self {
        let simd = self.left.token();
        Self {
            left: i32x8::splat(simd, self.left[lane]),
            right: i32x8::splat(simd, self.right[lane]),
            width: i32x8::splat(simd, self.width[lane]),
            rate: f32x8::splat(simd, self.rate[lane]),
        }
    }

    /// The area of a column's pixel that lies right of the slice. It is exactly 0 left of the slice,
    /// and exactly the cover right of it.
    #[inline(always)]
    fn coverage(&self, column: i32x8<S>) -> i32x8<S> {
        let (near, far) = (column << SHIFT, (column + 1) << SHIFT);
        let (before, until) = (self.width_left_of(near), self.width_left_of(far));
        // Twice the distance from the middle of its part in the pixel to the pixel's right side.
        let beside = (far - self.left.max(near)) + (far - self.right.min(far));
        let within = ((until - before) * beside).to_float::<f32x8<S>>() * (0.5 / ONE as f32);
        round((before.to_float::<f32x8<S>>() + within) * self.rate)
    }

    #[inline(always)]
    fn width_left_of(&self, x: i32x8<S>) -> i32x8<S> {
        x.max(self.left).min(self.left + self.width) - self.left
    }
}
