//! The layouts that pixels are stored in.

use crate::levels::{self, Threshold};
use crate::{Pixel, PixelRect, Premul};

/// How pixels lie in a buffer.
///
/// A format with no alpha holds a colour as it looks over black. In the greys 0 is black, and a byte that has several
/// pixels has the leftmost in its top bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// The bytes red, green, blue and alpha, premultiplied.
    #[default]
    Rgba8,
    /// The bytes blue, green, red and alpha, premultiplied.
    Bgra8,
    /// The bytes red, green, blue and alpha, not premultiplied, as in a PNG.
    StraightRgba8,
    /// A native-endian `u32` of `0x00RRGGBB`, as softbuffer takes it.
    Xrgb,
    /// A native-endian `u16` with red in the top five bits and blue in the bottom five.
    Rgb565,
    /// One byte of alpha.
    A8,
    /// The bytes red, green and blue.
    Rgb888,
    /// RGB565 with its high byte first, as displays on an SPI bus take it.
    Rgb565Be,
    /// One byte of grey.
    Gray8,
    /// Sixteen greys, two pixels to a byte.
    Gray4,
    /// Four greys, four pixels to a byte.
    Gray2,
    /// Black and white, eight pixels to a byte.
    Gray1,
}

impl PixelFormat {
    /// The size of one pixel, rounded up to whole bytes. For a row, use [`row_bytes`](Self::row_bytes).
    pub const fn bytes_per_pixel(self) -> usize {
        self.bits_per_pixel().div_ceil(8)
    }

    /// The size of one pixel.
    pub const fn bits_per_pixel(self) -> usize {
        match self {
            Self::Rgba8 | Self::Bgra8 | Self::StraightRgba8 | Self::Xrgb => 32,
            Self::Rgb888 => 24,
            Self::Rgb565 | Self::Rgb565Be => 16,
            Self::A8 | Self::Gray8 => 8,
            Self::Gray4 => 4,
            Self::Gray2 => 2,
            Self::Gray1 => 1,
        }
    }

    /// The bytes that a row of `width` pixels takes, or `usize::MAX` if that is more.
    pub const fn row_bytes(self, width: u32) -> usize {
        let bytes = (width as u64 * self.bits_per_pixel() as u64).div_ceil(8);
        if bytes > usize::MAX as u64 { usize::MAX } else { bytes as usize }
    }

    /// Writes `colors` to the start of `row`, as far as they fit.
    #[inline(always)]
    pub fn encode(self, colors: impl IntoIterator<Item = Premul>, row: &mut [u8]) {
        let colors = colors.into_iter();
        match self {
            Self::Rgba8 => write(colors.map(Premul::to_rgba8), row),
            Self::Bgra8 => write(colors.map(Premul::to_bgra8), row),
            Self::StraightRgba8 => write(colors.map(Premul::to_straight), row),
            Self::Xrgb => write(colors.map(|color| color.to_xrgb().to_ne_bytes()), row),
            Self::Rgb565 => write(colors.map(|color| color.to_rgb565().to_ne_bytes()), row),
            Self::A8 => write(colors.map(|color| [color.alpha()]), row),
            Self::Rgb888 => {
                write(colors.map(|color| color.to_rgba8()).map(|[r, g, b, _]| [r, g, b]), row)
            }
            Self::Rgb565Be => write(colors.map(|color| color.to_rgb565().to_be_bytes()), row),
            Self::Gray8 | Self::Gray4 | Self::Gray2 | Self::Gray1 => write_gray(
                colors.map(|color| (color, Threshold::HALF)),
                self.bits_per_pixel(),
                0,
                row,
            ),
        }
    }
}

/// A format, and what it needs to know of where a pixel lies.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub format: PixelFormat,
    /// Where the first pixel lies in the picture, if it is dithered.
    dither: Option<Pixel>,
    /// How many bits of a row's first byte belong to earlier pixels.
    skipped_bits: usize,
}

impl Encoding {
    /// `dither` is where the first pixel lies in the picture. A format that loses no tones is not dithered.
    pub fn new(format: PixelFormat, dither: Option<Pixel>) -> Self {
        use PixelFormat::{Gray1, Gray2, Gray4, Gray8, Rgb565, Rgb565Be};
        let loses_tones = matches!(format, Rgb565 | Rgb565Be | Gray8 | Gray4 | Gray2 | Gray1);
        Self { format, dither: dither.filter(|_| loses_tones), skipped_bits: 0 }
    }

