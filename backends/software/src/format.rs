//! The layouts that pixels are stored in.

use crate::Premul;

/// How pixels lie in a buffer.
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
}

impl PixelFormat {
    /// The size of one pixel.
    pub const fn bytes_per_pixel(self) -> usize {
        match self {
            Self::Rgba8 | Self::Bgra8 | Self::StraightRgba8 | Self::Xrgb => 4,
            Self::Rgb565 => 2,
            Self::A8 => 1,
        }
    }

    /// Writes `colors` to the start of `row`, as far as they fit.
    #[inline(always)]
    pub fn encode(self, colors: impl IntoIterator<Item = Premul>, row: &mut [u8]) {
        #[inline(always)]
        fn write<const N: usize>(pixels: impl Iterator<Item = [u8; N]>, row: &mut [u8]) {
            for (bytes, pixel) in row.as_chunks_mut().0.iter_mut().zip(pixels) {
                *bytes = pixel;
            }
        }
        let colors = colors.into_iter();
        match self {
            Self::Rgba8 => write(colors.map(Premul::to_rgba8), row),
            Self::Bgra8 => write(colors.map(Premul::to_bgra8), row),
            Self::StraightRgba8 => write(colors.map(Premul::to_straight), row),
            Self::Xrgb => write(colors.map(|color| color.to_xrgb().to_ne_bytes()), row),
            Self::Rgb565 => write(colors.map(|color| color.to_rgb565().to_ne_bytes()), row),
            Self::A8 => write(colors.map(|color| [color.alpha()]), row),
        }
    }
}
