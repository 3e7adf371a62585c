//! Edges stepped row by row, eight at a time, for aliased and for area coverage.
//!
//! What an edge leaves in a cell depends on the edge and the pixel alone, and all that lies left
//! of the window sums exactly into its first column. So any window gives the same coverage.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use crate::PixelRect;
use crate::geometry::SHIFT;
use crate::raster::coverage::cells::{FULL, Grid, Walk};
use crate::raster::coverage::samples::Samples;
use crate::raster::coverage::slices::Slices;
use crate::raster::coverage::steppers::{Segments, Slopes};
use crate::raster::list::outline::{Polylines, Vertex};
use crate::raster::list::{Coverage, Region};
use crate::raster::simd::{LANES, first_lanes, signed};

const ONE: i32 = 1 << SHIFT;
/// Coverage for each 1/1024 px of an edge's height.
const PER_HEIGHT: u32 = FULL.ilog2() - SHIFT;

/// The scratch memory for stepping edges.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    slices: Slices,
    samples: Samples,
}

pub(crate) struct Edges<'a> {
    pub(crate) polylines: Polylines<'a>,
    pub(crate) region: Region,
    pub(crate) scratch: &'a mut Scratch,
}

impl Walk for Edges<'_> {
    const SUMS: bool = true;

    #[inline(always)]
    fn walk<S: Simd, const SPARSE: bool>(self, simd: S, grid: Grid<'_, SPARSE>) {
        self.step(simd, grid);
    }
}

impl Edges<'_> {
    /// One copy serves every painter.
    #[inline(never)]
    fn step<S: Simd, const SPARSE: bool>(self, simd: S, mut grid: Grid<'_, SPARSE>) {
        let Self { polylines, region, scratch: Scratch { slices, samples } } = self;
        let is_aliased = match region.coverage {
            Coverage::Center => true,
            Coverage::Area => false,
            Coverage::Sampled => return samples.step(simd, polylines, region.rule, &mut grid),
        };
        simd.vectorize(
            #[inline(always)]
            || {
                for_each_octet(
                    simd,
                    polylines,
                    grid.window,
                    #[inline(always)]
                    |edges| match is_aliased {
                        true => edges.cross_centers(slices, &mut grid),
                        false => edges.slice(slices, &mut grid),
                    },
                );
            },
        );
        match is_aliased {
            true => slices.drain_flips(&mut grid),
            false => slices.drain_areas(simd, &mut grid),
        }
    }
}

#[inline(always)]
fn for_each_octet<S: Simd>(
    simd: S,
    polylines: Polylines<'_>,
    window: PixelRect,
    mut visit: impl FnMut(Octet<S>),
) {
    for run in polylines.reaching(window) {
        let mut points = polylines.onward(run);
        let mut count = polylines.filled(run).len() - 1;
        // Left of the window only the height counts, and a run's heights sum to its chord's.
        let chord;
        if run.bounds.right <= window.left {
            chord = [points[0], [points[0][0], points[count][1]]];
            points = &chord;
            count = 1;
        }
        for first in (0..count).step_by(LANES) {
            visit(Octet::new(simd, &points[first..], count - first));
        }
    }
}

/// Up to eight edges, each ordered from top to bottom as an [`Edge`](crate::edge::Edge) is.
#[derive(Clone, Copy)]
struct Octet<S: Simd> {
    x0: i32x8<S>,
    y0: i32x8<S>,
    x1: i32x8<S>,
    y1: i32x8<S>,
    /// -1 where the segment ran upward, otherwise 0.
    upward: i32x8<S>,
    is_used: mask32x8<S>,
}

impl<S: Simd> Octet<S> {
    /// The first `count` segments of `points`.
    #[inline(always)]
    fn new(simd: S, points: &[Vertex], count: usize) -> Self {
        let Segments { xa, ya, xb, yb } = Segments::new(simd, points);
        let is_upward = yb.simd_lt(ya);
        Self {
            x0: is_upward.select(xb, xa),
            y0: ya.min(yb),
            x1: is_upward.select(xa, xb),
            y1: ya.max(yb),
            upward: is_upward.to_vector(),
            is_used: first_lanes(simd, count as i32),
        }
    }

    #[inline(always)]
    fn slopes(self, is_live: mask32x8<S>) -> Slopes<S> {
        Slopes::new((self.x1 - self.x0) & is_live.to_vector(), (self.y1 - self.y0).max(1))
    }

    /// Flips whole pixels, from the first centre on or right of each edge in each row: the columns
    /// of [`Edge::columns_from`](crate::edge::Edge::columns_from).
    #[inline(always)]
    fn cross_centers<const SPARSE: bool>(self, slices: &mut Slices, grid: &mut Grid<'_, SPARSE>) {
        let window = grid.window;
        let stride = grid.stride as i32;
        let mut row = ((self.y0 + (ONE / 2 - 1)) >> SHIFT).max(window.top);
        let end = ((self.y1 + (ONE / 2 - 1)) >> SHIFT).min(window.bottom);
        let mut is_live = self.is_used & row.simd_lt(end);
        if !is_live.any_true() {
            return;
        }
        let slopes = self.slopes(is_live);
        let mut x = slopes.steppers((row << SHIFT) + ONE / 2 - self.y0, ONE);
        x.value += self.x0 + (ONE / 2 - 1);
        let mut row_start = (row - window.top) * stride - grid.left;
        let amount = signed(i32x8::splat(row.token(), FULL), self.upward);
        while is_live.any_true() {
            let column = (x.ceiling() >> SHIFT).max(window.left).min(window.right);
            if slices.push(is_live, [row_start + column, amount]) {
                slices.drain_flips(grid);
            }
            x.step();
            row += 1;
            row_start += stride;
            is_live &= row.simd_lt(end);
        }
    }

    /// Cuts the edges at the rows' borders, where x is the floor of the true x.
    #[inline(always)]
    fn slice<const SPARSE: bool>(self, slices: &mut Slices, grid: &mut Grid<'_, SPARSE>) {
        let window = grid.window;
        let stride = grid.stride as i32;
        let mut y = self.y0.max(window.top * ONE);
        let end = self.y1.min(window.bottom * ONE);
        let mut is_live = self.is_used & y.simd_lt(end);
        if !is_live.any_true() {
            return;
        }
        let (slopes, mut border) = (self.slopes(is_live), (y | (ONE - 1)) + 1);
        let mut x = self.x0 + slopes.rise_over(y - self.y0).0;
        let mut next = slopes.steppers(border - self.y0, ONE);
        next.value += self.x0;
        let mut row_start = ((y >> SHIFT) - window.top) * stride - grid.left;
        while is_live.any_true() {
            let exit = border.simd_lt(self.y1).select(next.value, self.x1);
            let cover = signed(border.min(end) - y, self.upward) << PER_HEIGHT;
            if slices.push(is_live, [row_start, cover, x, exit]) {
                slices.drain_areas(x.token(), grid);
            }
            next.step();
            is_live &= border.simd_lt(end);
            x = exit;
            y = border;
            border += ONE;
            row_start += stride;
        }
    }
}
