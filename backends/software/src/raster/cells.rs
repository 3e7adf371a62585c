//! Where steppers leave coverage, and the sweep that hands it to a painter.
//!
//! An edge leaves differences: a pixel's coverage is the sum of the cells up to its own, so the
//! inside of a shape needs no cell at all. A thin stroke leaves the coverage itself. A sweep zeroes
//! what it reads, so the cells are all zero between shapes.

use alloc::vec::Vec;

use fearless_simd::{i32x4, i32x8, prelude::*, u8x32, u32x8};

use super::layer::{Layer, lanes_in_last_block};
use super::painter::Painter;
use super::wide::LANES;
use crate::{FillRule, Pixel, PixelRect};

/// The coverage of a whole pixel. Sums wrap around at 65,536 windings.
pub(super) const FULL: i32 = 1 << 16;

/// Up to this width, reading every cell is cheaper than tracking the touched ones.
const DENSE_WIDTH: u32 = 40;
/// Marks are read this many at a time.
const MARKS: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Cells {
    values: Vec<i32>,
    /// One byte for each block of cells, set where any was touched.
    marks: Vec<u8>,
    window: PixelRect,
    stride: usize,
}

/// The cells of one window, open for writing. With `SPARSE`, writes are marked.
pub(super) struct Grid<'a, const SPARSE: bool> {
    values: &'a mut [i32],
    marks: &'a mut [u8],
    pub(super) window: PixelRect,
    /// At least three more than the window's width: what falls right of it has room to land.
    pub(super) stride: usize,
}

impl<const SPARSE: bool> Grid<'_, SPARSE> {
    /// Adds differences to `N` neighbouring cells, with `N` at most one block.
    #[inline(always)]
    pub(super) fn add<const N: usize>(&mut self, index: usize, amounts: [i32; N]) {
        for (value, amount) in self.values[index..index + N].iter_mut().zip(amounts) {
            *value = value.wrapping_add(amount);
        }
        self.mark(index);
        if N > 1 {
            self.mark(index + N - 1);
        }
    }

    /// Adds ink to one cell, up to a full pixel.
    #[inline(always)]
    pub(super) fn ink(&mut self, index: usize, amount: i32) {
        self.values[index] = (self.values[index] + amount).min(FULL);
        self.mark(index);
    }

    #[inline(always)]
    fn mark(&mut self, index: usize) {
        if SPARSE {
            self.marks[index / LANES] = 1;
        }
    }
}

/// Something that steps geometry into cells.
pub(super) trait Walk {
    /// Whether it leaves differences, as edges do.
    const SUMS: bool;

    fn walk<const SPARSE: bool>(&self, grid: Grid<'_, SPARSE>);
}

impl Cells {
    /// Steps `shape` within `window`, a part of `layer`, and paints what it covers.
    #[inline(always)]
    pub(super) fn paint<S: Simd, W: Walk>(
        &mut self,
        simd: S,
        (shape, rule): (W, FillRule),
        window: PixelRect,
        layer: &mut Layer,
        painter: impl Painter<S>,
    ) {
        self.stride = (window.width() as usize + 3).next_multiple_of(LANES);
        self.window = window;
        let len = self.stride * window.height() as usize;
        if self.values.len() < len {
            self.values.resize(len, 0);
            self.marks.resize(len / LANES + MARKS, 0);
        }
        let (values, marks, stride) = (&mut self.values[..], &mut self.marks[..], self.stride);
        let reader = Reader::new(simd, rule, W::SUMS);
        if window.width() <= DENSE_WIDTH {
            shape.walk(Grid::<false> { values, marks, window, stride });
            self.sweep_dense(reader, layer, painter);
        } else {
            shape.walk(Grid::<true> { values, marks, window, stride });
            self.sweep_sparse(reader, layer, painter);
        }
    }

    #[inline(always)]
    fn sweep_dense<S: Simd>(
        &mut self,
        mut reader: Reader<S>,
        layer: &mut Layer,
        mut painter: impl Painter<S>,
    ) {
        let window = self.window;
        let in_last = lanes_in_last_block(reader.simd, window.width());
        let rows = self.values.as_chunks_mut().0.chunks_exact_mut(self.stride / LANES);
        for (y, cells) in (window.top..window.bottom).zip(rows) {
            let Some((last, pixels)) = layer.row_mut(window, y).split_last_mut() else { return };
            let mut at = Pixel { x: window.left, y };
            reader.start_row();
            for (pixels, cells) in pixels.iter_mut().zip(cells.iter_mut()) {
                painter.block(at, pixels, reader.take(cells));
                at.x += LANES as i32;
            }
            painter.block(at, last, reader.take(&mut cells[pixels.len()]) & in_last);
            cells[cells.len() - 1] = [0; LANES];
        }
    }

