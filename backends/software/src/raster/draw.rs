//! Paints one fill, stroke or clip: works out its coverage, picks the painter, and hands the one to
//! the other.
//!
//! Coverage comes as cells, as pieces or from a formula, whatever the shape. So each painter needs only
//! those loops, which keeps the code for all SIMD levels small.

use alloc::boxed::Box;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::composite::layer::{Layer, LayerRef};
use crate::raster::coverage::boxes::{self, Layout};
use crate::raster::coverage::cells::{Cells, DENSE_WIDTH, Walk};
use crate::raster::coverage::edges::{self, Edges};
use crate::raster::coverage::pieces::Pieces;
use crate::raster::coverage::thin_strokes::Strokes;
use crate::raster::coverage::{masks, rounded};
use crate::raster::list::mask::Stored;
use crate::raster::list::outline::Polylines;
use crate::raster::list::rounded::Ring;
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
pub(crate) struct PaintScratch {
    cells: Cells,
    pieces: Pieces,
    stepping: Box<edges::Scratch>,
    /// Made when a shader first needs it.
    shading: Option<Box<Scratch>>,
}

/// The part of a layer that is painted.
pub(crate) struct Window<'a> {
    pub(crate) layer: LayerRef<'a>,
    pub(crate) rect: PixelRect,
}

/// A colour or a shader's number, and the list's shaders.
#[derive(Clone, Copy)]
pub(crate) struct Ink<'a> {
    pub(crate) source: Source,
    pub(crate) shaders: &'a [Shader],
}

impl Window<'_> {
    #[inline(always)]
    fn layout(&self) -> Layout {
        let lead = -self.layer.misalignment(self.rect.left) & (LANES as i32 - 1);
        Layout { window: self.rect, lead: if self.rect.width() < ALIGNED_WIDTH { 0 } else { lead } }
    }
}

impl PaintScratch {
    /// Makes room for any window in `area`.
    pub(crate) fn reserve(&mut self, area: PixelRect) {
        self.cells.reserve(area);
    }

    #[inline(always)]
    pub(crate) fn fill<S: Simd>(
        &mut self,
        simd: S,
        polylines: Polylines<'_>,
        region: Region,
        ink: Ink<'_>,
        window: Window<'_>,
    ) {
        let edges = Edges { polylines, region, scratch: &mut self.stepping };
        let shape = Stepped { cells: &mut self.cells, walk: edges, rule: region.rule };
        match (region.coverage, ink.source) {
            (Coverage::Center, Source::Solid(color)) if color.alpha() == 255 => {
                paint_with(simd, shape, window, Opaque(u32x8::splat(simd, color.0)));
            }
            _ => paint(simd, shape, ink, &mut self.shading, window),
        }
    }

