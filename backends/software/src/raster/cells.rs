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

/// Shifting a sum up and down by this brings it within ±[`FULL`], which is the even-odd rule.
const FOLD: u32 = 31 - FULL.ilog2();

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
    /// A copy that the compiler can keep in registers.
    #[inline(always)]
    pub(super) fn reborrow(&mut self) -> Grid<'_, SPARSE> {
        Grid { values: self.values, marks: self.marks, window: self.window, stride: self.stride }
    }

    /// Adds differences to `N` neighbouring cells, with `N` at most one block.
    #[inline(always)]
    pub(super) fn add<const N: usize>(&mut self, index: usize, amounts: [i32; N]) {
        for (value, amount) in self.values[index..][..N].iter_mut().zip(amounts) {
            *value = value.wrapping_add(amount);
        }
        self.mark(index);
        if N > 1 {
            self.mark(index + N - 1);
        }
    }

    /// Adds ink to one cell, up to a full pixel, after scaling what is there by `kept` / [`FULL`].
    #[inline(always)]
    pub(super) fn ink(&mut self, index: usize, amount: i32, kept: i32) {
        let before = (i64::from(self.values[index]) * i64::from(kept)) >> FULL.ilog2();
        self.values[index] = (before as i32 + amount).min(FULL);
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

    fn walk<S: Simd, const SPARSE: bool>(&self, simd: S, grid: Grid<'_, SPARSE>);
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
            shape.walk(simd, Grid::<false> { values, marks, window, stride });
            self.sweep_dense(reader, layer, painter);
        } else {
            shape.walk(simd, Grid::<true> { values, marks, window, stride });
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
        let (window, blocks) = (self.window, self.stride / LANES);
        let (in_last, end) = (
            lanes_in_last_block(reader.simd, window.width()),
            (window.width() as usize - 1) / LANES,
        );
        let (mut cells, mut start) =
            (self.values.as_chunks_mut().0, layer.index(window.left, window.top));
        for y in window.top..window.bottom {
            let pixels = layer.pixels[start..start + (end + 1) * LANES].as_chunks_mut().0;
            let row;
            (row, cells) = cells.split_at_mut(blocks);
            let at = |block: usize| Pixel { x: window.left + (block * LANES) as i32, y };
            reader.start_row();
            for (block, (pixels, cells)) in
                pixels[..end].iter_mut().zip(&mut row[..end]).enumerate()
            {
                painter.block(at(block), pixels, reader.take(cells));
            }
            painter.block(at(end), &mut pixels[end], reader.take(&mut row[end]) & in_last);
            row[blocks - 1] = [0; LANES];
            start += layer.stride;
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
        let (in_last, end) =
            (lanes_in_last_block(simd, window.width()), (window.width() as usize - 1) / LANES);
        let (mut cells, mut marks) = (self.values.as_chunks_mut().0, &self.marks[..]);
        let mut start = layer.index(window.left, window.top);
        for y in window.top..window.bottom {
            let pixels = layer.pixels[start..start + (end + 1) * LANES].as_chunks_mut().0;
            let row;
            (row, cells) = cells.split_at_mut(blocks);
            let at = |block: usize| Pixel { x: window.left + (block * LANES) as i32, y };
            let (mut first, mut done) = (0, 0);
            reader.start_row();
            while first < end {
                let marked =
                    u8x32::from_slice(simd, &marks[first..first + MARKS]).simd_eq(1).to_bitmask();
                let mut marked = marked & ((1 << (end - first).min(MARKS)) - 1);
                while marked != 0 {
                    let block = first + marked.trailing_zeros() as usize;
                    marked &= marked - 1;
                    if done < block {
                        painter.span(at(done), &mut pixels[done..block], reader.level());
                    }
                    painter.block(at(block), &mut pixels[block], reader.take(&mut row[block]));
                    done = block + 1;
                }
                first += MARKS;
            }
            // The last block is cut off at the window's side, which an untouched one needs only if it has ink.
            let is_touched = marks[end] != 0;
            if done < end {
                painter.span(at(done), &mut pixels[done..end], reader.level());
            }
            if is_touched || reader.level() != 0 || !painter.skips_blanks() {
                painter.block(at(end), &mut pixels[end], reader.take(&mut row[end]) & in_last);
            }
            row[blocks - 1] = [0; LANES];
            (start, marks) = (start + layer.stride, &marks[blocks..]);
        }
        self.marks[..blocks * window.height() as usize].fill(0);
    }
}

/// Coverage of up to [`FULL`] as 0 to 255, rounded.
#[inline(always)]
pub(super) fn to_levels<S: Simd>(coverage: i32x8<S>) -> u32x8<S> {
    ((coverage - (coverage >> 8) + 128) >> 8).cast_unsigned()
}

/// Turns a row's cells into coverage of 0 to 255, from left to right.
struct Reader<S: Simd> {
    simd: S,
    sums: bool,
    is_even_odd: bool,
    /// The sum of the row so far, in every lane.
    sum: i32x8<S>,
}

impl<S: Simd> Reader<S> {
    #[inline(always)]
    fn new(simd: S, rule: FillRule, sums: bool) -> Self {
        Self { simd, sums, is_even_odd: rule == FillRule::EvenOdd, sum: i32x8::splat(simd, 0) }
    }

    #[inline(always)]
    fn start_row(&mut self) {
        self.sum = i32x8::splat(self.simd, 0);
    }

    /// The coverage of the next block, whose cells it zeroes.
    #[inline(always)]
    fn take(&mut self, cells: &mut [i32; LANES]) -> u32x8<S> {
        let cells = i32x8::load_array(self.simd, core::mem::take(cells));
        if !self.sums {
            return to_levels(cells);
        }
        let mut sums = self.running_sums(cells);
        if self.is_even_odd {
            sums = sums << FOLD >> FOLD;
        }
        to_levels(sums.abs().cast_unsigned().min(FULL as u32).cast_signed())
    }

    /// The coverage of untouched blocks from here on: [`take`](Self::take) of zeroes.
    #[inline(always)]
    fn level(&self) -> u8 {
        let sum = if self.is_even_odd { self.sum[0] << FOLD >> FOLD } else { self.sum[0] };
        let coverage = sum.unsigned_abs().min(FULL as u32);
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
