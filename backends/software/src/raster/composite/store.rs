//! From a finished band to the caller's pixel format.

use core::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{u16x16, u32x8, u32x16};

use crate::raster::composite::layer::Layer;
use crate::raster::simd::aligned::CACHE_LINE;
use crate::raster::simd::{Block, Wide, load};
use crate::{PixelFormat, PixelRect, Premul};

/// A supersampled frame has this many samples along each side of a pixel.
pub const SAMPLES_PER_SIDE: u32 = 4;

/// How many rows are written side by side. A large target is not in the cache, and the processor
/// fetches several streams of it sooner than one.
const STREAMS: usize = 4;
/// The pixels in a cache line.
pub(crate) const LINE: usize = CACHE_LINE / size_of::<u32>();

/// Writes each row of `area`, a part of `band`, between the two `margins`. A pixel has whole bytes.
#[inline(always)]
pub(crate) fn convert<S: Simd>(
    simd: S,
    band: &Layer,
    area: PixelRect,
    [left, right]: [&[u32]; 2],
    format: PixelFormat,
    rows: &mut [u8],
    stride: usize,
) {
    let mut rows = rows.chunks_mut(stride.max(1)).take(area.height() as usize);
    for top in (area.top..area.bottom).step_by(STREAMS) {
        let mut rest: [&mut [u8]; STREAMS] = from_fn(|_| rows.next().unwrap_or_default());
        let drawn = from_fn(|row| {
            let y = (top + row as i32).min(area.bottom - 1);
            &band.row(area, y).as_flattened()[..area.width() as usize]
        });
        for from in [[left; STREAMS], drawn, [right; STREAMS]] {
            let len = from[0].len() * format.bytes_per_pixel();
            if len > 0 {
                let to = from_fn(|row| {
                    let len = len.min(rest[row].len());
                    rest[row].split_off_mut(..len).unwrap_or_default()
                });
                convert_rows(simd, from, to, format);
            }
        }
    }
}

#[inline(always)]
fn convert_rows<S: Simd>(
    simd: S,
    from: [&[u32]; STREAMS],
    mut to: [&mut [u8]; STREAMS],
    format: PixelFormat,
) {
    // Each arm has a loop of its own, in which the format is a constant.
    match format {
        PixelFormat::Rgba8 => convert_lines(simd, from, &mut to, PixelFormat::Rgba8),
        PixelFormat::Bgra8 => convert_lines(simd, from, &mut to, PixelFormat::Bgra8),
        PixelFormat::Xrgb => convert_lines(simd, from, &mut to, PixelFormat::Xrgb),
        PixelFormat::StraightRgba8 => {
            convert_lines(simd, from, &mut to, PixelFormat::StraightRgba8)
        }
        _ => {}
    }
    for (from, to) in from.into_iter().zip(to) {
        let lines =
            if format.bytes_per_pixel() == size_of::<u32>() { to.len() / CACHE_LINE } else { 0 };
        format.encode(colors(&from[lines * LINE..]), &mut to[lines * CACHE_LINE..]);
    }
}

/// Converts the whole cache lines of some rows to a format of four bytes.
#[inline(always)]
fn convert_lines<S: Simd>(
    simd: S,
    from: [&[u32]; STREAMS],
    to: &mut [&mut [u8]; STREAMS],
    format: PixelFormat,
) {
    for line in 0..from[0].len() / LINE {
        for (from, to) in from.iter().zip(&mut *to) {
            let (Some(&pixels), Some(bytes)) = (
                from.as_chunks::<LINE>().0.get(line),
                to.as_chunks_mut::<CACHE_LINE>().0.get_mut(line),
            ) else {
                break;
            };
            // Opaque and empty pixels, which are most, need no division.
            let alpha = u32x16::load_array(simd, pixels) >> 24;
            if format == PixelFormat::StraightRgba8
                && (alpha.simd_eq(0) | alpha.simd_eq(255)).all_true()
            {
                PixelFormat::Rgba8.encode(colors(&pixels), bytes);
            } else {
                format.encode(colors(&pixels), bytes);
            }
        }
    }
}

#[inline(always)]
pub(super) fn colors(pixels: &[u32]) -> impl Iterator<Item = Premul> {
    pixels.iter().map(|&pixel| Premul(pixel))
}

/// Makes `pixels` the mean of each square of `samples`, rounded to nearest.
#[inline(always)]
pub(crate) fn resolve<S: Simd>(simd: S, samples: &Layer, pixels: &mut Layer) {
    const SIDE: usize = SAMPLES_PER_SIDE as usize;
    let area = PixelRect::from_size(
        samples.area.width() / SAMPLES_PER_SIDE,
        samples.area.height() / SAMPLES_PER_SIDE,
    );
    pixels.reshape(area);
    for y in 0..area.bottom {
        let top = samples.area.top + y * SIDE as i32;
        let rows: [&[Block]; SIDE] = from_fn(|k| samples.row(samples.area, top + k as i32));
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