    #[inline(always)]
    pub(crate) fn fill_box<S: Simd>(
        &mut self,
        simd: S,
        sides: Sides,
        ink: Ink<'_>,
        window: Window<'_>,
    ) {
        if sides.is_whole() {
            let shader = match ink.source {
                Source::Solid(color) => return paint_color(simd, Whole, window, color),
                Source::Shader(index) => ink.shaders.get(index as usize),
            };
            if let Some(shader) = shader
                && let Some(colors) = shader.texels(window.rect)
            {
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
    fn fill_in_pieces<S: Simd>(&mut self, simd: S, sides: Sides, ink: Ink<'_>, window: Window<'_>) {
        let Window { mut layer, rect: mut rest } = window;
        // A wide box's sides are shaded apart, as tiles, which leaves whole blocks between them.
        let mut ends = [rest.right; 3];
        if matches!(ink.source, Source::Shader(_)) && rest.width() > DENSE_WIDTH {
            let block_of = |x: i32| x - layer.misalignment(x);
            ends = [block_of(rest.left + LANES as i32), block_of(rest.right - 1), rest.right];
        }
        for right in ends {
            let part = Window { layer: layer.open(), rect: PixelRect { right, ..rest } };
            self.pieces.clear();
            boxes::filled(simd, sides, part.layout(), &mut self.pieces);
            paint(simd, &self.pieces, ink, &mut self.shading, part);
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
        window: Window<'_>,
    ) {
        outlined(
            simd,
            #[inline(always)]
            || {
                self.pieces.clear();
                boxes::frame(simd, boxes, window.layout(), &mut self.pieces);
                paint(simd, &self.pieces, ink, &mut self.shading, window);
            },
        );
    }

    #[inline(always)]
    pub(crate) fn fill_ring<S: Simd>(
        &mut self,
        simd: S,
        ring: &Ring,
        ink: Ink<'_>,
        window: Window<'_>,
    ) {
        paint(simd, ring, ink, &mut self.shading, window);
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
        paint(simd, shape, ink, &mut self.shading, window);
    }

    /// Brings back the `saved` pixels of `layer` outside a region.
    #[inline(always)]
    pub(crate) fn restore<S: Simd>(
        &mut self,
        simd: S,
        polylines: Polylines<'_>,
        region: Region,
        saved: &Layer,
        layer: LayerRef<'_>,
    ) {
        let edges = Edges { polylines, region, scratch: &mut self.stepping };
        let shape = Stepped { cells: &mut self.cells, walk: edges, rule: region.rule };
        paint_with(simd, shape, Window { layer, rect: saved.area }, Restore { simd, saved });
    }
}

/// Brings back the `saved` pixels of `layer` outside a ring.
#[inline(always)]
pub(crate) fn restore_around<S: Simd>(simd: S, ring: Ring, saved: &Layer, layer: LayerRef<'_>) {
    paint_with(simd, &ring, Window { layer, rect: saved.area }, Restore { simd, saved });
}

#[inline(always)]
pub(crate) fn fill_mask<S: Simd>(
    simd: S,
    mask: Stored,
    bytes: &[u8],
    color: Premul,
    window: Window<'_>,
) {
    let Window { mut layer, rect } = window;
    outlined(
        simd,
        #[inline(always)]
        move || match color.alpha() {
            255 => masks::paint(
                simd,
                mask,
                bytes,
                &mut layer,
                rect,
                Solid::<S, true>::new(simd, color),
            ),
            _ => masks::paint(
                simd,
                mask,
                bytes,
                &mut layer,
                rect,
                Solid::<S, false>::new(simd, color),
            ),
        },
    );
}

/// Coverage that any painter can take.
trait Shape {
    fn paint<S: Simd>(self, simd: S, window: Window<'_>, painter: &mut impl Painter<S>);
}

impl Shape for &Pieces {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, mut window: Window<'_>, painter: &mut impl Painter<S>) {
        Pieces::paint(self, simd, &mut window.layer, painter);
    }
}

impl Shape for &Ring {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, mut window: Window<'_>, painter: &mut impl Painter<S>) {
        rounded::paint(simd, self, &mut window.layer, window.rect, painter);
    }
}

/// All of the window, whose pieces need no storing.
struct Whole;

impl Shape for Whole {
    #[inline(always)]
    fn paint<S: Simd>(self, simd: S, mut window: Window<'_>, painter: &mut impl Painter<S>) {
        boxes::whole(
            simd,
            window.layout(),
            #[inline(always)]
            |piece| piece.paint(simd, &mut window.layer, painter),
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
    fn paint<S: Simd>(self, simd: S, mut window: Window<'_>, painter: &mut impl Painter<S>) {
        self.cells.paint(simd, self.walk, self.rule, window.rect, &mut window.layer, painter);
    }
}

#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    shape: impl Shape,
    ink: Ink<'_>,
    scratch: &mut Option<Box<Scratch>>,
    window: Window<'_>,
) {
    match ink.source {
        Source::Solid(color) => paint_color(simd, shape, window, color),
        Source::Shader(index) => {
            let Some(shader) = ink.shaders.get(index as usize) else { return };
            let scratch = scratch.get_or_insert_with(Scratch::boxed);
            if window.rect.width() <= DENSE_WIDTH {
                let colors = shader.tile(simd, window.rect, scratch);
                return paint_with(simd, shape, window, Ready { simd, colors });
            }
            shader.begin(window.rect, scratch);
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
