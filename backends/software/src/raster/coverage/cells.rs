//! Where steppers leave coverage, and the sweep that hands it to a painter.
//!
//! An edge leaves differences: a pixel's coverage is the sum of the cells up to its own, so the
//! inside of a shape needs no cell at all. A thin stroke leaves the coverage itself. A sweep zeroes
//! what it reads, so the cells are all zero between shapes.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, i32x8, u8x64, u32x8};

use crate::raster::composite::layer::{LayerRef, lanes_in_last_block};
use crate::raster::paint::painter::Painter;
use crate::raster::simd::aligned::Aligned;
use crate::raster::simd::{LANES, first_lanes};
use crate::{FillRule, Pixel, PixelRect};

/// The coverage of a whole pixel. Sums wrap around at 65,536 windings.
pub(crate) const FULL: i32 = 1 << 16;

/// Shifting a sum up and down by this brings it within ±[`FULL`], which is the even-odd rule.
const FOLD: u32 = 31 - FULL.ilog2();

/// Up to this width, reading every cell is cheaper than tracking the touched ones, and blocks
/// start at the window's side.
pub(crate) const DENSE_WIDTH: u32 = 40;
/// Marks are read this many at a time.
const MARKS: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Cells {
    values: Aligned<i32>,
    /// One byte for each block of cells, set where any was touched.
    marks: Aligned<u8>,
    /// The pixels that the cells stand for.
    area: PixelRect,
}

/// The cells of one window, open for writing. With `SPARSE`, writes are marked.
pub(crate) struct Grid<'a, const SPARSE: bool> {
    values: &'a mut [i32],
    marks: &'a mut [u8],
    pub(crate) window: PixelRect,
    /// The column of each row's first cell, at or a little left of the window.
    pub(crate) left: i32,
    /// Four cells or more lie right of the window, so that what falls there has room to land.
    pub(crate) stride: usize,
}

impl<const SPARSE: bool> Grid<'_, SPARSE> {
    /// A copy that the compiler can keep in registers.
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> Grid<'_, SPARSE> {
        Grid { values: self.values, marks: self.marks, ..*self }
    }

    /// Adds differences to `N` neighbouring cells, which the caller marks.
    #[inline(always)]
    pub(crate) fn add<const N: usize>(&mut self, index: u32, amounts: [i32; N]) {
        let index = index as usize;
        for (value, amount) in self.values[index..index + N].iter_mut().zip(amounts) {
            *value = value.wrapping_add(amount);
        }
    }

    /// [`add`](Self::add) for a vector, whose lanes past the end of the row must be zero.
    #[inline(always)]
    pub(crate) fn add_block<S: Simd>(&mut self, index: u32, amounts: i32x8<S>) {
        let cells = &mut self.values[index as usize..index as usize + LANES];
        (i32x8::from_slice(amounts.token(), cells) + amounts).store_slice(cells);
    }

    /// Adds ink to one cell, up to a full pixel, after scaling what is there by `kept` / [`FULL`].
    #[inline(always)]
    pub(crate) fn ink(&mut self, index: usize, amount: i32, kept: i32) {
        let before = (i64::from(self.values[index]) * i64::from(kept)) >> FULL.ilog2();
        self.values[index] = (before as i32 + amount).min(FULL);
        self.mark(index as u32);
    }

    /// [`ink`](Self::ink) for eight cells, each of which keeps [`FULL`] less `hidden`. Only those that get none may be the same.
    #[inline(always)]
    pub(crate) fn ink_lanes<S: Simd>(
        &mut self,
        indices: u32x8<S>,
        amounts: i32x8<S>,
        hidden: i32x8<S>,
    ) {
        let before = u32x8::from_fn(
            indices.token(),
            #[inline(always)]
            |lane| self.values[indices[lane] as usize] as u32,
        );
        // The product wraps around only if both are full, and then so is the sum.
        let lost = (before * hidden.cast_unsigned() + (FULL as u32 - 1)) >> FULL.ilog2();
        let after = ((before - lost).cast_signed() + amounts).min(FULL);
        for lane in 0..LANES {
            self.values[indices[lane] as usize] = after[lane];
            self.mark(indices[lane]);
        }
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, index: u32) {
        if SPARSE {
            self.marks[index as usize / LANES] = 1;
        }
    }
}

