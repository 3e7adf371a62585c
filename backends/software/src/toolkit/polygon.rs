//! Polygon filling with y as the driving axis, without an edge table.

use core::iter::FusedIterator;

use super::Span;
use crate::edge::Edge;
use crate::{FillRule, FixedPoint, PixelRect};

/// The pixels whose centres are inside a polygon, as spans from top to bottom and left to right.
///
/// Having no memory to sort in, it looks at every edge for each crossing. For polygons of
/// thousands of corners, the `raster` module lights the same pixels faster.
#[derive(Clone, Debug)]
pub struct PolygonSpans<'a> {
    corners: &'a [FixedPoint],
    rule: FillRule,
    /// Its top is the current row.
    area: PixelRect,
    /// Crossings up to this column are counted in `winding`.
    column: i64,
    winding: i32,
}

impl<'a> PolygonSpans<'a> {
    /// The polygon through `corners`, closed from the last to the first.
    pub fn new(corners: &'a [FixedPoint], rule: FillRule) -> Self {
        let rows = || corners.iter().map(|corner| corner.pixel().y);
        let (top, bottom) = (rows().min().unwrap_or(0), rows().max().map_or(0, |row| row + 1));
        let area = PixelRect::new(i32::MIN, top, i32::MAX, bottom);
        Self { corners, rule, area, column: i64::MIN, winding: 0 }
    }

    /// The part inside `rect`. Rows outside it cost nothing.
    #[must_use]
    pub fn clip(mut self, rect: PixelRect) -> Self {
        if rect.top > self.area.top {
            (self.column, self.winding) = (i64::MIN, 0);
        }
        self.area = self.area.intersect(rect);
        self
    }

    /// Moves to the next column of this row where edges cross.
    fn cross(&mut self) -> Option<i32> {
        let row = self.area.top;
        let ends = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let (column, winding) = ends
            .map(|(&from, &to)| Edge::new(from, to))
            .filter(|edge| edge.rows().contains(&row))
            .map(|edge| (edge.columns_from(row).value, edge.winding))
            .filter(|&(column, _)| column > self.column)
            .reduce(|a, b| if a.0 == b.0 { (a.0, a.1 + b.1) } else { a.min(b) })?;
        (self.column, self.winding) = (column, self.winding + winding);
        Some(column as i32)
    }

    fn cross_until(&mut self, inside: bool) -> Option<i32> {
        loop {
            let column = self.cross()?;
            if self.rule.contains(self.winding) == inside {
                return Some(column);
            }
        }
    }
}

impl Iterator for PolygonSpans<'_> {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        while !self.area.is_empty() {
            let Some((left, right)) = self.cross_until(true).zip(self.cross_until(false)) else {
                (self.area.top, self.column, self.winding) = (self.area.top + 1, i64::MIN, 0);
                continue;
            };
            let (left, right) = (left.max(self.area.left), right.min(self.area.right));
            if left < right {
                return Some(Span { y: self.area.top, left, right });
            }
        }
        None
    }
}

impl FusedIterator for PolygonSpans<'_> {}
