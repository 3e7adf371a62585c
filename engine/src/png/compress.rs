//! Rows of RGBA in, a PNG's zlib stream out. The stream does not depend on how they come in strips.

use super::Compression;
use super::deflate::Deflater;
use super::filter::Filter;

/// A guessed filter serves this many rows.
const ROWS_PER_GUESS: usize = 8;

pub(super) struct Compressor {
    stream: Deflater,
    /// The last row of the strip before, or zeroes.
    above: Vec<u8>,
    guess: Filter,
    /// How many rows have taken a guessed filter.
    guessed: usize,
}

impl Compressor {
    pub(super) fn new(compression: Compression, stride: usize) -> Self {
        let stream = Deflater::new(compression, 1 + stride);
        Self { stream, above: vec![0; stride], guess: Filter::None, guessed: 0 }
    }

    /// Adds whole rows.
    pub(super) fn push(&mut self, strip: &[u8]) {
        let rows = strip.chunks(self.above.len());
        for (row, above) in rows.clone().zip(std::iter::once(&self.above[..]).chain(rows)) {
            let filter = Filter::for_repeat(row, above).unwrap_or_else(|| {
                if self.guessed.is_multiple_of(ROWS_PER_GUESS) {
                    self.guess = Filter::guess(row, above);
                }
                self.guessed += 1;
                self.guess
            });
            self.stream.add_row(|out| filter.apply(row, above, out));
        }
        let last = strip.len() - self.above.len();
        self.above.copy_from_slice(&strip[last..]);
    }

    /// The bytes that are ready. Whoever has stored them removes them.
    pub(super) fn output(&mut self) -> &mut Vec<u8> {
        &mut self.stream.out
    }

    /// Ends the stream, and returns its last bytes.
    pub(super) fn finish(self) -> Vec<u8> {
        self.stream.finish()
    }
}