    /// Whether it is neither grey nor dithered, so that [`PixelFormat::encode`] is all that it takes.
    pub(crate) fn is_plain(self) -> bool {
        self.dither.is_none()
            && self.format.bits_per_pixel() >= 8
            && self.format != PixelFormat::Gray8
    }

    /// Those of the first row, from its first pixel on.
    pub(crate) fn thresholds(self) -> [Threshold; levels::PERIOD] {
        self.dither.map_or([Threshold::HALF; levels::PERIOD], Threshold::along_row)
    }

    /// How many pixels it takes to fill the first byte, if earlier ones have begun it.
    #[cfg(feature = "alloc")]
    pub(crate) fn lead(self) -> usize {
        (8 - self.skipped_bits) % 8 / self.format.bits_per_pixel()
    }

    /// The part of `rect` whose bytes can be copied from pixels that lie `by` before it.
    pub fn movable(self, rect: PixelRect, by: Pixel) -> PixelRect {
        let per_byte = 8 / self.format.bits_per_pixel().min(8) as i32;
        let period = if self.dither.is_some() { levels::PERIOD as i32 } else { 1 };
        let left = (rect.left + per_byte - 1) & -per_byte;
        let right = rect.right & -per_byte;
        let is_in_step = by.x % per_byte.max(period) == 0 && by.y % period == 0;
        if is_in_step && left < right {
            PixelRect { left, right, ..rect }
        } else {
            PixelRect::EMPTY
        }
    }

    /// Which byte of a row the pixel in column `x` starts in.
    pub fn byte_of(self, x: u32) -> usize {
        (self.skipped_bits + x as usize * self.format.bits_per_pixel()) / 8
    }

    /// That of the pixels from (`x`, `y`) on, for rows that start at [`byte_of(x)`](Self::byte_of).
    #[must_use]
    pub fn at(self, x: u32, y: u32) -> Self {
        let moved = |first: Pixel| Pixel {
            x: first.x.wrapping_add_unsigned(x),
            y: first.y.wrapping_add_unsigned(y),
        };
        Self {
            format: self.format,
            dither: self.dither.map(moved),
            skipped_bits: (self.skipped_bits + (x % 8) as usize * self.format.bits_per_pixel()) % 8,
        }
    }

    /// Writes `colors` to the first row, as far as they fit. The other bits of its bytes stay as they are.
    pub fn encode(self, colors: impl IntoIterator<Item = Premul>, row: &mut [u8]) {
        if self.is_plain() {
            return self.format.encode(colors, row);
        }
        let thresholds = self.thresholds();
        let pixels = colors.into_iter().enumerate();
        let pixels = pixels.map(|(x, color)| (color, thresholds[x % thresholds.len()]));
        let rgb565 = |(color, threshold)| levels::rgb565(color, threshold);
        match self.format {
            PixelFormat::Rgb565 => write(pixels.map(rgb565).map(u16::to_ne_bytes), row),
            PixelFormat::Rgb565Be => write(pixels.map(rgb565).map(u16::to_be_bytes), row),
            gray => write_gray(pixels, gray.bits_per_pixel(), self.skipped_bits, row),
        }
    }
}

#[inline(always)]
fn write<const N: usize>(pixels: impl Iterator<Item = [u8; N]>, row: &mut [u8]) {
    for (bytes, pixel) in row.as_chunks_mut().0.iter_mut().zip(pixels) {
        *bytes = pixel;
    }
}

/// Writes greys of `bits` each, from the bit `start` of `row` on.
#[inline(never)]
fn write_gray(
    pixels: impl Iterator<Item = (Premul, Threshold)>,
    bits: usize,
    start: usize,
    row: &mut [u8],
) {
    let white = u8::MAX >> (8 - bits);
    for ((color, threshold), bit) in pixels.zip((start..).step_by(bits)) {
        let Some(byte) = row.get_mut(bit / 8) else { return };
        let shift = 8 - bits - bit % 8;
        *byte = *byte & !(white << shift) | levels::gray(color, white, threshold) << shift;
    }
}
