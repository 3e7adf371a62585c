//! The start of a PNG that the `png` crate compresses: a film, or a grey picture.

use std::io::{self, Write};

use png::Compression;

use crate::args;

const METRES_PER_INCH: f64 = 0.0254;

/// One for sRGB, with the compression and the physical size that the flags ask for.
pub(crate) fn encoder<W: Write>(
    out: W,
    (width, height): (u32, u32),
    args: &args::Conversion,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(match args.compression {
        args::Compression::Fast => Compression::Balanced,
        args::Compression::Small => Compression::High,
    });
    encoder.set_pixel_dims(args.reading.dpi.map(|dpi| {
        let per_metre = (dpi / METRES_PER_INCH).round() as u32;
        png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
    }));
    encoder
}

pub(crate) fn io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