/// Something that steps geometry into cells.
pub(crate) trait Walk {
    /// Whether it leaves differences, as edges do.
    const SUMS: bool;

    fn walk<S: Simd, const SPARSE: bool>(self, simd: S, grid: Grid<'_, SPARSE>);
}

impl Cells {
    /// Makes room for any window in `area`.
    pub(crate) fn reserve(&mut self, area: PixelRect) {
        let len = stride_for(area) * area.height() as usize;
        self.values.hold(len + LANES);
        self.marks.hold(len / LANES + MARKS);
    }

    /// Steps `shape` within `window`, a part of `layer` and of the reserved area, and paints what it covers.
    #[inline(always)]
    pub(crate) fn paint<S: Simd, W: Walk, P: Painter<S>>(
        &mut self,
        simd: S,
        shape: W,
        rule: FillRule,
        window: PixelRect,
        layer: &mut LayerRef<'_>,
        painter: &mut P,
    ) {
        let is_dense = P::IS_NARROW.unwrap_or(window.width() <= DENSE_WIDTH);
        // Long spans are quicker on whole cache lines.
        let aligned = window.left - layer.misalignment(window.left);
        let is_aligned = !is_dense && painter.skips_blanks() && aligned >= layer.area.left;
        let left = if is_aligned { aligned } else { window.left };
        self.area = PixelRect { left, ..window };
        let values = &mut self.values[..];
        let marks = &mut self.marks[..];
        let stride = stride_for(self.area);
        let reader = Reader {
            simd,
            sums: W::SUMS,
            scales: !P::IS_BINARY,
            is_even_odd: rule == FillRule::EvenOdd,
            sum: 0,
        };
        if const { !matches!(P::IS_NARROW, Some(false)) } && is_dense {
            shape.walk(simd, Grid::<false> { values, marks, window, left, stride });
            self.sweep_dense(reader, layer, painter);
        } else if const { !matches!(P::IS_NARROW, Some(true)) } {
            shape.walk(simd, Grid::<true> { values, marks, window, left, stride });
            self.sweep_sparse(reader, layer, painter);
        }
    }

    /// Goes down one column of blocks after another, since a small shape has more rows than blocks.
    /// A row's sum so far is left in its next cell.
    #[inline(always)]
    fn sweep_dense<S: Simd>(
        &mut self,
        mut reader: Reader<S>,
        layer: &mut LayerRef<'_>,
        painter: &mut impl Painter<S>,
    ) {
        let (area, stride, cells) = (self.area, stride_for(self.area), &mut self.values[..]);
        let corner = layer.index(area.left, area.top);
        let pitch = layer.stride;
        let pixels = &mut layer.pixels[..];
        for offset in (0..area.width() as usize).step_by(LANES) {
            let x = area.left + offset as i32;
            let is_inside = first_lanes(reader.simd, area.right - x).to_vector();
            let is_last = offset + LANES >= area.width() as usize;
            let mut cell = offset as u32;
            let mut pixel = (corner + offset) as u32;
            for y in area.top..area.bottom {
                let [own, next] = cells[cell as usize..cell as usize + 2 * LANES].as_chunks_mut().0
                else {
                    return;
                };
                let [block] = pixels[pixel as usize..pixel as usize + LANES].as_chunks_mut().0
                else {
                    return;
                };
                reader.start_row();
                painter.block(Pixel { x, y }, block, reader.take(own) & is_inside.cast_unsigned());
                if !is_last {
                    next[0] = next[0].wrapping_add(reader.sum);
                } else if offset + LANES < stride {
                    *next = [0; LANES];
                }
                cell = cell.wrapping_add(stride as u32);
                pixel = pixel.wrapping_add(pitch as u32);
            }
        }
    }

