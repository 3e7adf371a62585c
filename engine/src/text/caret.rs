//! Between the bytes of a text and places in its box.
//!
//! parley's own cursor loses its way in right-to-left text that has line breaks.

use std::ops::{Range, RangeBounds};

use kurbo::{Point, Rect};

use super::ellipsis::Elided;
use super::{Align, Text};

/// A selected line break is this share of its line's height wide.
const BREAK_WIDTH: f64 = 0.2;

/// Which character a caret keeps to where one index has two places: at the end of a wrapped line, or between
/// stretches that run in opposite directions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Affinity {
    /// It stands after the character before the index.
    Upstream,
    /// It stands before the character at the index.
    #[default]
    Downstream,
}

/// A place for a caret in a [`Text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextPosition {
    /// How many bytes come before it.
    pub index: usize,
    /// Which of its neighbours it keeps to.
    pub affinity: Affinity,
}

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

    /// A line break has no other side on its line.
    fn is_nearer_its_start(&self, x: f64) -> bool {
        let [before, after] = self.sides;
        self.is_break || (x - before).abs() <= (x - after).abs()
    }
}

impl Line {
    fn rect(&self, [left, right]: [f64; 2]) -> Rect {
        Rect::new(left, self.top, right, self.bottom)
    }

    fn nearest(&self, x: f64) -> Option<&Cluster> {
        let distance = |cluster: &Cluster| (cluster.span()[0] - x).max(x - cluster.span()[1]);
        self.clusters.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The one that is read last.
    fn last(&self) -> Option<&Cluster> {
        self.clusters.iter().max_by_key(|it| it.bytes.end)
    }
}

impl Lines {
    /// The one at `y`, or the nearest.
    fn number_at(&self, y: f64) -> usize {
        self.all.iter().position(|line| y < line.bottom).unwrap_or(self.all.len().saturating_sub(1))
    }

    fn caret_before(&self, index: usize) -> Rect {
        let before = |line: &Line| {
            let cluster = line.clusters.iter().find(|it| it.bytes.contains(&index))?;
            Some(line.rect([cluster.sides[0]; 2]))
        };
        let at_end = |line: &Line| line.rect([line.last().map_or(self.start, |it| it.sides[1]); 2]);
        self.all.iter().find_map(before).or_else(|| self.all.last().map(at_end)).unwrap_or_default()
    }

    /// None unless a character ends at `index`, other than a line break.
    fn caret_after(&self, index: usize) -> Option<Rect> {
        self.all.iter().find_map(|line| {
            let cluster = line.clusters.iter().rfind(|it| it.bytes.end == index && !it.is_break)?;
            Some(line.rect([cluster.sides[1]; 2]))
        })
    }
}

impl Text {
    /// Where the caret stands before the byte at `index`: a box of no width, as high as the line.
    pub fn caret(&self, index: usize) -> Rect {
        self.clusters().caret_before(index)
    }

    /// The same with an affinity, so that a caret can stand at the end of a wrapped line.
    pub fn caret_at(&self, TextPosition { index, affinity }: TextPosition) -> Rect {
        let lines = self.clusters();
        let after = lines.caret_after(index).filter(|_| affinity == Affinity::Upstream);
        after.unwrap_or_else(|| lines.caret_before(index))
    }

    /// The place that a click at `point` puts the caret at, for [`caret_at`](Self::caret_at).
    pub fn position_at(&self, point: impl Into<Point>) -> TextPosition {
        let (lines, Point { x, y }) = (self.clusters(), point.into());
        let downstream = |index| TextPosition { index, affinity: Affinity::Downstream };
        match lines.all.get(lines.number_at(y)).and_then(|line| line.nearest(x)) {
            Some(cluster) if cluster.is_nearer_its_start(x) => downstream(cluster.bytes.start),
            Some(cluster) => {
                TextPosition { index: cluster.bytes.end, affinity: Affinity::Upstream }
            }
            None => downstream(self.string.len()),
        }
    }

    /// The boxes that highlight some bytes: one for each line, or more where directions mix.
    pub fn selection(&self, bytes: impl RangeBounds<usize>) -> Vec<Rect> {
        let (Lines { all, is_rtl, .. }, selected) = (self.clusters(), self.whole_characters(bytes));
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
        let (lines, Point { x, y }) = (self.clusters(), point.into());
        let number = lines.number_at(y);
        let nearest = |line: &'_ Line| {
            let cluster @ Cluster { bytes, .. } = line.nearest(x)?;
            // The end of a wrapped line is also the start of the next, so a click there stays before its space.
            let wraps = number + 1 < lines.all.len() && line.last()?.bytes == *bytes;
            let stays = wraps && self.string[bytes.clone()].trim().is_empty();
            Some(if stays || cluster.is_nearer_its_start(x) { bytes.start } else { bytes.end })
        };
        lines.all.get(number).and_then(nearest).unwrap_or(self.string.len())
    }

    fn clusters(&self) -> Lines {
        if let Some(Elided { text, kept }) = self.elided() {
            let mut lines = text.clusters();
            let all = lines.all.iter_mut().flat_map(|line| &mut line.clusters);
            for cluster in all.filter(|it| it.bytes.end > kept) {
                cluster.bytes = cluster.bytes.start.min(kept)..self.string.len();
            }
            return lines;
        }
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
