//! How far two places agree, and the hash that tells where to look.

pub(super) const PIXEL: usize = 4;

#[inline(always)]
pub(super) fn hash(bytes: u64, bits: u32) -> usize {
    /// 2^64 over the golden ratio.
    const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
    (bytes.wrapping_mul(SCATTER) >> (u64::BITS - bits)) as usize
}

/// The number of bytes that both start with.
#[inline(always)]
pub(super) fn common_bytes(a: &[u8], b: &[u8]) -> usize {
    let whole = common_pixels(a, b);
    whole + equal_chunks::<1>(&a[whole..], &b[whole..])
}

/// The bytes in the whole pixels that both start with.
#[inline(always)]
pub(super) fn common_pixels(a: &[u8], b: &[u8]) -> usize {
    if let Some(length) = first_difference(a, b) {
        return length;
    }
    let wide = equal_chunks::<32>(a, b);
    let wide = wide + equal_chunks::<16>(&a[wide..], &b[wide..]);
    let (a, b) = (&a[wide..], &b[wide..]);
    wide + first_difference(a, b).unwrap_or_else(|| equal_chunks::<PIXEL>(a, b))
}

/// Where the first pixel that differs starts, if that is one of the first four and there are four.
#[inline(always)]
fn first_difference(a: &[u8], b: &[u8]) -> Option<usize> {
    let difference =
        u128::from_le_bytes(*a.first_chunk()?) ^ u128::from_le_bytes(*b.first_chunk()?);
    (difference != 0).then(|| (difference.trailing_zeros() / u32::BITS) as usize * PIXEL)
}

/// The bytes in the chunks of `N` that both start with.
#[inline(always)]
fn equal_chunks<const N: usize>(a: &[u8], b: &[u8]) -> usize {
    N * a.as_chunks::<N>().0.iter().zip(b.as_chunks::<N>().0).take_while(|(a, b)| a == b).count()
}
