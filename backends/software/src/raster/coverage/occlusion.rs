//! Finds what later opaque fills hide in a band, so that it need not be drawn.
//!
//! The band is cut into narrow columns. A fill hides its inner rows of a column that is inside it
//! and that none of its edges touches. Going through the commands from last to first, each one is
//! narrowed to the columns where it is still in sight.

use alloc::vec::Vec;
use core::ops::Range;

use crate::edge::Edge;
use crate::geometry::{ONE, SHIFT};
use crate::raster::composite::layer::relative;
use crate::raster::list::outline::segments;
use crate::raster::list::{Command, DisplayList, Op, Region, polylines};
use crate::{Pixel, PixelRect};

/// A column is 2^COLUMN_SHIFT pixels wide.
const COLUMN_SHIFT: u32 = 4;

#[derive(Debug, Default)]
pub(crate) struct Occlusion {
    band: PixelRect,
    /// For each column, the longest stretch of rows that is known to be hidden.
    hidden: Vec<Range<i32>>,
    /// For one fill, on entering each column.
    changes: Vec<Change>,
    /// The pixel columns that each command must still draw, from the last command to the first.
    pub(crate) in_sight: Vec<Range<i32>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Change {
    /// Along the top of the fill's first row.
    winding: i32,
    /// In the number of edges that touch the column.
    touching: i32,
}

impl Occlusion {
    /// Fills `in_sight` for one band, or leaves it empty if nothing can be hidden.
    pub(crate) fn find(&mut self, lists: &[DisplayList], band: usize, area: PixelRect) {
        self.in_sight.clear();
        let bins = || lists.iter().filter_map(|list| list.bins.get(band));
        let commands: usize = bins().map(|bin| bin.commands.len()).sum();
        let occluders: usize = bins().map(|bin| bin.occluders).sum();
        let width: usize = bins().map(|bin| bin.occluded_width).sum();
        // Little is hidden unless the opaque fills lie several deep, or over many other shapes.
        if occluders == 0 || (width < 2 * area.width() as usize && commands < 16 * occluders) {
            return;
        }
        self.band = area;
        self.hidden.clear();
        self.hidden.resize(self.column_of(area.right - 1) + 1, i32::MIN..i32::MIN);
        self.changes.resize(self.hidden.len() + 1, Change::default());
        let mut layers = 0_isize;
        let mut clips = 0_isize;
        for &Command { bounds, offset, op } in
            bins().rev().flat_map(|bin| bin.commands.iter().rev())
        {
            let mut columns = bounds.left..bounds.right;
            match op {
                Op::PopLayer { .. } | Op::PopMask(_) => layers += 1,
                Op::PopClip(_) | Op::PopRoundedClip(_) => clips += 1,
                Op::PushLayer => layers -= 1,
                Op::PushClip(_) => clips -= 1,
                _ if bounds.intersect(area).is_empty() => columns = 0..0,
                _ => columns = self.narrow(bounds.intersect(area)),
            }
            // What is drawn on a layer that is never closed hides nothing.
            if layers < 0 || clips < 0 {
                return self.in_sight.clear();
            }
            match op {
                _ if layers + clips > 0 || columns.is_empty() => {}
                Op::Fill { region, occludes: true, .. } => {
                    // A fill's own first and last rows hold edges, unless it is cut off there.
                    let top = if bounds.top <= area.top { area.top } else { bounds.top + 1 };
                    let bottom =
                        if bounds.bottom >= area.bottom { area.bottom } else { bounds.bottom - 1 };
                    self.hide_under(lists, region, offset, columns.clone(), top..bottom);
                }
                Op::Box { sides, occludes: true, .. } => {
                    let inner = sides.inner().translate(offset.x, offset.y);
                    self.hide_box(inner.intersect(bounds).intersect(area));
                }
                Op::Rounded { shape, occludes: true, .. } => {
                    let shown = bounds.intersect(area);
                    for inner in shape.inner(shown.top - offset.y, shown.bottom - offset.y) {
                        self.hide_box(inner.translate(offset.x, offset.y).intersect(shown));
                    }
                }
                _ => {}
            }
            self.in_sight.push(columns);
        }
    }

