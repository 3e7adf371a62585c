//! Rows of RGBA in, a PNG's zlib stream out.
//!
//! The `png` crate's streaming writer spends as long passing bytes along as compressing them, so
//! this feeds the same compressors directly.

use std::io::{self, BufWriter, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::write::ZlibEncoder;

use super::Compression;

const PIXEL: usize = 4;

/// What a row is stored as the difference from. The numbers are the file format's.
#[derive(Clone, Copy)]
enum Filter {
    None = 0,
    Left = 1,
    Paeth = 4,
}

/// Compressed bytes that wait to be written. Writing here cannot fail, which fdeflate relies on.
#[derive(Default)]
pub(super) struct Chunks(Mutex<Vec<u8>>);

impl Chunks {
    /// Hands them to `write` and forgets them.
    pub(super) fn drain<T>(&self, write: impl FnOnce(&[u8]) -> T) -> T {
        let mut bytes = self.lock();
        let result = write(&bytes);
        bytes.clear();
        result
    }

    fn lock(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

enum Stream<'a> {
    /// It writes eight bytes at a time, too few to take a lock for.
    Fast(fdeflate::Compressor<BufWriter<&'a Chunks>>),
    Small(Box<ZlibEncoder<&'a Chunks>>),
}

pub(super) struct Compressor<'a> {
    stream: Stream<'a>,
    /// The last row of the strip before, or zeroes.
    above: Vec<u8>,
    /// A filter's number, and a row as that filter leaves it.
    filtered: Vec<u8>,
}

impl<'a> Compressor<'a> {
    pub(super) fn new(
        compression: Compression,
        stride: usize,
        out: &'a Chunks,
    ) -> io::Result<Self> {
        let stream = match compression {
            Compression::Fast => Stream::Fast(fdeflate::Compressor::new(BufWriter::new(out))?),
            Compression::Small => {
                Stream::Small(Box::new(ZlibEncoder::new(out, flate2::Compression::best())))
            }
        };
        Ok(Self { stream, above: vec![0; stride], filtered: vec![0; 1 + stride] })
    }

    /// Adds whole rows.
    pub(super) fn push(&mut self, strip: &[u8]) -> io::Result<()> {
        let filter = self.best_filter(strip)?;
        self.push_filtered(strip, filter)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        match self.stream {
            Stream::Fast(stream) => stream.finish()?.flush(),
            Stream::Small(stream) => stream.finish().map(drop),
        }
    }

    fn push_filtered(&mut self, strip: &[u8], filter: Filter) -> io::Result<()> {
        let (stride, mut above) = (self.above.len(), &self.above[..]);
        for row in strip.chunks(stride) {
            filter.apply(row, above, &mut self.filtered);
            match &mut self.stream {
                Stream::Fast(stream) => stream.write_data(&self.filtered)?,
                Stream::Small(stream) => stream.write_all(&self.filtered)?,
            }
            above = row;
        }
        self.above.copy_from_slice(&strip[strip.len() - stride..]);
        Ok(())
    }

    /// Tries two filters on a few rows of `strip`. Flat colours do best with the plain one, which is
    /// also the quicker, and gradients and photographs with Paeth's.
    fn best_filter(&self, strip: &[u8]) -> io::Result<Filter> {
        let (compression, plain, sampled_rows, bias) = match self.stream {
            Stream::Fast(_) => (Compression::Fast, Filter::Left, 1, 1.25),
            Stream::Small(_) => (Compression::Small, Filter::None, 16, 1.1),
        };
        let stride = self.above.len();
        let (above, sample) = strip[strip.len() / stride / 2 * stride..].split_at(stride);
        let sample = &sample[..sample.len().min(sampled_rows * stride)];
        let size_with = |filter| -> io::Result<f64> {
            let out = Chunks::default();
            let mut trial = Compressor::new(compression, stride, &out)?;
            trial.above.copy_from_slice(above);
            trial.push_filtered(sample, filter)?;
            trial.finish().map(|()| out.drain(<[u8]>::len) as f64)
        };
        Ok(if sample.is_empty() || size_with(plain)? <= bias * size_with(Filter::Paeth)? {
            plain
        } else {
            Filter::Paeth
        })
    }
}

impl Filter {
    fn apply(self, row: &[u8], above: &[u8], out: &mut [u8]) {
        out[0] = self as u8;
        let (first, rest) = out[1..].split_at_mut(PIXEL);
        first.copy_from_slice(&row[..PIXEL]);
        let with_left = rest.iter_mut().zip(row[PIXEL..].iter().zip(row));
        match self {
            Self::None => with_left.for_each(|(out, (&own, _))| *out = own),
            Self::Left => with_left.for_each(|(out, (own, &left))| *out = own.wrapping_sub(left)),
            Self::Paeth => {
                first.iter_mut().zip(above).for_each(|(out, &up)| *out = out.wrapping_sub(up));
                for ((out, (own, &left)), (&up, &corner)) in
                    with_left.zip(above[PIXEL..].iter().zip(above))
                {
                    *out = own.wrapping_sub(paeth(left, up, corner));
                }
            }
        }
    }
}

/// Whichever of the three is nearest to left + up − corner, and of equals the first.
#[inline(always)]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (from_left, from_up) = (up.abs_diff(corner), left.abs_diff(corner));
    // The two differences add up if they have one sign, and then the corner is never the nearest.
    let from_corner =
        if (up < corner) == (left < corner) { u8::MAX } else { from_left.abs_diff(from_up) };
    if from_left <= from_up.min(from_corner) {
        left
    } else if from_up <= from_corner {
        up
    } else {
        corner
    }
}
