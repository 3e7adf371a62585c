//! Paths as Lottie has them: vertices with a handle on each side.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{PathEl, Point, Vec2};

use crate::Path;

/// How far from its ends, as a share of the radius, the control points of a quarter circle lie.
const KAPPA: f64 = 0.5519;

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub(crate) at: Point,
    /// From there to the control points on its two sides.
    pub(crate) before: Vec2,
    pub(crate) after: Vec2,
}

impl Vertex {
    pub(crate) fn corner(at: Point) -> Self {
        Self { at, before: Vec2::ZERO, after: Vec2::ZERO }
    }

    fn smooth(at: Point, after: Vec2) -> Self {
        Self { at, before: -after, after }
    }

    /// The two ends of the arc that rounds a corner off, which lie so far from it.
    pub(crate) fn rounded(corner: Point, back: Vec2, ahead: Vec2) -> [Self; 2] {
        [
            Self { after: back * -KAPPA, ..Self::corner(corner + back) },
            Self { before: ahead * -KAPPA, ..Self::corner(corner + ahead) },
        ]
    }

    fn curve_to(self, next: Self) -> PathEl {
        match (self.after, next.before) {
            (Vec2::ZERO, Vec2::ZERO) => PathEl::LineTo(next.at),
            (after, before) => PathEl::CurveTo(self.at + after, next.at + before, next.at),
        }
    }
}

pub(crate) struct Contour {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) is_closed: bool,
}

impl Contour {
    fn closed(vertices: impl IntoIterator<Item = Vertex>) -> Self {
        let mut own = Vec::with_capacity(8);
        own.extend(vertices);
        Self { vertices: own, is_closed: true }
    }

    /// Each vertex is six numbers: its place, and then its two handles.
    pub(crate) fn of_numbers(numbers: &[f64], is_closed: bool) -> Self {
        let vertex = |&[x, y, in_x, in_y, out_x, out_y]: &[f64; 6]| Vertex {
            at: Point::new(x, y),
            before: Vec2::new(in_x, in_y),
            after: Vec2::new(out_x, out_y),
        };
        Self { vertices: numbers.as_chunks().0.iter().map(vertex).collect(), is_closed }
    }

    /// Clockwise from the top of its right side.
    pub(crate) fn rectangle(center: Point, size: Vec2, radius: f64) -> Self {
        let Vec2 { x, y } = size / 2.0;
        let corners = [(x, -y), (x, y), (-x, y), (-x, -y)].map(|it| center + Vec2::from(it));
        let radius = radius.min(x).min(y);
        if radius == 0.0 {
            return Self::closed(corners.map(Vertex::corner));
        }
        let aheads = [(0.0, radius), (-radius, 0.0), (0.0, -radius), (radius, 0.0)].map(Vec2::from);
        let arcs = corners
            .into_iter()
            .zip(aheads)
            .map(|(at, ahead)| Vertex::rounded(at, ahead.turn_90(), ahead));
        let mut contour = Self::closed(arcs.flatten());
        contour.vertices.rotate_left(1);
        contour
    }

    /// Clockwise from its top.
    pub(crate) fn ellipse(center: Point, size: Vec2) -> Self {
        let Vec2 { x, y } = size / 2.0;
        let ends = [(0.0, -y), (x, 0.0), (0.0, y), (-x, 0.0), (0.0, -y)].map(Vec2::from);
        Self::closed(
            ends.array_windows().map(|&[own, next]| Vertex::smooth(center + own, next * KAPPA)),
        )
    }

    /// Clockwise from its top. Its vertices take the `rings` by turns, each a radius and a roundness.
    pub(crate) fn star(center: Point, points: usize, rotation: f64, rings: &[[f64; 2]]) -> Self {
        let count = points * rings.len();
        Self::closed(rings.iter().cycle().zip(0..count).map(|(&[radius, roundness], index)| {
            let outward =
                Vec2::from_angle(rotation - FRAC_PI_2 + TAU * index as f64 / count as f64);
            let handle = FRAC_PI_2 * radius.abs() * roundness / points as f64;
            Vertex::smooth(center + outward * radius, outward.turn_90() * handle)
        }))
    }

    /// Makes a closed one go round the other way, from the same start.
    pub(crate) fn reverse(&mut self) {
        self.vertices.get_mut(1..).unwrap_or_default().reverse();
        self.vertices.iter_mut().for_each(|it| std::mem::swap(&mut it.before, &mut it.after));
    }

    /// One for each subpath.
    pub(crate) fn all_of(path: &Path) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        for element in path.elements() {
            match (element, all.last_mut()) {
                (PathEl::MoveTo(at), _) => {
                    all.push(Self { vertices: vec![Vertex::corner(at)], is_closed: false })
                }
                (PathEl::LineTo(at), Some(last)) => last.vertices.push(Vertex::corner(at)),
                (PathEl::CurveTo(first, second, at), Some(Self { vertices, .. })) => {
                    vertices.last_mut().into_iter().for_each(|from| from.after = first - from.at);
                    vertices.push(Vertex { before: second - at, ..Vertex::corner(at) });
                }
                (PathEl::ClosePath, Some(last)) => last.close(),
                _ => {}
            }
        }
        all
    }

    fn close(&mut self) {
        self.is_closed = true;
        if let [first, .., last] = &mut self.vertices[..]
            && last.at == first.at
        {
            first.before = last.before;
            self.vertices.pop();
        }
    }

    /// Faster than collecting its elements, since it knows how many points those have.
    pub(crate) fn to_path(&self) -> Path {
        Path::with_room(3 * self.vertices.len() + 1, self.elements())
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = PathEl> {
        let start = self.vertices.first().map(|first| PathEl::MoveTo(first.at));
        let curves = self.vertices.array_windows().map(|&[from, to]| from.curve_to(to));
        let ends = self.vertices.last().zip(self.vertices.first()).filter(|_| self.is_closed);
        let closing = ends
            .map(|(last, first)| last.curve_to(*first))
            .filter(|it| matches!(it, PathEl::CurveTo(..)));
        start.into_iter().chain(curves).chain(closing).chain(ends.map(|_| PathEl::ClosePath))
    }
}