    /// The column of the pixel column `x`, or the nearest one.
    fn column_of(&self, x: i32) -> usize {
        (x.clamp(self.band.left, self.band.right - 1) - self.band.left) as usize >> COLUMN_SHIFT
    }

    fn left_of(&self, column: usize) -> i32 {
        self.band.right.min(self.band.left + ((column as i32) << COLUMN_SHIFT))
    }

    fn narrow(&self, bounds: PixelRect) -> Range<i32> {
        let mut shown = (self.column_of(bounds.left)..=self.column_of(bounds.right - 1))
            .filter(|&c| self.hidden[c].start > bounds.top || self.hidden[c].end < bounds.bottom);
        let Some(first) = shown.next() else { return 0..0 };
        let last = shown.next_back().unwrap_or(first);
        bounds.left.max(self.left_of(first))..bounds.right.min(self.left_of(last + 1))
    }

    fn hide_under(
        &mut self,
        lists: &[DisplayList],
        region: Region,
        offset: Pixel,
        drawn: Range<i32>,
        rows: Range<i32>,
    ) {
        if rows.is_empty() {
            return;
        }
        let (first, last) = (self.column_of(drawn.start), self.column_of(drawn.end - 1));
        self.changes[first..=last + 1].fill(Change::default());
        let (top, bottom) = (i64::from(rows.start) * ONE, i64::from(rows.end) * ONE);
        let polylines = polylines(lists, region.runs);
        let runs = polylines.reaching(relative(self.band, offset));
        let (dx, dy) = (i64::from(offset.x) * ONE, i64::from(offset.y) * ONE);
        for (from, to) in runs.flat_map(|run| segments(polylines.filled(run))) {
            let edge = Edge::new(from, to);
            let ((x0, y0), (x1, y1)) = (edge.top.to_i64(), edge.bottom.to_i64());
            let x0 = x0 + dx;
            let y0 = y0 + dy;
            let x1 = x1 + dx;
            let y1 = y1 + dy;
            if y1 <= top || y0 >= bottom {
                continue;
            }
            let x_at = |y: i64| x0 + (y - y0) * (x1 - x0) / (y1 - y0);
            let (xa, xb) = (
                if y0 < top { x_at(top) } else { x0 },
                if y1 > bottom { x_at(bottom) } else { x1 },
            );
            // One unit to each side allows for the rounding of the steppers.
            let (left, right) =
                (((xa.min(xb) - 1) >> SHIFT) as i32, ((xa.max(xb) + 1) >> SHIFT) as i32);
            if left >= drawn.end {
                continue;
            }
            let from = self.column_of(left).max(first);
            if y0 <= top {
                self.changes[from].winding += edge.winding;
            }
            if right >= drawn.start {
                let to = self.column_of(right).min(last);
                self.changes[from].touching += 1;
                self.changes[to + 1].touching -= 1;
            }
        }
        let mut winding = 0;
        let mut touching = 0;
        for column in first..=last {
            winding += self.changes[column].winding;
            touching += self.changes[column].touching;
            let is_drawn =
                drawn.start <= self.left_of(column) && self.left_of(column + 1) <= drawn.end;
            if is_drawn && touching == 0 && region.rule.contains(winding) {
                self.hide(column, rows.clone());
            }
        }
    }

    fn hide_box(&mut self, rect: PixelRect) {
        if rect.is_empty() {
            return;
        }
        for column in self.column_of(rect.left)..=self.column_of(rect.right - 1) {
            if rect.left <= self.left_of(column) && self.left_of(column + 1) <= rect.right {
                self.hide(column, rect.top..rect.bottom);
            }
        }
    }

    fn hide(&mut self, column: usize, rows: Range<i32>) {
        let hidden = &mut self.hidden[column];
        if rows.start <= hidden.end && hidden.start <= rows.end {
            *hidden = hidden.start.min(rows.start)..hidden.end.max(rows.end);
        } else if rows.len() > hidden.len() {
            *hidden = rows;
        }
    }
}
