//! Edges stepped row by row into cells, for aliased and for area coverage.
//!
//! What an edge leaves in a cell depends on the edge and the pixel alone, and all that lies left
//! of the window sums exactly into its first column. So any window gives the same coverage.

use fearless_simd::Simd;

use super::Coverage;
use super::cells::{FULL, Grid, Walk};
use super::outline::Polylines;
use crate::FixedPoint;
use crate::edge::Edge;
use crate::geometry::{ONE, SHIFT};
use crate::stepper::{Stepper, divide};

/// Coverage for each 1/1024 px of an edge's height.
const PER_HEIGHT: i32 = FULL >> SHIFT;
/// From twice an area in 1/1024 px each way to coverage.
const AREA_SHIFT: u32 = 2 * SHIFT + 1 - FULL.ilog2();
/// Fractional bits of a shallow edge's height per unit of width.
const RATE_SHIFT: u32 = 30;

pub(super) struct Edges<'a>(pub(super) Polylines<'a>, pub(super) Coverage);

impl Walk for Edges<'_> {
    const SUMS: bool = true;

    #[inline(always)]
    fn walk<S: Simd, const SPARSE: bool>(&self, _: S, grid: Grid<'_, SPARSE>) {
        self.step(grid);
    }
}

impl Edges<'_> {
    /// It uses no vectors, so one copy serves every SIMD level.
    #[inline(never)]
    fn step<const SPARSE: bool>(&self, mut grid: Grid<'_, SPARSE>) {
        let Self(polylines, coverage) = *self;
        for run in polylines.reaching(grid.window) {
            let mut points = polylines.filled(run);
            // Left of the window only the height counts, and a run's heights sum to its chord's.
            let chord;
            if run.bounds.right <= grid.window.left {
                chord = [points[0], FixedPoint { x: points[0].x, y: points[points.len() - 1].y }];
                points = &chord;
            }
            for edge in points.windows(2).map(|ends| Edge::new(ends[0], ends[1])) {
                match coverage {
                    Coverage::Center => center_edge(&mut grid, edge),
                    Coverage::Area => area_edge(&mut grid, edge),
                }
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
    let window = grid.window;
    let (left, top) = (i64::from(window.left) * ONE, i64::from(window.top) * ONE);
    let (width, height) =
        (i64::from(window.right) * ONE - left, i64::from(window.bottom) * ONE - top);
    let ((x0, y0), (x1, y1)) = (edge.top.to_i64(), edge.bottom.to_i64());
    let rows = Rows {
        x0: x0 - left,
        y0: y0 - top,
        x1: x1 - left,
        y1: y1 - top,
        winding: edge.winding.into(),
    };
    let Rows { x0, y0, x1, y1, winding } = rows;
    if y0.max(0) >= y1.min(height) {
        return;
    }
    let is_steep = (x1 - x0).abs() <= y1 - y0;
    if (x0 as u64).max(x1 as u64) > width as u64 {
        if is_steep { rows.steep::<SPARSE, true>(grid) } else { rows.shallow::<SPARSE, true>(grid) }
    } else if (x0 ^ x1 | y0 ^ y1) >> SHIFT == 0 {
        let index = (y0 >> SHIFT) as usize * grid.stride + (x0 >> SHIFT) as usize;
        grid.add(index, shares((y1 - y0) * winding, (x0 + x1) & (2 * ONE - 1)));
    } else if is_steep {
        rows.steep::<SPARSE, false>(grid);
    } else {
        rows.shallow::<SPARSE, false>(grid);
    }
}

/// An edge from top to bottom, relative to the window, that has some height within it.
///
/// Each way of stepping it is a function of its own, whose loop then fits in the registers. With
/// `CUT`, it may pass the window's sides.
#[derive(Clone, Copy)]
struct Rows {
    x0: i64,
    y0: i64,
    x1: i64,
    y1: i64,
    winding: i64,
}

impl Rows {
    /// Calls `visit` with each row's first cell, the two x where the edge enters and leaves that row,
    /// and its height there times the winding. On a row's border, x is the floor of the true x.
    #[inline(always)]
    fn for_each(
        self,
        window_rows: i32,
        stride: usize,
        mut visit: impl FnMut(usize, i64, i64, i64),
    ) {
        let Self { x0, y0, x1, y1, winding } = self;
        let (dx, dy, (y, y_end)) =
            (x1 - x0, y1 - y0, (y0.max(0), y1.min(i64::from(window_rows) * ONE)));
        let mut x = if y == y0 { x0 } else { x0 + divide(-y0 * dx, dy).0 };
        let x_end = if y_end == y1 { x1 } else { x0 + divide((y_end - y0) * dx, dy).0 };
        let (mut row_start, last_row_start) =
            ((y >> SHIFT) as usize * stride, ((y_end - 1) >> SHIFT) as usize * stride);
        let mut last_height = y_end - y;
        if row_start != last_row_start {
            let border = (y | (ONE - 1)) + 1;
            let (mut next, mut height) =
                (Stepper::new((border - y0) * dx, ONE * dx, dy), (border - y) * winding);
            next.value += x0;
            while row_start != last_row_start {
                visit(row_start, x, next.value, height);
                (x, height, row_start) = (next.value, ONE * winding, row_start + stride);
                next.step();
            }
            last_height = ((y_end - 1) & (ONE - 1)) + 1;
        }
        visit(row_start, x, x_end, last_height * winding);
    }

    /// In each row it is at most a pixel wide, so it touches two pixels and three cells.
    #[inline(never)]
    fn steep<const SPARSE: bool, const CUT: bool>(self, grid: &mut Grid<'_, SPARSE>) {
        let mut grid = grid.reborrow();
        // Height for each unit of width, with 10 bits of fraction. x comes in whole units, so a
        // steeper rate than a row to a unit would only magnify their rounding.
        let rate = (((self.y1 - self.y0) << SHIFT) as u64
            / (self.x1 - self.x0).unsigned_abs().max(1))
        .min(1 << (2 * SHIFT));
        let (rate, columns) =
            (rate as i64 * self.winding, i64::from(grid.window.right - grid.window.left));
        self.for_each(
            grid.window.bottom - grid.window.top,
            grid.stride,
            #[inline(always)]
            |row_start, xa, xb, height| {
                let left = xa.min(xb) & !(ONE - 1);
                let [own, next] = shares(height, xa + xb - 2 * left);
                // That took the edge to stay in one pixel. The triangle that it cuts off the next corrects it.
                let overhang = (xa.max(xb) - left - ONE).max(0);
                let triangle = ((overhang * overhang * rate) >> (AREA_SHIFT + SHIFT)) as i32;
                let amounts = [own + triangle, next - 2 * triangle, triangle];
                if CUT {
                    for (column, amount) in (left >> SHIFT..).zip(amounts) {
                        grid.add(row_start + column.max(0).min(columns) as usize, [amount]);
                    }
                } else {
                    grid.add(row_start + (left >> SHIFT) as usize, amounts);
                }
            },
        );
    }

    /// In each row it may cross any number of pixels, and each gets its share of the height.
    #[inline(never)]
    fn shallow<const SPARSE: bool, const CUT: bool>(self, grid: &mut Grid<'_, SPARSE>) {
        let mut grid = grid.reborrow();
        let rate = (((self.y1 - self.y0) << RATE_SHIFT) as u64
            / (self.x1 - self.x0).unsigned_abs().max(1)) as i64
            * self.winding;
        let width = i64::from(grid.window.right - grid.window.left) * ONE;
        self.for_each(
            grid.window.bottom - grid.window.top,
            grid.stride,
            #[inline(always)]
            |row_start, xa, xb, mut height| {
                let (mut left, right, mut carried) = (xa.min(xb), xa.max(xb), 0);
                let height_beyond = |x: i64| ((right - x) * rate) >> RATE_SHIFT;
                if CUT && left < 0 {
                    let inside = height_beyond(right.min(0));
                    (left, carried, height) = (0, (height - inside) as i32 * PER_HEIGHT, inside);
                }
                if CUT && left >= width {
                    return;
                }
                let (mut index, mut offset) =
                    (row_start + (left >> SHIFT) as usize, left & (ONE - 1));
                let mut border = left - offset + ONE;
                while border < right {
                    let beyond = height_beyond(border);
                    let [own, next] = shares(height - beyond, offset + ONE);
                    grid.add(index, [carried + own]);
                    if CUT && border == width {
                        return;
                    }
                    (carried, height, offset, index, border) =
                        (next, beyond, 0, index + 1, border + ONE);
                }
                let [own, next] = shares(height, offset + right - (border - ONE));
                grid.add(index, [carried + own, next]);
            },
        );
    }
}

/// What a stretch of edge within one pixel adds to that pixel's cell and to the next. `offsets` is
/// the sum of its two ends' distances from the pixel's left side.
#[inline(always)]
fn shares(height: i64, offsets: i64) -> [i32; 2] {
    let left_of_edge = ((height * offsets) >> AREA_SHIFT) as i32;
    [height as i32 * PER_HEIGHT - left_of_edge, left_of_edge]
}
