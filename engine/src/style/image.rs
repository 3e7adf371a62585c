//! Raster images, and the smaller copies that keep them from shimmering.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::Affine;
use peniko::Extend;
use runslice_software::Premul;
use runslice_software::raster::{Bitmap, Sampling};

use crate::Error;

/// Immutable pixels. Cloning shares them.
///
/// ```
/// use runslice::{Image, Shape};
///
/// let red_and_blue = Image::from_rgba(&[255, 0, 0, 255, 0, 0, 255, 255], 2, 1)?;
/// let node = Shape::image(red_and_blue);
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Image(Arc<Levels>);

#[derive(Debug)]
struct Levels {
    full: Bitmap,
    /// By how many times the width and the height are halved.
    reduced: Mutex<HashMap<[u32; 2], Bitmap>>,
    jpeg: Option<Jpeg>,
}

/// The JPEG file that an [`Image`] was decoded from, for saving it again with no loss.
#[derive(Debug)]
#[non_exhaustive]
pub struct Jpeg {
    /// All of it.
    pub file: Box<[u8]>,
    /// From the pixels as it stores them to those of the image: the turn that its EXIF asks for.
    pub orientation: Affine,
    /// The ICC profile by which its colours were converted, unless they are those of sRGB.
    pub profile: Option<Box<[u8]>>,
}

