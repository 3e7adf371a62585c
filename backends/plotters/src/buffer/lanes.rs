//! Kernels on vectors of red, green and blue bytes, in which a pixel may start in any lane.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u16x8, u32x4};

/// The bytes in a pixel, and in a vector.
pub(super) const PIXEL: usize = 3;
pub(super) const LANES: usize = 16;

/// Sixteen pixels of one colour, after which the channels fall in the same lanes again.
#[inline(always)]
pub(super) fn pattern<S: Simd>(simd: S, [red, green, blue]: [u8; PIXEL]) -> [u8x16<S>; PIXEL] {
    const CHANNELS: [[u8; PIXEL]; LANES] = [[0, 1, 2]; LANES];
    let color: u8x16<S> = u32x4::splat(simd, u32::from_ne_bytes([red, green, blue, 0])).bitcast();
    let channels = CHANNELS.as_flattened().as_chunks().0;
    [
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[0])),
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[1])),
        color.swizzle_dyn_within_blocks(u8x16::load_array(simd, channels[2])),
    ]
}

/// Gives `paint` each whole vector of `row`, with the part of `pattern` that falls on it.
#[inline(always)]
pub(super) fn for_each_vector<S: Simd>(
    row: &mut [u8],
    pattern: [u8x16<S>; PIXEL],
    paint: impl Fn(&mut [u8; LANES], u8x16<S>),
) {
    let (periods, rest) = row.as_chunks_mut().0.as_chunks_mut::<PIXEL>();
    for [first, second, third] in periods {
        paint(first, pattern[0]);
        paint(second, pattern[1]);
        paint(third, pattern[2]);
    }
    if let Some(first) = rest.first_mut() {
        paint(first, pattern[0]);
    }
    if let Some(second) = rest.get_mut(1) {
        paint(second, pattern[1]);
    }
}

/// `source + backdrop · kept / 255` in each lane, rounded to nearest as the engine does.
#[inline(always)]
pub(super) fn over<S: Simd>(source: u8x16<S>, backdrop: u8x16<S>, kept: u16x8<S>) -> u8x16<S> {
    let [even, odd] = widen(backdrop);
    source + narrow(over_255(even * kept), over_255(odd * kept))
}

/// Paints the whole vectors of `row` as the engine paints an edge:
/// `(source · coverage + backdrop · (255 − alpha · coverage / 255)) / 255`.
#[inline(always)]
pub(super) fn cover<S: Simd>(
    pattern: [u8x16<S>; PIXEL],
    alpha: u8,
    coverage: &[u8],
    row: &mut [u8],
) {
    let simd = pattern[0].token();
    let alpha = u16x8::splat(simd, alpha.into());
    let vectors = row.as_chunks_mut().0.iter_mut().zip(coverage.as_chunks().0);
    for ((lanes, coverage), &source) in vectors.zip(pattern.iter().cycle()) {
        let source = widen(source);
        let coverage = widen(u8x16::load_array_ref(simd, coverage));
        let backdrop = widen(u8x16::load_array_ref(simd, lanes));
        let even = source[0] * coverage[0] + backdrop[0] * (over_255(alpha * coverage[0]) ^ 255);
        let odd = source[1] * coverage[1] + backdrop[1] * (over_255(alpha * coverage[1]) ^ 255);
        narrow(over_255(even), over_255(odd)).store_array(lanes);
    }
}

/// The same for a row of any length, which a side of the picture has cut.
#[inline(always)]
pub(super) fn cover_part<S: Simd>(
    pattern: [u8x16<S>; PIXEL],
    alpha: u8,
    coverage: &[u8],
    row: &mut [u8],
) {
    const PERIOD: usize = PIXEL * LANES;
    for (part, coverage) in row.chunks_mut(PERIOD).zip(coverage.chunks(PERIOD)) {
        let [mut padded, mut padded_coverage] = [[0; PERIOD]; 2];
        padded[..part.len()].copy_from_slice(part);
        padded_coverage[..coverage.len()].copy_from_slice(coverage);
        cover(pattern, alpha, &padded_coverage, &mut padded);
        part.copy_from_slice(&padded[..part.len()]);
    }
}

/// Every other lane, and those between.
#[inline(always)]
fn widen<S: Simd>(bytes: u8x16<S>) -> [u16x8<S>; 2] {
    let pairs: u16x8<S> = bytes.bitcast();
    [pairs & 0xff, pairs >> 8]
}

#[inline(always)]
fn narrow<S: Simd>(even: u16x8<S>, odd: u16x8<S>) -> u8x16<S> {
    (even | odd << 8).bitcast()
}

/// `value / 255`, rounded to nearest, for values up to 65,152.
#[inline(always)]
fn over_255<S: Simd>(value: u16x8<S>) -> u16x8<S> {
    let value = value + 128;
    (value + (value >> 8)) >> 8
}

/// Fills `padded` with the first pixels of `rgb`, four bytes apart. The fourth is left to chance.
#[inline(always)]
pub(super) fn spread<S: Simd>(simd: S, mut rgb: &[u8], mut padded: &mut [u8]) {
    let order = u8x16::load_array(simd, [0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0]);
    while let (Some(from), Some(to)) = (rgb.first_chunk(), padded.first_chunk_mut()) {
        u8x16::load_array_ref(simd, from).swizzle_dyn_within_blocks(order).store_array(to);
        rgb = &rgb[4 * PIXEL..];
        padded = &mut padded[LANES..];
    }
    for (to, from) in padded.chunks_exact_mut(4).zip(rgb.chunks_exact(PIXEL)) {
        to[..PIXEL].copy_from_slice(from);
    }
}

/// Copies all but the alpha of each pixel.
#[inline(always)]
pub(super) fn pack<S: Simd>(simd: S, rgba: &[u8], rgb: &mut [u8]) {
    let order = u8x16::load_array(simd, [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0]);
    let (from_fours, from_rest) = rgba.as_chunks();
    let (fours, rest) = rgb.as_chunks_mut::<{ 4 * PIXEL }>();
    for (to, from) in fours.iter_mut().zip(from_fours) {
        let packed = u8x16::load_array_ref(simd, from).swizzle_dyn_within_blocks(order);
        to.copy_from_slice(&packed.as_slice()[..4 * PIXEL]);
    }
    for (to, from) in rest.chunks_exact_mut(PIXEL).zip(from_rest.chunks_exact(4)) {
        to.copy_from_slice(&from[..PIXEL]);
    }
}
