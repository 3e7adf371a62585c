//! Bold and italic for families that lack them, made from the outlines that usvg laid out.

use kurbo::{Affine, BezPath, Diagonal2, Join, PathEl, Point, Shape, expand_path};
use usvg::layout::{PositionedGlyph, Span};

use super::matching::Chosen;
use crate::Path;
use crate::svg::paints;

/// The paths of a text that are to be drawn otherwise, each with its new outline.
pub(in crate::svg) fn outlines(text: &usvg::Text) -> Vec<(&usvg::Path, Path)> {
    let is_synthetic = |glyph: &PositionedGlyph| {
        let face = Chosen::from(glyph.font);
        face.is_emboldened || face.is_slanted
    };
    if !text.layouted().iter().flat_map(|span| &span.positioned_glyphs).any(is_synthetic) {
        return Vec::new();
    }
    // Each span that has outlines makes one path, in order, among its decorations.
    let lines = text
        .layouted()
        .iter()
        .flat_map(|it| [&it.underline, &it.overline, &it.line_through])
        .flatten();
    let lines: std::collections::HashSet<_> =
        lines.map(|line| std::ptr::from_ref(line.data())).collect();
    let paths = text.flattened().children().iter().filter_map(|child| match child {
        usvg::Node::Path(path) if !lines.contains(&std::ptr::from_ref(path.data())) => {
            Some(&**path)
        }
        _ => None,
    });
    let spans: Vec<_> =
        text.layouted().iter().filter(|span| inked(span).next().is_some()).collect();
    if paths.clone().count() != spans.len() {
        return Vec::new();
    }
    let changed =
        paths.zip(spans).filter(|(_, span)| span.positioned_glyphs.iter().any(is_synthetic));
    changed.map(|(path, span)| (path, synthesized(path, span))).collect()
}

fn inked(span: &Span) -> impl Iterator<Item = &PositionedGlyph> + Clone {
    let is_blank = |it: char| it.is_whitespace() || matches!(it, '\u{200b}'..='\u{202e}');
    span.positioned_glyphs.iter().filter(move |glyph| {
        !Chosen::from(glyph.font).has_colors
            && (glyph.text.is_empty() || !glyph.text.chars().all(is_blank))
    })
}

fn synthesized(path: &usvg::Path, span: &Span) -> Path {
    let size = f64::from(span.font_size.get());
    // From a glyph's ems, with y down, to the text's coordinates.
    let frame = |glyph: &PositionedGlyph| {
        let frame = paints::affine(glyph.transform());
        frame.pre_scale(size / frame.determinant().abs().sqrt())
    };
    let frames: Vec<_> = inked(span).map(frame).collect();
    let (elements, mut slanted, mut glyph) =
        (Vec::from_iter(paints::elements(path)), BezPath::new(), 0);
    let face = inked(span).map(|glyph| Chosen::from(glyph.font)).next();
    for contour in elements.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))) {
        // Contours come glyph by glyph. Among glyphs on one baseline it makes no difference whose it is.
        let center = contour.bounding_box().center();
        let distance = |frame: &Affine| (*frame * Point::new(0.3, -0.3)).distance(center);
        while frames.get(glyph + 1).is_some_and(|next| distance(next) < distance(&frames[glyph])) {
            glyph += 1;
        }
        let slant = match face.is_some_and(|face| face.is_slanted) {
            true => frames[glyph] * Affine::skew(-0.25, 0.0) * frames[glyph].inverse(),
            false => Affine::IDENTITY,
        };
        contour.iter().for_each(|&element| slanted.push(slant * element));
    }
    if !face.is_some_and(|face| face.is_emboldened) || !slanted.is_finite() {
        return slanted.into();
    }
    // As Skia does: stems gain a 24th of the size at 9 px, and a 32nd from 36 px on.
    let gain =
        size * (1.0 / 24.0 + (1.0 / 32.0 - 1.0 / 24.0) * ((size - 9.0) / 27.0).clamp(0.0, 1.0));
    expand_path(slanted, Diagonal2::new(gain / 2.0, gain / 2.0), Join::Miter, 4.0, size / 1000.0)
        .into()
}
