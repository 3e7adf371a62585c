//! Eight-bit channel arithmetic on blocks of eight pixels.
//!
//! Every operation is exact integer arithmetic with one rounding, so all SIMD levels, and the
//! one-pixel form at the end, give the same bytes.

use fearless_simd::{prelude::*, u8x32, u16x16, u32x8};

use crate::color::scale;

/// Pixels in a block.
pub(super) const LANES: usize = 8;
/// Eight premultiplied pixels.
pub(super) type Block = [u32; LANES];

/// A block with its channels widened to 16 bits: red and blue, then green and alpha.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd>(pub(super) u16x16<S>, pub(super) u16x16<S>);

/// A factor of 0 to 255 for each pixel, repeated to line up with the halves of a [`Wide`].
#[derive(Clone, Copy)]
pub(super) struct Factor<S: Simd>(u16x16<S>);

impl<S: Simd> Factor<S> {
    #[inline(always)]
    pub(super) fn new(values: u32x8<S>) -> Self {
        Self((values | values << 16).bitcast())
    }

    #[inline(always)]
    pub(super) fn splat(simd: S, value: u8) -> Self {
        Self(u16x16::splat(simd, value.into()))
    }

    #[inline(always)]
    pub(super) fn alpha_of(pixels: u32x8<S>) -> Self {
        Self::new(pixels >> 24)
    }

    #[inline(always)]
    pub(super) fn inverse(self) -> Self {
        Self(self.0 ^ 255)
    }

    /// self · other / 255.
    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Self {
        Self(times_256_over_255(self.0 * other.0) >> 8)
    }
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(super) fn new(pixels: u32x8<S>) -> Self {
        let halves: u16x16<S> = pixels.bitcast();
        Self(halves & 0xff, halves >> 8)
    }

    #[inline(always)]
    pub(super) fn times(self, factor: Factor<S>) -> Self {
        Self(self.0 * factor.0, self.1 * factor.0)
    }

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    /// Each channel divided by 255 and rounded. None may exceed 255·255 + 127.
    #[inline(always)]
    pub(super) fn narrow(self) -> u32x8<S> {
        (times_256_over_255(self.0) >> 8 | times_256_over_255(self.1) & 0xff00).bitcast()
    }
}

/// Its high byte is `x / 255`, rounded to nearest.
#[inline(always)]
fn times_256_over_255<S: Simd>(x: u16x16<S>) -> u16x16<S> {
    let x = x + 128;
    x + (x >> 8)
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, block: &Block) -> u32x8<S> {
    u32x8::load_array_ref(simd, block)
}

/// pixels · factor / 255.
#[inline(always)]
pub(super) fn fade<S: Simd>(pixels: u32x8<S>, factor: Factor<S>) -> u32x8<S> {
    Wide::new(pixels).times(factor).narrow()
}

/// source + backdrop · (255 − source alpha) / 255, which is [`over_partly`] at full coverage.
#[inline(always)]
pub(super) fn over<S: Simd>(source: u32x8<S>, backdrop: u32x8<S>) -> u32x8<S> {
    let behind: u8x32<S> = fade(backdrop, Factor::alpha_of(source).inverse()).bitcast();
    (behind + source.bitcast::<u8x32<S>>()).bitcast()
}

/// (source · coverage + backdrop · (255 − source alpha · coverage / 255)) / 255.
#[inline(always)]
pub(super) fn over_partly<S: Simd>(
    source: u32x8<S>,
    backdrop: u32x8<S>,
    coverage: Factor<S>,
) -> u32x8<S> {
    let shows = Factor::alpha_of(source).times(coverage).inverse();
    Wide::new(source).times(coverage).plus(Wide::new(backdrop).times(shows)).narrow()
}

/// (to · share + from · (255 − share)) / 255.
#[inline(always)]
pub(super) fn lerp<S: Simd>(from: u32x8<S>, to: u32x8<S>, share: Factor<S>) -> u32x8<S> {
    Wide::new(to).times(share).plus(Wide::new(from).times(share.inverse())).narrow()
}

/// [`over_partly`] for one pixel, with its four channels side by side in a `u64`.
#[inline(always)]
pub(super) fn pixel_over(source: u32, backdrop: u32, coverage: u8) -> u32 {
    const BYTES: u64 = 0x00ff_00ff_00ff_00ff;
    let widen = |pixel: u32| (u64::from(pixel) | u64::from(pixel) << 24) & BYTES;
    let shows = 255 - scale((source >> 24) as u8, coverage);
    let sum = widen(source) * u64::from(coverage)
        + widen(backdrop) * u64::from(shows)
        + 0x0080_0080_0080_0080;
    let channels = (sum + (sum >> 8 & BYTES)) >> 8 & BYTES;
    (channels | channels >> 24) as u32
}
