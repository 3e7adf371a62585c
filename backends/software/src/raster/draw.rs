//! Paints one fill, stroke or clip: picks the stepper and the painter, and gives each pair its own loop.

use alloc::boxed::Box;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::composite::layer::Layer;
use crate::raster::coverage::cells::{Cells, DENSE_WIDTH};
use crate::raster::coverage::shape::{Filled, Shape, Stroked, Whole, Window};
use crate::raster::coverage::thin_strokes::Strokes;
use crate::raster::coverage::{edges, masks};
use crate::raster::list::mask::Stored;
use crate::raster::list::outline::Polylines;
use crate::raster::list::sides::Sides;
use crate::raster::list::{Coverage, Region, Source};
use crate::raster::paint::painter::{Opaque, Painter, Ready, Restore, Shaded, Solid};
use crate::raster::paint::shader::{Scratch, Shader};
use crate::raster::simd::outlined;
use crate::{PixelRect, Premul};

/// The scratch memory for painting.
#[derive(Debug, Default)]
pub(crate) struct Brush {
    cells: Cells,
    stepping: Box<edges::Scratch>,
    shading: Box<Scratch>,
}

impl Brush {
    /// Makes room for any window in `area`.
    pub(crate) fn reserve(&mut self, area: PixelRect) {
        self.cells.reserve(area);
    }

    #[inline(always)]
    pub(crate) fn fill<S: Simd>(
        &mut self,
        simd: S,
        (polylines, region): (Polylines<'_>, Region),
        (source, shaders): (Source, &[Shader]),
        window: Window<'_>,
    ) {
        let Self { cells, stepping, shading } = self;
        let shape = Filled { polylines, region, cells, scratch: stepping };
        match (region.coverage, source) {
            (Coverage::Center, Source::Solid(color)) if color.alpha() == 255 => {
                paint_with(simd, shape, window, Opaque(u32x8::splat(simd, color.0)));
            }
            _ => paint(simd, shape, (source, shaders, shading), window),
        }
    }

    #[inline(always)]
    pub(crate) fn fill_box<S: Simd>(
        &mut self,
        simd: S,
        sides: Sides,
        (source, shaders): (Source, &[Shader]),
        window: Window<'_>,
    ) {
        if !sides.is_whole() {
            return paint(simd, sides, (source, shaders, &mut self.shading), window);
        }
        let texels = match source {
            Source::Shader(index) => shaders.get(index as usize).and_then(|it| it.texels(window.1)),
            Source::Solid(_) => None,
        };
        match texels {
            Some(colors) => paint_with(simd, Whole, window, Ready { simd, colors }),
            None => paint(simd, Whole, (source, shaders, &mut self.shading), window),
        }
    }

    #[inline(always)]
    pub(crate) fn fill_frame<S: Simd>(
        &mut self,
        simd: S,
        boxes: &[Sides; 2],
        (source, shaders): (Source, &[Shader]),
        window: Window<'_>,
    ) {
        paint(simd, boxes, (source, shaders, &mut self.shading), window);
    }

    #[inline(always)]
    pub(crate) fn stroke<S: Simd>(
        &mut self,
        simd: S,
        strokes: Strokes<'_>,
        (source, shaders): (Source, &[Shader]),
        window: Window<'_>,
    ) {
        let shape = Stroked { strokes, cells: &mut self.cells };
        paint(simd, shape, (source, shaders, &mut self.shading), window);
    }

    #[inline(always)]
    pub(crate) fn mask<S: Simd>(simd: S, mask: (Stored, &[u8]), color: Premul, window: Window<'_>) {
        outlined(
            simd,
            #[inline(always)]
            || match color.alpha() {
                255 => masks::paint(simd, mask, window, Solid::<S, true>::new(simd, color)),
                _ => masks::paint(simd, mask, window, Solid::<S, false>::new(simd, color)),
            },
        );
    }

    /// Brings back the `saved` pixels of `layer` outside a region.
    #[inline(always)]
    pub(crate) fn restore<S: Simd>(
        &mut self,
        simd: S,
        (polylines, region): (Polylines<'_>, Region),
        saved: &Layer,
        layer: &mut Layer,
    ) {
        let shape =
            Filled { polylines, region, cells: &mut self.cells, scratch: &mut self.stepping };
        paint_with(simd, shape, (layer, saved.area), Restore { simd, saved });
    }
}

#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    shape: impl Shape,
    (source, shaders, scratch): (Source, &[Shader], &mut Scratch),
    window: Window<'_>,
) {
    match source {
        Source::Solid(color) if color.alpha() == 255 => {
            paint_with(simd, shape, window, Solid::<S, true>::new(simd, color));
        }
        Source::Solid(color) => {
            paint_with(simd, shape, window, Solid::<S, false>::new(simd, color));
        }
        Source::Shader(index) => {
            let Some(shader) = shaders.get(index as usize) else { return };
            if window.1.width() <= DENSE_WIDTH {
                let colors = shader.tile(simd, window.1, scratch);
                return paint_with(simd, shape, window, Ready { simd, colors });
            }
            shader.begin(window.1, scratch);
            paint_with(simd, shape, window, Shaded { simd, shader, scratch });
        }
    }
}

#[inline(always)]
fn paint_with<S: Simd>(simd: S, shape: impl Shape, window: Window<'_>, painter: impl Painter<S>) {
    outlined(
        simd,
        #[inline(always)]
        move || shape.paint(simd, window, &mut { painter }),
    );
}
