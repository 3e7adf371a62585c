//! Eight-bit channel arithmetic on vectors of pixels, and what else all vector code shares.
//!
//! Every operation on channels is exact integer arithmetic with one rounding, so all SIMD levels give
//! the same bytes.
//!
//! Edges are painted a block of eight pixels at a time, since few rows of a shape have more of them.
//! Loops along a row take two blocks, which fill a register of AVX-512.

pub(crate) mod aligned;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u16x16, u16x32, u32x8, u32x16};

use crate::Premul;

/// Pixels in a block.
pub(crate) const LANES: usize = 8;
/// Eight premultiplied pixels.
pub(crate) type Block = [u32; LANES];

/// A premultiplied pixel in memory.
pub(crate) trait Texel: Copy + Default {
    fn block(texels: &[Self; LANES]) -> Block;
}

impl Texel for u32 {
    #[inline(always)]
    fn block(texels: &Block) -> Block {
        *texels
    }
}

impl Texel for Premul {
    #[inline(always)]
    fn block(&[a, b, c, d, e, f, g, h]: &[Self; LANES]) -> Block {
        [a.0, b.0, c.0, d.0, e.0, f.0, g.0, h.0]
    }
}

/// One block or two.
pub(crate) trait Pixels<S: Simd>: SimdInt<S, Element = u32> {
    /// The same bits, in lanes of half the size.
    type Halves: SimdInt<S, Element = u16, ByteVector = Self::ByteVector>;
}

impl<S: Simd> Pixels<S> for u32x8<S> {
    type Halves = u16x16<S>;
}

impl<S: Simd> Pixels<S> for u32x16<S> {
    type Halves = u16x32<S>;
}

/// Pixels with their channels widened to 16 bits: red and blue, then green and alpha.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd, V: Pixels<S> = u32x8<S>>(
    pub(crate) V::Halves,
    pub(crate) V::Halves,
);

/// A factor of 0 to 255 for each pixel, repeated to line up with the halves of a [`Wide`].
#[derive(Clone, Copy)]
pub(crate) struct Factor<S: Simd, V: Pixels<S> = u32x8<S>>(V::Halves);

impl<S: Simd, V: Pixels<S>> Factor<S, V> {
    #[inline(always)]
    pub(crate) fn new(values: V) -> Self {
        Self((values | values << 16).bitcast())
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: u8) -> Self {
        Self(V::Halves::simd_from(simd, u16::from(value)))
    }

    #[inline(always)]
    pub(crate) fn alpha_of(pixels: V) -> Self {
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

impl<S: Simd, V: Pixels<S>> Wide<S, V> {
    #[inline(always)]
    pub(crate) fn new(pixels: V) -> Self {
        let halves: V::Halves = pixels.bitcast();
        Self(halves & 0xff, halves >> 8)
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: Factor<S, V>) -> Self {
        Self(self.0 * factor.0, self.1 * factor.0)
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    /// Each channel divided by 255 and rounded. None may exceed 255·255 + 127.
    #[inline(always)]
    pub(crate) fn narrow(self) -> V {
        (over_255(self.0) | over_255(self.1) << 8).bitcast()
    }
}

/// `x / 255`, rounded to nearest. In this form it compiles to one high multiply.
#[inline(always)]
fn over_255<S: Simd, H: SimdInt<S, Element = u16>>(x: H) -> H {
    let mut lanes = *(x + 128);
    for lane in lanes.as_mut() {
        *lane = ((u32::from(*lane) * 257) >> 16) as u16;
    }
    H::load_array(x.token(), lanes)
}

/// Replaces `pixels` by `change` of them, two blocks at a time.
#[inline(always)]
pub(crate) fn update<S: Simd>(
    simd: S,
    pixels: &mut [Block],
    change: impl Fn(u32x16<S>) -> u32x16<S>,
) {
    let (pairs, rest) = pixels.as_chunks_mut::<2>();
    for pair in pairs {
        change(u32x16::from_slice(simd, pair.as_flattened())).store_slice(pair.as_flattened_mut());
    }
    if let [last] = rest {
        *last = *change(twice(simd, last)).split().0;
    }
}

/// Replaces `pixels` by `blend` of `sources` and of them, two blocks at a time.
#[inline(always)]
pub(crate) fn blend_into<S: Simd, T: Texel>(
    simd: S,
    (sources, pixels): (&[[T; LANES]], &mut [Block]),
    blend: impl Fn(u32x16<S>, u32x16<S>) -> u32x16<S>,
) {
    let (sources, other_rest) = sources[..pixels.len()].as_chunks::<2>();
    let (pairs, rest) = pixels.as_chunks_mut::<2>();
    for (pair, [front, back]) in pairs.iter_mut().zip(sources) {
        let source = load(simd, &T::block(front)).combine(load(simd, &T::block(back)));
        let behind = u32x16::from_slice(simd, pair.as_flattened());
        blend(source, behind).store_slice(pair.as_flattened_mut());
    }
    if let ([last], [source]) = (rest, other_rest) {
        *last = *blend(twice(simd, &T::block(source)), twice(simd, last)).split().0;
    }
}

/// A block of the few values that are left at the end of some memory.
#[cold]
pub(crate) fn padded<T: Copy + Default>(values: &[T]) -> [T; LANES] {
    core::array::from_fn(|lane| values.get(lane).copied().unwrap_or_default())
}

/// A block in both halves. Where those are two registers, work on an unused one compiles to nothing.
#[inline(always)]
pub(crate) fn twice<S: Simd>(simd: S, block: &Block) -> u32x16<S> {
    load(simd, block).combine(load(simd, block))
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
pub(crate) fn fade<S: Simd, V: Pixels<S>>(pixels: V, factor: Factor<S, V>) -> V {
    Wide::new(pixels).times(factor).narrow()
}

/// source + backdrop · (255 − source alpha) / 255, which is [`over_partly`] at full coverage. No
/// channel of a premultiplied colour overflows.
#[inline(always)]
pub(crate) fn over<S: Simd, V: Pixels<S>>(source: V, backdrop: V) -> V {
    source + fade(backdrop, Factor::alpha_of(!source))
}

/// (source · coverage + backdrop · (255 − source alpha · coverage / 255)) / 255.
#[inline(always)]
pub(crate) fn over_partly<S: Simd, V: Pixels<S>>(
    source: V,
    backdrop: V,
    coverage: Factor<S, V>,
) -> V {
    let shows = Factor::alpha_of(source).times(coverage).inverse();
    Wide::new(source).times(coverage).plus(Wide::new(backdrop).times(shows)).narrow()
}

/// (to · share + from · (255 − share)) / 255.
#[inline(always)]
pub(crate) fn lerp<S: Simd, V: Pixels<S>>(from: V, to: V, share: Factor<S, V>) -> V {
    Wide::new(to).times(share).plus(Wide::new(from).times(share.inverse())).narrow()
}

/// Runs `work` as a function of its own with the SIMD level enabled, so that each loop has the
/// registers to itself.
#[inline(never)]
pub(crate) fn outlined<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}
