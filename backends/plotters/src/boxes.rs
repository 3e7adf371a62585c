//! The upright lines and the outlines that cover whole pixels, as boxes.

use plotters_backend::BackendCoord;
use runslice::PixelRect;

/// The pixels between two corners.
#[inline]
pub(crate) fn between((x0, y0): BackendCoord, (x1, y1): BackendCoord) -> PixelRect {
    PixelRect::new(x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1))
}

/// The pixels of a line, if it is upright and its ends lie between pixels.
pub(crate) fn of_line(from: BackendCoord, to: BackendCoord, width: u32) -> Option<PixelRect> {
    let ends = between(from, to);
    let wide = widened(ends, width);
    match (from.0 == to.0, from.1 == to.1) {
        (false, false) => None,
        // A thin line takes the pixels at both of its ends.
        _ if width == 1 => Some(wide),
        _ if width % 2 == 1 => None,
        (true, _) => Some(PixelRect { top: ends.top, bottom: ends.bottom, ..wide }),
        (_, true) => Some(PixelRect { left: ends.left, right: ends.right, ..wide }),
    }
}

/// The four sides of a box's outline. They do not overlap, and some may be empty.
pub(crate) fn of_outline(rect: PixelRect, width: u32) -> [PixelRect; 4] {
    let outer = widened(rect, width);
    let (before, after) = halves(width);
    let top = rect.top.saturating_add_unsigned(after);
    let left = rect.left.saturating_add_unsigned(after);
    let bottom = rect.bottom.saturating_sub_unsigned(before).max(top);
    let right = rect.right.saturating_sub_unsigned(before).max(left);
    [
        PixelRect { bottom: top, ..outer },
        PixelRect { top, bottom, right: left, ..outer },
        PixelRect { top, bottom, left: right, ..outer },
        PixelRect { top: bottom, ..outer },
    ]
}

/// How many pixels a stroke takes before its coordinate, and from that on.
fn halves(width: u32) -> (u32, u32) {
    (width / 2, width.div_ceil(2))
}

fn widened(rect: PixelRect, width: u32) -> PixelRect {
    let (before, after) = halves(width);
    PixelRect::new(
        rect.left.saturating_sub_unsigned(before),
        rect.top.saturating_sub_unsigned(before),
        rect.right.saturating_add_unsigned(after),
        rect.bottom.saturating_add_unsigned(after),
    )
}
