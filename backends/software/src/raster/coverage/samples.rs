//! Coverage counted at points, for outlines that lie on top of themselves.
//!
//! Areas add up where the windings do, which makes such an edge too dark. Here each of a pixel's
//! samples has a winding number of its own. No two samples share a row or a column, so level and
//! upright edges get as many shades as there are samples.

use alloc::vec::Vec;

use fearless_simd::i16x32;
use fearless_simd::prelude::*;

use crate::edge::Edge;
use crate::geometry::{ONE, SHIFT};
use crate::raster::coverage::cells::{FULL, Grid};
use crate::raster::list::outline::{Polylines, segments};
use crate::stepper::Stepper;
use crate::{FillRule, PixelRect};

const SAMPLES: usize = 32;
/// From one sample's row to the next, in 1/1024 px.
const PITCH: i16 = (ONE as usize / SAMPLES) as i16;
/// Where the samples lie in their pixel: a lattice whose points keep about as far apart as any can.
const XS: [i16; SAMPLES] = lattice(7);
const YS: [i16; SAMPLES] = lattice(1);
/// An edge that moves by at most this many columns in a row is stepped a row at a time.
const STEEP: i64 = 6;
/// Rows are taken in groups of about this many pixels, which stay in the second-level cache.
const GROUP_PIXELS: usize = 4096;

const fn lattice(stride: usize) -> [i16; SAMPLES] {
    let (mut places, mut sample) = ([0; SAMPLES], 0);
    while sample < SAMPLES {
        places[sample] = (sample * stride % SAMPLES) as i16 * PITCH + PITCH / 2;
        sample += 1;
    }
    places
}

/// Like cells, it is all zero between shapes.
#[derive(Debug, Default)]
pub(crate) struct Samples {
    /// How each sample's winding differs from that of the same one in the pixel to its left.
    changes: Vec<[i16; SAMPLES]>,
    /// A bit for each pixel, set where any does.
    marks: Vec<u64>,
    /// The pixels that those stand for, and the length of a row of them.
    area: PixelRect,
    stride: usize,
}

impl Samples {
    #[inline(never)]
    pub(crate) fn step<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        polylines: Polylines<'_>,
        rule: FillRule,
        grid: &mut Grid<'_, SPARSE>,
    ) {
        let window = grid.window;
        self.stride = (window.width() as usize).next_multiple_of(u64::BITS as usize);
        let rows = (GROUP_PIXELS / self.stride).max(1);
        let len = self.changes.len().max(self.stride * rows.min(window.height() as usize));
        self.changes.resize(len, [0; SAMPLES]);
        self.marks.resize(len / u64::BITS as usize, 0);
        simd.vectorize(
            #[inline(always)]
            || {
                for top in (window.top..window.bottom).step_by(rows) {
                    let area =
                        PixelRect { top, bottom: window.bottom.min(top + rows as i32), ..window };
                    self.area = area;
                    for run in polylines.reaching(area) {
                        for (from, to) in segments(polylines.filled(run)) {
                            self.add(simd, Edge::new(from, to));
                        }
                    }
                    self.count(simd, rule, grid);
                }
            },
        );
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, edge: Edge) {
        let ((x0, y0), (x1, y1)) = (edge.top.to_i64(), edge.bottom.to_i64());
        let first = (y0 >> SHIFT).max(self.area.top.into());
        let end = ((y1 + ONE - 1) >> SHIFT).min(self.area.bottom.into());
        if first >= end || y0 == y1 {
            return;
        }
        let dx = x1 - x0;
        let dy = y1 - y0;
        let winding = edge.winding as i16;
        if dx.abs() > STEEP * dy {
            for row in first..end {
                for sample in 0..SAMPLES {
                    let y = row * ONE + i64::from(YS[sample]);
                    if (y0..y1).contains(&y) {
                        let x = x0 + ((y - y0) * dx).div_euclid(dy) - i64::from(XS[sample]);
                        if let Some(changes) = self.touch(row, (x >> SHIFT) + 1) {
                            changes[sample] = changes[sample].wrapping_add(winding);
                        }
                    }
                }
            }
            return;
        }

        // x at the top of each row, and from there to each sample's row, less the sample's own x.
        let mut x = Stepper::new((first * ONE - y0) * dx, ONE * dx, dy);
        let ys = i16x32::load_array(simd, YS);
        let slope = x.whole as i16;
        let halves = ys >> (PITCH.ilog2() - 1);
        let offsets = ((halves * (slope >> 4)) >> 2) - i16x32::load_array(simd, XS);
        for row in first..end {
            let [above, below] = [y0, y1].map(|y| (y - row * ONE).clamp(0, ONE) as i16);
            let windings = (ys.simd_ge(above) & ys.simd_lt(below)).to_vector() & winding;
            let column = ((x0 + x.value) >> SHIFT) + 1;
            let within = ((x0 + x.value) & (ONE - 1)) as i16;
            let columns = (offsets + within) >> SHIFT;
            let (least, most) = (within + slope.min(0) - ONE as i16 - PITCH, within + slope.max(0));
            for step in least >> SHIFT..=most >> SHIFT {
                if let Some(changes) = self.touch(row, column + i64::from(step)) {
                    let own = columns.simd_eq(step).to_vector() & windings;
                    *changes = *(i16x32::load_array(simd, *changes) + own);
                }
            }
            x.step();
        }
    }

    /// The changes at a pixel. All that lies left of the area sums into its first column.
    #[inline(always)]
    fn touch(&mut self, row: i64, column: i64) -> Option<&mut [i16; SAMPLES]> {
        let PixelRect { left, top, right, .. } = self.area;
        (column < right.into()).then(|| {
            let index = (row - i64::from(top)) as usize * self.stride
                + (column - i64::from(left)).max(0) as usize;
            self.marks[index / u64::BITS as usize] |= 1 << (index % u64::BITS as usize);
            &mut self.changes[index]
        })
    }

    /// Turns the windings into differences of coverage, and zeroes them.
    #[inline(always)]
    fn count<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        rule: FillRule,
        grid: &mut Grid<'_, SPARSE>,
    ) {
        let area = self.area;
        let words = self.stride / u64::BITS as usize;
        let deciding_bits: i16 = if rule == FillRule::EvenOdd { 1 } else { -1 };
        for row in 0..area.height() as usize {
            let first_cell = (row + area.top.abs_diff(grid.window.top) as usize) * grid.stride
                + area.left.abs_diff(grid.left) as usize;
            let mut windings = i16x32::splat(simd, 0);
            let mut before = 0;
            for word in 0..words {
                let mut marks = core::mem::take(&mut self.marks[row * words + word]);
                while marks != 0 {
                    let column = word * u64::BITS as usize + marks.trailing_zeros() as usize;
                    marks &= marks - 1;
                    let changes = core::mem::take(&mut self.changes[row * self.stride + column]);
                    windings += i16x32::load_array(simd, changes);
                    let outside = (windings & deciding_bits).simd_eq(0).to_bitmask().count_ones();
                    let coverage = FULL - outside as i32 * (FULL / SAMPLES as i32);
                    grid.add((first_cell + column) as u32, [coverage - before]);
                    grid.mark((first_cell + column) as u32);
                    before = coverage;
                }
            }
        }
    }
}
