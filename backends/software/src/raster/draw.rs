//! Paints one fill, stroke or clip: works out its coverage, picks the painter, and hands the one to
//! the other.
//!
//! Coverage comes as cells or as pieces, whatever the shape. So each painter needs only those loops,
//! which keeps the code for all SIMD levels small.

use alloc::boxed::Box;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::composite::layer::Layer;
use crate::raster::coverage::boxes::{self, Layout};
use crate::raster::coverage::cells::{Cells, DENSE_WIDTH, Walk};
use crate::raster::coverage::edges::{self, Edges};
use crate::raster::coverage::pieces::Pieces;
use crate::raster::coverage::thin_strokes::Strokes;
use crate::raster::coverage::{masks, straights};
use crate::raster::list::mask::Stored;
use crate::raster::list::outline::Polylines;
use crate::raster::list::sides::Sides;
use crate::raster::list::{Coverage, Region, Source};
use crate::raster::paint::painter::{Opaque, Painter, Ready, Restore, Shaded, Solid};
use crate::raster::paint::shader::{Scratch, Shader};
use crate::raster::simd::{LANES, outlined};
use crate::{FillRule, PixelRect, Premul};

/// From this width, it pays to start a box's spans where they cross no cache lines.
const ALIGNED_WIDTH: u32 = 96;

/// The scratch memory for painting.
#[derive(Debug, Default)]
pub(crate) struct Brush {
    cells: Cells,
    pieces: Pieces,
    stepping: Box<edges::Scratch>,
    /// Made when a shader first needs it.
    shading: Option<Box<Scratch>>,
}

/// The part of a layer that is painted.
pub(crate) type Window<'a> = (&'a mut Layer, PixelRect);

