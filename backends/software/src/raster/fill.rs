//! Edges stepped row by row into cells, for aliased and for area coverage.
//!
//! What an edge leaves in a cell depends on the edge and the pixel alone, and all that lies left
//! of the window sums exactly into its first column. So any window gives the same coverage.

use super::Coverage;
use super::cells::{FULL, Grid, Walk};
use super::outline::Polylines;
use crate::FixedPoint;
use crate::edge::Edge;
use crate::geometry::{ONE, SHIFT};
use crate::stepper::{Stepper, divide};

/// Coverage for each 1/1024 px of an edge's height.
const PER_HEIGHT: i32 = FULL >> SHIFT;
/// Fractional bits of an edge's height per unit of width.
const RATE_SHIFT: u32 = 30;

pub(super) struct Edges<'a>(pub(super) Polylines<'a>, pub(super) Coverage);

impl Walk for Edges<'_> {
    const SUMS: bool = true;

    #[inline(never)]
    fn walk<const SPARSE: bool>(&self, mut grid: Grid<'_, SPARSE>) {
        let Self(polylines, coverage) = *self;
        for run in polylines.reaching(grid.window) {
            let mut points = polylines.filled(run);
            // Left of the window only the height counts, and a run's heights sum to its chord's.
            let chord;
            if run.bounds.right <= grid.window.left {
                chord = [points[0], FixedPoint { x: points[0].x, y: points[points.len() - 1].y }];
                points = &chord;
            }
            let edges = points.windows(2).map(|ends| Edge::new(ends[0], ends[1]));
            match coverage {
                Coverage::Center => edges.for_each(|edge| center_edge(&mut grid, edge)),
                Coverage::Area => edges.for_each(|edge| area_edge(&mut grid, edge)),
            }
        }
    }
}

/// Flips whole pixels, from the first centre on or right of the edge in each row.
#[inline(always)]
fn center_edge<const SPARSE: bool>(grid: &mut Grid<'_, SPARSE>, edge: Edge) {
    let (window, rows) = (grid.window, edge.rows());
    let rows = rows.start.max(window.top)..rows.end.min(window.bottom);
    if rows.is_empty() {
        return;
    }
    let mut column = edge.columns_from(rows.start);
    column.value -= i64::from(window.left);
    let mut row_start = (rows.start - window.top) as usize * grid.stride;
    let width = i64::from(window.right - window.left);
    for _ in rows {
        grid.add(row_start + column.value.max(0).min(width) as usize, [edge.winding * FULL]);
        column.step();
        row_start += grid.stride;
    }
}

/// Adds the area right of the edge to each pixel that it crosses.
#[inline(always)]
fn area_edge<const SPARSE: bool>(grid: &mut Grid<'_, SPARSE>, edge: Edge) {
    let (left, top) = (i64::from(grid.window.left) * ONE, i64::from(grid.window.top) * ONE);
    let (right, bottom) = (i64::from(grid.window.right) * ONE, i64::from(grid.window.bottom) * ONE);
    let ((x0, y0), (x1, y1)) = (edge.top.to_i64(), edge.bottom.to_i64());
    let (x0, y0, x1, y1, width) = (x0 - left, y0 - top, x1 - left, y1 - top, right - left);
    let (y_from, y_to) = (y0.max(0), y1.min(bottom - top));
    if y_from >= y_to {
        return;
    }
    let (dx, dy, winding) = (x1 - x0, y1 - y0, edge.winding);
    let is_inside = (x0.min(x1) >= 0) & (x0.max(x1) <= width);
    let row_start = (y_from >> SHIFT) as usize * grid.stride;
    if is_inside & ((x0 ^ x1 | y0 ^ y1) >> SHIFT == 0) {
        let cell = shares(dy, (x0 + x1) & (2 * ONE - 1), winding);
        return grid.add(row_start + (x0 >> SHIFT) as usize, cell);
    }

    let rate = ((dy << RATE_SHIFT) as u64 / dx.unsigned_abs().max(1)) as i64;
    let x_at = |y: i64, known_y: i64, known_x: i64| {
        if y == known_y { known_x } else { x0 + divide((y - y0) * dx, dy).0 }
    };
    let rows = Rows {
        x0,
        y0,
        dx,
        dy,
        from: (x_at(y_from, y0, x0), y_from),
        to: (x_at(y_to, y1, x1), y_to),
    };
    let stride = grid.stride;
    if is_inside & (dx.abs() <= dy) {
        rows.for_each(row_start, stride, |piece| piece.add_steep(grid, rate, winding));
    } else {
        rows.for_each(row_start, stride, |piece| piece.add(grid, rate, winding, width));
    }
}

