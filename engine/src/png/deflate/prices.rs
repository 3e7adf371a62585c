//! What each symbol is likely to cost, judged by how common it has been.

use super::block::Block;
use super::symbols::{DISTANCES, LITERALS_AND_LENGTHS, Symbol};

/// Prices count this many to a bit.
pub(super) const BIT: u32 = 16;

pub(super) struct Prices {
    literals_and_lengths: Alphabet<LITERALS_AND_LENGTHS>,
    distances: Alphabet<DISTANCES>,
}

struct Alphabet<const N: usize> {
    counts: [u32; N],
    prices: [u32; N],
}

impl Default for Prices {
    fn default() -> Self {
        Self { literals_and_lengths: Alphabet::new(), distances: Alphabet::new() }
    }
}

impl Prices {
    /// Takes in the symbols of `block`, and lets earlier ones count for less.
    pub(super) fn learn(&mut self, block: &Block) {
        self.literals_and_lengths.learn(block.literal_and_length_counts());
        self.distances.learn(block.distance_counts());
    }

    #[inline(always)]
    pub(super) fn literal(&self, byte: u8) -> u32 {
        self.literals_and_lengths.prices[usize::from(byte)]
    }

    #[inline(always)]
    pub(super) fn length(&self, length: usize) -> u32 {
        self.literals_and_lengths.price(Symbol::of_length(length))
    }

    #[inline(always)]
    pub(super) fn distance(&self, distance: usize) -> u32 {
        self.distances.price(Symbol::of_distance(distance))
    }
}

impl<const N: usize> Alphabet<N> {
    fn new() -> Self {
        Self { counts: [0; N], prices: [log2(N as u32); N] }
    }

    fn learn(&mut self, counts: [u32; N]) {
        self.counts = std::array::from_fn(|symbol| self.counts[symbol] / 2 + counts[symbol]);
        let all = log2(self.counts.iter().sum::<u32>() + N as u32 / 2);
        // No word is shorter than a bit.
        self.prices = self.counts.map(|count| (all + BIT - log2(2 * count + 1)).max(BIT));
    }

    #[inline(always)]
    fn price(&self, Symbol { index, extra }: Symbol) -> u32 {
        self.prices[index] + extra.count * BIT
    }
}

/// The logarithm as a price, straight between powers of two. Integers make it the same on any machine.
fn log2(value: u32) -> u32 {
    let whole = value.ilog2();
    whole * BIT + ((u64::from(value) * u64::from(BIT)) >> whole) as u32 - BIT
}
