//! SVG's path data as curves.

use kurbo::BezPath;
use svgtypes::{SimplePathSegment, SimplifyingPathParser};

/// As far as it is valid. None if it is too large to follow.
pub(crate) fn parse(data: &str) -> Option<BezPath> {
    // An arc of a huge radius is cut into as many curves.
    let is_huge = |it| matches!(it, svgtypes::PathSegment::EllipticalArc { rx, ry, x, y, .. } if [rx, ry, x, y].iter().any(|it| it.abs() > 1e9));
    if svgtypes::PathParser::from(data).map_while(Result::ok).any(is_huge) {
        return None;
    }
    let mut path = BezPath::new();
    for segment in SimplifyingPathParser::from(data).map_while(Result::ok) {
        match segment {
            SimplePathSegment::MoveTo { x, y } => path.move_to((x, y)),
            SimplePathSegment::LineTo { x, y } => path.line_to((x, y)),
            SimplePathSegment::Quadratic { x1, y1, x, y } => path.quad_to((x1, y1), (x, y)),
            SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
                path.curve_to((x1, y1), (x2, y2), (x, y))
            }
            SimplePathSegment::ClosePath => path.close_path(),
        }
    }
    Some(path)
}
