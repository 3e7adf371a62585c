//! The chunks of a PNG file, around its compressed rows.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};

use crate::Error;
use crate::error::require;

const METRES_PER_INCH: f64 = 0.0254;

/// A file whose header is written.
pub(super) struct File<'a, W: Write> {
    writer: png::Writer<BufWriter<Valve<'a, W>>>,
}

impl<W: Write> File<'_, W> {
    /// Writes an 8-bit RGBA file around the data that `fill` adds. If that fails, the file gets no end.
    pub(super) fn write(
        out: W,
        (width, height): (u32, u32),
        dpi: Option<f64>,
        fill: impl FnOnce(&mut File<'_, W>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        require(width.min(height) > 0, "a side of a PNG", 0.0, "at least 1")?;
        let is_open = Cell::new(true);
        let out = BufWriter::new(Valve { out, is_open: &is_open });
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        if let Some(dpi) = dpi {
            require((0.1..1e8).contains(&dpi), "the dpi", dpi, "from 0.1 to 100000000")?;
            let per_metre = (dpi / METRES_PER_INCH).round() as u32;
            encoder.set_pixel_dims(Some(png::PixelDimensions {
                xppu: per_metre,
                yppu: per_metre,
                unit: png::Unit::Meter,
            }));
        }
        let mut file = File { writer: encoder.write_header().map_err(io_error)? };
        let _shutter = Shutter(&is_open);
        fill(&mut file)?;
        file.writer.finish().map_err(io_error)
    }

    /// Adds the next bytes of the zlib stream.
    pub(super) fn add_data(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.writer.write_chunk(png::chunk::IDAT, bytes).map_err(io_error)
    }
}

/// Lets bytes through while it is open. The `png` crate's writer adds the closing chunk whenever it
/// is dropped, which would make half a picture look whole.
struct Valve<'a, W> {
    out: W,
    is_open: &'a Cell<bool>,
}

impl<W: Write> Write for Valve<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_open.get() { self.out.write(bytes) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Shuts a valve when it is dropped, which on an error or a panic is before the writer is.
struct Shutter<'a>(&'a Cell<bool>);

impl Drop for Shutter<'_> {
    fn drop(&mut self) {
        self.0.set(false);
    }
}

fn io_error(error: png::EncodingError) -> Error {
    match error {
        png::EncodingError::IoError(error) => error.into(),
        other => io::Error::other(other).into(),
    }
}
