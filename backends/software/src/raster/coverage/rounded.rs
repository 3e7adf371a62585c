//! Coverage of discs, rounded boxes and their borders, from each pixel's distance to the outline.
//!
//! A pixel gets the area that a straight edge at that distance would cover, with the direction that the
//! outline has there. In a corner of radius r it then loses L³/(24r), which is what lies between the arc
//! and a tangent that runs through the pixel for a length L. Along a side, the area is exact.
//!
//! The formula alone decides each pixel. A row's spans only save working it out where it is constant.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use crate::geometry::SHIFT;
use crate::raster::composite::layer::LayerRef;
use crate::raster::coverage::pieces::Piece;
use crate::raster::list::rounded::{Ring, Rounded};
use crate::raster::paint::painter::Painter;
use crate::raster::simd::{LANES, first_lanes, inlined_if_simd, lane_numbers, round};
use crate::{Pixel, PixelRect};

const ONE: i32 = 1 << SHIFT;
/// The least distance from the core, which gives every pixel a direction.
const TINY: f32 = 1.0 / ONE as f32;
/// A pixel whose centre is this far from the outline is all inside or all outside: half of its diagonal,
/// and a little for rounding.
const CLEAR: f32 = 0.72;
/// Up to this width, working out every pixel is quicker than finding the spans.
const NARROW: u32 = 2 * LANES as u32;
/// That holds while its straight sides are up to this long.
const SHORT: u32 = 12 << SHIFT;
/// From this width, it pays to start spans where they cross no cache lines.
const ALIGNED_WIDTH: i32 = 160;
/// The lanes for each end of a row, when both share one vector.
const END: i32 = LANES as i32 / 2;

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
    let straight_top = (inner.top.max(ring.outer.core.top) + (ONE - 1)) >> SHIFT;
    let straight_bottom = inner.bottom.min(ring.outer.core.bottom) >> SHIFT;
    let mut y = window.top;
    while y < window.bottom {
        let rows = formula.rows(y, window, painter.skips_blanks());
        for lane in 0..LANES.min((window.bottom - y) as usize) {
            let is_straight = (straight_top..straight_bottom - 1).contains(&y);
            let bottom = if is_straight { straight_bottom.min(window.bottom) } else { y + 1 };
            let area = PixelRect { top: y, bottom, ..window };
            y = bottom;
            paint_row(formula, &rows, lane, layer, area, painter);
            if is_straight {
                break;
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
        let across = formula.across(lane_numbers(simd) + x);
        let is_inside = first_lanes(simd, window.right - x).to_vector().cast_unsigned();
        let mut start = layer.index(x, window.top);
        for top in (window.top..window.bottom).step_by(LANES) {
            let down = formula.down(lane_numbers(simd) + top);
            for lane in 0..LANES.min((window.bottom - top) as usize) {
                let coverage = formula.coverage(across, down.lane(lane));
                let [block] = layer.pixels[start..start + LANES].as_chunks_mut().0 else { return };
                painter.block(Pixel { x, y: top + lane as i32 }, block, coverage & is_inside);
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
    let has_short_ends = flat_left - x <= END && end - flat_right <= END;
    if has_short_ends
        && (2 * LANES as i32..ALIGNED_WIDTH).contains(&(end - x))
        && painter.skips_blanks()
    {
        let area = PixelRect { left: x, right: end, ..area };
        return paint_between_ends(formula, down, rows.levels[lane], layer, area, painter);
    }
    let aligned = x - layer.misalignment(x);
    if end - x >= ALIGNED_WIDTH && aligned >= area.left {
        x = aligned;
    }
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

/// Paints rows that have one `level` but for [`END`] pixels at each side, which are worked out together.
#[inline(always)]
fn paint_between_ends<S: Simd>(
    formula: Formula<S>,
    down: Offsets<S>,
    level: u32,
    layer: &mut LayerRef<'_>,
    area: PixelRect,
    painter: &mut impl Painter<S>,
) {
    let simd = formula.simd();
    let last = area.right - LANES as i32;
    let is_left = first_lanes(simd, END);
    let starts = is_left.select(i32x8::splat(simd, area.left), i32x8::splat(simd, last));
    let ends = formula.coverage(formula.across(starts + lane_numbers(simd)), down);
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

/// How far pixels' centres lie beyond a core along one axis, and what the formula needs of that.
#[derive(Clone, Copy)]
struct Offset<S: Simd> {
    /// At least [`TINY`].
    length: f32x8<S>,
    inverse: f32x8<S>,
    /// About how much of a corner's sliver falls in each pixel, which is none along a side.
    curved: f32x8<S>,
}

impl<S: Simd> Offset<S> {
    #[inline(always)]
    fn new(beyond: f32x8<S>, least_curved: f32) -> Self {
        let length = beyond.max(TINY);
        let inverse = f32x8::splat(beyond.token(), 1.0) / length;
        Self { length, inverse, curved: (beyond * 2.0 + 0.5).max(least_curved).min(1.0) }
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> Self {
        let simd = self.length.token();
        Self {
            length: f32x8::splat(simd, self.length[lane]),
            inverse: f32x8::splat(simd, self.inverse[lane]),
            curved: f32x8::splat(simd, self.curved[lane]),
        }
    }
}

/// Those from the two cores of a ring.
#[derive(Clone, Copy)]
struct Offsets<S: Simd> {
    outer: Offset<S>,
    hole: Offset<S>,
}

impl<S: Simd> Offsets<S> {
    /// One lane's, in every lane.
    #[inline(always)]
    fn lane(&self, lane: usize) -> Self {
        Self { outer: self.outer.lane(lane), hole: self.hole.lane(lane) }
    }
}

/// A stretch of columns in each of eight rows.
#[derive(Clone, Copy)]
struct Columns<S: Simd> {
    left: i32x8<S>,
    right: i32x8<S>,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    fn intersect(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.min(other.right) }
    }
}

/// Eight rows.
struct Rows<S: Simd> {
    down: Offsets<S>,
    /// What must be painted.
    inked: Columns<S>,
    /// Where the coverage is constant, and what it is there.
    flat: Columns<S>,
    levels: u32x8<S>,
}

#[derive(Clone, Copy)]
struct Formula<S: Simd> {
    outer: Outline<S>,
    hole: Option<Outline<S>>,
}

impl<S: Simd> Formula<S> {
    #[inline(always)]
    fn new(simd: S, ring: &Ring) -> Self {
        let hole = ring.hole.map(|hole| Outline::new(simd, hole));
        Self { outer: Outline::new(simd, ring.outer), hole }
    }

    #[inline(always)]
    fn simd(self) -> S {
        self.outer.simd
    }

    #[inline(always)]
    fn across(self, columns: i32x8<S>) -> Offsets<S> {
        let outer = self.outer.across(columns);
        let Some(hole) = self.hole else { return Offsets { outer, hole: outer } };
        Offsets { outer, hole: hole.across(columns) }
    }

    #[inline(always)]
    fn down(self, rows: i32x8<S>) -> Offsets<S> {
        let outer = self.outer.down(rows);
        let Some(hole) = self.hole else { return Offsets { outer, hole: outer } };
        Offsets { outer, hole: hole.down(rows) }
    }

    /// From 0 to 255.
    #[inline(always)]
    fn coverage(self, across: Offsets<S>, down: Offsets<S>) -> u32x8<S> {
        let mut level = self.outer.level(across.outer, down.outer);
        if let Some(hole) = self.hole {
            level = (level - hole.level(across.hole, down.hole)).max(0.0);
        }
        round(level).cast_unsigned()
    }

    /// Those from `top` on. Unless it `skips_blanks`, all of the window counts as inked.
    #[inline(always)]
    fn rows(self, top: i32, window: PixelRect, skips_blanks: bool) -> Rows<S> {
        inlined_if_simd(
            self.simd(),
            #[inline(always)]
            || {
                let simd = self.simd();
                let down = self.down(lane_numbers(simd) + top);
                let all = Columns {
                    left: i32x8::splat(simd, window.left),
                    right: i32x8::splat(simd, window.right),
                };
                let inked = if skips_blanks {
                    all.intersect(self.outer.inked(down.outer.length))
                } else {
                    all
                };
                let mut flat = all.intersect(self.outer.flat(down.outer.length, all));
                if let Some(hole) = self.hole {
                    flat = flat.intersect(hole.flat(down.hole.length, all));
                }
                let middle = Offset::new(f32x8::splat(simd, -1.0), 0.0);
                Rows {
                    down,
                    inked,
                    flat,
                    levels: self.coverage(Offsets { outer: middle, hole: middle }, down),
                }
            },
        )
    }
}

/// One rounded box. Its lengths are in pixels.
#[derive(Clone, Copy)]
struct Outline<S: Simd> {
    simd: S,
    shape: Rounded,
    radius: f32,
    /// 255/(24r).
    sag: f32,
    /// The least share of a pixel's edge that is curved: all of it for a disc.
    least_curved: f32,
}

impl<S: Simd> Outline<S> {
    #[inline(always)]
    fn new(simd: S, shape: Rounded) -> Self {
        let radius = shape.radius as f32 * TINY;
        let is_disc = shape.core.left == shape.core.right && shape.core.top == shape.core.bottom;
        Self {
            simd,
            shape,
            radius,
            sag: 255.0 / (24.0 * radius),
            least_curved: u8::from(is_disc).into(),
        }
    }

    #[inline(always)]
    fn across(self, columns: i32x8<S>) -> Offset<S> {
        self.offset(columns, self.shape.core.left, self.shape.core.right)
    }

    #[inline(always)]
    fn down(self, rows: i32x8<S>) -> Offset<S> {
        self.offset(rows, self.shape.core.top, self.shape.core.bottom)
    }

    #[inline(always)]
    fn offset(self, pixels: i32x8<S>, from: i32, to: i32) -> Offset<S> {
        inlined_if_simd(
            self.simd,
            #[inline(always)]
            || Offset::new(beyond(pixels, from, to), self.least_curved),
        )
    }

    /// 255 times the area that it covers of the pixels with these offsets.
    ///
    /// An edge with the normal (a, b), a ≥ b, at a distance s from a pixel's centre, cuts t = (a + b)/2 − s
    /// deep into it. That takes a triangle of t²/2ab until t = b, and then (t − b)/a more. Here a, b and t
    /// are all left multiplied by the distance from the core, which cancels.
    #[inline(always)]
    fn level(self, x: Offset<S>, y: Offset<S>) -> f32x8<S> {
        inlined_if_simd(
            self.simd,
            #[inline(always)]
            || {
                let distance = (x.length * x.length + y.length * y.length).sqrt();
                let inside = -distance + self.radius;
                let depth = ((x.length + y.length) * 0.5 - inside.abs() * distance).max(0.0);
                let triangle = depth.min(x.length.min(y.length));
                let base = triangle * (x.inverse * y.inverse);
                let cut = base * 127.5 * (depth + depth - triangle);
                let length = base * distance;
                let sliver = length * length * (length * (x.curved.min(y.curved) * self.sag));
                ((-cut + 127.5).copysign(inside) + (-sliver + 127.5)).max(0.0)
            },
        )
    }

    /// The columns outside which these rows have no coverage.
    #[inline(always)]
    fn inked(self, y: f32x8<S>) -> Columns<S> {
        self.within(half_chord(self.radius + CLEAR, y))
    }

    /// The columns in which these rows have the coverage of their middle. `all` stands for any.
    #[inline(always)]
    fn flat(self, y: f32x8<S>, all: Columns<S>) -> Columns<S> {
        let reach = self.radius - CLEAR;
        let side = f32x8::splat(self.simd, -0.5);
        let columns = self.within(y.simd_lt(reach).select(half_chord(reach, y), side));
        let is_blank = y.simd_ge(self.radius + CLEAR);
        Columns {
            left: is_blank.select(all.left, columns.left),
            right: is_blank.select(all.right, columns.right),
        }
    }

    /// The columns whose centres lie at most `reach` beyond the core.
    #[inline(always)]
    fn within(self, reach: f32x8<S>) -> Columns<S> {
        let reach = round(reach * ONE as f32);
        let core = self.shape.core;
        Columns {
            left: (-reach + (core.left + ONE / 2 - 1)) >> SHIFT,
            right: (reach + (core.right + ONE / 2)) >> SHIFT,
        }
    }
}

/// How far the centres of some columns or rows lie outside `from..to`, or inside as far as -1 px.
#[inline(always)]
fn beyond<S: Simd>(pixels: i32x8<S>, from: i32, to: i32) -> f32x8<S> {
    let starts = pixels << SHIFT;
    (-starts + (from - ONE / 2)).max(starts - (to - ONE / 2)).max(-ONE).to_float::<f32x8<S>>()
        * TINY
}

/// Half of the chord that a circle has at the height `y`.
#[inline(always)]
fn half_chord<S: Simd>(radius: f32, y: f32x8<S>) -> f32x8<S> {
    (-(y * y) + radius * radius).max(0.0).sqrt()
}
