//! Eight-bit channel arithmetic on blocks of eight pixels, and what else all vector code shares.
//!
//! Every operation on channels is exact integer arithmetic with one rounding, so all SIMD levels give
//! the same bytes.

pub(crate) mod aligned;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u8x32, u16x16, u32x8};

/// Pixels in a block.
pub(crate) const LANES: usize = 8;
/// Eight premultiplied pixels.
pub(crate) type Block = [u32; LANES];

/// A block with its channels widened to 16 bits: red and blue, then green and alpha.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd>(pub(crate) u16x16<S>, pub(crate) u16x16<S>);

/// A factor of 0 to 255 for each pixel, repeated to line up with the halves of a [`Wide`].
#[derive(Clone, Copy)]
pub(crate) struct Factor<S: Simd>(u16x16<S>);

impl<S: Simd> Factor<S> {
    #[inline(always)]
    pub(crate) fn new(values: u32x8<S>) -> Self {
        Self((values | values << 16).bitcast())
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: u8) -> Self {
        Self(u16x16::splat(simd, value.into()))
    }

    #[inline(always)]
    pub(crate) fn alpha_of(pixels: u32x8<S>) -> Self {
        Self::new(pixels >> 24)
    }

    #[inline(always)]
    pub(crate) fn inverse(self) -> Self {
        Self(self.0 ^ 255)
    }

    /// self · other / 255.
    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Self {
        Self(over_255(self.0 * other.0))
    }
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(crate) fn new(pixels: u32x8<S>) -> Self {
        let halves: u16x16<S> = pixels.bitcast();
        Self(halves & 0xff, halves >> 8)
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: Factor<S>) -> Self {
        Self(self.0 * factor.0, self.1 * factor.0)
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    /// Each channel divided by 255 and rounded. None may exceed 255·255 + 127.
    #[inline(always)]
    pub(crate) fn narrow(self) -> u32x8<S> {
        (over_255(self.0) | over_255(self.1) << 8).bitcast()
    }
}

/// `x / 255`, rounded to nearest. In this form it compiles to one high multiply.
#[inline(always)]
fn over_255<S: Simd>(x: u16x16<S>) -> u16x16<S> {
    let mut lanes = *(x + 128);
    for lane in &mut lanes {
        *lane = ((u32::from(*lane) * 257) >> 16) as u16;
    }
    u16x16::load_array(x.token(), lanes)
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, block: &Block) -> u32x8<S> {
    u32x8::load_array_ref(simd, block)
}

/// 0 to 7.
#[inline(always)]
pub(crate) fn lane_numbers<S: Simd>(simd: S) -> i32x8<S> {
    i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

/// Set in the first `count` lanes.
#[inline(always)]
pub(crate) fn first_lanes<S: Simd>(simd: S, count: i32) -> mask32x8<S> {
    lane_numbers(simd).simd_lt(count)
}

/// `values`, negated where `signs` is -1 and kept where it is 0.
#[inline(always)]
pub(crate) fn signed<S: Simd>(values: i32x8<S>, signs: i32x8<S>) -> i32x8<S> {
    (values ^ signs) - signs
}

/// The nearest integers to numbers within ±2^22. Adding 1.5 · 2^23 leaves them in the low bits.
#[inline(always)]
pub(crate) fn round<S: Simd>(values: f32x8<S>) -> i32x8<S> {
    const OFFSET: f32 = (3 << 22) as f32;
    (values + OFFSET).bitcast::<i32x8<S>>() - OFFSET.to_bits() as i32
}

/// pixels · factor / 255.
#[inline(always)]
pub(crate) fn fade<S: Simd>(pixels: u32x8<S>, factor: Factor<S>) -> u32x8<S> {
    Wide::new(pixels).times(factor).narrow()
}

/// source + backdrop · (255 − source alpha) / 255, which is [`over_partly`] at full coverage.
#[inline(always)]
pub(crate) fn over<S: Simd>(source: u32x8<S>, backdrop: u32x8<S>) -> u32x8<S> {
    let behind: u8x32<S> = fade(backdrop, Factor::alpha_of(source).inverse()).bitcast();
    (behind + source.bitcast::<u8x32<S>>()).bitcast()
}

/// (source · coverage + backdrop · (255 − source alpha · coverage / 255)) / 255.
#[inline(always)]
pub(crate) fn over_partly<S: Simd>(
    source: u32x8<S>,
    backdrop: u32x8<S>,
    coverage: Factor<S>,
) -> u32x8<S> {
    let shows = Factor::alpha_of(source).times(coverage).inverse();
    Wide::new(source).times(coverage).plus(Wide::new(backdrop).times(shows)).narrow()
}

/// (to · share + from · (255 − share)) / 255.
#[inline(always)]
pub(crate) fn lerp<S: Simd>(from: u32x8<S>, to: u32x8<S>, share: Factor<S>) -> u32x8<S> {
    Wide::new(to).times(share).plus(Wide::new(from).times(share.inverse())).narrow()
}

/// Runs `work` as a function of its own with the SIMD level enabled, so that each loop has the
/// registers to itself.
#[inline(never)]
pub(crate) fn outlined<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}
