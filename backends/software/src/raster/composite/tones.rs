//! From a finished band to greys, or to dithered RGB565.

use core::array::from_fn;

use super::layer::Layer;
use super::store::colors;
use crate::levels::{self, PERIOD, Threshold};
use crate::{Encoding, PixelFormat, PixelRect, Premul};

/// The pixels that are encoded at a time, in loops that the compiler turns into vectors.
const RUN: usize = 32;

/// Writes each row of `area`, a part of `band`, between the two margins.
#[inline(always)]
pub(crate) fn encode(
    band: &Layer,
    area: PixelRect,
    [left, right]: [&[u32]; 2],
    encoding: Encoding,
    rows: &mut [u8],
    stride: usize,
) {
    for (y, row) in (0..area.height()).zip(rows.chunks_mut(stride.max(1))) {
        let drawn = &band.row(area, area.top + y as i32).as_flattened()[..area.width() as usize];
        let mut x = 0;
        for part in [left, drawn, right] {
            let (lead, rest) = part.split_at(encoding.at(x, y).lead().min(part.len()));
            let (runs, tail) = rest.as_chunks();
            one_by_one(lead, encoding.at(x, y), onward(row, encoding.byte_of(x)));
            x += lead.len() as u32;
            in_runs(runs, encoding.at(x, y), onward(row, encoding.byte_of(x)));
            x += (RUN * runs.len()) as u32;
            one_by_one(tail, encoding.at(x, y), onward(row, encoding.byte_of(x)));
            x += tail.len() as u32;
        }
    }
}

#[inline(always)]
fn onward(row: &mut [u8], start: usize) -> &mut [u8] {
    row.get_mut(start..).unwrap_or_default()
}

#[inline(never)]
fn one_by_one(pixels: &[u32], encoding: Encoding, bytes: &mut [u8]) {
    if !pixels.is_empty() {
        encoding.encode(colors(pixels), bytes);
    }
}

#[inline(always)]
fn in_runs(runs: &[[u32; RUN]], encoding: Encoding, bytes: &mut [u8]) {
    if runs.is_empty() {
        return;
    }
    let period = encoding.thresholds();
    let thresholds = &from_fn(|x| period[x % PERIOD]);
    match encoding.format {
        PixelFormat::Gray8 => greys::<8>(runs, thresholds, bytes),
        PixelFormat::Gray4 => greys::<4>(runs, thresholds, bytes),
        PixelFormat::Gray2 => greys::<2>(runs, thresholds, bytes),
        PixelFormat::Gray1 => greys::<1>(runs, thresholds, bytes),
        format => {
            let is_swapped = format == PixelFormat::Rgb565Be && cfg!(target_endian = "little");
            for (run, bytes) in runs.iter().zip(bytes.as_chunks_mut::<{ 2 * RUN }>().0) {
                for x in 0..RUN {
                    let pixel = levels::rgb565(Premul(run[x]), thresholds[x]);
                    let pixel = pixel.rotate_left(if is_swapped { 8 } else { 0 });
                    bytes.as_chunks_mut().0[x] = pixel.to_ne_bytes();
                }
            }
        }
    }
}

#[inline(always)]
fn greys<const BITS: usize>(runs: &[[u32; RUN]], thresholds: &[Threshold; RUN], bytes: &mut [u8]) {
    let white = u8::MAX >> (8 - BITS);
    for (run, bytes) in runs.iter().zip(bytes.chunks_exact_mut(RUN * BITS / 8)) {
        let mut greys = [0; RUN];
        for x in 0..RUN {
            greys[x] = levels::gray(Premul(run[x]), white, thresholds[x]);
        }
        if BITS == 8 {
            bytes.copy_from_slice(&greys);
            continue;
        }
        for (&eight, bytes) in greys.as_chunks().0.iter().zip(bytes.as_chunks_mut::<BITS>().0) {
            bytes.copy_from_slice(&packed::<BITS>(eight).to_be_bytes()[4 - BITS..]);
        }
    }
}

/// Joins neighbours three times over, the left one on top.
#[inline(always)]
fn packed<const BITS: usize>(eight: [u8; 8]) -> u32 {
    let ones = u64::from_le_bytes(eight);
    let twos = (ones << BITS | ones >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos << (2 * BITS) | twos >> 16) & 0x0000_ffff_0000_ffff;
    (fours << (4 * BITS) | fours >> 32) as u32
}
