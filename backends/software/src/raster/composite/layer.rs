//! A rectangle of premultiplied pixels that is being drawn.

use core::ops::DerefMut;

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u32x8};

use crate::raster::simd::aligned::Aligned;
use crate::raster::simd::{Block, LANES, Pixels, blend_into, first_lanes, load};
use crate::{Pixel, PixelRect};

/// A block may start at any pixel of `area`. What it has beyond the row's end is padding, or else the start
/// of the next row, and must be left as it was.
#[derive(Debug, Default)]
pub(crate) struct Layer<P = Aligned<u32>> {
    pub(crate) pixels: P,
    pub(crate) area: PixelRect,
    pub(crate) stride: usize,
}

/// A layer that borrows its pixels, from another or from the target.
pub(crate) type LayerRef<'a> = Layer<&'a mut [u32]>;

/// Its rows are padded.
impl Layer {
    /// Makes the layer stand for `area`, with arbitrary content.
    pub(crate) fn reshape(&mut self, area: PixelRect) {
        // An odd number of cache lines a row keeps a column's pixels from crowding one cache set.
        self.stride = (area.width() as usize + LANES).next_multiple_of(16) | 16;
        self.area = area;
        self.pixels.hold(self.stride * area.height() as usize);
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self, color: u32) {
        self.pixels[..self.stride * self.area.height() as usize].fill(color);
    }

    /// Fills the layer from rows of premultiplied RGBA8, as far as those go.
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&mut self, simd: S, rows: &[u8], stride: usize) {
        const BLOCK_BYTES: usize = size_of::<Block>();
        let area = self.area;
        for (y, start) in (area.top..area.bottom).zip((0..rows.len()).step_by(stride.max(1))) {
            // What lies right of the row only lands in the padding.
            let (whole, rest) = rows[start..].as_chunks::<BLOCK_BYTES>();
            let row = self.row_mut(area, y);
            for (block, bytes) in row.iter_mut().zip(whole) {
                *block = premultiplied(simd, bytes);
            }
            if let Some(block) = row.get_mut(whole.len()) {
                let mut bytes = [0; BLOCK_BYTES];
                bytes[..rest.len()].copy_from_slice(rest);
                *block = premultiplied(simd, &bytes);
            }
        }
    }

    /// Fills the layer from the same pixels of `source`, which encloses it. It may leave out those `inside`.
    #[inline(always)]
    pub(crate) fn copy_around(&mut self, inside: PixelRect, source: &LayerRef<'_>) {
        /// Skipping fewer pixels of a row costs more than it saves.
        const LEAST_SKIPPED: u32 = 64;
        let area = self.area;
        let inside = inside.intersect(area);
        let skipped_rows =
            if inside.width() < LEAST_SKIPPED { 0..0 } else { inside.top..inside.bottom };
        let mut copy = |part, y| self.row_mut(part, y).copy_from_slice(source.row(part, y));
        for y in area.top..area.bottom {
            if !skipped_rows.contains(&y) {
                copy(area, y);
                continue;
            }
            if area.left < inside.left {
                copy(PixelRect { right: inside.left, ..area }, y);
            }
            if inside.right < area.right {
                copy(PixelRect { left: inside.right, ..area }, y);
            }
        }
    }
}

