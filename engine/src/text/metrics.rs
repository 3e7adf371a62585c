//! Where the lines of a text lie.

use std::ops::Range;

use kurbo::Rect;

use super::Text;
use super::ellipsis::Elided;

/// One line of a [`Text`], in the text's coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineMetrics {
    /// Its part of the string, with any spaces and the line break at its end. An ellipsis stands for all the rest.
    pub bytes: Range<usize>,
    /// As high as the line, and as wide as what it holds but for spaces at its end.
    pub bounds: Rect,
    /// The y that its letters stand on.
    pub baseline: f64,
    /// How far its fonts reach above the baseline.
    pub ascent: f64,
    /// How far they reach below it.
    pub descent: f64,
}

impl Text {
    /// The y of its first baseline. To put that at `y`, move the text down by `y - baseline`.
    pub fn baseline(&self) -> f64 {
        self.lines().first().map_or(0.0, |line| line.baseline)
    }

    /// Its lines, from the top. An empty text has one.
    pub fn lines(&self) -> Vec<LineMetrics> {
        if let Some(Elided { text, .. }) = self.elided() {
            let mut lines = text.lines();
            lines.last_mut().into_iter().for_each(|last| last.bytes.end = self.string.len());
            return lines;
        }
        let layout = self.layout();
        let scale = |length: f32| f64::from(length) * self.scale();
        let measure = |line: parley::Line<'_, _>| {
            let metrics = line.metrics();
            let clusters = line.runs().flat_map(|run| run.clusters());
            // Those of the clusters have what justifying adds.
            let advance: f32 = clusters.map(|cluster| cluster.advance()).sum();
            let left = metrics.offset + if layout.is_rtl() { metrics.hanging_advance } else { 0.0 };
            let width = (advance - metrics.hanging_advance).max(0.0);
            let [start, end] = [line.text_range().start, line.text_range().end]
                .map(|at| at.min(self.string.len()));
            LineMetrics {
                bytes: start..end,
                bounds: Rect::new(
                    scale(left),
                    scale(metrics.block_min_coord),
                    scale(left + width),
                    scale(metrics.block_max_coord),
                ),
                baseline: scale(metrics.baseline),
                ascent: scale(metrics.baseline - metrics.content_block_min_coord),
                descent: scale(metrics.content_block_max_coord - metrics.baseline),
            }
        };
        layout.lines().map(measure).collect()
    }
}
