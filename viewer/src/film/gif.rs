//! GIF, with a palette for each frame.

use std::io::{self, Write};
use std::mem::ManuallyDrop;

use anyhow::Result;
use gif::{DisposalMethod, EncodingError, Frame, Repeat};

use super::patch::Patch;
use super::{Film, palette};

/// Browsers show a frame that is shorter than two hundredths of a second for ten.
pub(super) const MOST_FPS: f64 = 50.0;

/// The frames are opaque.
pub(super) fn write(
    film: &Film<'_>,
    patches: impl Iterator<Item = Result<Patch>>,
    out: &mut dyn Write,
) -> Result<()> {
    let (width, height) = (film.size.0 as u16, film.size.1 as u16);
    // Dropping it would end the file as a whole one ends, after a failure too.
    let mut encoder =
        ManuallyDrop::new(gif::Encoder::new(out, width, height, &[]).map_err(io_error)?);
    if film.loops {
        encoder.set_repeat(Repeat::Infinite).map_err(io_error)?;
    }
    // Delays are whole hundredths. Rounding the starts keeps their errors from adding up.
    let start_of = |number: u32| (100.0 * f64::from(number) / film.fps).round();
    for (patch, number) in patches.zip(0..) {
        let Patch { area, pixels, is_overlay } = patch?;
        let (colors, indices) = palette::quantize(&pixels);
        let frame = Frame {
            delay: (start_of(number + 1) - start_of(number)) as u16,
            dispose: DisposalMethod::Keep,
            transparent: is_overlay.then_some(palette::TRANSPARENT),
            left: area.left as u16,
            top: area.top as u16,
            width: area.width() as u16,
            height: area.height() as u16,
            palette: Some(colors.into_flattened()),
            buffer: indices.into(),
            ..Frame::default()
        };
        encoder.write_frame(&frame).map_err(io_error)?;
    }
    Ok(ManuallyDrop::into_inner(encoder).into_inner().map(drop).map_err(io_error)?)
}

fn io_error(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
