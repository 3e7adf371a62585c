//! Rectangles of blocks whose rows all have the same coverage.

use alloc::vec::Vec;

use fearless_simd::Simd;

use crate::Pixel;
use crate::raster::composite::layer::LayerRef;
use crate::raster::paint::painter::Painter;
use crate::raster::simd::{Block, LANES, load};

/// A frame has up to seven slabs, and across them a lead, a block at each of its four walls and at
/// the window's side, and a span before each of those.
const MOST: usize = 7 * 11;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) x: i32,
    pub(crate) top: i32,
    pub(crate) bottom: i32,
    /// How many blocks of one level it spans, or zero for one whose pixels may differ.
    pub(crate) blocks: u32,
    pub(crate) coverage: Block,
}

#[derive(Debug, Default)]
pub(crate) struct Pieces(Vec<Piece>);

impl Pieces {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.0.clear();
        self.0.reserve(MOST);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, piece: Piece) {
        self.0.push(piece);
    }

    #[inline(always)]
    pub(crate) fn paint<S: Simd>(
        &self,
        simd: S,
        layer: &mut LayerRef<'_>,
        painter: &mut impl Painter<S>,
    ) {
        for piece in &self.0 {
            piece.paint(simd, layer, painter);
        }
    }
}

impl Piece {
    #[inline(always)]
    pub(crate) fn paint<S: Simd>(
        &self,
        simd: S,
        layer: &mut LayerRef<'_>,
        painter: &mut impl Painter<S>,
    ) {
        let (coverage, level) = (load(simd, &self.coverage), self.coverage[0] as u8);
        match (self.blocks as usize, level) {
            (0, _) | (1, ..255) => self.for_each_row(
                1,
                layer,
                #[inline(always)]
                |at, row| painter.block(at, &mut row[0], coverage),
            ),
            // With a constant length, a row needs no loop.
            (1, 255) => self.for_each_row(
                1,
                layer,
                #[inline(always)]
                |at, row| painter.span(at, row, 255),
            ),
            (blocks, _) => self.for_each_row(
                blocks,
                layer,
                #[inline(always)]
                |at, row| painter.span(at, row, level),
            ),
        }
    }

    #[inline(always)]
    pub(crate) fn for_each_row(
        &self,
        blocks: usize,
        layer: &mut LayerRef<'_>,
        mut visit: impl FnMut(Pixel, &mut [Block]),
    ) {
        let mut start = layer.index(self.x, self.top) as u32;
        let stride = layer.stride as u32;
        let x = self.x;
        let pixels = &mut layer.pixels[..];
        for y in self.top..self.bottom {
            let row = &mut pixels[start as usize..start as usize + blocks * LANES];
            visit(Pixel { x, y }, row.as_chunks_mut().0);
            start = start.wrapping_add(stride);
        }
    }
}
