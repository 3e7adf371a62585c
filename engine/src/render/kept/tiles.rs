//! Which parts of a window's worth of kept pixels are good.

use std::ops::Range;

use runslice_software::PixelRect;

const SIDE: i32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tile {
    Missing,
    /// Changed in this frame, and so likely to change in the next.
    Changed,
    Good,
}

#[derive(Debug, Default)]
pub(super) struct Tiles {
    window: PixelRect,
    states: Vec<Tile>,
}

impl Tiles {
    /// Makes all of them missing.
    pub(super) fn reset(&mut self, window: PixelRect) {
        self.window = window;
        self.states.clear();
        self.states.resize(tiles_in(window.width()) * tiles_in(window.height()), Tile::Missing);
    }

    pub(super) fn begin_frame(&mut self) {
        self.states
            .iter_mut()
            .filter(|tile| **tile == Tile::Changed)
            .for_each(|tile| *tile = Tile::Missing);
    }

    pub(super) fn set(&mut self, rect: PixelRect, tile: Tile) {
        self.rows_of(rect).for_each(|row| self.states[row].fill(tile));
    }

    /// Those that a part of the window touches.
    pub(super) fn under(&self, rect: PixelRect) -> impl Iterator<Item = Tile> + Clone {
        self.rows_of(rect).flat_map(|row| &self.states[row]).copied()
    }

    /// Marks those under `rect` as good, and appends the runs of them that were not to `lacking`.
    pub(super) fn claim(&mut self, rect: PixelRect, lacking: &mut Vec<PixelRect>) {
        let columns = tiles_in(self.window.width());
        for index in self.rows_of(rect).flatten() {
            if std::mem::replace(&mut self.states[index], Tile::Good) == Tile::Good {
                continue;
            }
            let left = self.window.left + (index % columns) as i32 * SIDE;
            let top = self.window.top + (index / columns) as i32 * SIDE;
            let tile = PixelRect::new(left, top, left + SIDE, top + SIDE).intersect(self.window);
            match lacking.last_mut() {
                Some(run) if (run.right, run.top) == (left, top) => run.right = tile.right,
                _ => lacking.push(tile),
            }
        }
    }

    /// The indices of the tiles that a part of the window touches, row by row.
    fn rows_of(&self, rect: PixelRect) -> impl Iterator<Item = Range<usize>> + Clone + use<> {
        let rect = rect.translate(-self.window.left, -self.window.top);
        let columns = tiles_in(self.window.width());
        let span = |from: i32, to: i32| {
            if rect.is_empty() { 0..0 } else { (from / SIDE) as usize..tiles_in(to as u32) }
        };
        let across = span(rect.left, rect.right);
        span(rect.top, rect.bottom)
            .map(move |row| row * columns + across.start..row * columns + across.end)
    }
}

fn tiles_in(pixels: u32) -> usize {
    pixels.div_ceil(SIDE as u32) as usize
}
