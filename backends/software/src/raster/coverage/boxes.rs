//! Coverage between upright walls, which needs no edges or cells: boxes, frames, and the straight
//! rows of other shapes.
//!
//! Rows that the walls cross alike form a slab, whose coverage is worked out once for each column.
//! It is rounded as a wall's slices would be, so the bytes are those of the same outline.

use core::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use crate::geometry::SHIFT;
use crate::raster::composite::layer::Layer;
use crate::raster::coverage::cells::{FULL, apply_rule};
use crate::raster::list::sides::Sides;
use crate::raster::paint::painter::Painter;
use crate::raster::simd::{LANES, first_lanes, lane_numbers, round};
use crate::{FillRule, Pixel, PixelRect};

const ONE: i32 = 1 << SHIFT;
/// Coverage for each unit of area, which is 1/1024 px on a side.
const PER_AREA: f32 = FULL as f32 / (ONE * ONE) as f32;
/// From this width, it pays to start spans at a multiple of a block.
const ALIGNED_WIDTH: u32 = 96;

/// Rows, and how much of each one's height each wall spans: negative where it runs upward.
#[derive(Clone, Copy)]
pub(crate) struct Slab<const N: usize> {
    pub(crate) top: i32,
    pub(crate) bottom: i32,
    pub(crate) heights: [i32; N],
}

/// Paints all of `window`.
#[inline(always)]
pub(crate) fn paint_whole<S: Simd>(
    simd: S,
    (layer, window): (&mut Layer, PixelRect),
    painter: &mut impl Painter<S>,
) {
    let (mut x, rows) = (window.left, window.top..window.bottom);
    let lead = lead(layer, window);
    if lead > 0 {
        paint_column(layer, (x, rows.clone()), first(simd, lead) & 255, painter);
        x += lead;
    }
    let blocks = (window.right - x) as usize / LANES;
    match blocks {
        0 => {}
        // With a constant length, a row needs no loop.
        1 => paint_spans(layer, (x, rows.clone()), 1, 255, painter),
        _ => paint_spans(layer, (x, rows.clone()), blocks, 255, painter),
    }
    x += (blocks * LANES) as i32;
    if x < window.right {
        paint_column(layer, (x, rows), first(simd, window.right - x) & 255, painter);
    }
}

/// Paints what a box covers of `window`, which lies in the pixels that it touches.
#[inline(always)]
pub(crate) fn paint_box<S: Simd>(
    simd: S,
    sides: Sides,
    (layer, window): (&mut Layer, PixelRect),
    painter: &mut impl Painter<S>,
) {
    let mut slabs = [Slab { top: 0, bottom: 0, heights: [0; 2] }; 3];
    let slabs = cut(window, [sides.top, sides.bottom], &mut slabs, |y| {
        [height_in(y, sides), -height_in(y, sides)]
    });
    paint_walls(
        simd,
        ([sides.left, sides.right], slabs),
        FillRule::NonZero,
        (layer, window),
        painter,
    );
}

/// The same for what lies between a box and another within it.
#[inline(always)]
pub(crate) fn paint_frame<S: Simd>(
    simd: S,
    [outer, inner]: [Sides; 2],
    (layer, window): (&mut Layer, PixelRect),
    painter: &mut impl Painter<S>,
) {
    let mut slabs = [Slab { top: 0, bottom: 0, heights: [0; 4] }; 7];
    let slabs = cut(window, [outer.top, inner.top, inner.bottom, outer.bottom], &mut slabs, |y| {
        let (outer, inner) = (height_in(y, outer), height_in(y, inner));
        [outer, -inner, inner, -outer]
    });
    let walls = [outer.left, inner.left, inner.right, outer.right];
    paint_walls(simd, (walls, slabs), FillRule::NonZero, (layer, window), painter);
}

/// Cuts the rows of `window` into slabs at some level edges. `heights` gives a row's.
#[inline(always)]
fn cut<const N: usize>(
    window: PixelRect,
    edges: [i32; N],
    slabs: &mut [Slab<N>],
    heights: impl Fn(i32) -> [i32; N],
) -> &[Slab<N>] {
    let (mut top, mut count) = (window.top, 0);
    while top < window.bottom && count < slabs.len() {
        let bottom = even_until(top, edges, window.bottom).max(top + 1);
        slabs[count] = Slab { top, bottom, heights: heights(top) };
        (top, count) = (bottom, count + 1);
    }
    &slabs[..count]
}