    #[inline(always)]
    fn sweep_sparse<S: Simd>(
        &mut self,
        mut reader: Reader<S>,
        layer: &mut Layer,
        mut painter: impl Painter<S>,
    ) {
        let (simd, window, blocks) = (reader.simd, self.window, self.stride / LANES);
        let in_last = lanes_in_last_block(simd, window.width());
        let rows = self.values.as_chunks_mut().0.chunks_exact_mut(blocks);
        for (row, (y, cells)) in (window.top..window.bottom).zip(rows).enumerate() {
            let Some((last, pixels)) = layer.row_mut(window, y).split_last_mut() else { return };
            let marks = &mut self.marks[row * blocks..];
            let at = |block: usize| Pixel { x: window.left + (block * LANES) as i32, y };
            let mut done = 0;
            reader.start_row();
            for first in (0..pixels.len()).step_by(MARKS) {
                let marked =
                    u8x32::from_slice(simd, &marks[first..first + MARKS]).simd_eq(1).to_bitmask();
                let mut marked = marked & ((1 << (pixels.len() - first).min(MARKS)) - 1);
                while marked != 0 {
                    let block = first + marked.trailing_zeros() as usize;
                    marked &= marked - 1;
                    if done < block {
                        painter.span(at(done), &mut pixels[done..block], reader.level());
                    }
                    painter.block(at(block), &mut pixels[block], reader.take(&mut cells[block]));
                    done = block + 1;
                }
            }
            let end = pixels.len();
            if done < end {
                painter.span(at(done), &mut pixels[done..], reader.level());
            }
            painter.block(at(end), last, reader.take(&mut cells[end]) & in_last);
            cells[blocks - 1] = [0; LANES];
        }
        self.marks[..blocks * window.height() as usize].fill(0);
    }
}

/// Turns a row's cells into coverage of 0 to 255, from left to right.
struct Reader<S: Simd> {
    simd: S,
    sums: bool,
    /// The sum of the row so far, in every lane.
    sum: i32x8<S>,
    /// Even-odd folds the sum back and forth with a period of two pixels' worth; non-zero never does.
    period: i32,
    wrap: i32,
}

impl<S: Simd> Reader<S> {
    #[inline(always)]
    fn new(simd: S, rule: FillRule, sums: bool) -> Self {
        let (period, wrap) = match rule {
            FillRule::NonZero => (i32::MAX, i32::MAX),
            FillRule::EvenOdd => (2 * FULL, 2 * FULL - 1),
        };
        Self { simd, sums, sum: i32x8::splat(simd, 0), period, wrap }
    }

    #[inline(always)]
    fn start_row(&mut self) {
        self.sum = i32x8::splat(self.simd, 0);
    }

    /// The coverage of the next block, whose cells it zeroes.
    #[inline(always)]
    fn take(&mut self, cells: &mut [i32; LANES]) -> u32x8<S> {
        let mut coverage = i32x8::load_array(self.simd, core::mem::take(cells));
        if self.sums {
            let sums = self.running_sums(coverage).abs() & self.wrap;
            coverage = sums.min(i32x8::splat(self.simd, self.period) - sums).min(FULL);
        }
        ((coverage - (coverage >> 8) + 128) >> 8).bitcast()
    }

    /// The coverage of untouched blocks from here on: [`take`](Self::take) of zeroes.
    #[inline(always)]
    fn level(&self) -> u8 {
        let sum = self.sum[0].wrapping_abs() & self.wrap;
        let coverage = sum.min(self.period - sum).min(FULL);
        ((coverage - (coverage >> 8) + 128) >> 8) as u8
    }

    /// `for cell in cells { sum += cell; yield sum }`
    #[inline(always)]
    fn running_sums(&mut self, cells: i32x8<S>) -> i32x8<S> {
        let zero = i32x8::splat(self.simd, 0);
        let pairs = cells + zero.slide_within_blocks::<3>(cells);
        let halves = pairs + zero.slide_within_blocks::<2>(pairs);
        let low_half = i32x4::splat(self.simd, 0).combine(i32x4::splat(self.simd, halves[3]));
        let own = halves + low_half;
        let sums = own + self.sum;
        self.sum += i32x8::splat(self.simd, own[7]);
        sums
    }
}
