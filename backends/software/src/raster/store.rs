//! From a finished band to the caller's pixel format.

use fearless_simd::{prelude::*, u16x16, u32x8};

use super::aligned::CACHE_LINE;
use super::layer::Layer;
use super::wide::{Block, LANES, Wide, load};
use crate::{PixelFormat, PixelRect, Premul};

/// A supersampled frame has this many samples along each side of a pixel.
pub const SAMPLES_PER_SIDE: u32 = 4;

/// Writes each row of `band` between the two `margins`.
#[inline(always)]
pub(super) fn convert<S: Simd>(
    simd: S,
    band: &Layer,
    [left, right]: [&[u32]; 2],
    format: PixelFormat,
    rows: &mut [u8],
    stride: usize,
) {
    for (y, mut row) in (band.area.top..band.area.bottom).zip(rows.chunks_mut(stride.max(1))) {
        let drawn = &band.row(band.area, y).as_flattened()[..band.area.width() as usize];
        for pixels in [left, drawn, right] {
            if pixels.is_empty() {
                continue;
            }
            let bytes;
            (bytes, row) = row.split_at_mut(row.len().min(pixels.len() * format.bytes_per_pixel()));
            match format {
                PixelFormat::StraightRgba8 => straighten(simd, pixels, bytes),
                PixelFormat::Rgba8 => copy(pixels, bytes),
                _ => format.encode(colors(pixels), bytes),
            }
        }
    }
}

#[inline(always)]
fn colors(pixels: &[u32]) -> impl Iterator<Item = Premul> {
    pixels.iter().map(|&pixel| Premul(pixel))
}

#[inline(always)]
fn copy(pixels: &[u32], row: &mut [u8]) {
    let mut done = 0;
    if cfg!(target_endian = "little") {
        let lines = bytemuck::cast_slice::<u32, u8>(pixels).as_chunks::<CACHE_LINE>().0;
        for (to, from) in row.as_chunks_mut().0.iter_mut().zip(lines) {
            *to = *from;
            done += CACHE_LINE;
            // It keeps the loop from becoming a `memcpy`, whose string move is slower on such rows.
            core::hint::black_box(());
        }
    }
    PixelFormat::Rgba8.encode(colors(&pixels[done / size_of::<u32>()..]), &mut row[done..]);
}

/// Opaque and empty pixels, which are most, need no division.
#[inline(always)]
fn straighten<S: Simd>(simd: S, pixels: &[u32], row: &mut [u8]) {
    copy(pixels, row);
    let (blocks, rest) = pixels.as_chunks::<LANES>();
    let mut outputs = row.chunks_mut(size_of::<Block>());
    for (block, bytes) in blocks.iter().zip(&mut outputs) {
        let alpha = load(simd, block) >> 24;
        if (alpha.simd_eq(0) | alpha.simd_eq(255)).any_false() {
            PixelFormat::StraightRgba8.encode(colors(block), bytes);
        }
    }
    PixelFormat::StraightRgba8.encode(colors(rest), outputs.next().unwrap_or_default());
}

/// Makes `pixels` the mean of each square of `samples`, rounded to nearest.
#[inline(always)]
pub(super) fn resolve<S: Simd>(simd: S, samples: &Layer, pixels: &mut Layer) {
    const SIDE: usize = SAMPLES_PER_SIDE as usize;
    let area = PixelRect::from_size(
        samples.area.width() / SAMPLES_PER_SIDE,
        samples.area.height() / SAMPLES_PER_SIDE,
    );
    pixels.reshape(area);
    for y in 0..area.bottom {
        let top = samples.area.top + y * SIDE as i32;
        let rows: [&[Block]; SIDE] =
            core::array::from_fn(|k| samples.row(samples.area, top + k as i32));
        let last = rows[0].len().saturating_sub(1);
        for (index, block) in pixels.row_mut(area, y).iter_mut().enumerate() {
            let at = index * SIDE;
            let left = add_neighbours(
                add_rows(simd, &rows, at.min(last)),
                add_rows(simd, &rows, (at + 1).min(last)),
            );
            let right = add_neighbours(
                add_rows(simd, &rows, (at + 2).min(last)),
                add_rows(simd, &rows, (at + 3).min(last)),
            );
            let sums = add_neighbours(left, right);
            *block = *((sums.0 + 8) >> 4 | (sums.1 + 8) >> 4 << 8).bitcast::<u32x8<S>>();
        }
    }
}

#[inline(always)]
fn add_rows<S: Simd>(simd: S, [a, b, c, d]: &[&[Block]; 4], at: usize) -> Wide<S> {
    let upper = Wide::new(load(simd, &a[at])).plus(Wide::new(load(simd, &b[at])));
    upper.plus(Wide::new(load(simd, &c[at]))).plus(Wide::new(load(simd, &d[at])))
}

/// The sums of the eight pairs in sixteen consecutive pixels.
#[inline(always)]
fn add_neighbours<S: Simd>(left: Wide<S>, right: Wide<S>) -> Wide<S> {
    #[inline(always)]
    fn half<S: Simd>(left: u16x16<S>, right: u16x16<S>) -> u16x16<S> {
        let (even, odd) = left.bitcast::<u32x8<S>>().deinterleave(right.bitcast::<u32x8<S>>());
        (even + odd).bitcast()
    }
    Wide(half(left.0, right.0), half(left.1, right.1))
}
