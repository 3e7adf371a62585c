//! The kinds of file that `render` writes, and the encoders of those that are not streamed.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageError, RgbaImage};
use runslice::Color;

use crate::args::{GrayBits, has_ending};

const DEFAULT_QUALITY: u8 = 90;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Png,
    GrayPng(GrayBits),
    Jpeg,
    WebP,
    Gif,
    Vector(Vector),
}

/// The formats that hold the drawing itself.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vector {
    Svg,
    GzippedSvg,
    Pdf,
}

impl Format {
    /// The one that a file's extension names, in upper or lower case.
    pub(crate) fn named_by(path: &Path) -> Option<Self> {
        let endings: [(_, &[_]); _] = [
            (Self::Png, &["png"]),
            (Self::Jpeg, &["jpg", "jpeg"]),
            (Self::WebP, &["webp"]),
            (Self::Gif, &["gif"]),
            (Self::Vector(Vector::Svg), &["svg"]),
            (Self::Vector(Vector::GzippedSvg), &["svgz"]),
            (Self::Vector(Vector::Pdf), &["pdf"]),
        ];
        endings.into_iter().find(|(_, endings)| has_ending(path, endings)).map(|(format, _)| format)
    }

    /// The one that is written to `path`.
    pub(crate) fn of(path: &Path) -> Self {
        Self::named_by(path).unwrap_or(Self::Png)
    }

    /// Refuses a size that the format, or its usual library, would not take.
    pub(crate) fn check_size(self, width: u32, height: u32) -> Result<()> {
        let (name, most) = match self {
            Self::Png | Self::GrayPng(_) | Self::Vector(_) => return Ok(()),
            Self::Jpeg => ("JPEG", 65_500),
            Self::WebP => ("WebP", 16_383),
            Self::Gif => ("GIF", 65_535),
        };
        ensure!(
            width.max(height) <= most,
            "a picture of {width} x {height} pixels is past {name}'s limit of {most} a side; scale it with --width, or write a PNG"
        );
        Ok(())
    }

    /// What to draw on, given the background that was asked for. JPEG and greys have no alpha and GIF none for
    /// smooth edges, so there that lies over white.
    pub(crate) fn background(self, wanted: Color) -> Color {
        let [red, green, blue, alpha] = wanted.components;
        let over_white = |channel: f32| channel * alpha + (1.0 - alpha);
        match self {
            Self::Jpeg | Self::Gif | Self::GrayPng(_) => {
                Color::new([over_white(red), over_white(green), over_white(blue), 1.0])
            }
            Self::Png | Self::WebP | Self::Vector(_) => wanted,
        }
    }
}

/// Writes opaque pixels as a baseline JPEG.
pub(crate) fn write_jpeg(
    pixels: &RgbaImage,
    quality: Option<u8>,
    dpi: Option<f64>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let mut encoder = JpegEncoder::new_with_quality(&mut out, quality.unwrap_or(DEFAULT_QUALITY));
    if let Some(dpi) = dpi.and_then(|dpi| u16::try_from(dpi.round() as u32).ok()) {
        encoder.set_pixel_density(PixelDensity::dpi(dpi));
    }
    encoder.encode_image(pixels).map_err(io_error)?;
    out.flush()
}

/// Writes pixels with straight alpha as a lossless WebP.
pub(crate) fn write_webp(
    pixels: &[u8],
    (width, height): (u32, u32),
    out: &mut dyn Write,
) -> io::Result<()> {
    WebPEncoder::new_lossless(&mut *out)
        .encode(pixels, width, height, ExtendedColorType::Rgba8)
        .map_err(io_error)?;
    out.flush()
}

fn io_error(error: ImageError) -> io::Error {
    match error {
        ImageError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