impl<P: DerefMut<Target = [u32]>> Layer<P> {
    #[inline(always)]
    pub(crate) fn open(&mut self) -> LayerRef<'_> {
        Layer { pixels: &mut self.pixels, area: self.area, stride: self.stride }
    }

    #[inline(always)]
    pub(crate) fn origin(&self) -> Pixel {
        Pixel { x: self.area.left, y: self.area.top }
    }

    #[inline(always)]
    pub(crate) fn index(&self, x: i32, y: i32) -> usize {
        (y - self.area.top) as usize * self.stride + (x - self.area.left) as usize
    }

    /// The blocks that cover one row of `window`; the last may reach past it.
    #[inline(always)]
    pub(crate) fn row(&self, window: PixelRect, y: i32) -> &[Block] {
        let blocks = (window.width() as usize).div_ceil(LANES);
        self.pixels[self.index(window.left, y)..][..blocks * LANES].as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, window: PixelRect, y: i32) -> &mut [Block] {
        let start = self.index(window.left, y);
        let blocks = (window.width() as usize).div_ceil(LANES);
        self.pixels[start..][..blocks * LANES].as_chunks_mut().0
    }

    /// Just the pixels of one row of `window`.
    #[inline(always)]
    pub(crate) fn pixels_mut(&mut self, window: PixelRect, y: i32) -> &mut [u32] {
        let start = self.index(window.left, y);
        &mut self.pixels[start..][..window.width() as usize]
    }

    /// How many pixels column `x` lies past the start of a block that crosses no cache line. That holds
    /// for every row if the stride is of whole blocks.
    #[inline(always)]
    pub(crate) fn misalignment(&self, x: i32) -> i32 {
        let first = (self.pixels.as_ptr().addr() / size_of::<u32>()) as i32;
        first.wrapping_add(x - self.area.left) & (LANES as i32 - 1)
    }

    /// Fills just the pixels of its area, several rows side by side. A large target is not in the cache,
    /// and the processor fetches several streams of it sooner than one.
    #[inline(always)]
    pub(crate) fn fill(&mut self, color: u32) {
        const STREAMS: usize = 8;
        const LINE: usize = 2 * LANES;
        let area = self.area;
        let width = area.width() as usize;
        let Some(last) = width.checked_sub(LINE) else {
            return (area.top..area.bottom).for_each(|y| self.pixels_mut(area, y).fill(color));
        };
        for top in (area.top..area.bottom).step_by(STREAMS) {
            let corner = self.index(area.left, top);
            let rows = STREAMS.min((area.bottom - top) as usize);
            for x in (0..width).step_by(LINE) {
                for row in 0..rows {
                    let start = corner + row * self.stride + x.min(last);
                    self.pixels[start..start + LINE].copy_from_slice(&[color; LINE]);
                }
            }
        }
    }

    /// Counts its pixels from `origin`, and leaves them as they are.
    #[inline(always)]
    pub(crate) fn count_from(&mut self, origin: Pixel) {
        self.area = relative(self.area, origin);
    }

    /// Replaces each pixel under `source`, which it encloses, by `combine(source, own)`.
    #[inline(always)]
    pub(crate) fn combine<S: Simd, V: Pixels<S>>(
        &mut self,
        simd: S,
        source: &Layer,
        combine: impl Fn(V, V) -> V + Copy,
    ) {
        let area = source.area;
        let in_last = lanes_in_last_block(simd, area.width());
        for y in area.top..area.bottom {
            let row = self.row_mut(area, y);
            let Some(&beyond) = row.last() else { return };
            blend_into(simd, (source.row(area, y), row), combine);
            if let Some(last) = row.last_mut() {
                *last = *(load(simd, last) & in_last | load(simd, &beyond) & !in_last);
            }
        }
    }
}

/// All ones in those lanes of a row's last block that lie within its `width`.
#[inline(always)]
pub(crate) fn lanes_in_last_block<S: Simd>(simd: S, width: u32) -> u32x8<S> {
    first_lanes(simd, (width.wrapping_sub(1) % LANES as u32 + 1) as i32).to_vector().cast_unsigned()
}

/// `rect`, counted from `origin`. Both lie within 2^30 px, so nothing wraps.
#[inline(always)]
pub(crate) fn relative(rect: PixelRect, Pixel { x, y }: Pixel) -> PixelRect {
    let PixelRect { left, top, right, bottom } = rect;
    PixelRect::new(
        left.wrapping_sub(x),
        top.wrapping_sub(y),
        right.wrapping_sub(x),
        bottom.wrapping_sub(y),
    )
}

/// [`Premul::from_rgba8`](crate::Premul::from_rgba8) of eight pixels.
#[inline(always)]
fn premultiplied<S: Simd>(simd: S, bytes: &[u8; 4 * LANES]) -> Block {
    let mut pixels = [0; LANES];
    for (pixel, &bytes) in pixels.iter_mut().zip(bytes.as_chunks().0) {
        *pixel = u32::from_le_bytes(bytes);
    }
    let pixels = load(simd, &pixels);
    let alpha = pixels >> 24;
    let alpha = alpha | alpha << 8;
    let alpha: u8x32<S> = (alpha | alpha << 16).bitcast();
    *pixels.bitcast::<u8x32<S>>().min(alpha).bitcast::<u32x8<S>>()
}
