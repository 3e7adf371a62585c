//! Paints discs, rounded boxes and their borders, row by row.
//!
//! The [`formula`] alone decides each pixel. A row's spans only save working it out where it is constant.

mod formula;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use self::formula::{END, Formula, Levels, Rows};
use crate::geometry::SHIFT;
use crate::raster::composite::layer::LayerRef;
use crate::raster::coverage::pieces::Piece;
use crate::raster::list::rounded::Ring;
use crate::raster::paint::painter::Painter;
use crate::raster::simd::{LANES, first_lanes, lane_numbers};
use crate::{Pixel, PixelRect};

const ONE: i32 = 1 << SHIFT;
/// Up to this width, working out every pixel is quicker than finding the spans.
const NARROW: u32 = 2 * LANES as u32;
/// That holds while its straight sides are up to this long.
const SHORT: u32 = 12 << SHIFT;

/// Paints `window` of `layer`.
#[inline(always)]
pub(crate) fn paint<S: Simd>(
    simd: S,
    ring: &Ring,
    layer: &mut LayerRef<'_>,
    window: PixelRect,
    painter: &mut impl Painter<S>,
) {
    let formula = Formula::new(simd, ring);
    // A tall bar has many rows that are alike, which the spans make use of.
    if window.width() <= NARROW && ring.outer.core.bottom.abs_diff(ring.outer.core.top) <= SHORT {
        return paint_columns(formula, layer, window, painter);
    }
    // The rows between the corners are all alike.
    let inner = ring.hole.unwrap_or(ring.outer).core;
    let straight = (inner.top.max(ring.outer.core.top) + (ONE - 1)) >> SHIFT
        ..inner.bottom.min(ring.outer.core.bottom) >> SHIFT;
    let mut y = window.top;
    while y < window.bottom {
        let rows = formula.rows(y, window, painter.skips_blanks());
        let first_straight = Some(y.max(straight.start)).filter(|&first| first + 1 < straight.end);
        let until = first_straight.map_or(window.bottom, |first| window.bottom.min(first + 1));
        let count = LANES.min((until - y) as usize);
        let mut ends = Levels::default();
        if painter.skips_blanks() {
            ends.work_out(
                formula,
                &rows.down,
                count,
                #[inline(always)]
                |pair| formula.across(rows.ends(pair)),
            );
        }
        for lane in 0..count {
            let is_straight = first_straight == Some(y);
            let bottom = if is_straight { straight.end.min(window.bottom) } else { y + 1 };
            let area = PixelRect { top: y, bottom, ..window };
            y = bottom;
            if painter.skips_blanks() && rows.has_short_ends(lane) {
                let area = PixelRect {
                    left: rows.inked.left[lane],
                    right: rows.inked.right[lane],
                    ..area
                };
                paint_between_ends(
                    ends.coverage(simd, lane),
                    rows.levels[lane],
                    layer,
                    area,
                    painter,
                );
            } else {
                paint_row(formula, &rows, lane, layer, area, painter);
            }
        }
    }
}

#[inline(always)]
fn paint_columns<S: Simd>(
    formula: Formula<S>,
    layer: &mut LayerRef<'_>,
    window: PixelRect,
    painter: &mut impl Painter<S>,
) {
    let simd = formula.simd();
    for x in (window.left..window.right).step_by(LANES) {
        let across = formula.across(lane_numbers(simd) + x).twice();
        let is_inside = first_lanes(simd, window.right - x).to_vector().cast_unsigned();
        let mut start = layer.index(x, window.top);
        for top in (window.top..window.bottom).step_by(LANES) {
            let count = LANES.min((window.bottom - top) as usize);
            let mut levels = Levels::default();
            levels.work_out(formula, &formula.down(lane_numbers(simd) + top), count, |_| across);
            for lane in 0..count {
                let coverage = levels.coverage(simd, lane) & is_inside;
                let [block] = layer.pixels[start..start + LANES].as_chunks_mut().0 else { return };
                painter.block(Pixel { x, y: top + lane as i32 }, block, coverage);
                start += layer.stride;
            }
        }
    }
}

/// Paints `area`, whose rows are all like one of `rows`.
#[inline(always)]
fn paint_row<S: Simd>(
    formula: Formula<S>,
    rows: &Rows<S>,
    lane: usize,
    layer: &mut LayerRef<'_>,
    area: PixelRect,
    painter: &mut impl Painter<S>,
) {
    let simd = formula.simd();
    let down = rows.down.lane(lane);
    let mut x = rows.inked.left[lane];
    let end = rows.inked.right[lane];
    let flat_left = rows.flat.left[lane];
    let flat_right = rows.flat.right[lane];
    while x < end {
        let blocks = (flat_right - x) >> LANES.ilog2();
        let mut piece =
            Piece { x, top: area.top, bottom: area.bottom, blocks: 0, coverage: [0; LANES] };
        if x >= flat_left && blocks > 0 {
            let level = rows.levels[lane] as u8;
            piece.blocks = blocks as u32;
            piece.for_each_row(
                blocks as usize,
                layer,
                #[inline(always)]
                |at, row| painter.span(at, row, level),
            );
            x += blocks * LANES as i32;
        } else {
            let is_inside = first_lanes(simd, area.right - x).to_vector().cast_unsigned();
            let coverage =
                formula.coverage(formula.across(lane_numbers(simd) + x), down) & is_inside;
            piece.for_each_row(
                1,
                layer,
                #[inline(always)]
                |at, row| painter.block(at, &mut row[0], coverage),
            );
            x += LANES as i32;
        }
    }
}

/// Paints rows that have one `level` but for [`END`] pixels at each side, whose coverage is in `ends`.
#[inline(always)]
fn paint_between_ends<S: Simd>(
    ends: u32x8<S>,
    level: u32,
    layer: &mut LayerRef<'_>,
    area: PixelRect,
    painter: &mut impl Painter<S>,
) {
    let simd = ends.token();
    let last = area.right - LANES as i32;
    let is_left = first_lanes(simd, END);
    let flat = u32x8::splat(simd, level);

    let blocks = (last - area.left) as usize / LANES;
    let rest = area.left + (blocks * LANES) as i32;
    let in_rest = first_lanes(simd, last - rest).to_vector().cast_unsigned();
    for y in area.top..area.bottom {
        let row = layer.pixels_mut(area, y);
        let [first, others @ ..] = row.as_chunks_mut().0 else { return };
        let (span, [partial, ..]) = others.split_at_mut(blocks - 1) else { return };
        painter.block(Pixel { x: rest, y }, partial, flat & in_rest);
        painter.block(Pixel { x: area.left, y }, first, is_left.select(ends, flat));
        if !span.is_empty() {
            painter.span(Pixel { x: area.left + LANES as i32, y }, span, level as u8);
        }
        let Some(block) = row.last_chunk_mut() else { return };
        painter.block(Pixel { x: last, y }, block, is_left.select(flat, ends));
    }
}
