//! Checks a result at points on both sides of its own edges and of its operands'.

use kurbo::{BezPath, CubicBez, Line, ParamCurve, PathSeg, Point};

/// Of a longer path, only about so many segments are probed.
const MOST_SEGMENTS: usize = 128;
/// A side is wrong if it is so at each of these: a place along the segment, and a distance from it. One alone
/// may happen to lie on another edge.
const PROBES: [(f64, f64); 3] = [(0.47, 0.031), (0.54, 0.083), (0.39, 0.057)];
const TOLERANCE: f64 = 0.004;

/// `is_inside` takes the winding number of each operand.
pub(super) fn is_right(
    result: &BezPath,
    operands: &[BezPath; 2],
    is_inside: &dyn Fn([i32; 2]) -> bool,
) -> bool {
    let result_edges = edges(result);
    let operand_edges = operands.each_ref().map(edges);
    let is_wrong_at = |point: Point| {
        let windings = operand_edges.each_ref().map(|edges| winding(edges, point));
        winding(&result_edges, point).abs() != i32::from(is_inside(windings))
    };
    let is_wrong_beside = |segment: PathSeg| {
        [-1.0, 1.0].into_iter().any(|side| {
            PROBES
                .iter()
                .all(|&(t, distance)| beside(segment, t, side * distance).is_some_and(is_wrong_at))
        })
    };
    !operands.iter().chain([result]).any(|path| {
        path.segments().step_by(path.elements().len() / MOST_SEGMENTS + 1).any(is_wrong_beside)
    })
}

fn beside(segment: PathSeg, t: f64, distance: f64) -> Option<Point> {
    let ahead = segment.eval(t + 1e-3) - segment.eval(t - 1e-3);
    Some(segment.eval(t) + ahead.normalize().turn_90() * distance).filter(|point| point.is_finite())
}

/// The winding of a curve would need the root of a cubic, which is inexact where that is nearly a quadratic.
fn edges(path: &BezPath) -> Vec<Line> {
    let chords = |segment: PathSeg| {
        let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
        let bend = ((p2 - p1) - (p1 - p0)).length().max(((p3 - p2) - (p2 - p1)).length());
        // Wang's formula holds near a cusp too.
        let count = match segment {
            PathSeg::Line(_) => 1.0,
            _ => (0.75 * bend / TOLERANCE).sqrt().ceil().max(1.0),
        };
        let at = move |step: u32| match f64::from(step) / count {
            1.0 => p3,
            t => segment.eval(t),
        };
        (0..count as u32).map(move |step| Line::new(at(step), at(step + 1)))
    };
    path.segments().flat_map(chords).collect()
}

fn winding(edges: &[Line], point: Point) -> i32 {
    let crossing = |&Line { p0, p1 }: &Line| {
        let side = (p1 - p0).cross(point - p0);
        match (p0.y <= point.y, p1.y <= point.y) {
            (true, false) => i32::from(side > 0.0),
            (false, true) => -i32::from(side < 0.0),
            _ => 0,
        }
    };
    edges.iter().map(crossing).sum()
}
