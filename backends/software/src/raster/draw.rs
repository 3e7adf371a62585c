//! Paints one fill, stroke or clip: picks the stepper and the painter, and gives each pair its own loop.

use alloc::boxed::Box;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::composite::layer::Layer;
use crate::raster::coverage::cells::{Cells, Walk};
use crate::raster::coverage::edges::Edges;
use crate::raster::coverage::masks;
use crate::raster::coverage::slices::Slices;
use crate::raster::coverage::thin_strokes::Strokes;
use crate::raster::list::mask::Stored;
use crate::raster::list::outline::Polylines;
use crate::raster::list::{Coverage, Region, Source};
use crate::raster::paint::painter::{Opaque, Painter, Restore, Shaded, Solid};
use crate::raster::paint::shader::{Scratch, Shader};
use crate::raster::simd::outlined;
use crate::{FillRule, PixelRect, Premul};

/// The scratch memory for painting.
#[derive(Debug, Default)]
pub(crate) struct Brush {
    cells: Cells,
    slices: Box<Slices>,
    shading: Box<Scratch>,
}

/// The part of a layer that is painted.
pub(crate) type Window<'a> = (&'a mut Layer, PixelRect);

impl Brush {
    /// Makes room for any window in `area`.
    pub(crate) fn reserve(&mut self, area: PixelRect) {
        self.cells.reserve(area);
    }

    #[inline(always)]
    pub(crate) fn fill<S: Simd>(
        &mut self,
        simd: S,
        (polylines, Region { rule, coverage, .. }): (Polylines<'_>, Region),
        (source, shaders): (Source, &[Shader]),
        window: Window<'_>,
    ) {
        let Self { cells, slices, shading } = self;
        let shape = (Edges { polylines, coverage, slices }, rule);
        match (coverage, source) {
            (Coverage::Center, Source::Solid(color)) if color.alpha() == 255 => {
                paint_with(simd, cells, shape, window, Opaque(u32x8::splat(simd, color.0)));
            }
            _ => paint(simd, (cells, shading), shape, (source, shaders), window),
        }
    }

    #[inline(always)]
    pub(crate) fn stroke<S: Simd>(
        &mut self,
        simd: S,
        strokes: Strokes<'_>,
        source: (Source, &[Shader]),
        window: Window<'_>,
    ) {
        paint(
            simd,
            (&mut self.cells, &mut self.shading),
            (strokes, FillRule::NonZero),
            source,
            window,
        );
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
        (polylines, Region { rule, coverage, .. }): (Polylines<'_>, Region),
        saved: &Layer,
        layer: &mut Layer,
    ) {
        let shape = (Edges { polylines, coverage, slices: &mut self.slices }, rule);
        paint_with(simd, &mut self.cells, shape, (layer, saved.area), Restore { simd, saved });
    }
}

#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    (cells, scratch): (&mut Cells, &mut Scratch),
    shape: (impl Walk, FillRule),
    (source, shaders): (Source, &[Shader]),
    window: Window<'_>,
) {
    match source {
        Source::Solid(color) if color.alpha() == 255 => {
            paint_with(simd, cells, shape, window, Solid::<S, true>::new(simd, color));
        }
        Source::Solid(color) => {
            paint_with(simd, cells, shape, window, Solid::<S, false>::new(simd, color));
        }
        Source::Shader(index) => {
            let Some(shader) = shaders.get(index as usize) else { return };
            shader.begin(window.1, scratch);
            paint_with(simd, cells, shape, window, Shaded { simd, shader, scratch });
        }
    }
}

#[inline(always)]
fn paint_with<S: Simd>(
    simd: S,
    cells: &mut Cells,
    shape: (impl Walk, FillRule),
    (layer, window): Window<'_>,
    painter: impl Painter<S>,
) {
    outlined(
        simd,
        #[inline(always)]
        || cells.paint(simd, shape, window, layer, painter),
    );
}
