//! Rows of RGBA in, a PNG's zlib stream out.

use super::Compression;
use super::deflate::Deflater;
use super::filter::Filter;

/// A guessed filter serves this many rows.
const ROWS_PER_GUESS: usize = 8;
/// Filters are tried on this many rows at a time.
const ROWS_PER_TRIAL: usize = 64;

pub(super) struct Compressor {
    compression: Compression,
    stream: Deflater,
    /// The last row of the strip before, or zeroes.
    above: Vec<u8>,
    /// How many rows it has had.
    rows: usize,
    guesser: Guesser,
}

/// Picks the filters of the rows of one trial.
#[derive(Default)]
struct Guesser {
    guess: Filter,
    /// How many rows have had a guessed filter.
    guessed: usize,
}

impl Compressor {
    pub(super) fn new(compression: Compression, stride: usize) -> Self {
        Self {
            compression,
            stream: Deflater::new(compression, 1 + stride),
            above: vec![0; stride],
            rows: 0,
            guesser: Guesser::default(),
        }
    }

    /// Adds a strip, which is a whole number of trials or lies within one.
    pub(super) fn push(&mut self, strip: &[u8]) {
        let stride = self.above.len();
        for rows in strip.chunks(stride.saturating_mul(ROWS_PER_TRIAL)) {
            let for_smooth = match self.compression {
                Compression::Fast => Filter::Paeth,
                Compression::Small => best_for_smooth(rows, &self.above),
            };
            if self.rows.is_multiple_of(ROWS_PER_TRIAL) {
                self.guesser = Guesser::default();
            }
            self.guesser.add_rows(rows, &self.above, for_smooth, &mut self.stream);
            self.rows += rows.len() / stride;
            self.above.copy_from_slice(&rows[rows.len() - stride..]);
        }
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

impl Guesser {
    /// Adds `rows`, with the filter `for_smooth` on those that seem to need one.
    fn add_rows(&mut self, rows: &[u8], above: &[u8], for_smooth: Filter, stream: &mut Deflater) {
        let rows = rows.chunks(above.len());
        for (row, above) in rows.clone().zip(std::iter::once(above).chain(rows)) {
            let filter = Filter::for_repeat(row, above).unwrap_or_else(|| {
                if self.guessed.is_multiple_of(ROWS_PER_GUESS) {
                    self.guess = Filter::guess(row, above, for_smooth);
                }
                self.guessed += 1;
                self.guess
            });
            stream.add_row(|out| filter.apply(row, above, out));
        }
    }
}

/// Tries each filter with the fast compression, which takes little time beside the search.
fn best_for_smooth(rows: &[u8], above: &[u8]) -> Filter {
    let size_with = |&filter: &Filter| {
        let mut trial = Deflater::new(Compression::Fast, 1 + above.len());
        Guesser::default().add_rows(rows, above, filter, &mut trial);
        trial.finish().len()
    };
    [Filter::None, Filter::Paeth, Filter::Up]
        .into_iter()
        .min_by_key(size_with)
        .unwrap_or(Filter::None)
}
