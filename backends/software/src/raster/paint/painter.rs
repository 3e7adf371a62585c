//! What happens to pixels once their coverage is known.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::color::scale;
use crate::raster::composite::layer::Layer;
use crate::raster::paint::rows::Rows;
use crate::raster::paint::shader::{Scratch, Shader};
use crate::raster::simd::{
    Block, Factor, LANES, Texel, Wide, blend_into, first_lanes, lerp, load, over, over_partly,
    padded, update,
};
use crate::{Pixel, PixelRect, Premul};

/// Receives the blocks of a window. `at` is the first pixel given.
pub(crate) trait Painter<S: Simd> {
    /// Whether it only tells zero coverage from any other, so that a block's need not be scaled.
    const IS_BINARY: bool = false;

    /// Whether the cells that it gets are always narrow or always wide, so that it needs only one sweep.
    const IS_NARROW: Option<bool> = None;

    /// One block, with a coverage for each pixel: 0 to 255, unless the painter is binary.
    fn block(&mut self, at: Pixel, pixels: &mut Block, coverage: u32x8<S>);

    /// Blocks that all have one coverage.
    fn span(&mut self, at: Pixel, pixels: &mut [Block], coverage: u8);

    /// Whether pixels with no coverage stay as they are, and so may be left out.
    #[inline(always)]
    fn skips_blanks(&self) -> bool {
        true
    }
}

/// Paints one opaque colour where coverage is all or nothing.
pub(crate) struct Opaque<S: Simd>(pub(crate) u32x8<S>);

impl<S: Simd> Painter<S> for Opaque<S> {
    const IS_BINARY: bool = true;

    #[inline(always)]
    fn block(&mut self, _: Pixel, pixels: &mut Block, coverage: u32x8<S>) {
        *pixels = *coverage.simd_eq(0).select(load(self.0.token(), pixels), self.0);
    }

    #[inline(always)]
    fn span(&mut self, _: Pixel, pixels: &mut [Block], coverage: u8) {
        if coverage != 0 {
            fill(pixels, self.0);
        }
    }
}

/// Most spans are short. Two stores from each end fill those with no loop to mispredict.
#[inline(always)]
fn fill<S: Simd>(pixels: &mut [Block], color: u32x8<S>) {
    let Some(last) = pixels.len().checked_sub(1) else { return };
    if last < 4 {
        for block in [0, last / 2, last - last / 2, last] {
            pixels[block] = *color;
        }
    } else {
        pixels.as_chunks_mut::<4>().0.iter_mut().for_each(
            #[inline(always)]
            |four| *four = [*color; 4],
        );
        pixels[last - 3..].copy_from_slice(&[*color; 4]);
    }
}

/// Paints one colour, which is `OPAQUE` or not.
pub(crate) struct Solid<S: Simd, const OPAQUE: bool> {
    simd: S,
    color: Premul,
    pixels: u32x8<S>,
}

impl<S: Simd, const OPAQUE: bool> Solid<S, OPAQUE> {
    #[inline(always)]
    pub(crate) fn new(simd: S, color: Premul) -> Self {
        Self { simd, color, pixels: u32x8::splat(simd, color.0) }
    }
}

impl<S: Simd, const OPAQUE: bool> Painter<S> for Solid<S, OPAQUE> {
    #[inline(always)]
    fn block(&mut self, _: Pixel, pixels: &mut Block, coverage: u32x8<S>) {
        let backdrop = load(self.simd, pixels);
        let coverage = Factor::new(coverage);
        *pixels = match OPAQUE {
            true => *lerp(backdrop, self.pixels, coverage),
            false => *over_partly(self.pixels, backdrop, coverage),
        };
    }

    #[inline(always)]
    fn span(&mut self, _: Pixel, pixels: &mut [Block], coverage: u8) {
        match coverage {
            0 => {}
            255 if OPAQUE => fill(pixels, self.pixels),
            _ => {
                let (simd, color) = (self.simd, S::u32s::splat(self.simd, self.color.0));
                let source = Wide::new(color).times(Factor::splat(simd, coverage));
                let shows = Factor::splat(simd, 255 - scale(self.color.alpha(), coverage));
                update(
                    simd,
                    pixels,
                    #[inline(always)]
                    |behind| Wide::new(behind).times(shows).plus(source).narrow(),
                );
            }
        }
    }
}

/// Paints a gradient or an image.
pub(crate) struct Shaded<'a, S> {
    pub(crate) simd: S,
    pub(crate) shader: &'a Shader,
    pub(crate) scratch: &'a mut Scratch,
}

