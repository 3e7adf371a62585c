//! Animated PNG.

use std::io::Write;
use std::mem::ManuallyDrop;

use anyhow::Result;
use png::BlendOp;

use super::Film;
use super::patch::Patch;
use crate::png_file::{self, io_error};

pub(super) fn write(
    film: &Film<'_>,
    patches: impl Iterator<Item = Result<Patch>>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut encoder = png_file::encoder(out, film.size, film.args);
    encoder.set_color(png::ColorType::Rgba);
    let (seconds, frames) = delay(film.fps);
    encoder.set_animated(film.count, (!film.loops).into()).map_err(io_error)?;
    encoder.set_frame_delay(seconds, frames).map_err(io_error)?;
    // Dropping it would end the file as a whole one ends, after a failure too.
    let mut writer = ManuallyDrop::new(encoder.write_header().map_err(io_error)?);
    for patch in patches {
        add(&mut writer, &patch?).map_err(io_error)?;
    }
    Ok(ManuallyDrop::into_inner(writer).finish().map_err(io_error)?)
}

fn add(
    writer: &mut png::Writer<impl Write>,
    Patch { area, pixels, is_overlay }: &Patch,
) -> Result<(), png::EncodingError> {
    writer.reset_frame_position()?;
    writer.set_frame_dimension(area.width(), area.height())?;
    writer.set_frame_position(area.left as u32, area.top as u32)?;
    writer.set_blend_op(if *is_overlay { BlendOp::Over } else { BlendOp::Source })?;
    writer.write_image_data(pixels.as_flattened())
}

/// The fraction with a power of ten above the line that comes nearest to `1 / fps`.
fn delay(fps: f64) -> (u16, u16) {
    let fits = |&seconds: &f64| seconds * fps <= u16::MAX.into();
    let error = |seconds: &f64| ((seconds * fps).round() / seconds - fps).abs();
    let scales = [1.0, 10.0, 100.0, 1000.0, 10_000.0].into_iter().filter(fits);
    let seconds = scales.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(1.0);
    (seconds as u16, (seconds * fps).round() as u16)
}
