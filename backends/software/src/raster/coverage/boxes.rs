//! Coverage between upright walls, which needs no edges or cells: boxes and frames.
//!
//! Such a shape is cut into a few pieces whose rows are all alike. Their coverage is rounded as a
//! wall's slices would be, so the bytes are those of the same outline.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use crate::PixelRect;
use crate::geometry::SHIFT;
use crate::raster::coverage::cells::{FULL, apply_rule};
use crate::raster::coverage::pieces::{Piece, Pieces};
use crate::raster::list::sides::Sides;
use crate::raster::simd::{LANES, first_lanes, lane_numbers, round};

const ONE: i32 = 1 << SHIFT;
/// Coverage for each unit of area, which is 1/1024 px on a side.
const PER_AREA: f32 = FULL as f32 / (ONE * ONE) as f32;

/// Rows, and how much of each one's height each wall spans: negative where it runs upward.
#[derive(Clone, Copy)]
struct Slab<const N: usize> {
    top: i32,
    bottom: i32,
    heights: [i32; N],
}

/// The pixels to cut into pieces.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) window: PixelRect,
    /// How many columns go before the first whole block.
    pub(crate) lead: i32,
}

/// Cuts up a window that is covered fully.
#[inline(always)]
pub(crate) fn whole<S: Simd>(
    simd: S,
    Layout { window, lead }: Layout,
    mut visit: impl FnMut(Piece),
) {
    let PixelRect { left, top, right, bottom } = window;
    let blocks = (right - left - lead) as u32 / LANES as u32;
    let rest = (right - left - lead) % LANES as i32;
    let column = {
        #[inline(always)]
        |x, lanes| {
            let coverage = *(first_lanes(simd, lanes).to_vector().cast_unsigned() & 255);
            Piece { x, top, bottom, blocks: 0, coverage }
        }
    };
    if lead > 0 {
        visit(column(left, lead));
    }
    if blocks > 0 {
        visit(Piece { x: left + lead, top, bottom, blocks, coverage: [255; LANES] });
    }
    if rest > 0 {
        visit(column(right - rest, rest));
    }
}

/// Cuts up a box.
#[inline(always)]
pub(crate) fn filled<S: Simd>(simd: S, sides: Sides, layout: Layout, pieces: &mut Pieces) {
    let mut slabs = [Slab { top: 0, bottom: 0, heights: [0; 2] }; 3];
    let slabs = cut(layout.window, [sides.top, sides.bottom], &mut slabs, |y| {
        [height_in(y, sides), -height_in(y, sides)]
    });
    between(simd, [sides.left, sides.right], slabs, layout, pieces);
}

/// Cuts up what lies between a box and another within it.
#[inline(always)]
pub(crate) fn frame<S: Simd>(
    simd: S,
    [outer, inner]: [Sides; 2],
    layout: Layout,
    pieces: &mut Pieces,
) {
    let mut slabs = [Slab { top: 0, bottom: 0, heights: [0; 4] }; 7];
    let slabs =
        cut(layout.window, [outer.top, inner.top, inner.bottom, outer.bottom], &mut slabs, |y| {
            let (outer, inner) = (height_in(y, outer), height_in(y, inner));
            [outer, -inner, inner, -outer]
        });
    let walls = [outer.left, inner.left, inner.right, outer.right];
    between(simd, walls, slabs, layout, pieces);
}

/// Cuts the rows of `window` into slabs at some level edges. `heights` gives a row's.
#[inline(always)]
fn cut<const N: usize>(
    window: PixelRect,
    edges: [i32; N],
    slabs: &mut [Slab<N>],
    heights: impl Fn(i32) -> [i32; N],
) -> &[Slab<N>] {
    let mut top = window.top;
    let mut count = 0;
    while top < window.bottom && count < slabs.len() {
        let bottom = even_until(top, edges, window.bottom).max(top + 1);
        slabs[count] = Slab { top, bottom, heights: heights(top) };
        top = bottom;
        count += 1;
    }
    &slabs[..count]
}

#[inline(always)]
fn height_in(y: i32, Sides { top, bottom, .. }: Sides) -> i32 {
    let in_row = |at: i32| at.max(y << SHIFT).min((y + 1) << SHIFT);
    in_row(bottom) - in_row(top)
}

/// Where the rows or columns from `start` stop being alike: at the first one that holds an edge, or
/// at `end`. An edge on the near side of `start` does not count.
#[inline(always)]
fn even_until<const N: usize>(start: i32, edges: [i32; N], mut end: i32) -> i32 {
    for edge in edges {
        end = end.min(if edge > start << SHIFT { edge >> SHIFT } else { end });
    }
    end
}

/// Cuts up slabs, from left to right.
#[inline(always)]
fn between<S: Simd, const N: usize>(
    simd: S,
    walls: [i32; N],
    slabs: &[Slab<N>],
    Layout { window, mut lead }: Layout,
    pieces: &mut Pieces,
) {
    let mut x = window.left;
    while x < window.right {
        let (blocks, width) =
            match (core::mem::take(&mut lead), even_until(x, walls, window.right) - x) {
                (0, even) if even >= LANES as i32 => {
                    (even as u32 / LANES as u32, even & -(LANES as i32))
                }
                (0, _) => (0, LANES as i32),
                (lead, _) => (0, lead),
            };
        let mut widths = [f32x8::splat(simd, 0.0); N];
        for (width, wall) in widths.iter_mut().zip(walls) {
            *width = widths_right_of(simd, wall, x).to_float::<f32x8<S>>() * PER_AREA;
        }
        let is_inside = first_lanes(simd, width.min(window.right - x)).to_vector().cast_unsigned();
        for &Slab { top, bottom, heights } in slabs {
            let mut sums = i32x8::splat(simd, 0);
            for (&width, height) in widths.iter().zip(heights) {
                sums += round(width * height as f32);
            }
            let coverage = apply_rule(sums, false) & is_inside;
            // A lone box has no blanks to look for.
            if N == 2 || coverage.simd_eq(0).any_false() {
                pieces.push(Piece { x, top, bottom, blocks, coverage: *coverage });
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
