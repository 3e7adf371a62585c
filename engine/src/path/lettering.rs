//! The outlines of text, which have so many points that a path does not spell them out.

use kurbo::{Affine, PathEl, Point, QuadBez, Rect};

use super::{Data, Path, PathSink};

/// What a path of text has instead of verbs and points.
#[derive(Debug, Default)]
pub(super) struct Lettering {
    pub(super) glyphs: Glyphs,
    packed: Packed,
    /// How many points it stands for.
    pub(super) points: usize,
}

/// The glyphs that a path is made of.
#[derive(Debug, Default)]
pub(crate) struct Glyphs {
    /// The em, in the path's units. A glyph's own outline is one unit to the em.
    pub(crate) size: f64,
    /// Each one's outline, which all its copies share, and its origin.
    pub(crate) placed: Vec<(Path, Point)>,
}

/// Outlines whose glyphs are not known, as a font has them: in `f32`, with quadratic curves.
#[derive(Debug, Default)]
struct Packed {
    verbs: Box<[PackedVerb]>,
    points: Box<[[f32; 2]]>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "svg"), expect(dead_code))]
enum PackedVerb {
    Move,
    Line,
    Quad,
    Cubic,
    Close,
}

impl Path {
    /// The outlines of all the glyphs, as a path that remembers them.
    pub(crate) fn of_glyphs(glyphs: Glyphs) -> Self {
        let (mut data, mut points, mut weight) = (Data::default(), 0, 0);
        let mut last = None;
        for (Self(outline), origin) in &glyphs.placed {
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
        let lettering = Lettering { glyphs, points, ..Lettering::default() };
        Self::of_lettering(Data { weight: weight.min(Data::HEAVIEST) as u32, ..data }, lettering)
    }

    /// The path of `elements`, in a third of the memory. Their points must be exact in `f32`.
    #[cfg(feature = "svg")]
    pub(crate) fn packed(elements: impl Iterator<Item = PathEl> + Clone) -> Self {
        let whole: Self = elements.clone().collect();
        let (mut verbs, mut points) = (Vec::new(), Vec::with_capacity(whole.point_count()));
        let mut is_open = false;
        for element in elements {
            let (verb, controls): (_, &[Point]) = match element {
                PathEl::MoveTo(to) => (PackedVerb::Move, &[to]),
                _ if !is_open => return whole,
                PathEl::LineTo(to) => (PackedVerb::Line, &[to]),
                PathEl::QuadTo(first, to) => (PackedVerb::Quad, &[first, to]),
                PathEl::CurveTo(first, second, to) => (PackedVerb::Cubic, &[first, second, to]),
                PathEl::ClosePath => (PackedVerb::Close, &[]),
            };
            is_open = !controls.is_empty();
            verbs.push(verb);
            points.extend(controls.iter().map(|at| [at.x as f32, at.y as f32]));
        }
        // An underline is quicker as the box that it is.
        if is_open || !whole.has_curves() {
            return whole;
        }
        let Data { hull, weight, length, .. } = *whole.0;
        let packed = Packed { verbs: verbs[..].into(), points: points[..].into() };
        let lettering = Lettering { packed, points: whole.point_count(), ..Lettering::default() };
        Self::of_lettering(Data { hull, weight, length, ..Data::default() }, lettering)
    }

    fn of_lettering(data: Data, lettering: Lettering) -> Self {
        Self(Data { lettering: Some(lettering.into()), ..data }.into())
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
        self.glyphs.elements().chain(self.packed.elements())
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
        let named = |(outline, origin): &(Path, Point)| (outline.address(), *origin);
        self.size == other.size && self.placed.iter().map(named).eq(other.placed.iter().map(named))
    }

    fn place(&self, origin: Point, at: Point) -> Point {
        origin + at.to_vec2() * self.size
    }

    fn elements(&self) -> impl Iterator<Item = PathEl> + '_ {
        self.placed.iter().flat_map(move |(Path(outline), origin)| {
            outline.elements(move |at| self.place(*origin, at))
        })
    }
}

impl Packed {
    fn elements(&self) -> impl Iterator<Item = PathEl> + '_ {
        let mut points = self.points.iter().map(|&[x, y]| Point::new(x.into(), y.into()));
        self.verbs.iter().scan(Point::ZERO, move |from, verb| {
            let element = match verb {
                PackedVerb::Move => PathEl::MoveTo(points.next()?),
                PackedVerb::Line => PathEl::LineTo(points.next()?),
                PackedVerb::Quad => {
                    let curve = QuadBez::new(*from, points.next()?, points.next()?).raise();
                    PathEl::CurveTo(curve.p1, curve.p2, curve.p3)
                }
                PackedVerb::Cubic => {
                    PathEl::CurveTo(points.next()?, points.next()?, points.next()?)
                }
                PackedVerb::Close => PathEl::ClosePath,
            };
            *from = element.end_point().unwrap_or(*from);
            Some(element)
        })
    }
}
