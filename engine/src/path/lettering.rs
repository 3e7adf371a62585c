//! The outlines of text, which have so many points that a path does not spell them out.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, PathEl, Point, Rect};

use super::{Data, Path, PathSink};

/// What a path of text has instead of verbs and points.
#[derive(Debug)]
pub(super) struct Lettering {
    pub(super) glyphs: Glyphs,

    /// How many points it stands for.
    pub(super) points: usize,
}

/// The glyphs that a path is made of.
#[derive(Debug, Default)]
pub(crate) struct Glyphs {
    /// The em, in the path's units. A glyph's own outline is one unit to the em.
    pub(crate) size: f64,
    pub(crate) placed: Vec<UprightGlyph>,
    /// All of the text that they are a part of.
    pub(crate) words: Arc<str>,
}

/// A glyph that is only scaled and moved.
#[derive(Debug)]
pub(crate) struct UprightGlyph {
    /// All its copies share it.
    pub(crate) outline: Path,
    pub(crate) origin: Point,
    /// Those of its cluster.
    pub(crate) bytes: Range<u32>,
}

impl Path {
    /// The outlines of all the glyphs, as a path that remembers them.
    pub(crate) fn of_glyphs(glyphs: Glyphs) -> Self {
        let (mut data, mut points, mut weight) = (Data::default(), 0, 0);
        let mut last = None;
        for UprightGlyph { outline: Self(outline), origin, .. } in &glyphs.placed {
            let (Some(&from), Some(&to)) = (outline.points.first(), outline.points.last()) else {
                continue;
            };
            let [from, to, low, high] =
                [from, to, outline.hull.origin(), Point::new(outline.hull.x1, outline.hull.y1)]
                    .map(|at| glyphs.place(*origin, at));
            let (hull, jump) = (Rect::from_points(low, high), from - last.unwrap_or(from));
            data.hull = if last.replace(to).is_some() { data.hull.union(hull) } else { hull };
            data.length += jump.x.abs() + jump.y.abs() + outline.length * glyphs.size.abs();
            (points, weight) = (points + outline.points.len(), weight + outline.weight as usize);
        }
        let lettering = Some(Lettering { glyphs, points }.into());
        Self(Data { weight: weight.min(Data::HEAVIEST) as u32, lettering, ..data }.into())
    }

    #[inline]
    pub(crate) fn glyphs(&self) -> Option<&Glyphs> {
        let glyphs = &self.0.lettering.as_deref()?.glyphs;
        (!glyphs.placed.is_empty()).then_some(glyphs)
    }
}

impl Lettering {
    /// As [`Path::elements`] has them.
    pub(super) fn elements(&self) -> impl Iterator<Item = PathEl> + '_ {
        self.glyphs.elements()
    }

    #[inline(never)]
    pub(super) fn replay(&self, transform: Affine, sink: &mut dyn PathSink) {
        self.elements().for_each(|element| match transform * element {
            PathEl::MoveTo(to) => sink.move_to(to),
            PathEl::LineTo(to) => sink.line_to(to),
            PathEl::CurveTo(first, second, to) => sink.curve_to(first, second, to),
            PathEl::QuadTo(..) | PathEl::ClosePath => sink.close(),
        });
    }
}

impl Glyphs {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        let named = |glyph: &UprightGlyph| (glyph.outline.address(), glyph.origin);
        self.size == other.size
            && self.words == other.words
            && self.placed.iter().map(named).eq(other.placed.iter().map(named))
    }

    fn place(&self, origin: Point, at: Point) -> Point {
        origin + at.to_vec2() * self.size
    }

    fn elements(&self) -> impl Iterator<Item = PathEl> + '_ {
        self.placed.iter().flat_map(
            move |UprightGlyph { outline: Path(outline), origin, .. }| {
                outline.elements(move |at| self.place(*origin, at))
            },
        )
    }
}