/// The part of an edge between two heights, relative to the window.
struct Rows {
    x0: i64,
    y0: i64,
    dx: i64,
    dy: i64,
    from: (i64, i64),
    to: (i64, i64),
}

impl Rows {
    /// Cuts it at each row's border, where x is the floor of the true x in 1/1024 px.
    #[inline(always)]
    fn for_each(self, mut row_start: usize, stride: usize, mut visit: impl FnMut(Piece)) {
        let Self { x0, y0, dx, dy, from: (mut x, mut y), to: (x_end, y_end) } = self;
        let mut border = (y | (ONE - 1)) + 1;
        if border < y_end {
            let mut next = Stepper::new((border - y0) * dx, ONE * dx, dy);
            next.value += x0;
            while border < y_end {
                visit(Piece::new(row_start, x, next.value, border - y));
                (x, y, border, row_start) = (next.value, border, border + ONE, row_start + stride);
                next.step();
            }
        }
        visit(Piece::new(row_start, x, x_end, y_end - y));
    }
}

/// The part of an edge in one row.
#[derive(Clone, Copy)]
struct Piece {
    row_start: usize,
    left: i64,
    right: i64,
    height: i64,
}

impl Piece {
    #[inline(always)]
    fn new(row_start: usize, xa: i64, xb: i64, height: i64) -> Self {
        Self { row_start, left: xa.min(xb), right: xa.max(xb), height }
    }

    /// How much of its height lies in the last `width` of its width.
    #[inline(always)]
    fn height_in(self, width: i64, rate: i64) -> i64 {
        ((width * rate) >> RATE_SHIFT).min(self.height)
    }

    /// Adds a piece of any width, cut to a window of `width`.
    #[inline(always)]
    fn add<const SPARSE: bool>(
        self,
        grid: &mut Grid<'_, SPARSE>,
        rate: i64,
        winding: i32,
        width: i64,
    ) {
        let Self { row_start, left: mut x, right, mut height } = self;
        let mut carried = 0;
        if x < 0 {
            let inside = self.height_in(right.max(0), rate);
            (x, carried, height) = (0, (height - inside) as i32 * PER_HEIGHT * winding, inside);
        }
        if x >= width {
            return;
        }
        let mut index = row_start + (x >> SHIFT) as usize;
        let mut offset = x & (ONE - 1);
        let mut border = x - offset + ONE;
        while border < right {
            let beyond = self.height_in(right - border, rate);
            let [own, next] = shares(height - beyond, offset + ONE, winding);
            grid.add(index, [carried + own]);
            if border == width {
                return;
            }
            (carried, height, offset, index, border) = (next, beyond, 0, index + 1, border + ONE);
        }
        let [own, next] = shares(height, offset + right - (border - ONE), winding);
        grid.add(index, [carried + own, next]);
    }

    /// [`add`](Self::add) without a branch, for a piece inside the window and at most a pixel wide.
    #[inline(always)]
    fn add_steep<const SPARSE: bool>(self, grid: &mut Grid<'_, SPARSE>, rate: i64, winding: i32) {
        let offset = self.left & (ONE - 1);
        let reach = offset + self.right - self.left;
        let overhang = (reach - ONE).max(0);
        let beyond = self.height_in(overhang, rate);
        let [own, next] = shares(self.height - beyond, offset + reach - overhang, winding);
        let [second, third] = shares(beyond, overhang, winding);
        grid.add(self.row_start + (self.left >> SHIFT) as usize, [own, next + second, third]);
    }
}

/// What a stretch of edge within one pixel adds to that pixel's cell and to the next. `offsets` is
/// the sum of its two ends' distances from the pixel's left side.
#[inline(always)]
fn shares(height: i64, offsets: i64, winding: i32) -> [i32; 2] {
    let height = height as i32 * winding;
    let left_of_edge = (height * offsets as i32) >> (2 * SHIFT + 1 - FULL.ilog2());
    [height * PER_HEIGHT - left_of_edge, left_of_edge]
}