/// Its loops are long, so every kind of shape calls the same copy of them.
impl<S: Simd> Painter<S> for Shaded<'_, S> {
    const IS_NARROW: Option<bool> = Some(false);

    #[inline(always)]
    fn block(&mut self, at: Pixel, pixels: &mut Block, coverage: u32x8<S>) {
        if coverage.simd_eq(0).any_false() {
            let mut colors = [[0; LANES]];
            self.copy(at, &mut colors);
            let colors = load(self.simd, &colors[0]);
            let behind = load(self.simd, pixels);
            *pixels = *over_partly(colors, behind, Factor::new(coverage));
        }
    }

    #[inline(always)]
    fn span(&mut self, at: Pixel, pixels: &mut [Block], coverage: u8) {
        match coverage {
            0 => {}
            255 if self.shader.is_opaque() => self.copy(at, pixels),
            _ => self.blend(at, pixels, coverage),
        }
    }
}

impl<S: Simd> Shaded<'_, S> {
    #[inline(never)]
    fn copy(&mut self, at: Pixel, pixels: &mut [Block]) {
        let simd = self.simd;
        let shader = self.shader;
        let blocks = (pixels, &mut *self.scratch);
        simd.vectorize(
            #[inline(always)]
            || shader.paint(simd, at, blocks, |color, _| color),
        );
    }

    #[inline(never)]
    fn blend(&mut self, at: Pixel, pixels: &mut [Block], coverage: u8) {
        let simd = self.simd;
        let shader = self.shader;
        let blocks = (pixels, &mut *self.scratch);
        simd.vectorize(
            #[inline(always)]
            || match coverage {
                255 => shader.paint(
                    simd,
                    at,
                    blocks,
                    #[inline(always)]
                    |color, behind| over(color, behind),
                ),
                _ => shader.paint(
                    simd,
                    at,
                    blocks,
                    #[inline(always)]
                    |color, behind| over_partly(color, behind, Factor::splat(simd, coverage)),
                ),
            },
        );
    }
}

/// Paints colours that lie ready in memory: those of an image that is not scaled, or of a tile.
pub(crate) struct Ready<'a, S, T> {
    pub(crate) simd: S,
    pub(crate) colors: Rows<'a, T>,
}

impl<S: Simd, T: Texel> Painter<S> for Ready<'_, S, T> {
    const IS_NARROW: Option<bool> = Some(true);

    #[inline(always)]
    fn block(&mut self, at: Pixel, pixels: &mut Block, coverage: u32x8<S>) {
        let colors = self.colors.onward(at);
        let colors = colors.first_chunk().copied().unwrap_or_else(|| padded(colors));
        let colors = T::load(self.simd, &colors);
        let behind = load(self.simd, pixels);
        *pixels = *over_partly(colors, behind, Factor::new(coverage));
    }

    #[inline(always)]
    fn span(&mut self, at: Pixel, pixels: &mut [Block], coverage: u8) {
        let simd = self.simd;
        let blocks = (self.colors.onward(at).as_chunks().0, pixels);
        match coverage {
            0 => {}
            255 if self.colors.is_opaque => blend_into(simd, blocks, |colors: S::u32s, _| colors),
            255 => blend_into(
                simd,
                blocks,
                #[inline(always)]
                |colors: S::u32s, behind| over(colors, behind),
            ),
            _ => blend_into(
                simd,
                blocks,
                #[inline(always)]
                |colors: S::u32s, behind| {
                    over_partly(colors, behind, Factor::splat(simd, coverage))
                },
            ),
        }
    }
}

/// Ends a clip: brings back the saved pixels wherever the clip does not cover.
///
/// Under full coverage nothing changes, so a clip that encloses its content can be left out.
pub(crate) struct Restore<'a, S> {
    pub(crate) simd: S,
    /// Its area is the window.
    pub(crate) saved: &'a Layer,
}

impl<S> Restore<'_, S> {
    #[inline(always)]
    fn saved_from(&self, at: Pixel) -> &[Block] {
        self.saved.row(PixelRect { left: at.x, ..self.saved.area }, at.y)
    }
}

impl<S: Simd> Painter<S> for Restore<'_, S> {
    #[inline(always)]
    fn skips_blanks(&self) -> bool {
        false
    }

    #[inline(always)]
    fn block(&mut self, at: Pixel, pixels: &mut Block, coverage: u32x8<S>) {
        let saved = load(self.simd, &self.saved_from(at)[0]);
        let is_inside = first_lanes(self.simd, self.saved.area.right - at.x);
        let coverage = is_inside.select(coverage, u32x8::splat(self.simd, 255));
        *pixels = *lerp(saved, load(self.simd, pixels), Factor::new(coverage));
    }

    #[inline(always)]
    fn span(&mut self, at: Pixel, pixels: &mut [Block], coverage: u8) {
        let simd = self.simd;
        let saved = &self.saved_from(at)[..pixels.len()];
        match coverage {
            255 => {}
            0 => pixels.copy_from_slice(saved),
            _ => blend_into(
                simd,
                (saved, pixels),
                #[inline(always)]
                |saved: S::u32s, drawn| lerp(saved, drawn, Factor::splat(simd, coverage)),
            ),
        }
    }
}
