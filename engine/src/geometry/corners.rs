//! Where a stroke can have a long miter.

use kurbo::{Affine, PathEl, Point, Vec2};

use crate::Path;

/// Calls `visit` with each vertex of `path` at which, under `transform`, it may turn by over 60°.
pub(crate) fn for_each_corner(path: &Path, transform: Affine, mut visit: impl FnMut(Point)) {
    let mut turn = |at: Point, from: Vec2, to: Vec2| {
        let is_mild = from.dot(to) > 0.5;
        if !is_mild {
            visit(at);
        }
    };
    let (mut start, mut at, mut headings) = (Point::ZERO, Point::ZERO, None::<[Vec2; 2]>);
    for element in path.elements() {
        let points = match element {
            PathEl::MoveTo(to) => {
                (start, at, headings) = (to, to, None);
                continue;
            }
            PathEl::LineTo(to) => [at, to, at, to],
            PathEl::QuadTo(control, to) => [at, control, control, to],
            PathEl::CurveTo(first, second, to) => [at, first, second, to],
            PathEl::ClosePath => [at, start, at, start],
        };
        if points != [at; 4] {
            let [leaving, arriving] = directions(points.map(|point| transform * point));
            headings.inspect(|&[_, last]| turn(at, last, leaving));
            (at, headings) =
                (points[3], Some([headings.map_or(leaving, |[first, _]| first), arriving]));
        }
        if let Some([first, last]) = headings.take_if(|_| element == PathEl::ClosePath) {
            turn(start, last, first);
        }
    }
}

/// At the ends of a curve with these control points. Zero where the stroker may see another.
fn directions([a, b, c, d]: [Point; 4]) -> [Vec2; 2] {
    let least = 1e-3 + (a.distance(b) + b.distance(c) + c.distance(d)) / 100.0;
    [b - a, d - c].map(|leg| if leg.length() > least { leg.normalize() } else { Vec2::ZERO })
}
