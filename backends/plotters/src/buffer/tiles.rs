//! Which tiles of the picture have something waiting to be drawn on them.

use std::ops::Range;

use runslice::PixelRect;
use runslice::kurbo::{Point, Rect};

/// Narrow tiles follow the ink closely. A row of them is one frame for the engine, so they are taller.
const WIDTH: i32 = 8;
const HEIGHT: i32 = 64;

#[derive(Debug)]
pub(super) struct Tiles {
    picture: PixelRect,
    stride: usize,
    marks: Vec<bool>,
}

impl Tiles {
    pub(super) fn new(picture: PixelRect) -> Self {
        let stride = columns(picture).len();
        Self { picture, stride, marks: vec![false; stride * rows(picture).len()] }
    }

    pub(super) fn clear(&mut self) {
        self.marks.fill(false);
    }

    /// Marks all that ink within `bounds` can touch. Returns whether there is any.
    pub(super) fn mark(&mut self, bounds: Rect) -> bool {
        // Thin lines and snapped glyphs reach up to a pixel further, and the casts cut towards zero.
        let Rect { x0, y0, x1, y1 } = bounds.inflate(1.0, 1.0);
        let rect = PixelRect::new(x0 as i32, y0 as i32, (x1 + 1.0) as i32, (y1 + 1.0) as i32);
        let rect = rect.intersect(self.picture);
        if rect.is_empty() {
            return false;
        }
        for row in rows(rect) {
            self.marks[row * self.stride..][columns(rect)].fill(true);
        }
        true
    }

    /// Marks all within `reach` of a polyline. Segments that fit in half a tile's width are marked as one.
    pub(super) fn mark_along(&mut self, points: &[Point], reach: f64) {
        let Some(&first) = points.first() else { return };
        let mut bounds = Rect::from_points(first, first);
        for &point in points {
            bounds = bounds.union_pt(point);
            if bounds.width() >= f64::from(WIDTH / 2) {
                self.mark(bounds.inflate(reach, reach));
                bounds = Rect::from_points(point, point);
            }
        }
        self.mark(bounds.inflate(reach, reach));
    }

    /// Whether any pixel of `rect`, which is a part of the picture, is in a marked tile.
    #[inline]
    pub(super) fn meet(&self, rect: PixelRect) -> bool {
        rows(rect).any(|row| self.marks[row * self.stride..][columns(rect)].iter().any(|&is| is))
    }

    /// `rect`, which is a part of the picture, cut between the rows of tiles.
    pub(super) fn bands(rect: PixelRect) -> impl Iterator<Item = PixelRect> {
        rows(rect).map(move |row| {
            let top = row as i32 * HEIGHT;
            let bottom = top.saturating_add(HEIGHT);
            PixelRect { top: top.max(rect.top), bottom: bottom.min(rect.bottom), ..rect }
        })
    }

    /// One of the [`bands`](Self::bands), cut where marks start and end, and whether each piece is marked.
    pub(super) fn pieces(&self, band: PixelRect) -> impl Iterator<Item = (PixelRect, bool)> {
        let mut left = band.left;
        self.marks[rows(band).start * self.stride..][columns(band)].chunk_by(bool::eq).map(
            move |alike| {
                let right =
                    (left / WIDTH + alike.len() as i32).saturating_mul(WIDTH).min(band.right);
                (PixelRect { left: std::mem::replace(&mut left, right), right, ..band }, alike[0])
            },
        )
    }
}

/// Those of the tiles that a part of the picture lies in.
#[inline]
fn columns(rect: PixelRect) -> Range<usize> {
    (rect.left as u32 / WIDTH as u32) as usize..(rect.right as u32).div_ceil(WIDTH as u32) as usize
}

#[inline]
fn rows(rect: PixelRect) -> Range<usize> {
    (rect.top as u32 / HEIGHT as u32) as usize
        ..(rect.bottom as u32).div_ceil(HEIGHT as u32) as usize
}
