//! Rounds a colour to few levels: to the nearest, or by an ordered dither.

use crate::{Pixel, Premul};

/// The dither's pattern repeats after this many pixels, on both axes.
pub(crate) const PERIOD: usize = 8;

/// What is added to a value before it is rounded down, in 128ths of a level. It is never 0 or a whole level, so
/// a value that is a level stays that.
#[derive(Clone, Copy)]
pub(crate) struct Threshold(u32);

impl Threshold {
    const PARTS: u32 = 128;
    pub(crate) const HALF: Self = Self(Self::PARTS / 2);

    /// Those of Bayer's matrix, from a pixel of the picture to the right.
    pub(crate) fn along_row(first: Pixel) -> [Self; PERIOD] {
        core::array::from_fn(|step| {
            let (x, y) = (first.x.wrapping_add(step as i32), first.y);
            // The lowest bits of the place are the highest of the rank, so near ranks lie far apart.
            let digit = |bit: i32| ((x ^ y) >> bit & 1) << 1 | y >> bit & 1;
            let rank = digit(0) << 4 | digit(1) << 2 | digit(2);
            Self(2 * rank as u32 + 1)
        })
    }

    /// `value`, which is at most `FULL`, a multiple of 255, as a level from 0 to `top`.
    #[inline(always)]
    fn level<const FULL: u32>(self, value: u32, top: u8) -> u8 {
        // In 255ths of a level it fits in 16 bits, in which vectors can divide.
        let fine =
            (value * u32::from(top) * Self::PARTS + self.0 * FULL) / (Self::PARTS * FULL / 255);
        (fine as u16 / 255) as u8
    }
}

/// The luma of Rec. 709, as a level from 0 to `white`.
#[inline(always)]
pub(crate) fn gray(color: Premul, white: u8, threshold: Threshold) -> u8 {
    let [r, g, b, _] = channels(color);
    threshold.level::<{ 255 * 256 }>(54 * r + 183 * g + 19 * b, white)
}

#[inline(always)]
pub(crate) fn rgb565(color: Premul, threshold: Threshold) -> u16 {
    let [r, g, b, _] = channels(color);
    let level = |value: u32, top: u8| u16::from(threshold.level::<255>(value, top));
    level(r, 31) << 11 | level(g, 63) << 5 | level(b, 31)
}

/// Red, green, blue and alpha, by shifts that a loop can do in vectors.
#[inline(always)]
fn channels(color: Premul) -> [u32; 4] {
    let all = u32::from_le_bytes(color.to_rgba8());
    [all & 255, all >> 8 & 255, all >> 16 & 255, all >> 24]
}
