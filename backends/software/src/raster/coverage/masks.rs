//! Coverage that is read from a mask, and needs no stepping.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::composite::layer::{LayerRef, lanes_in_last_block};
use crate::raster::list::mask::Stored;
use crate::raster::paint::painter::Painter;
use crate::raster::simd::{LANES, padded};
use crate::{Pixel, PixelRect};

/// Paints `window` of `layer`, in whose coordinates the mask starts at (0, 0). The painter must not
/// depend on where a pixel is.
#[inline(always)]
pub(crate) fn paint<S: Simd>(
    simd: S,
    mask: Stored,
    bytes: &[u8],
    layer: &mut LayerRef<'_>,
    window: PixelRect,
    mut painter: impl Painter<S>,
) {
    let ([width, height], [more_columns, more_rows]) =
        (mask.size.map(i32::from), mask.stretch.map(|more| more as i32));
    // One block a row, as for a dot, with nothing to work out between rows.
    let start = (window.top * width + window.left) as usize;
    if mask.stretch == [0; 2]
        && window.width() as usize <= LANES
        && let Some(bytes) =
            bytes.get(start..start + window.height() as usize * width as usize + LANES)
    {
        let in_last = lanes_in_last_block(simd, window.width());
        for (y, levels) in
            (window.top..window.bottom).zip(bytes.windows(LANES).step_by(width as usize))
        {
            if let ([block], Some(&levels)) = (layer.row_mut(window, y), levels.first_chunk()) {
                painter.block(Pixel { x: window.left, y }, block, widen(simd, levels) & in_last);
            }
        }
        return;
    }
    // The columns before the repeats, the repeats, and the rest, each with how far it has moved.
    let middle = if more_columns > 0 { width / 2 } else { width };
    let parts = [
        (0..middle, Some(0)),
        (middle..middle + more_columns, None),
        (middle + more_columns..width + more_columns, Some(more_columns)),
    ];
    for (columns, moved) in parts {
        let part =
            window.intersect(PixelRect { left: columns.start, right: columns.end, ..window });
        if part.is_empty() {
            continue;
        }
        let in_last = lanes_in_last_block(simd, part.width());
        for y in part.top..part.bottom {
            let row = if y <= height / 2 { y } else { (y - more_rows).max(height / 2) };
            let row = &bytes[(row * width) as usize..];
            let at = Pixel { x: part.left, y };
            let Some((last, blocks)) = layer.row_mut(part, y).split_last_mut() else { return };
            let coverage = match moved {
                None => {
                    painter.span(at, blocks, row[middle as usize]);
                    u32x8::splat(simd, row[middle as usize].into())
                }
                Some(moved) => {
                    let (whole, rest) =
                        row[(part.left - moved) as usize..].split_at(blocks.len() * LANES);
                    for (block, &levels) in blocks.iter_mut().zip(whole.as_chunks().0) {
                        painter.block(at, block, widen(simd, levels));
                    }
                    widen(simd, rest.first_chunk().copied().unwrap_or_else(|| padded(rest)))
                }
            };
            painter.block(at, last, coverage & in_last);
        }
    }
}

#[inline(always)]
fn widen<S: Simd>(simd: S, levels: [u8; LANES]) -> u32x8<S> {
    let mut lanes = [0; LANES];
    for (lane, level) in lanes.iter_mut().zip(levels) {
        *lane = level.into();
    }
    u32x8::load_array(simd, lanes)
}
