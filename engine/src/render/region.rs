//! A set of pixels, as a grid of tiles that each hold the box around their share of it.
//!
//! Adding to it and asking it take no longer as it fills up, and it stays tight around a diagonal.

use kurbo::Rect;
use runslice_software::PixelRect;

/// A tile is 2^SHIFT pixels on a side.
const SHIFT: u32 = 5;
const TILE: i32 = 1 << SHIFT;
/// Setting up for one more rectangle costs about as much as drawing this many pixels.
const RECT_COST: u64 = 256;

/// Left, top, right and bottom from the tile's corner.
type Tile = [u8; 4];
const EMPTY: Tile = [u8::MAX, u8::MAX, 0, 0];

#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    /// What is added is cut to this.
    window: PixelRect,
    bounds: PixelRect,
    /// While it holds all of its bounds, the tiles are not kept up.
    is_solid: bool,
    tiles: Vec<Tile>,
    /// How many tiles have been written, which is about the time taken.
    effort: usize,
    rects: Vec<PixelRect>,
    /// The sum of their areas.
    area: u64,
    /// Which of those end in the row of tiles above, and which in this one.
    open: [Vec<usize>; 2],
}

impl Region {
    pub(crate) fn reset(&mut self, window: PixelRect) {
        if !self.is_solid {
            for (_, row) in self.rows_of(self.bounds) {
                self.tiles[row].fill(EMPTY);
            }
        }
        self.window = window;
        self.bounds = PixelRect::EMPTY;
        self.is_solid = true;
        self.effort = 0;
        self.rects.clear();
    }

    pub(crate) fn window(&self) -> PixelRect {
        self.window
    }

    pub(crate) fn bounds(&self) -> PixelRect {
        self.bounds
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.is_solid && self.bounds.encloses(self.window)
    }

    pub(crate) fn effort(&self) -> usize {
        self.effort
    }

    pub(crate) fn add(&mut self, rect: PixelRect) {
        let rect = rect.intersect(self.window);
        if rect.is_empty() || (self.is_solid && self.bounds.encloses(rect)) {
            return;
        }
        if rect.encloses(self.bounds) {
            self.reset(self.window);
            self.bounds = rect;
            return;
        }
        if std::mem::take(&mut self.is_solid) {
            let count = self.columns() * self.window.height().div_ceil(TILE as u32) as usize;
            self.tiles.resize(count.max(self.tiles.len()), EMPTY);
            self.mark(self.bounds);
        }
        self.bounds = self.bounds.union(rect);
        self.mark(rect);
    }

    /// Adds the pixels of `rect` that are not in `hole`.
    pub(crate) fn add_around(&mut self, rect: PixelRect, hole: PixelRect) {
        around(rect, hole).into_iter().for_each(|strip| self.add(strip));
    }

    /// Works out the [`rects`](Self::rects), and grows by what they hold beyond it.
    pub(crate) fn settle(&mut self) {
        self.rects.clear();
        self.area = self.bounds.area();
        if self.is_solid {
            return self.rects.extend(Some(self.bounds).filter(|bounds| !bounds.is_empty()));
        }
        self.open.iter_mut().for_each(Vec::clear);
        for (corner, row) in self.rows_of(self.bounds) {
            let mut run = PixelRect::EMPTY;
            for (index, x) in row.zip((corner.0..).step_by(TILE as usize)) {
                if self.tiles[index] != EMPTY {
                    let rect = pixels(self.tiles[index], (x, corner.1));
                    if waste(run, rect) > RECT_COST {
                        self.join(std::mem::take(&mut run));
                    }
                    run = run.union(rect);
                }
            }
            self.join(run);
            self.open.swap(0, 1);
            self.open[1].clear();
        }
        (0..self.rects.len()).for_each(|index| self.mark(self.rects[index]));
        self.area = self.rects.iter().map(|rect| rect.area()).sum();
    }

    /// Rectangles that hold it, as it was last settled. They may overlap.
    pub(crate) fn rects(&self) -> &[PixelRect] {
        &self.rects
    }

    /// How many pixels those have.
    pub(crate) fn area(&self) -> u64 {
        self.area
    }

    /// Becomes just these rectangles of `window`, settled.
    pub(crate) fn set(&mut self, window: PixelRect, rects: impl Iterator<Item = PixelRect>) {
        self.reset(window);
        let mut own = std::mem::take(&mut self.rects);
        own.extend(rects.inspect(|&rect| self.add(rect)));
        (self.area, self.rects) = (own.iter().map(|rect| rect.area()).sum(), own);
    }

