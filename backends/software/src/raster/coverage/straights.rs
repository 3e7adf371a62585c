//! Finds the rows of an outline that only upright edges cross, such as those between the corners of
//! a rounded box.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::PixelRect;
use crate::geometry::SHIFT;
use crate::raster::coverage::boxes::{Layout, Slab, between};
use crate::raster::coverage::edges::for_each_octet;
use crate::raster::coverage::pieces::Pieces;
use crate::raster::list::outline::{Polylines, WALL_HEIGHT};
use crate::raster::list::sides::snap;
use crate::raster::list::{Coverage, Region};
use crate::raster::simd::{LANES, outlined};

const ONE: i32 = 1 << SHIFT;
/// Enough for a stroked box.
const WALLS: usize = 4;

/// Cuts the straight rows around the middle of the window into `pieces`, if there are enough of them.
/// Returns the parts of the window above and below those.
#[inline(always)]
pub(crate) fn split<S: Simd>(
    simd: S,
    (polylines, region): (Polylines<'_>, Region),
    layout: Layout,
    pieces: &mut Pieces,
) -> Option<[PixelRect; 2]> {
    let window = layout.window;
    if !polylines.has_walls || region.coverage == Coverage::Sampled || window.height() < WALL_HEIGHT
    {
        return None;
    }
    let mut parts = None;
    outlined(
        simd,
        #[inline(always)]
        || {
            if let Some((walls, slab)) = find(simd, (polylines, region.coverage), window) {
                pieces.clear();
                between(simd, (walls, &[slab]), region.rule, layout, pieces);
                parts = Some([
                    PixelRect { bottom: slab.top, ..window },
                    PixelRect { top: slab.bottom, ..window },
                ]);
            }
        },
    );
    parts
}

/// The x of each wall, and the rows.
#[inline(always)]
fn find<S: Simd>(
    simd: S,
    (polylines, coverage): (Polylines<'_>, Coverage),
    window: PixelRect,
) -> Option<([i32; WALLS], Slab<WALLS>)> {
    let middle = (window.top + window.height() as i32 / 2) << SHIFT;
    let (mut walls, mut heights, mut count) = ([i32::MIN; WALLS], [0; WALLS], 0);
    let mut top = i32x8::splat(simd, window.top << SHIFT);
    let mut bottom = i32x8::splat(simd, window.bottom << SHIFT);
    for_each_octet(
        simd,
        polylines,
        window,
        #[inline(always)]
        |edges| {
            // The rows end where any edge does.
            for y in [edges.y0, edges.y1] {
                top = (edges.is_used & y.simd_le(middle)).select(top.max(y), top);
                bottom = (edges.is_used & y.simd_gt(middle)).select(bottom.min(y), bottom);
            }
            let crosses = edges.is_used & edges.y0.simd_le(middle) & edges.y1.simd_gt(middle);
            let mut lanes = crosses.to_bitmask();
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                walls[count % WALLS] = snap(edges.x0[lane], coverage);
                heights[count % WALLS] = (edges.upward[lane] | 1) * ONE;
                count += if edges.x0[lane] == edges.x1[lane] { 1 } else { WALLS + 1 };
                lanes &= lanes - 1;
            }
        },
    );
    let (top, bottom) = ((top.reduce_max() + (ONE - 1)) >> SHIFT, bottom.reduce_min() >> SHIFT);
    (count <= WALLS && bottom - top >= WALL_HEIGHT as i32)
        .then_some((walls, Slab { top, bottom, heights }))
}
