//! The start of a block, which gives its two codes by the lengths of their words (RFC 1951, 3.2.7).

use super::bits::Bits;
use super::huffman;
use super::symbols::{END_OF_BLOCK, Symbol};

/// The kind of block that brings its own codes.
const DYNAMIC: usize = 2;
/// The lengths have a code too, whose own lengths go in this order.
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const LONGEST_WORD: u32 = 7;

/// A symbol that stands for several equal lengths.
struct Repeat {
    symbol: usize,
    fewest: usize,
    extra_bits: u32,
}

const SAME_AGAIN: Repeat = Repeat { symbol: 16, fewest: 3, extra_bits: 2 };
const FEW_ZEROES: Repeat = Repeat { symbol: 17, fewest: 3, extra_bits: 3 };
const MANY_ZEROES: Repeat = Repeat { symbol: 18, fewest: 11, extra_bits: 7 };

/// All that goes between the bit that marks the last block and a block's data.
pub(super) fn header(literals: &[Bits], distances: &[Bits]) -> Vec<Bits> {
    let (literals, distances) = (trimmed(literals), trimmed(distances));
    let symbols = run_lengths(&[literals, distances].concat());
    let mut counts = [0; ORDER.len()];
    symbols.iter().for_each(|symbol| counts[symbol.index] += 1);
    let code = huffman::code(&counts, LONGEST_WORD);
    let in_order = ORDER.map(|symbol| code[symbol]);
    // Some length from 1 to 15 occurs, so the four that the format asks for are left.
    let in_order = trimmed(&in_order);

    let mut header = vec![
        Bits::new(DYNAMIC, 2),
        Bits::new(literals.len() - (END_OF_BLOCK + 1), 5),
        Bits::new(distances.len() - 1, 5),
        Bits::new(in_order.len() - 4, 4),
    ];
    header.extend(in_order.iter().map(|word| Bits::new(word.count as usize, 3)));
    header.extend(symbols.iter().map(|symbol| code[symbol.index].then(symbol.extra)));
    header
}

/// A code without the unused symbols at its end.
fn trimmed(code: &[Bits]) -> &[Bits] {
    &code[..code.iter().rposition(|word| word.count > 0).map_or(0, |last| last + 1)]
}

fn run_lengths(words: &[Bits]) -> Vec<Symbol> {
    let mut symbols = Vec::with_capacity(words.len());
    for run in words.chunk_by(|a, b| a.count == b.count) {
        let single = Symbol { index: run[0].count as usize, extra: Bits::default() };
        let (mut left, repeats) = if single.index == 0 {
            (run.len(), &[MANY_ZEROES, FEW_ZEROES][..])
        } else {
            symbols.push(single);
            (run.len() - 1, &[SAME_AGAIN][..])
        };
        for &Repeat { symbol, fewest, extra_bits } in repeats {
            while left >= fewest {
                let more = (left - fewest).min((1 << extra_bits) - 1);
                symbols.push(Symbol { index: symbol, extra: Bits::new(more, extra_bits) });
                left -= fewest + more;
            }
        }
        symbols.extend(std::iter::repeat_n(single, left));
    }
    symbols
}
