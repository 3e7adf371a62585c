//! Eight-bit channel arithmetic on vectors of pixels, and what else all vector code shares.
//!
//! Every operation on channels is exact integer arithmetic with one rounding, so all SIMD levels give
//! the same bytes.
//!
//! Edges are painted a block of eight pixels at a time, since few rows of a shape have more of them.
//! Loops along a row take as many pixels as fill a register: four, eight or sixteen.

pub(crate) mod aligned;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};

use crate::Premul;

/// Pixels in a block.
pub(crate) const LANES: usize = 8;
/// Eight premultiplied pixels.
pub(crate) type Block = [u32; LANES];

/// A premultiplied pixel in memory.
pub(crate) trait Texel: Copy + Default {
    /// There must be one for each lane.
    fn load<S: Simd, V: Pixels<S>>(simd: S, texels: &[Self]) -> V;
}

impl Texel for u32 {
    #[inline(always)]
    fn load<S: Simd, V: Pixels<S>>(simd: S, texels: &[Self]) -> V {
        V::from_slice(simd, texels)
    }
}

impl Texel for Premul {
    #[inline(always)]
    fn load<S: Simd, V: Pixels<S>>(simd: S, texels: &[Self]) -> V {
        V::from_fn(
            simd,
            #[inline(always)]
            |lane| texels[lane].0,
        )
    }
}

/// A vector of pixels: a block, or a register's worth.
pub(crate) trait Pixels<S: Simd>: SimdInt<S, Element = u32> {
    /// The same bits, in lanes of half the size.
    type Halves: SimdInt<S, Element = u16, ByteVector = Self::ByteVector>;
}

impl<S: Simd, V> Pixels<S> for V
where
    V: SimdInt<S, Element = u32> + SimdNarrow<S>,
    V::Narrowed: SimdInt<S, Element = u16, ByteVector = V::ByteVector>,
{
    type Halves = V::Narrowed;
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

/// Replaces `pixels` by `change` of them.
#[inline(always)]
pub(crate) fn update<S: Simd>(simd: S, pixels: &mut [Block], change: impl Fn(S::u32s) -> S::u32s) {
    let mut vectors = pixels.as_flattened_mut().chunks_exact_mut(S::u32s::LEN);
    for pixels in &mut vectors {
        change(S::u32s::from_slice(simd, pixels)).store_slice(pixels);
    }
    if const { S::u32s::LEN > LANES }
        && let [last] = vectors.into_remainder().as_chunks_mut().0
    {
        store_block(change(repeated(simd, last)), last);
    }
}

/// Replaces `pixels` by `blend` of `sources` and of them.
#[inline(always)]
pub(crate) fn blend_into<S: Simd, V: Pixels<S>>(
    simd: S,
    (sources, pixels): (&[[impl Texel; LANES]], &mut [Block]),
    blend: impl Fn(V, V) -> V,
) {
    let sources = &sources[..pixels.len()];
    let vectors = pixels.as_flattened_mut().chunks_exact_mut(V::LEN);
    for (pixels, source) in vectors.zip(sources.as_flattened().chunks_exact(V::LEN)) {
        blend(Texel::load(simd, source), V::from_slice(simd, pixels)).store_slice(pixels);
    }
    if const { V::LEN > LANES }
        && let ([last], Some(source)) = (pixels.as_chunks_mut::<2>().1, sources.last())
    {
        store_block(blend(repeated(simd, source), repeated(simd, last)), last);
    }
}

/// A vector of two blocks, with the same one in both.
#[inline(always)]
fn repeated<S: Simd, V: Pixels<S>, T: Texel>(simd: S, block: &[T; LANES]) -> V {
    T::load(simd, [*block; 2].as_flattened())
}

#[inline(always)]
fn store_block<S: Simd, V: Pixels<S>>(vector: V, block: &mut Block) {
    block.copy_from_slice(&vector.as_slice()[..LANES]);
}

/// A block of the few values that are left at the end of some memory.
#[cold]
pub(crate) fn padded<T: Copy + Default>(values: &[T]) -> [T; LANES] {
    core::array::from_fn(|lane| values.get(lane).copied().unwrap_or_default())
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

/// `a` and `b`, exchanged in the lanes of `is_swapped`.
#[inline(always)]
pub(crate) fn swap<S: Simd>(
    is_swapped: mask32x8<S>,
    a: i32x8<S>,
    b: i32x8<S>,
) -> (i32x8<S>, i32x8<S>) {
    (is_swapped.select(b, a), is_swapped.select(a, b))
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

/// Inlines `work` unless the lanes are scalar. Those take eight times the code, and a loop with several
/// copies of a long formula then takes minutes to compile.
#[inline(always)]
pub(crate) fn inlined_if_simd<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    #[inline(never)]
    fn call<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    if simd.level().is_fallback() { call(work) } else { work() }
}

/// Runs `work` as a function of its own with the SIMD level enabled, so that each loop has the
/// registers to itself.
#[inline(never)]
pub(crate) fn outlined<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}
