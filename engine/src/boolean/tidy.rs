//! Takes the noise out of what goes into the sweep, and the crumbs out of what comes from it.

use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathEl, PathSeg, Point, Shape};

use crate::Path;

/// Points are rounded to this, so that a curve that ends level, as each quarter of a circle does, is exactly so.
const GRAIN: f64 = 1.0 / (1_u64 << 26) as f64;
/// Where two curves coincide, the sweep may leave a strip between them of up to this width.
const SLIVER: f64 = 0.005;

/// With each subpath closed, as a fill takes it.
pub(super) fn operand(path: &Path, transform: Affine) -> BezPath {
    let place = |point: Point| ((transform * point).to_vec2() / GRAIN).round() * GRAIN;
    let place = |point| place(point).to_point();
    let placed = path.elements().filter_map(|element| match element {
        PathEl::MoveTo(to) => Some(PathEl::MoveTo(place(to))),
        PathEl::LineTo(to) => Some(PathEl::LineTo(place(to))),
        PathEl::CurveTo(first, second, to) => {
            Some(PathEl::CurveTo(place(first), place(second), place(to)))
        }
        PathEl::QuadTo(..) | PathEl::ClosePath => None,
    });
    let elements = Vec::from_iter(placed);
    let subpaths = elements.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    let drawn = subpaths.filter(|subpath| subpath.len() > 1);
    drawn.flat_map(|subpath| subpath.iter().copied().chain([PathEl::ClosePath])).collect()
}

/// An operand with each curve in so many pieces.
pub(super) fn cut(operand: &BezPath, pieces: u8) -> BezPath {
    let mut path = BezPath::new();
    for element in operand {
        match (element, path.current_position()) {
            (PathEl::CurveTo(first, second, to), Some(from)) if pieces > 1 => {
                let curve = CubicBez::new(from, first, second, to);
                let t = |piece: u8| f64::from(piece) / f64::from(pieces);
                for piece in (0..pieces).map(|piece| curve.subsegment(t(piece)..t(piece + 1))) {
                    path.curve_to(piece.p1, piece.p2, piece.p3);
                }
            }
            _ => path.push(element),
        }
    }
    path
}

/// A contour without the steps that join its crossings, or nothing if it is a sliver.
pub(super) fn contour(path: &BezPath, tolerance: f64) -> Vec<PathEl> {
    let is_crumb =
        |segment: &PathSeg| Shape::bounding_box(segment).size().max_side() <= 16.0 * tolerance;
    let segments = Vec::from_iter(path.segments().filter(|segment| !is_crumb(segment)));
    let is_straight = segments.iter().all(|segment| matches!(segment, PathSeg::Line(_)));
    let least_width = if is_straight { tolerance } else { SLIVER };
    match segments.first().filter(|_| path.area().abs() > least_width * path.perimeter(1e-3)) {
        None => Vec::new(),
        Some(first) => {
            let drawn = segments.iter().map(PathSeg::as_path_el);
            [PathEl::MoveTo(first.start())]
                .into_iter()
                .chain(drawn)
                .chain([PathEl::ClosePath])
                .collect()
        }
    }
}
