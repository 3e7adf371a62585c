//! `render --gray`: a PNG of few greys, whose rows are packed as a display's are.

use std::io::Write;

use anyhow::Result;
use png::BitDepth;
use runslice::{Backend, PixelFormat, Target};

use crate::args::{Conversion, GrayBits};
use crate::frame::Framed;
use crate::png_file::{self, io_error};

pub(crate) fn write(
    bits: GrayBits,
    backend: &mut dyn Backend,
    &Framed { ref scene, view, width, height, .. }: &Framed,
    args: &Conversion,
    out: &mut dyn Write,
) -> Result<()> {
    let (format, depth) = match bits {
        GrayBits::One => (PixelFormat::Gray1, BitDepth::One),
        GrayBits::Two => (PixelFormat::Gray2, BitDepth::Two),
        GrayBits::Four => (PixelFormat::Gray4, BitDepth::Four),
        GrayBits::Eight => (PixelFormat::Gray8, BitDepth::Eight),
    };
    let stride = format.row_bytes(width);
    let mut rows = vec![0; stride * height as usize];
    let target = Target::new(&mut rows, width, height, stride, format)?;
    backend.draw(scene, &view, &mut if args.dither { target.dithered() } else { target })?;

    let mut file = Vec::new();
    let mut encoder = png_file::encoder(&mut file, (width, height), args);
    encoder.set_color(png::ColorType::Grayscale);
    encoder.set_depth(depth);
    let mut writer = encoder.write_header().map_err(io_error)?;
    writer.write_image_data(&rows).map_err(io_error)?;
    writer.finish().map_err(io_error)?;
    out.write_all(&file)?;
    Ok(out.flush()?)
}
