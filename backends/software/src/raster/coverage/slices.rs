//! From the slices that rows cut out of edges to differences in cells.
//!
//! Eight edges seldom span the same number of rows. Their slices are queued, so that the areas are
//! worked out on full vectors and no loop's length depends on a single edge.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

use crate::PixelRect;
use crate::geometry::SHIFT;
use crate::raster::coverage::cells::Grid;
use crate::raster::simd::{LANES, lane_numbers, round};

const ONE: i32 = 1 << SHIFT;
/// The queue is drained once it holds this many.
const QUEUED: usize = 64;
const ROOM: usize = QUEUED + LANES;
/// Most slices lie within three pixels, so all get this many cells. The wider ones then get the rest.
const CELLS: usize = 4;

#[derive(Debug)]
pub(crate) struct Slices {
    /// Where the row's cells would have column 0; the coverage that the slice adds to every pixel
    /// right of it; and the x of its two ends. An aliased slice is just its cell and its coverage.
    fields: [[i32; ROOM]; 4],
    len: usize,
    areas: Areas,
}

/// What each queued slice leaves in the cells.
#[derive(Debug)]
struct Areas {
    /// The differences for its first cells.
    amounts: [[i32; CELLS]; ROOM],
    /// Its first cell, and the one after its last.
    cells: [[i32; ROOM]; 2],
    rates: [f32; ROOM],
    /// The places in the queue of those that reach more cells.
    wide: [i32; ROOM + LANES],
}

impl Default for Slices {
    fn default() -> Self {
        let areas = Areas {
            amounts: [[0; CELLS]; ROOM],
            cells: [[0; ROOM]; 2],
            rates: [0.0; ROOM],
            wide: [0; ROOM + LANES],
        };
        Self { fields: [[0; ROOM]; 4], len: 0, areas }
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
        let [cells, covers, ..] = &self.fields;
        let mut grid = grid.reborrow();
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
                // Three short loops overlap their steps better than a long one, and mispredict less.
                let len = core::mem::take(&mut self.len).min(ROOM);
                let mut grid = grid.reborrow();
                let wide = self.measure(simd, len, grid.window);
                let Areas { amounts, cells: [first, after], .. } = &self.areas;
                for slice in 0..len {
                    grid.add(first[slice] as u32, amounts[slice]);
                    grid.mark(first[slice] as u32);
                    grid.mark(after[slice] as u32);
                }
                for &slice in &self.areas.wide[..wide] {
                    self.add_rest(simd, slice as usize, &mut grid);
                }
            },
        );
    }

    /// Fills in `areas`, and returns how many slices are wide.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, len: usize, window: PixelRect) -> usize {
        let Self { fields, areas, .. } = self;
        let mut wide = 0;
        for start in (0..len).step_by(LANES) {
            let lanes = start..start + LANES;
            let row_start = i32x8::from_slice(simd, &fields[0][lanes.clone()]);
            let cover = i32x8::from_slice(simd, &fields[1][lanes.clone()]);
            let from = i32x8::from_slice(simd, &fields[2][lanes.clone()]);
            let to = i32x8::from_slice(simd, &fields[3][lanes.clone()]);
            let ramps = Ramps::new(from, to, cover);
            let first = (ramps.left >> SHIFT).max(window.left).min(window.right);
            let after = ((ramps.right + (ONE - 1)) >> SHIFT).max(first).min(window.right);
            let a = ramps.coverage(first);
            let b = ramps.coverage(first + 1);
            let c = ramps.coverage(first + 2);
            let amounts = areas.amounts[lanes.clone()].as_flattened_mut();
            store_interleaved([a, b - a, c - b, cover - c], amounts);
            (row_start + first).store_slice(&mut areas.cells[0][lanes.clone()]);
            (row_start + after).store_slice(&mut areas.cells[1][lanes.clone()]);
            ramps.rate.store_slice(&mut areas.rates[lanes]);

            let places = lane_numbers(simd) + start as i32;
            let is_wide = after.simd_ge(first + CELLS as i32) & places.simd_lt(len as i32);
            places.compress(is_wide).store_slice(&mut areas.wide[wide..wide + LANES]);
            wide += is_wide.to_bitmask().count_ones() as usize;
        }
        wide
    }

    /// Spreads a wide slice's cover, which its first cells have added up to, over the rest.
    #[inline(always)]
    fn add_rest<S: Simd, const SPARSE: bool>(
        &self,
        simd: S,
        slice: usize,
        grid: &mut Grid<'_, SPARSE>,
    ) {
        let [row_start, cover, from, to] = self.fields.each_ref().map(|field| field[slice]);
        let [first, after] =
            self.areas.cells.each_ref().map(|cells| cells[slice].wrapping_sub(row_start));
        let ramp = Ramps::with_rate(
            i32x8::splat(simd, from),
            i32x8::splat(simd, to),
            f32x8::splat(simd, self.areas.rates[slice]),
        );
        let mut column = first + (CELLS as i32 - 1);
        let mut before = i32x8::splat(simd, cover);
        while column <= after {
            let coverage = ramp.coverage((lane_numbers(simd) + column).min(after));
            let cell = row_start.wrapping_add(column) as u32;
            grid.add_block(cell, coverage - before.slide::<{ LANES - 1 }>(coverage));
            grid.mark(cell);
            column += LANES as i32;
            before = coverage;
        }
    }
}

/// Writes the first lane of each vector, then the second of each, and so on.
#[inline(always)]
fn store_interleaved<S: Simd>([a, b, c, d]: [i32x8<S>; CELLS], to: &mut [i32]) {
    let ((ac_low, ac_high), (bd_low, bd_high)) = (a.interleave(c), b.interleave(d));
    let (low, high) = (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
    for (vector, to) in [low.0, low.1, high.0, high.1].into_iter().zip(to.chunks_exact_mut(LANES)) {
        vector.store_slice(to);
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
    fn new(from: i32x8<S>, to: i32x8<S>, cover: i32x8<S>) -> Self {
        let ramps = Self::with_rate(from, to, cover.to_float());
        Self { rate: ramps.rate / ramps.width.to_float::<f32x8<S>>(), ..ramps }
    }

    #[inline(always)]
    fn with_rate(from: i32x8<S>, to: i32x8<S>, rate: f32x8<S>) -> Self {
        let (left, right) = (from.min(to), from.max(to));
        Self { left, right, width: (right - left).max(1), rate }
    }

    /// The area of a column's pixel that lies right of the slice. It is exactly 0 left of the slice,
    /// and exactly the cover right of it.
    #[inline(always)]
    fn coverage(&self, column: i32x8<S>) -> i32x8<S> {
        let (near, far) = (column << SHIFT, (column + 1) << SHIFT);
        let before = self.width_left_of(near);
        let until = self.width_left_of(far);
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