    #[inline(always)]
    fn sweep_sparse<S: Simd>(
        &mut self,
        mut reader: Reader<S>,
        layer: &mut LayerRef<'_>,
        painter: &mut impl Painter<S>,
    ) {
        let simd = reader.simd;
        let window = self.area;
        let blocks = stride_for(self.area) / LANES;
        let in_last = lanes_in_last_block(simd, window.width());
        let end = (window.width() as usize - 1) / LANES;
        let mut cells = self.values.as_chunks_mut().0;
        let mut marks = &self.marks[..];
        let mut start = layer.index(window.left, window.top);
        let stride = layer.stride;
        let pixels = &mut layer.pixels[..];
        for y in window.top..window.bottom {
            let pixels = pixels[start..start + (end + 1) * LANES].as_chunks_mut().0;
            let row;
            (row, cells) = cells.split_at_mut(blocks);
            let at = |block: usize| Pixel { x: window.left + (block * LANES) as i32, y };
            let mut first = 0;
            let mut done = 0;
            reader.start_row();
            while first < end {
                let marked =
                    u8x64::from_slice(simd, &marks[first..first + MARKS]).simd_eq(1).to_bitmask();
                let mut marked = marked & u64::MAX >> MARKS.saturating_sub(end - first);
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
            start += stride;
            marks = &marks[blocks..];
        }
        self.marks[..blocks * window.height() as usize].fill(0);
    }
}

fn stride_for(area: PixelRect) -> usize {
    (area.width() as usize + 4).next_multiple_of(LANES)
}

/// Coverage of up to [`FULL`] as 0 to 255, rounded.
#[inline(always)]
pub(crate) fn to_levels<S: Simd>(coverage: i32x8<S>) -> u32x8<S> {
    // The mask changes nothing, but lets the compiler pick the byte with a shuffle.
    (coverage - (coverage >> 8) + 128).cast_unsigned() >> 8 & 0xff
}

/// Sums of signed coverage as 0 to 255.
#[inline(always)]
pub(crate) fn apply_rule<S: Simd>(sums: i32x8<S>, is_even_odd: bool) -> u32x8<S> {
    let sums = if is_even_odd { sums << FOLD >> FOLD } else { sums };
    to_levels(sums.abs().cast_unsigned().min(FULL as u32).cast_signed())
}

/// Turns a row's cells into coverage of 0 to 255, from left to right.
struct Reader<S: Simd> {
    simd: S,
    sums: bool,
    /// Without it, a block's coverage is the bare sums, which are zero or not.
    scales: bool,
    is_even_odd: bool,
    /// The sum of the row so far.
    sum: i32,
}

impl<S: Simd> Reader<S> {
    #[inline(always)]
    fn start_row(&mut self) {
        self.sum = 0;
    }

    /// The coverage of the next block, whose cells it zeroes.
    #[inline(always)]
    fn take(&mut self, cells: &mut [i32; LANES]) -> u32x8<S> {
        let cells = i32x8::load_array(self.simd, core::mem::take(cells));
        if !self.sums {
            return to_levels(cells);
        }
        let sums = self.running_sums(cells);
        match (self.scales, self.is_even_odd) {
            (true, _) => apply_rule(sums, self.is_even_odd),
            (false, true) => (sums << FOLD).cast_unsigned(),
            (false, false) => sums.cast_unsigned(),
        }
    }

    /// The coverage of untouched blocks from here on: [`take`](Self::take) of zeroes.
    #[inline(always)]
    fn level(&self) -> u8 {
        if self.sum == 0 {
            return 0;
        }
        let sum = if self.is_even_odd { self.sum << FOLD >> FOLD } else { self.sum };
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
        self.sum = self.sum.wrapping_add(own[7]);
        sums
    }
}
