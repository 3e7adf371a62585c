//! Paints whose colour varies: gradients and images.
//!
//! A shader works out each pixel from its own position, never from a neighbour's result, so it
//! does not matter where a span starts.

use alloc::boxed::Box;

use fearless_simd::Simd;
use peniko::Extend;

use super::gradient::{Colors, Gradient, GradientShape, ROWS, Ramp};
use super::image::{Bitmap, Image, Sampling, Squares};
use super::mapping::Mapping;
use super::rows::Rows;
use super::stops::Stops;
use super::stripes::Stripes;
use crate::color::scale;
use crate::raster::simd::aligned::Aligned;
use crate::raster::simd::{Block, Factor, LANES, blend_into, fade, outlined, update};
use crate::{Pixel, PixelRect, Premul};

/// Blocks shaded at a time, which keeps the colours in the first-level cache.
const CHUNK: usize = 128;

/// The memory that shaders work in.
#[derive(Debug)]
pub(crate) struct Scratch {
    chunk: [Block; CHUNK],
    stripes: Stripes,
    squares: [Squares; 16],
    tile: Aligned<u32>,
}

impl Scratch {
    #[cold]
    pub(crate) fn boxed() -> Box<Self> {
        let (stripes, squares, tile) = Default::default();
        Box::new(Self { chunk: [[0; LANES]; CHUNK], stripes, squares, tile })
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
        Self::of_gradient(Gradient::new(shape, mapping, Colors::Ramp(ramp), extend))
    }

    /// A padded gradient that needs no ramp, which is quicker for a small shape.
    pub fn small_gradient(shape: GradientShape, mapping: Mapping, stops: Stops) -> Self {
        Self::of_gradient(Gradient::new(shape, mapping, Colors::Stops(stops), Extend::Pad))
    }

    #[inline(always)]
    fn of_gradient(gradient: Gradient) -> Self {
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
    pub(crate) fn is_opaque(&self) -> bool {
        self.is_opaque
    }

    /// The colours of `window`, if they are an image's own texels.
    #[inline(always)]
    pub(crate) fn texels(&self, window: PixelRect) -> Option<Rows<'_, Premul>> {
        match &self.kind {
            Kind::Image(image) if self.opacity == 255 => image.texels(window),
            _ => None,
        }
    }

    /// Shades all the blocks of a narrow window at once, which spares each row the choice of a loop.
    #[inline(never)]
    pub(crate) fn tile<'a, S: Simd>(
        &self,
        simd: S,
        window: PixelRect,
        Scratch { tile, chunk, squares, .. }: &'a mut Scratch,
    ) -> Rows<'a, u32> {
        let blocks = (window.width() as usize).div_ceil(LANES);
        let corner = Pixel { x: window.left, y: window.top };
        let stride = blocks * LANES;
        let len = stride * window.height() as usize;
        tile.hold(len);
        let colors = tile[..len].as_chunks_mut().0;
        simd.vectorize(
            #[inline(always)]
            || {
                match &self.kind {
                    Kind::Gradient(gradient) => {
                        let mut at = corner;
                        for colors in colors.chunks_mut(ROWS * blocks) {
                            let slots = &mut chunk[..colors.len()];
                            gradient.shade_rows(simd, (at, blocks), colors, slots);
                            at.y += ROWS as i32;
                        }
                    }
                    Kind::Image(image) => {
                        for (colors, y) in colors.chunks_mut(blocks).zip(corner.y..) {
                            shade_image(simd, image, Pixel { y, ..corner }, colors, squares);
                        }
                    }
                }
                if self.opacity != 255 {
                    update(
                        simd,
                        colors,
                        #[inline(always)]
                        |colors| fade(colors, Factor::splat(simd, self.opacity)),
                    );
                }
            },
        );
        Rows { colors: &tile[..len], corner, stride, is_opaque: self.is_opaque }
    }

    /// Readies `scratch` to [`paint`](Self::paint) the blocks that reach `window`.
    pub(crate) fn begin(&self, window: PixelRect, scratch: &mut Scratch) {
        if let Kind::Gradient(gradient) = &self.kind {
            scratch.stripes.begin(gradient, window);
        }
    }

    /// Replaces each block of `pixels`, which start at `at`, by `blend` of its colours and of itself.
    #[inline(always)]
    pub(crate) fn paint<S: Simd>(
        &self,
        simd: S,
        mut at: Pixel,
        (pixels, scratch): (&mut [Block], &mut Scratch),
        blend: impl Fn(S::u32s, S::u32s) -> S::u32s + Copy,
    ) {
        let opacity = self.opacity;
        let blend = {
            #[inline(always)]
            move |colors, behind| match opacity {
                255 => blend(colors, behind),
                _ => blend(fade(colors, Factor::splat(simd, opacity)), behind),
            }
        };
        let Scratch { chunk, stripes, squares, .. } = scratch;
        for pixels in pixels.chunks_mut(CHUNK) {
            let len = pixels.len();
            let colors = match &self.kind {
                Kind::Image(image) => {
                    shade_image(simd, image, at, &mut chunk[..len], squares);
                    Some(&chunk[..])
                }
                Kind::Gradient(gradient) if gradient.is_level() => {
                    let mut color = [[0; LANES]];
                    gradient.shade(simd, gradient.row(at), &mut color, chunk);
                    chunk[..len].fill(color[0]);
                    Some(&chunk[..])
                }
                Kind::Gradient(gradient) => {
                    let colors = stripes.colors(simd, gradient, at, chunk);
                    if colors.is_none() {
                        // Each block is blended as it is looked up.
                        let row = gradient.row(at);
                        let slots = &mut chunk[..len];
                        outlined(
                            simd,
                            #[inline(always)]
                            || gradient.paint(simd, row, (pixels, slots), blend),
                        );
                    }
                    colors
                }
            };
            if let Some(colors) = colors {
                blend_into(simd, (colors, pixels), blend);
            }
            at.x += (CHUNK * LANES) as i32;
        }
    }
}

/// One copy serves every blend.
#[inline(never)]
fn shade_image<S: Simd>(
    simd: S,
    image: &Image,
    at: Pixel,
    colors: &mut [Block],
    squares: &mut [Squares],
) {
    simd.vectorize(
        #[inline(always)]
        || image.shade(simd, at, colors, squares),
    );
}
