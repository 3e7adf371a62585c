//! The alphabets of RFC 1951, 3.2.5: how a match's length and distance are spelt.

use super::bits::Bits;

/// The first alphabet has the bytes, then the end of a block, then the lengths.
pub(super) const END_OF_BLOCK: usize = 256;
pub(super) const LITERALS_AND_LENGTHS: usize = 286;
pub(super) const DISTANCES: usize = 30;

pub(super) const SHORTEST_MATCH: usize = 3;
pub(super) const LONGEST_MATCH: usize = 258;
/// The farthest that a match can start behind its copy.
pub(super) const WINDOW: usize = 1 << 15;

/// A range of values, and the bits that tell which of them is meant.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub(super) index: usize,
    pub(super) extra: Bits,
}

impl Symbol {
    #[inline(always)]
    pub(super) fn of_length(length: usize) -> Self {
        debug_assert!((SHORTEST_MATCH..=LONGEST_MATCH).contains(&length));
        if length == LONGEST_MATCH {
            return Self { index: LITERALS_AND_LENGTHS - 1, extra: Bits::default() };
        }
        let Self { index, extra } = Self::logarithmic(length - SHORTEST_MATCH, 2);
        Self { index: END_OF_BLOCK + 1 + index, extra }
    }

    #[inline(always)]
    pub(super) fn of_distance(distance: usize) -> Self {
        debug_assert!((1..=WINDOW).contains(&distance));
        Self::logarithmic(distance - 1, 1)
    }

    /// Like a float: the symbol holds the exponent and `precision` bits after the leading one.
    #[inline(always)]
    fn logarithmic(value: usize, precision: u32) -> Self {
        let dropped = (value >> precision | 1).ilog2();
        Self {
            index: ((dropped as usize) << precision) + (value >> dropped),
            extra: Bits::new(value & ((1 << dropped) - 1), dropped),
        }
    }
}