    /// Whether `rect` may touch it. A NaN side counts as beyond the window.
    #[inline]
    pub(crate) fn touches(&self, rect: Rect) -> bool {
        let PixelRect { left, top, right, bottom } = self.window;
        // Counted from the window's corner, a cast rounds down.
        let low =
            |at: f64, start: i32| start.saturating_add((at - f64::from(start)).max(0.0) as i32);
        let high = |at: f64, end: i32| end.saturating_sub((f64::from(end) - at).max(0.0) as i32);
        let rect = PixelRect::new(
            low(rect.x0, left),
            low(rect.y0, top),
            high(rect.x1, right),
            high(rect.y1, bottom),
        );
        let rect = rect.intersect(self.bounds);
        !rect.is_empty()
            && (self.is_solid
                || self.rows_of(rect).any(|((left, y), row)| {
                    let mut tiles = self.tiles[row].iter().zip((left..).step_by(TILE as usize));
                    tiles.any(|(&tile, x)| {
                        tile != EMPTY && !pixels(tile, (x, y)).intersect(rect).is_empty()
                    })
                }))
    }

    /// Calls `visit` with rectangles that hold its part of `rect`, and lie in the tiles that it touches.
    pub(crate) fn for_each_part(&self, rect: PixelRect, mut visit: impl FnMut(PixelRect)) {
        let rect = rect.intersect(self.bounds);
        if self.is_solid {
            return visit(rect);
        }
        for ((left, y), row) in self.rows_of(rect) {
            for (&tile, x) in self.tiles[row].iter().zip((left..).step_by(TILE as usize)) {
                if tile != EMPTY {
                    visit(pixels(tile, (x, y)).intersect(rect));
                }
            }
        }
    }

    fn mark(&mut self, rect: PixelRect) {
        let within = |at: i32| at.clamp(0, TILE) as u8;
        for ((left, y), row) in self.rows_of(rect) {
            self.effort += row.len();
            let (top, bottom) = (within(rect.top - y), within(rect.bottom - y));
            for (tile, x) in self.tiles[row].iter_mut().zip((left..).step_by(TILE as usize)) {
                let (left, right) = (within(rect.left - x), within(rect.right - x));
                *tile =
                    [tile[0].min(left), tile[1].min(top), tile[2].max(right), tile[3].max(bottom)];
            }
        }
    }

    /// Takes in a part of this row of tiles, as more of a rectangle above if that wastes little.
    fn join(&mut self, run: PixelRect) {
        if run.is_empty() {
            return;
        }
        let [above, here] = &mut self.open;
        let found = above.iter().position(|&index| waste(self.rects[index], run) <= RECT_COST);
        let index = found.map_or(self.rects.len(), |found| above.swap_remove(found));
        match self.rects.get_mut(index) {
            Some(rect) => *rect = rect.union(run),
            None => self.rects.push(run),
        }
        here.push(index);
    }

    fn columns(&self) -> usize {
        self.window.width().div_ceil(TILE as u32) as usize
    }

    /// For each row of the tiles that `rect` touches, the corner of the first, and their indices.
    #[inline]
    fn rows_of(
        &self,
        rect: PixelRect,
    ) -> impl Iterator<Item = ((i32, i32), std::ops::Range<usize>)> + use<> {
        let PixelRect { left, top, .. } = self.window;
        let columns = self.columns();
        let span = |from: i32, to: i32| match rect.is_empty() {
            true => 0..0,
            false => from >> SHIFT..((to - 1) >> SHIFT) + 1,
        };
        let across = span(rect.left - left, rect.right - left);
        span(rect.top - top, rect.bottom - top).map(move |row| {
            let start = row as usize * columns;
            let corner = (left + across.start * TILE, top + row * TILE);
            (corner, start + across.start as usize..start + across.end as usize)
        })
    }
}

/// The parts of `rect` above, below, left and right of `hole`. Any may be empty.
pub(crate) fn around(rect: PixelRect, hole: PixelRect) -> [PixelRect; 4] {
    let hole = hole.intersect(rect);
    if hole.is_empty() {
        return [rect, PixelRect::EMPTY, PixelRect::EMPTY, PixelRect::EMPTY];
    }
    [
        PixelRect { bottom: hole.top, ..rect },
        PixelRect { top: hole.bottom, ..rect },
        PixelRect { left: rect.left, right: hole.left, ..hole },
        PixelRect { left: hole.right, right: rect.right, ..hole },
    ]
}

#[inline]
fn pixels([left, top, right, bottom]: Tile, (x, y): (i32, i32)) -> PixelRect {
    PixelRect::new(
        x + i32::from(left),
        y + i32::from(top),
        x + i32::from(right),
        y + i32::from(bottom),
    )
}

fn waste(a: PixelRect, b: PixelRect) -> u64 {
    a.union(b).area().saturating_sub(a.area() + b.area())
}
