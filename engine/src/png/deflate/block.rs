//! Literals and matches, collected until there are enough to repay codes of their own.

use super::bits::{BitWriter, Bits};
use super::compare::PIXEL;
use super::header::header;
use super::huffman;
use super::symbols::{
    DISTANCES, END_OF_BLOCK, LITERALS_AND_LENGTHS, LONGEST_MATCH, SHORTEST_MATCH, Symbol,
};

/// A token's four words can then be written at once.
const LONGEST_WORD: u32 = Bits::MOST / 4;
/// Room is zeroed for the longest that tokens can be. For a whole block, most of those pages would go unused.
const TOKENS_PER_APPEND: usize = 256;

/// One table has all that a token can say: the bytes, every length, the distance symbols, and nothing.
const FIRST_LENGTH: usize = 256;
const FIRST_DISTANCE: usize = FIRST_LENGTH + LONGEST_MATCH + 1;
const NOTHING: usize = FIRST_DISTANCE + DISTANCES;
type Words = [Bits; NOTHING + 1];

/// Up to four literals, or a match. Both have one shape, so that writing need not tell them apart.
#[derive(Clone, Copy)]
struct Token {
    words: [u16; 4],
    /// The bits that follow a distance symbol.
    extra: u16,
    extra_bits: u8,
    times: u8,
}

pub(super) struct Block {
    tokens: Vec<Token>,
    counts: [u32; NOTHING],
}

impl Block {
    pub(super) fn with_capacity(tokens: usize) -> Self {
        Self { tokens: Vec::with_capacity(tokens), counts: [0; _] }
    }

    /// The number of its tokens.
    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    #[inline(always)]
    pub(super) fn add_literals<const N: usize>(&mut self, bytes: [u8; N]) {
        let mut words = [NOTHING as u16; 4];
        words[..N].copy_from_slice(&bytes.map(u16::from));
        self.tokens.push(Token { words, extra: 0, extra_bits: 0, times: 1 });
        bytes.into_iter().for_each(|byte| self.counts[usize::from(byte)] += 1);
    }

    /// Adds a pixel that has the colour of the one before it.
    #[inline(always)]
    pub(super) fn add_alpha(&mut self, alpha: u8) {
        // So short a distance has no extra bits, which would have to come before the literal.
        let distance = FIRST_DISTANCE + Symbol::of_distance(PIXEL).index;
        let words = [FIRST_LENGTH + PIXEL - 1, distance, alpha.into(), NOTHING];
        words[..3].iter().for_each(|&word| self.counts[word] += 1);
        let words = words.map(|word| word as u16);
        self.tokens.push(Token { words, extra: 0, extra_bits: 0, times: 1 });
    }

    /// Adds a copy of the bytes that start `distance` back. It may be longer than the format allows.
    #[inline(always)]
    pub(super) fn add_match(&mut self, mut length: usize, distance: usize) {
        let distance = Symbol::of_distance(distance);
        while length >= LONGEST_MATCH + SHORTEST_MATCH {
            let times = ((length - SHORTEST_MATCH) / LONGEST_MATCH).min(u8::MAX.into());
            self.add_matches(times as u8, LONGEST_MATCH, distance);
            length -= times * LONGEST_MATCH;
        }
        if length > LONGEST_MATCH {
            self.add_matches(1, SHORTEST_MATCH, distance);
            length -= SHORTEST_MATCH;
        }
        self.add_matches(1, length, distance);
    }

    #[inline(always)]
    fn add_matches(&mut self, times: u8, length: usize, Symbol { index, extra }: Symbol) {
        let (length, distance) = (FIRST_LENGTH + length, FIRST_DISTANCE + index);
        self.counts[length] += u32::from(times);
        self.counts[distance] += u32::from(times);
        self.tokens.push(Token {
            words: [length, distance, NOTHING, NOTHING].map(|word| word as u16),
            extra: extra.value as u16,
            extra_bits: extra.count as u8,
            times,
        });
    }

    /// Appends the block to `out`, and empties it.
    pub(super) fn write(&mut self, is_last: bool, out: &mut Vec<u8>, pending: &mut Bits) {
        let code = huffman::code(&self.literal_and_length_counts(), LONGEST_WORD);
        let distance_counts = self.distance_counts();
        let distance_code = huffman::code(&distance_counts, LONGEST_WORD);
        let (header, words) = (header(&code, &distance_code), words(&code, &distance_code));

        BitWriter::append(out, pending, 1 + header.len(), |out| {
            out.write(Bits::new(is_last.into(), 1));
            header.iter().for_each(|&bits| out.write(bits));
        });
        for tokens in self.tokens.chunks(TOKENS_PER_APPEND) {
            let writes = tokens.iter().map(|token| usize::from(token.times)).sum();
            BitWriter::append(out, pending, writes, |out| {
                for token in tokens {
                    let word = |index: usize| words[usize::from(token.words[index])];
                    let extra = Bits::new(token.extra.into(), token.extra_bits.into());
                    let bits = word(0).then(word(1)).then(word(2).then(word(3))).then(extra);
                    out.write(bits);
                    (1..token.times).for_each(|_| out.write(bits));
                }
            });
        }
        BitWriter::append(out, pending, 1, |out| out.write(code[END_OF_BLOCK]));
        self.tokens.clear();
        self.counts = [0; _];
    }

    pub(super) fn distance_counts(&self) -> [u32; DISTANCES] {
        std::array::from_fn(|symbol| self.counts[FIRST_DISTANCE + symbol])
    }

    pub(super) fn literal_and_length_counts(&self) -> [u32; LITERALS_AND_LENGTHS] {
        let mut counts = [0; _];
        counts[..FIRST_LENGTH].copy_from_slice(&self.counts[..FIRST_LENGTH]);
        counts[END_OF_BLOCK] = 1;
        for length in SHORTEST_MATCH..=LONGEST_MATCH {
            counts[Symbol::of_length(length).index] += self.counts[FIRST_LENGTH + length];
        }
        counts
    }
}

fn words(code: &[Bits; LITERALS_AND_LENGTHS], distance_code: &[Bits; DISTANCES]) -> Words {
    let mut words = [Bits::default(); _];
    words[..FIRST_LENGTH].copy_from_slice(&code[..FIRST_LENGTH]);
    for length in SHORTEST_MATCH..=LONGEST_MATCH {
        let Symbol { index, extra } = Symbol::of_length(length);
        words[FIRST_LENGTH + length] = code[index].then(extra);
    }
    words[FIRST_DISTANCE..NOTHING].copy_from_slice(distance_code);
    words
}
