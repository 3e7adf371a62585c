//! Underlines and the like. usvg takes them from the font, whose own are often faint or touch the letters.

use std::collections::HashMap;

use kurbo::{BezPath, PathEl, Point, Vec2};
use usvg::layout::Span;

use crate::Path;
use crate::svg::paints;

/// Up to this size in pixels, a line is a tenth of an em thick, as Chromium draws it.
const SMALL: f64 = 22.0;
/// In ems, the least that an underline keeps from the baseline.
const GAP: f64 = 1.0 / 14.0;

#[derive(Clone, Copy)]
enum Kind {
    Under,
    Over,
    Through,
}

/// The lines of a text that are to be drawn otherwise, each with its new outline.
pub(in crate::svg) fn outlines(text: &usvg::Text) -> Vec<(&usvg::Path, Path)> {
    let mut moved = HashMap::new();
    for span in
        text.layouted().iter().filter(|_| text.writing_mode() == usvg::WritingMode::LeftToRight)
    {
        let lines = [
            (&span.underline, Kind::Under),
            (&span.overline, Kind::Over),
            (&span.line_through, Kind::Through),
        ];
        moved.extend(lines.into_iter().filter_map(|(line, kind)| {
            let line = line.as_deref()?;
            Some((std::ptr::from_ref(line.data()), adjusted(line, kind, span)?))
        }));
    }
    let paths = text.flattened().children().iter().filter_map(|child| match child {
        usvg::Node::Path(path) => Some((&**path, moved.remove(&std::ptr::from_ref(path.data()))?)),
        _ => None,
    });
    paths.collect()
}

/// `line` is made of rectangles, each of which starts at its top left and goes clockwise.
fn adjusted(line: &usvg::Path, kind: Kind, span: &Span) -> Option<Path> {
    let corners: Vec<_> =
        paints::elements(line).filter_map(|element| element.end_point()).collect();
    let (rectangles, size) = (corners.as_chunks::<4>().0, f64::from(span.font_size.get()));
    let down = |[top, .., bottom]: &[Point; 4]| (*bottom - *top).normalize();
    let first @ [top, .., bottom] = rectangles.first()?;
    let baseline = paints::affine(span.positioned_glyphs.first()?.transform()) * Point::ZERO;
    let (depth, own) = ((*top - baseline).dot(down(first)), top.distance(*bottom));
    let thickness = if size <= SMALL { size / 10.0 } else { own };
    let lowering = match kind {
        Kind::Under if size <= SMALL => GAP * size - depth,
        Kind::Under => (GAP * size - depth).max(0.0),
        _ if size > SMALL => return None,
        Kind::Over => own / 2.0,
        Kind::Through => (own - thickness) / 2.0,
    };
    let outline = rectangles.iter().flat_map(|corners @ &[left, right, ..]| {
        let [top, bottom]: [Vec2; 2] =
            [lowering, lowering + thickness].map(|by| by * down(corners));
        let rest = [right + top, right + bottom, left + bottom].map(PathEl::LineTo);
        std::iter::once(PathEl::MoveTo(left + top)).chain(rest).chain([PathEl::ClosePath])
    });
    Some(BezPath::from_iter(outline)).filter(BezPath::is_finite).map(Path::from)
}
