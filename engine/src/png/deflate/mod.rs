//! A zlib compressor (RFC 1950 and 1951) for the rows of a PNG.
//!
//! ```text
//! rows ─matcher or search─▶ literals and matches ─block─▶ counts ─huffman─▶ codes ─▶ bits
//! ```
//!
//! Its bytes depend on the rows alone.

mod bits;
mod block;
mod compare;
mod header;
mod huffman;
mod matcher;
mod prices;
mod search;
mod symbols;

use simd_adler32::Adler32;

use self::bits::Bits;
use self::block::Block;
use self::matcher::Matcher;
use self::search::Search;
use super::Compression;

/// Deflate with the largest window, at the fastest level.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
/// A block ends with the row that brings it to this many tokens.
const BLOCK_TOKENS: usize = 1 << 13;

/// What cuts rows into literals and matches.
enum Parser {
    Fast(Matcher),
    Small(Box<Search>),
}

pub(super) struct Deflater {
    parser: Parser,
    block: Block,
    checksum: Adler32,
    /// The bytes so far. Whoever has stored them may remove them.
    pub(super) out: Vec<u8>,
    pending: Bits,
}

impl Deflater {
    /// A stream of rows of `stride` bytes: a filter's number and one or more pixels.
    pub(super) fn new(compression: Compression, stride: usize) -> Self {
        Self {
            parser: match compression {
                Compression::Fast => Parser::Fast(Matcher::new(stride)),
                Compression::Small => Parser::Small(Search::new(stride).into()),
            },
            block: Block::with_capacity(BLOCK_TOKENS + stride / 2),
            checksum: Adler32::new(),
            out: ZLIB_HEADER.to_vec(),
            pending: Bits::default(),
        }
    }

    /// Adds the row that `fill` appends.
    pub(super) fn add_row(&mut self, fill: impl FnOnce(&mut Vec<u8>)) {
        if self.block.len() >= BLOCK_TOKENS {
            self.block.write(false, &mut self.out, &mut self.pending);
        }
        let fill = |bytes: &mut Vec<u8>| {
            let start = bytes.len();
            fill(bytes);
            self.checksum.write(&bytes[start..]);
        };
        match &mut self.parser {
            Parser::Fast(matcher) => matcher.add_row(fill, &mut self.block),
            Parser::Small(search) => search.add_row(fill, &mut self.block),
        }
    }

    /// Ends the stream, and returns its last bytes.
    pub(super) fn finish(mut self) -> Vec<u8> {
        match &mut self.parser {
            Parser::Fast(matcher) => matcher.flush(&mut self.block),
            Parser::Small(search) => search.flush(&mut self.block),
        }
        self.block.write(true, &mut self.out, &mut self.pending);
        self.out.extend((self.pending.count > 0).then_some(self.pending.value as u8));
        self.out.extend(self.checksum.finish().to_be_bytes());
        self.out
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn any_rows_inflate_to_themselves() {
        let mut rng = fastrand::Rng::with_seed(3);
        // Around one match, the window, and the most matches that one token repeats.
        for width in [1, 2, 3, 64, 65, 66, 130, 259, 700, 4095, 8191, 8192, 17_000] {
            for compression in [Compression::Fast, Compression::Small].repeat(4) {
                let (stride, longest_run) = (1 + 4 * width, 1 << rng.u32(..16));
                let (bytes, mut rows) = (1 << rng.u32(..=8), Vec::new());
                let mut deflater = Deflater::new(compression, stride);
                while rows.len() < 300_000 {
                    let mut row = vec![rng.u8(..3)];
                    while row.len() < stride {
                        let pixel = [(); 4].map(|()| rng.u32(..bytes) as u8);
                        let length = 4 * rng.usize(1..=longest_run).min(width);
                        let above =
                            rows.len().checked_sub(stride).map(|at| &rows[at + row.len()..]);
                        match above.filter(|_| rng.bool()) {
                            Some(above) => row.extend(above.iter().take(length)),
                            None => row.extend(pixel.iter().cycle().take(length)),
                        }
                    }
                    deflater.add_row(|next| next.extend_from_slice(&row[..stride]));
                    rows.extend_from_slice(&row[..stride]);
                }
                let (stream, mut inflated) = (deflater.finish(), Vec::new());
                flate2::read::ZlibDecoder::new(&stream[..]).read_to_end(&mut inflated).unwrap();
                assert!(
                    inflated == rows,
                    "{compression:?}, {width} px, runs of {longest_run}, {bytes} bytes"
                );
            }
        }
    }
}
