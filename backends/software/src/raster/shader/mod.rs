//! Paints whose colour varies: gradients and images.
//!
//! A shader works out each pixel from its own position, never from a neighbour's result, so it
//! does not matter where a span starts.

mod gradient;
mod image;
mod stripes;

use fearless_simd::{Simd, u32x8};
use peniko::Extend;

pub use self::gradient::{GradientShape, Ramp};
pub use self::image::{Bitmap, Sampling};
use self::{gradient::Gradient, image::Image, stripes::Stripes};
use super::list::CANVAS;
use super::wide::{Block, Factor, LANES, fade, load, outlined};
use crate::color::scale;
use crate::{Pixel, PixelRect};

/// Blocks shaded at a time, which keeps the colours in the first-level cache.
const CHUNK: usize = 128;

/// The memory that shaders work in.
#[derive(Debug)]
pub(super) struct Scratch {
    chunk: [Block; CHUNK],
    stripes: Stripes,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { chunk: [[0; LANES]; CHUNK], stripes: Stripes::default() }
    }
}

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

impl Mapping {
    /// The same map from the nearest pixel of the canvas, which keeps distances from it small.
    fn measured_on_canvas(self) -> Self {
        let Pixel { x, y } = self.origin;
        let origin =
            Pixel { x: x.clamp(CANVAS.left, CANVAS.right), y: y.clamp(CANVAS.top, CANVAS.bottom) };
        let (dx, dy) = (f64::from(origin.x - x), f64::from(origin.y - y));
        let start =
            [0, 1].map(|axis| self.start[axis] + dx * self.right[axis] + dy * self.down[axis]);
        Self { origin, start, ..self }
    }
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
    /// A gradient, in whose own space `shape` is given.
    pub fn gradient(shape: GradientShape, mapping: Mapping, ramp: Ramp, extend: Extend) -> Self {
        let gradient = Gradient::new(shape, mapping, ramp, extend);
        Self { is_opaque: gradient.is_opaque(), kind: Kind::Gradient(gradient), opacity: 255 }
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

    /// Readies `scratch` to [`paint`](Self::paint) the blocks that reach `window`.
    pub(super) fn begin(&self, window: PixelRect, scratch: &mut Scratch) {
        if let Kind::Gradient(gradient) = &self.kind {
            scratch.stripes.begin(gradient, window);
        }
    }

    /// Replaces each block of `pixels`, which start at `at`, by `blend` of its colours and of itself.
    #[inline(always)]
    pub(super) fn paint<S: Simd>(
        &self,
        simd: S,
        mut at: Pixel,
        (pixels, scratch): (&mut [Block], &mut Scratch),
        blend: impl Fn(u32x8<S>, u32x8<S>) -> u32x8<S> + Copy,
    ) {
        let opacity = self.opacity;
        let blend = {
            #[inline(always)]
            move |colors, behind| match opacity {
                255 => blend(colors, behind),
                _ => blend(fade(colors, Factor::splat(simd, opacity)), behind),
            }
        };
        let Scratch { chunk, stripes } = scratch;
        for pixels in pixels.chunks_mut(CHUNK) {
            let len = pixels.len();
            let colors = match &self.kind {
                Kind::Image(image) => {
                    shade_image(simd, image, at, &mut chunk[..len]);
                    &chunk[..]
                }
                Kind::Gradient(gradient) if gradient.is_level() => {
                    let mut color = [[0; LANES]];
                    gradient.shade(simd, gradient.row(at), &mut color, chunk);
                    chunk[..len].fill(color[0]);
                    &chunk[..]
                }
                Kind::Gradient(gradient) => match stripes.colors(simd, gradient, at, chunk) {
                    Some(colors) => colors,
                    // Blending each block as it is looked up leaves nothing for the loop below.
                    None => {
                        let (row, slots) = (gradient.row(at), &mut chunk[..len]);
                        outlined(
                            simd,
                            #[inline(always)]
                            || gradient.paint(simd, row, (pixels, slots), blend),
                        );
                        &[]
                    }
                },
            };
            for (block, colors) in pixels.iter_mut().zip(colors) {
                *block = *blend(load(simd, colors), load(simd, block));
            }
            at.x += (CHUNK * LANES) as i32;
        }
    }
}

/// One copy serves every blend.
#[inline(never)]
fn shade_image<S: Simd>(simd: S, image: &Image, at: Pixel, colors: &mut [Block]) {
    simd.vectorize(
        #[inline(always)]
        || image.shade(simd, at, colors),
    );
}
