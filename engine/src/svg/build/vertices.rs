//! Where markers go on an outline, and which way it runs there.

use std::f64::consts::{PI, TAU};

use kurbo::{PathEl, Point, Vec2};
use runslice_resolve::Outline;

/// The start of a subpath, or the end of a segment.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Point,
    /// The directions of the segments before and after it, if there are any.
    incoming: Option<Vec2>,
    outgoing: Option<Vec2>,
}

impl Vertex {
    /// Halfway between the two directions, in radians. At a U-turn it is to the left.
    pub(super) fn angle(&self) -> f64 {
        let from = self.incoming.or(self.outgoing).map_or(0.0, Vec2::atan2);
        let to = self.outgoing.map_or(from, Vec2::atan2);
        let turn = (to - from + PI).rem_euclid(TAU) - PI;
        from + turn / 2.0
    }
}

pub(super) fn vertices(outline: &Outline) -> Vec<Vertex> {
    let mut vertices = Vec::<Vertex>::new();
    let mut at = Point::ZERO;
    // The vertex that starts the subpath, and whether the next element starts at a vertex.
    let mut start = 0;
    let mut is_at_vertex = true;
    for (index, element) in outline.path.iter().enumerate() {
        let points: &[Point] = match element {
            PathEl::MoveTo(point) => {
                at = point;
                start = vertices.len();
                vertices.push(Vertex { point, incoming: None, outgoing: None });
                continue;
            }
            PathEl::LineTo(to) => &[at, to],
            PathEl::QuadTo(control, to) => &[at, control, to],
            PathEl::CurveTo(first, second, to) => &[at, first, second, to],
            PathEl::ClosePath => &[at, vertices[start].point],
        };
        let to = points[points.len() - 1];
        let last = vertices.len() - 1;
        // A segment of no length goes on in the direction of the one before it.
        let before = vertices[last].incoming;
        let leaving = points.iter().find(|&&it| it != at).map(|&it| it - at).or(before);
        let arriving = points.iter().rfind(|&&it| it != to).map(|&it| to - it).or(before);
        if is_at_vertex {
            vertices[last].outgoing = leaving;
        }
        at = to;
        is_at_vertex = outline.inside_arcs.binary_search(&index).is_err();
        if is_at_vertex {
            vertices.push(Vertex { point: to, incoming: arriving, outgoing: None });
        }
        if element == PathEl::ClosePath {
            vertices[start].incoming = arriving;
            vertices[last + 1].outgoing = vertices[start].outgoing;
        }
    }
    vertices
}
