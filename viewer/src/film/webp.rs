//! Animated WebP, which is lossless. The file starts with its own size, so it is held until it is whole.

use std::io::Write;

use anyhow::{Context, Result};

use super::Film;
use super::patch::Patch;
use crate::format;

/// A frame's corner counts in steps of this many pixels.
pub(super) const GRID: i32 = 2;
/// Before the picture's chunk in a still: `RIFF`, a size and `WEBP`.
const HEADER: usize = 12;
const HAS_ALPHA: u8 = 0x10;
const IS_ANIMATED: u8 = 0x02;
const REPLACES: u8 = 0x02;

pub(super) fn write(
    film: &Film<'_>,
    patches: impl Iterator<Item = Result<Patch>>,
    out: &mut dyn Write,
) -> Result<()> {
    let (width, height) = film.size;
    let mut body = b"WEBP".to_vec();
    chunk(
        &mut body,
        b"VP8X",
        &[&[HAS_ALPHA | IS_ANIMATED, 0, 0, 0], &three_bytes(width - 1), &three_bytes(height - 1)],
    )?;
    // A clear background, and how often it plays, where zero is for ever.
    chunk(&mut body, b"ANIM", &[&[0; 4], &u16::from(!film.loops).to_le_bytes()])?;
    let start_of = |number: u32| (1000.0 * f64::from(number) / film.fps).round();
    for (patch, number) in patches.zip(0..) {
        let Patch { area, pixels, is_overlay } = patch?;
        let mut still = Vec::new();
        format::write_webp(pixels.as_flattened(), (area.width(), area.height()), &mut still)?;
        let [x, y] = [area.left, area.top].map(|at| (at / GRID) as u32);
        let milliseconds = (start_of(number + 1) - start_of(number)) as u32;
        let numbers = [x, y, area.width() - 1, area.height() - 1, milliseconds].map(three_bytes);
        let flags = if is_overlay { 0 } else { REPLACES };
        chunk(&mut body, b"ANMF", &[numbers.as_flattened(), &[flags], &still[HEADER..]])?;
    }
    chunk(out, b"RIFF", &[&body])
}

/// Every chunk here has an even size, and so needs no padding.
fn chunk(out: &mut dyn Write, tag: &[u8; 4], parts: &[&[u8]]) -> Result<()> {
    let size = u32::try_from(parts.iter().map(|part| part.len()).sum::<usize>()).ok();
    out.write_all(tag)?;
    out.write_all(&size.context("a WebP holds at most 4 GiB")?.to_le_bytes())?;
    Ok(parts.iter().try_for_each(|part| out.write_all(part))?)
}

fn three_bytes(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.to_le_bytes();
    [low, middle, high]
}