impl Image {
    /// An image of red, green, blue and alpha bytes that are not premultiplied, row by row.
    pub fn from_rgba(bytes: &[u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::from_pixels(
            bytes.as_chunks().0.iter().map(|&pixel| Premul::from_straight(pixel)),
            width,
            height,
        )
    }

    /// An image of premultiplied pixels, row by row.
    pub fn from_pixels(
        pixels: impl IntoIterator<Item = Premul>,
        width: u32,
        height: u32,
    ) -> Result<Self, Error> {
        Self::new(pixels.into_iter().collect(), width, height, None)
    }

    fn new(
        pixels: Arc<[Premul]>,
        width: u32,
        height: u32,
        jpeg: Option<Jpeg>,
    ) -> Result<Self, Error> {
        let count = pixels.len();
        let full = Bitmap::new(pixels, width, height).ok_or_else(|| {
            Error::invalid_buffer(format!(
                "{count} pixels do not make an image of {width} x {height}"
            ))
        })?;
        Ok(Self(Arc::new(Levels { full, reduced: Mutex::default(), jpeg })))
    }

    /// Decodes a PNG, JPEG, GIF, WebP or BMP file, turned as its EXIF says; of an animation, the first frame.
    /// Its colours are converted to sRGB if it has a colour profile or a gamma.
    #[cfg(feature = "images")]
    pub fn decode(file: &[u8], limits: &crate::Limits) -> Result<Self, Error> {
        use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

        let reader = ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
        let is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
        let mut decoder = reader.into_decoder().map_err(Error::malformed)?;
        let (width, height) = decoder.dimensions();
        limits.check(crate::Limit::ImagePixels, u64::from(width) * u64::from(height))?;
        let orientation =
            decoder.orientation().unwrap_or(image::metadata::Orientation::NoTransforms);
        let icc = decoder.icc_profile().ok().flatten();
        let mut image = DynamicImage::from_decoder(decoder).map_err(Error::malformed)?;
        image.apply_orientation(orientation);
        let mut pixels = image.into_rgba8();
        let conversion = super::color_profile::Conversion::of(file, icc.as_deref());
        if let Some(conversion) = &conversion {
            conversion.apply(pixels.as_chunks_mut().0);
        }
        let jpeg = is_jpeg.then(|| Jpeg {
            file: file.into(),
            orientation: exif_transform(orientation.to_exif(), width.into(), height.into()),
            profile: conversion.and(icc).map(Into::into),
        });
        let texels = pixels.as_chunks().0.iter().map(|&pixel| Premul::from_straight(pixel));
        Self::new(texels.collect(), pixels.width(), pixels.height(), jpeg)
    }

    /// The file that it was decoded from, if that is a JPEG.
    pub fn jpeg(&self) -> Option<&Jpeg> {
        self.0.jpeg.as_ref()
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.0.full.width()
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.0.full.height()
    }

    /// The pixels, row by row.
    pub fn pixels(&self) -> &[Premul] {
        self.0.full.texels()
    }

    /// The same for all clones of an image, and for no other image while one of them lives.
    #[inline]
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The copy to sample where a screen pixel spans `texels` columns and rows of the image.
    pub(crate) fn level(&self, texels: [f64; 2]) -> Bitmap {
        let sides = [self.width(), self.height()];
        // Below 2 the filters still read every texel. Above, aim for one texel a pixel.
        let halvings = [0, 1].map(|axis| match texels[axis] {
            span if span > 2.0 => {
                (span.log2().round() as u32).min(sides[axis].next_power_of_two().ilog2())
            }
            _ => 0,
        });
        if halvings == [0, 0] {
            return self.0.full.clone();
        }
        let mut reduced = self.0.reduced.lock().unwrap_or_else(PoisonError::into_inner);
        let [width, height] = [0, 1].map(|axis| sides[axis].div_ceil(1 << halvings[axis].min(31)));
        reduced.entry(halvings).or_insert_with(|| shrink(&self.0.full, width, height)).clone()
    }
}

/// The transform that an EXIF orientation stands for, on stored pixels of this size.
#[cfg(feature = "images")]
fn exif_transform(orientation: u8, width: f64, height: f64) -> Affine {
    Affine::new(match orientation {
        2 => [-1.0, 0.0, 0.0, 1.0, width, 0.0],
        3 => [-1.0, 0.0, 0.0, -1.0, width, height],
        4 => [1.0, 0.0, 0.0, -1.0, 0.0, height],
        5 => [0.0, 1.0, 1.0, 0.0, 0.0, 0.0],
        6 => [0.0, 1.0, -1.0, 0.0, height, 0.0],
        7 => [0.0, -1.0, -1.0, 0.0, height, width],
        8 => [0.0, -1.0, 1.0, 0.0, 0.0, width],
        _ => [1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
    })
}

/// Each new texel is the mean of the area that it covers.
fn shrink(source: &Bitmap, width: u32, height: u32) -> Bitmap {
    /// The old texels under a new one, and each one's share of it.
    fn under(index: u32, old: u32, new: u32) -> impl Iterator<Item = (usize, f32)> {
        let (index, old, new) = (u64::from(index), u64::from(old), u64::from(new));
        let (start, end) = (index * old, (index + 1) * old);
        (start / new..end.div_ceil(new)).map(move |at| {
            (at as usize, (end.min((at + 1) * new) - start.max(at * new)) as f32 / old as f32)
        })
    }
    let add = |sum: [f32; 4], value: [f32; 4], share: f32| {
        [0, 1, 2, 3].map(|c| sum[c] + value[c] * share)
    };
    let stride = source.width() as usize;
    let (mut sums, mut texels) =
        (vec![[0.0; 4]; stride], Vec::with_capacity(width as usize * height as usize));
    for y in 0..height {
        sums.fill([0.0; 4]);
        for (row, share) in under(y, source.height(), height) {
            for (sum, texel) in sums.iter_mut().zip(&source.texels()[row * stride..]) {
                *sum = add(*sum, texel.to_rgba8().map(f32::from), share);
            }
        }
        texels.extend((0..width).map(|x| {
            let mean = under(x, source.width(), width)
                .fold([0.5; 4], |sum, (at, share)| add(sum, sums[at], share));
            Premul::from_rgba8(mean.map(|channel| channel as u8))
        }));
    }
    Bitmap::new(texels.into(), width, height).unwrap_or_else(|| source.clone())
}

/// An image as a paint. Its pixel (i, j) covers [i, i+1) × [j, j+1) before the transform.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImagePaint {
    /// The pixels.
    pub image: Image,
    /// From the image's coordinates to the shape's.
    pub transform: Affine,
    /// How it is read between pixels. All but `Nearest` average it when it is drawn small.
    pub sampling: Sampling,
    /// What lies beyond its sides.
    pub extend: Extend,
}

impl ImagePaint {
    /// `image` at its own size, sampled bilinearly and padded.
    pub fn new(image: Image) -> Self {
        Self {
            image,
            transform: Affine::IDENTITY,
            sampling: Sampling::Bilinear,
            extend: Extend::Pad,
        }
    }

    /// Sets the transform.
    #[must_use]
    pub fn transform(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// Sets the sampling.
    #[must_use]
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Sets what lies beyond the sides.
    #[must_use]
    pub fn extend(self, extend: Extend) -> Self {
        Self { extend, ..self }
    }
}
