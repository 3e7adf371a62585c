//! The kinds of shape that any painter can paint, and the way that each gets its coverage.

use fearless_simd::Simd;

use crate::raster::composite::layer::Layer;
use crate::raster::coverage::cells::Cells;
use crate::raster::coverage::edges::{Edges, Scratch};
use crate::raster::coverage::thin_strokes::Strokes;
use crate::raster::coverage::{boxes, straights};
use crate::raster::list::Region;
use crate::raster::list::outline::Polylines;
use crate::raster::list::sides::Sides;
use crate::raster::paint::painter::Painter;
use crate::{FillRule, PixelRect};

/// The part of a layer that is painted.
pub(crate) type Window<'a> = (&'a mut Layer, PixelRect);

pub(crate) trait Shape {
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>);
}

/// All of the window.
pub(crate) struct Whole;

impl Shape for Whole {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>) {
        boxes::paint_whole(simd, window, painter);
    }
}

impl Shape for Sides {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>) {
        boxes::paint_box(simd, self, window, painter);
    }
}

/// A frame's outer and inner box.
impl Shape for &[Sides; 2] {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>) {
        boxes::paint_frame(simd, *self, window, painter);
    }
}

/// The inside of an outline.
pub(crate) struct Filled<'a> {
    pub(crate) polylines: Polylines<'a>,
    pub(crate) region: Region,
    pub(crate) cells: &'a mut Cells,
    pub(crate) scratch: &'a mut Scratch,
}

impl Shape for Filled<'_> {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, (layer, window): Window<'_>, painter: &mut impl Painter<S>) {
        let Self { polylines, region: region @ Region { rule, coverage, .. }, cells, scratch } =
            self;
        let (mut part, mut rest) = (window, PixelRect::EMPTY);
        if let Some((walls, slab)) = straights::find(simd, (polylines, coverage), window) {
            boxes::paint_walls(simd, (walls, &[slab]), rule, (layer, window), painter);
            part.bottom = slab.top;
            rest = PixelRect { top: slab.bottom, ..window };
        }
        loop {
            if part.top < part.bottom {
                cells.paint(
                    simd,
                    (Edges { polylines, region, scratch }, rule),
                    part,
                    layer,
                    painter,
                );
            }
            if rest.top >= rest.bottom {
                return;
            }
            part = core::mem::take(&mut rest);
        }
    }
}

/// The ink of thin strokes.
pub(crate) struct Stroked<'a> {
    pub(crate) strokes: Strokes<'a>,
    pub(crate) cells: &'a mut Cells,
}

impl Shape for Stroked<'_> {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, (layer, window): Window<'_>, painter: &mut impl Painter<S>) {
        self.cells.paint(simd, (self.strokes, FillRule::NonZero), window, layer, painter);
    }
}
