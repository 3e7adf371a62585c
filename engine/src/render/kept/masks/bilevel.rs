//! A glyph's pixels as on or off, with TrueType's dropout control.
//!
//! A pixel is on if its centre is inside. Where a stroke passes between two centres, the pixel that its middle is in
//! is turned on, so that it stays unbroken. The mere tip of a stroke adds no pixel beside one that is on.

use std::ops::Range;

use kurbo::{Affine, PathEl, Point};
use runslice_software::{Pixel, PixelRect};

use crate::Path;
use crate::scene::{bounding_box, pixels_of};

const TOLERANCE: f64 = 0.01;
/// Centres on an outline count as inside, and hinting puts many there.
const SLACK: f64 = 1.0 / 256.0;
/// The end of a stroke that is at least this many pixels wide, such as a comma's tail, is more than a tip.
const WIDEST_TIP: f64 = 0.3;

/// A row or a column.
#[derive(Clone, Copy)]
enum Scan {
    Row,
    Column,
}

impl Scan {
    /// The point with x along the line, and y across it.
    fn see(self, at: Point) -> Point {
        match self {
            Self::Row => at,
            Self::Column => Point::new(at.y, at.x),
        }
    }

    fn pixel(self, line: i32, along: i32) -> Pixel {
        match self {
            Self::Row => Pixel { x: along, y: line },
            Self::Column => Pixel { x: line, y: along },
        }
    }

    fn lines(self, bounds: PixelRect) -> Range<i32> {
        match self {
            Self::Row => bounds.top..bounds.bottom,
            Self::Column => bounds.left..bounds.right,
        }
    }
}

/// A stroke that passes between two centres.
struct Dropout {
    nearest: Pixel,
    other: Pixel,
    /// Whether it is narrow, and ends before the next line on either side.
    is_tip: bool,
}

struct Bitmap {
    bounds: PixelRect,
    levels: Vec<u8>,
}

impl Bitmap {
    fn index(&self, at: Pixel) -> Option<usize> {
        let PixelRect { left, top, .. } = self.bounds;
        let index =
            || (at.y - top) as usize * self.bounds.width() as usize + (at.x - left) as usize;
        self.bounds.contains(at).then(index)
    }

    fn is_on(&self, at: Pixel) -> bool {
        self.index(at).is_some_and(|index| self.levels[index] != 0)
    }

    fn turn_on(&mut self, at: Pixel) {
        if let Some(index) = self.index(at) {
            self.levels[index] = u8::MAX;
        }
    }

    fn is_on_around(&self, Pixel { x, y }: Pixel) -> bool {
        (y - 1..=y + 1).any(|y| (x - 1..=x + 1).any(|x| self.is_on(Pixel { x, y })))
    }
}

/// The bounds of a small outline under a transform, and their coverage row by row.
pub(super) fn coverage(outline: &Path, transform: Affine) -> (PixelRect, Vec<u8>) {
    let bounds =
        pixels_of(bounding_box(outline.hull(), transform), PixelRect::EMPTY.inflate(1 << 11));
    let mut bitmap = Bitmap { bounds, levels: vec![0; bounds.area() as usize] };
    let edges = edges(outline, transform);
    let mut dropouts = Vec::new();
    for scan in [Scan::Row, Scan::Column] {
        let lines = Vec::from_iter(scan.lines(bounds).map(|line| spans(&edges, scan, line)));
        for (index, line) in scan.lines(bounds).enumerate() {
            for span in &lines[index] {
                let first = (span.start - 0.5 - SLACK).ceil() as i32;
                let last = (span.end - 0.5 + SLACK).floor() as i32;
                (first..=last).for_each(|along| bitmap.turn_on(scan.pixel(line, along)));
                if first > last {
                    let is_near =
                        |it: &Range<f64>| it.start < span.end + 1.0 && span.start < it.end + 1.0;
                    let goes_on =
                        |index: usize| lines.get(index).is_some_and(|it| it.iter().any(is_near));
                    let nearest = span.start.midpoint(span.end).floor() as i32;
                    dropouts.push(Dropout {
                        nearest: scan.pixel(line, nearest),
                        other: scan.pixel(line, first + last - nearest),
                        is_tip: span.end - span.start < WIDEST_TIP
                            && !(goes_on(index.wrapping_sub(1)) && goes_on(index + 1)),
                    });
                }
            }
        }
    }
    dropouts.sort_by_key(|it| it.is_tip);
    for Dropout { nearest, other, is_tip } in dropouts {
        let is_covered = if is_tip { bitmap.is_on_around(nearest) } else { bitmap.is_on(other) };
        if !is_covered {
            bitmap.turn_on(nearest);
        }
    }
    (bounds, bitmap.levels)
}

fn edges(outline: &Path, transform: Affine) -> Vec<[Point; 2]> {
    let mut edges = Vec::new();
    let mut start = Point::ZERO;
    let mut at = start;
    kurbo::flatten(outline.elements().map(|it| transform * it), TOLERANCE, |element| {
        let to = if let PathEl::LineTo(to) = element { to } else { start };
        edges.push([at, to]);
        if let PathEl::MoveTo(next) = element {
            start = next;
        }
        at = element.end_point().unwrap_or(start);
    });
    edges.push([at, start]);
    edges
}

/// What is inside, by the non-zero rule, along the centres of a line of pixels.
fn spans(edges: &[[Point; 2]], scan: Scan, line: i32) -> Vec<Range<f64>> {
    let level = f64::from(line) + 0.5;
    let crossing = |edge: &[Point; 2]| {
        let [from, to] = edge.map(|end| scan.see(end));
        let direction = i32::from(from.y < level) - i32::from(to.y < level);
        (direction != 0).then(|| (from.lerp(to, (level - from.y) / (to.y - from.y)).x, direction))
    };
    let mut crossings = Vec::from_iter(edges.iter().filter_map(crossing));
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut spans = Vec::new();
    let mut winding = 0;
    let mut start = 0.0;
    for (at, direction) in crossings {
        if winding == 0 {
            start = at;
        }
        winding += direction;
        if winding == 0 && at > start {
            spans.push(start..at);
        }
    }
    spans
}