#[inline(always)]
fn height_in(y: i32, Sides { top, bottom, .. }: Sides) -> i32 {
    let in_row = |at: i32| at.max(y << SHIFT).min((y + 1) << SHIFT);
    in_row(bottom) - in_row(top)
}

/// The first row or column from `start` that has one of `edges` in it or at its near side, other
/// than at the near side of `start`.
#[inline(always)]
fn even_until<const N: usize>(start: i32, edges: [i32; N], mut end: i32) -> i32 {
    for edge in edges {
        end = end.min(if edge > start << SHIFT { edge >> SHIFT } else { end });
    }
    end
}

/// Paints the slabs between the sides of `window`, from left to right.
#[inline(always)]
pub(crate) fn paint_walls<S: Simd, const N: usize>(
    simd: S,
    (walls, slabs): ([i32; N], &[Slab<N>]),
    rule: FillRule,
    (layer, window): (&mut Layer, PixelRect),
    painter: &mut impl Painter<S>,
) {
    let mut lead = if painter.skips_blanks() { lead(layer, window) } else { 0 };
    let mut x = window.left;
    while x < window.right {
        let even = even_until(x, walls, window.right) - x;
        let width = match core::mem::take(&mut lead) {
            0 => (even & -(LANES as i32)).max(LANES as i32),
            lead => lead,
        };
        let mut widths = [f32x8::splat(simd, 0.0); N];
        for (width, wall) in widths.iter_mut().zip(walls) {
            *width = widths_right_of(simd, wall, x).to_float::<f32x8<S>>() * PER_AREA;
        }
        let is_inside = first(simd, width.min(window.right - x));
        for &Slab { top, bottom, heights } in slabs {
            let mut sums = i32x8::splat(simd, 0);
            for (&width, height) in widths.iter().zip(heights) {
                sums += round(width * height as f32);
            }
            let coverage = apply_rule(sums, rule == FillRule::EvenOdd) & is_inside;
            if N > 2 && painter.skips_blanks() && coverage.simd_eq(0).all_true() {
                continue;
            }
            match width as usize / LANES {
                0 | 1 => paint_column(layer, (x, top..bottom), coverage, painter),
                blocks => paint_spans(layer, (x, top..bottom), blocks, coverage[0] as u8, painter),
            }
        }
        x += width;
    }
}

/// How much of each pixel's width, in the block at `x`, lies right of a wall.
#[inline(always)]
fn widths_right_of<S: Simd>(simd: S, wall: i32, x: i32) -> i32x8<S> {
    let from_block = ((wall >> SHIFT) - x).clamp(-1, LANES as i32) << SHIFT | wall & (ONE - 1);
    (((lane_numbers(simd) + 1) << SHIFT) - from_block).max(0).min(ONE)
}

/// How many columns of a wide window to paint apart, so that the blocks after them span no cache lines.
#[inline(always)]
fn lead(layer: &Layer, window: PixelRect) -> i32 {
    if window.width() < ALIGNED_WIDTH {
        0
    } else {
        (layer.area.left - window.left) & (LANES as i32 - 1)
    }
}

#[inline(always)]
fn first<S: Simd>(simd: S, lanes: i32) -> u32x8<S> {
    first_lanes(simd, lanes).to_vector().cast_unsigned()
}

#[inline(always)]
fn paint_column<S: Simd>(
    layer: &mut Layer,
    (x, rows): (i32, Range<i32>),
    coverage: u32x8<S>,
    painter: &mut impl Painter<S>,
) {
    let (mut start, stride) = (layer.index(x, rows.start) as u32, layer.stride as u32);
    let pixels = &mut layer.pixels[..];
    for y in rows {
        if let [block] = pixels[start as usize..start as usize + LANES].as_chunks_mut().0 {
            painter.block(Pixel { x, y }, block, coverage);
        }
        start = start.wrapping_add(stride);
    }
}

#[inline(always)]
fn paint_spans<S: Simd>(
    layer: &mut Layer,
    (x, rows): (i32, Range<i32>),
    blocks: usize,
    coverage: u8,
    painter: &mut impl Painter<S>,
) {
    let (mut start, stride) = (layer.index(x, rows.start) as u32, layer.stride as u32);
    let pixels = &mut layer.pixels[..];
    for y in rows {
        let row = &mut pixels[start as usize..start as usize + blocks * LANES];
        painter.span(Pixel { x, y }, row.as_chunks_mut().0, coverage);
        start = start.wrapping_add(stride);
    }
}
