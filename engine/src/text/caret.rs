//! Between the bytes of a text and places in its box.
//!
//! parley's own cursor loses its way in right-to-left text that has line breaks.

use std::ops::{Range, RangeBounds};

use kurbo::{Point, Rect};

use super::{Align, Text};

/// A selected line break is this share of its line's height wide.
const BREAK_WIDTH: f64 = 0.2;

/// What a caret steps over at once.
struct Cluster {
    bytes: Range<usize>,
    /// Where the caret stands before it, and after it.
    sides: [f64; 2],
    is_break: bool,
}

struct Line {
    top: f64,
    bottom: f64,
    /// From left to right. Only the last line can have none.
    clusters: Vec<Cluster>,
}

struct Lines {
    all: Vec<Line>,
    /// Where the caret stands on a line that has nothing.
    start: f64,
    is_rtl: bool,
}

impl Cluster {
    fn span(&self) -> [f64; 2] {
        let [before, after] = self.sides;
        [before.min(after), before.max(after)]
    }
}

impl Line {
    fn rect(&self, [left, right]: [f64; 2]) -> Rect {
        Rect::new(left, self.top, right, self.bottom)
    }

    /// The one that is read last.
    fn last(&self) -> Option<&Cluster> {
        self.clusters.iter().max_by_key(|it| it.bytes.end)
    }
}

impl Text {
    /// Where the caret stands before the byte at `index`: a box of no width, as high as the line.
    pub fn caret(&self, index: usize) -> Rect {
        let Lines { all, start, .. } = self.lines();
        let before = |line: &Line| {
            let cluster = line.clusters.iter().find(|it| it.bytes.contains(&index))?;
            Some(line.rect([cluster.sides[0]; 2]))
        };
        let at_end = |line: &Line| line.rect([line.last().map_or(start, |it| it.sides[1]); 2]);
        all.iter().find_map(before).or_else(|| all.last().map(at_end)).unwrap_or_default()
    }

    /// The boxes that highlight some bytes: one for each line, or more where directions mix.
    pub fn selection(&self, bytes: impl RangeBounds<usize>) -> Vec<Rect> {
        let (Lines { all, is_rtl, .. }, selected) = (self.lines(), self.whole_characters(bytes));
        let is_selected =
            |it: &Cluster| it.bytes.start.max(selected.start) < it.bytes.end.min(selected.end);
        let mut boxes = Vec::new();
        for line in &all {
            let rect = |cluster: &Cluster| {
                let ([left, right], width) =
                    (cluster.span(), BREAK_WIDTH * (line.bottom - line.top));
                line.rect(match (cluster.is_break, is_rtl) {
                    (true, true) => [left - width, right],
                    (true, false) => [left, right + width],
                    (false, _) => [left, right],
                })
            };
            let stretches = line.clusters.split(|it| !is_selected(it));
            boxes.extend(stretches.filter_map(|it| it.iter().map(rect).reduce(|a, b| a.union(b))));
        }
        boxes
    }

    /// The byte that a click at `point` puts the caret before.
    pub fn index_at(&self, point: impl Into<Point>) -> usize {
        let (Lines { all, .. }, Point { x, y }) = (self.lines(), point.into());
        let number =
            all.iter().position(|line| y < line.bottom).unwrap_or(all.len().saturating_sub(1));
        let distance = |cluster: &&Cluster| (cluster.span()[0] - x).max(x - cluster.span()[1]);
        let nearest = |line: &'_ Line| {
            let Cluster { bytes, sides: [before, after], is_break } =
                line.clusters.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            // The end of a wrapped line is also the start of the next, so a click there stays before its space.
            let wraps = number + 1 < all.len() && line.last()?.bytes == *bytes;
            let stays = *is_break || (wraps && self.string[bytes.clone()].trim().is_empty());
            Some(if stays || (x - before).abs() <= (x - after).abs() {
                bytes.start
            } else {
                bytes.end
            })
        };
        all.get(number).and_then(nearest).unwrap_or(self.string.len())
    }

    fn lines(&self) -> Lines {
        let (layout, scale) = (self.layout(), |length: f32| f64::from(length) * self.scale());
        let line = |line: parley::Line<'_, _>| {
            let (metrics, mut clusters) = (line.metrics(), Vec::new());
            let mut x = metrics.offset;
            for cluster in line.runs().flat_map(|run| run.visual_clusters()) {
                let (left, bytes) = (x, cluster.text_range());
                x += cluster.advance();
                let sides = if cluster.is_rtl() { [x, left] } else { [left, x] }.map(scale);
                // parley lays out a space for a text that is empty.
                if bytes.end <= self.string.len() {
                    clusters.push(Cluster { bytes, sides, is_break: cluster.is_hard_line_break() });
                }
            }
            Line {
                top: scale(metrics.block_min_coord.min(metrics.content_block_min_coord)),
                bottom: scale(metrics.block_max_coord.max(metrics.content_block_max_coord)),
                clusters,
            }
        };
        let share = match (self.align, layout.is_rtl()) {
            (Align::Center, _) => 0.5,
            (Align::End, false) | (Align::Start | Align::Justify, true) => 1.0,
            _ => 0.0,
        };
        let width = self.wrap.filter(|it| it.is_finite()).unwrap_or(self.size_of(&layout).width);
        Lines {
            all: layout.lines().map(line).collect(),
            start: share * width.max(0.0),
            is_rtl: layout.is_rtl(),
        }
    }
}
