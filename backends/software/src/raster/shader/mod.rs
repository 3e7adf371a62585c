//! Paints whose colour varies: gradients and images.
//!
//! A shader works out each pixel from its own position, never from a neighbour's result, so it
//! does not matter where a span starts.

mod gradient;
mod image;

use alloc::sync::Arc;

use fearless_simd::Simd;
use peniko::Extend;

pub use self::gradient::GradientShape;
pub use self::image::{Bitmap, Sampling};
use self::{gradient::Gradient, image::Image};
use super::band::outlined;
use super::wide::{Block, Factor, fade, load};
use crate::color::scale;
use crate::{Pixel, Premul};

/// Blocks shaded at a time, which keeps the colours in the first-level cache.
pub(super) const CHUNK: usize = 128;

/// An affine map from pixels to a shader's own space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapping {
    /// The pixel that the map is measured from. Gradients work in `f32`, so choose one near the
    /// place where their colour changes.
    pub origin: Pixel,
    /// Where the centre of that pixel lands.
    pub start: [f64; 2],
    /// What one pixel to the right adds.
    pub right: [f64; 2],
    /// What one pixel down adds.
    pub down: [f64; 2],
}

/// A gradient or an image, ready to paint with.
#[derive(Clone, Debug)]
pub struct Shader {
    kind: Kind,
    opacity: u8,
    is_opaque: bool,
}

#[derive(Clone, Debug)]
enum Kind {
    Gradient(Gradient),
    Image(Image),
}

impl Shader {
    /// A gradient whose `ramp` holds the colours at even steps from t = 0 to t = 1.
    pub fn gradient(
        shape: GradientShape,
        mapping: Mapping,
        ramp: Arc<[Premul]>,
        extend: Extend,
    ) -> Self {
        let all_alpha = ramp.iter().fold(u32::MAX, |all, color| all & color.0) >> 24;
        let is_opaque = all_alpha == 255 && !ramp.is_empty() && shape.covers_plane();
        Self {
            kind: Kind::Gradient(Gradient::new(shape, mapping, ramp, extend)),
            opacity: 255,
            is_opaque,
        }
    }

    /// An image whose texel (i, j) covers [i, i+1) × [j, j+1) of the mapped space.
    pub fn image(bitmap: Bitmap, mapping: Mapping, sampling: Sampling, extend: Extend) -> Self {
        let is_opaque = bitmap.is_opaque();
        Self {
            kind: Kind::Image(Image::new(bitmap, mapping, sampling, extend)),
            opacity: 255,
            is_opaque,
        }
    }

    /// The same colours, faded to `opacity` / 255.
    #[must_use]
    pub fn faded(self, opacity: u8) -> Self {
        let opacity = scale(self.opacity, opacity);
        Self { opacity, is_opaque: self.is_opaque && opacity == 255, ..self }
    }

    #[inline(always)]
    pub(super) fn is_opaque(&self) -> bool {
        self.is_opaque
    }

    /// Writes the colours of the pixels from `at` rightward.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(&self, simd: S, at: Pixel, colors: &mut [Block]) {
        match &self.kind {
            Kind::Gradient(gradient) => outlined(
                simd,
                #[inline(always)]
                || gradient.shade(simd, at, colors),
            ),
            Kind::Image(image) => outlined(
                simd,
                #[inline(always)]
                || image.shade(simd, at, colors),
            ),
        }
        if self.opacity < 255 {
            for block in colors {
                *block = *fade(load(simd, block), Factor::splat(simd, self.opacity));
            }
        }
    }
}
