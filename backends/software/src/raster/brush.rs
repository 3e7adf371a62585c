//! Paints one fill, stroke or clip: picks the stepper and the painter, and gives each pair its own loop.

use alloc::boxed::Box;

use fearless_simd::{prelude::*, u32x8};

use super::cells::{Cells, Walk};
use super::fill::Edges;
use super::layer::Layer;
use super::list::{Region, Source};
use super::outline::Polylines;
use super::painter::{Opaque, Painter, Restore, Shaded, Solid};
use super::shader::Scratch;
use super::slices::Slices;
use super::stroke::Strokes;
use super::wide::outlined;
use super::{Coverage, Shader};
use crate::{FillRule, PixelRect};

/// The scratch memory for painting.
#[derive(Debug, Default)]
pub(super) struct Brush {
    cells: Cells,
    slices: Box<Slices>,
    shading: Box<Scratch>,
}

/// The part of a layer that is painted.
pub(super) type Window<'a> = (&'a mut Layer, PixelRect);

impl Brush {
    /// Makes room for any window in `area`.
    pub(super) fn reserve(&mut self, area: PixelRect) {
        self.cells.reserve(area);
    }

    #[inline(always)]
    pub(super) fn fill<S: Simd>(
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
    pub(super) fn stroke<S: Simd>(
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

    /// Brings back the `saved` pixels of `layer` outside a region.
    #[inline(always)]
    pub(super) fn restore<S: Simd>(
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