/// A colour or a shader's number, and the list's shaders.
type Ink<'a> = (Source, &'a [Shader]);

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
        ink: Ink<'_>,
        (layer, window): Window<'_>,
    ) {
        let Self { cells, pieces, stepping, shading } = self;
        let split = straights::split(simd, (polylines, region), layout(layer, window), pieces);
        if let Some([above, below]) = split {
            let between = PixelRect { top: above.bottom, bottom: below.top, ..window };
            paint(simd, &*pieces, (ink, shading), (layer, between));
        }
        for part in split.unwrap_or([window, PixelRect::EMPTY]) {
            let edges = Edges { polylines, region, scratch: stepping };
            let shape = Stepped { cells, walk: edges, rule: region.rule };
            match (region.coverage, ink.0) {
                _ if part.top == part.bottom => {}
                (Coverage::Center, Source::Solid(color)) if color.alpha() == 255 => {
                    paint_with(simd, shape, (layer, part), Opaque(u32x8::splat(simd, color.0)));
                }
                _ => paint(simd, shape, (ink, shading), (layer, part)),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn fill_box<S: Simd>(
        &mut self,
        simd: S,
        sides: Sides,
        ink @ (source, shaders): Ink<'_>,
        window: Window<'_>,
    ) {
        if sides.is_whole() {
            let texels = match source {
                Source::Solid(color) => return paint_color(simd, Whole, window, color),
                Source::Shader(index) => {
                    shaders.get(index as usize).and_then(|it| it.texels(window.1))
                }
            };
            if let Some(colors) = texels {
                return paint_with(simd, Whole, window, Ready { simd, colors });
            }
        }
        outlined(
            simd,
            #[inline(always)]
            || self.fill_in_pieces(simd, sides, ink, window),
        );
    }

    #[inline(always)]
    fn fill_in_pieces<S: Simd>(
        &mut self,
        simd: S,
        sides: Sides,
        ink: Ink<'_>,
        (layer, mut rest): Window<'_>,
    ) {
        // A wide box's sides are shaded apart, as tiles, which leaves whole blocks between them.
        let mut ends = [rest.right; 3];
        if matches!(ink.0, Source::Shader(_)) && rest.width() > DENSE_WIDTH {
            let block_of = |x: i32| x - (x - layer.area.left) % LANES as i32;
            ends = [block_of(rest.left + LANES as i32), block_of(rest.right - 1), rest.right];
        }
        for right in ends {
            let window = PixelRect { right, ..rest };
            self.pieces.clear();
            boxes::filled(simd, sides, layout(layer, window), &mut self.pieces);
            paint(simd, &self.pieces, (ink, &mut self.shading), (layer, window));
            if right == rest.right {
                return;
            }
            rest.left = right;
        }
    }

    #[inline(always)]
    pub(crate) fn fill_frame<S: Simd>(
        &mut self,
        simd: S,
        boxes: [Sides; 2],
        ink: Ink<'_>,
        (layer, window): Window<'_>,
    ) {
        outlined(
            simd,
            #[inline(always)]
            || {
                self.pieces.clear();
                boxes::frame(simd, boxes, layout(layer, window), &mut self.pieces);
                paint(simd, &self.pieces, (ink, &mut self.shading), (layer, window));
            },
        );
    }

    #[inline(always)]
    pub(crate) fn stroke<S: Simd>(
        &mut self,
        simd: S,
        strokes: Strokes<'_>,
        ink: Ink<'_>,
        window: Window<'_>,
    ) {
        let shape = Stepped { cells: &mut self.cells, walk: strokes, rule: FillRule::NonZero };
        paint(simd, shape, (ink, &mut self.shading), window);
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
        let (Self { cells, pieces, stepping, .. }, window) = (self, saved.area);
        let layout = Layout { window, lead: 0, skips_blanks: false };
        let split = straights::split(simd, (polylines, region), layout, pieces);
        if split.is_some() {
            paint_with(simd, &*pieces, (layer, window), Restore { simd, saved });
        }
        for part in split.unwrap_or([window, PixelRect::EMPTY]) {
            let edges = Edges { polylines, region, scratch: stepping };
            if part.top < part.bottom {
                let shape = Stepped { cells, walk: edges, rule: region.rule };
                paint_with(simd, shape, (layer, part), Restore { simd, saved });
            }
        }
    }
}

#[inline(always)]
fn layout(layer: &Layer, window: PixelRect) -> Layout {
    let lead = (layer.area.left - window.left) & (LANES as i32 - 1);
    Layout {
        window,
        lead: if window.width() < ALIGNED_WIDTH { 0 } else { lead },
        skips_blanks: true,
    }
}

/// Coverage that any painter can take.
trait Shape {
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>);
}

impl Shape for &Pieces {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, (layer, _): Window<'_>, painter: &mut impl Painter<S>) {
        Pieces::paint(self, simd, layer, painter);
    }
}

/// All of the window, whose pieces need no storing.
struct Whole;

impl Shape for Whole {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, (layer, window): Window<'_>, painter: &mut impl Painter<S>) {
        boxes::whole(
            simd,
            layout(layer, window),
            #[inline(always)]
            |piece| piece.paint(simd, layer, painter),
        );
    }
}

struct Stepped<'a, W> {
    cells: &'a mut Cells,
    walk: W,
    rule: FillRule,
}

impl<W: Walk> Shape for Stepped<'_, W> {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, (layer, window): Window<'_>, painter: &mut impl Painter<S>) {
        self.cells.paint(simd, (self.walk, self.rule), window, layer, painter);
    }
}

#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    shape: impl Shape,
    ((source, shaders), scratch): (Ink<'_>, &mut Option<Box<Scratch>>),
    window: Window<'_>,
) {
    match source {
        Source::Solid(color) => paint_color(simd, shape, window, color),
        Source::Shader(index) => {
            let Some(shader) = shaders.get(index as usize) else { return };
            let scratch = scratch.get_or_insert_with(Scratch::boxed);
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
fn paint_color<S: Simd>(simd: S, shape: impl Shape, window: Window<'_>, color: Premul) {
    match color.alpha() {
        255 => paint_with(simd, shape, window, Solid::<S, true>::new(simd, color)),
        _ => paint_with(simd, shape, window, Solid::<S, false>::new(simd, color)),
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
