//! Curves to chords. kurbo halves a large curve until its parts are small or out of sight, and
//! lyon_geom cuts each small part to a strict bound.

use std::ops::Range;

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};
use lyon_geom::{CubicBezierSegment, LineSegment};

use super::LineSink;
use super::cull::{CullRect, Part, Space, hull};
use crate::path::PathSink;

/// How far a flattened curve strays from the true one at most, in pixels. It strays to both sides,
/// so areas are kept far more closely.
///
/// The side of a wide stroke can stray twice as far where it bends as tightly as it is wide.
pub const TOLERANCE: f64 = 0.1;

/// A curve that needs at most this many chords is flattened whole, in sight or not.
const FEW_CHORDS: f64 = 32.0;

/// Whether `curve` needs more than [`FEW_CHORDS`], by Wang's formula.
#[inline]
pub(super) fn is_large(curve: &CubicBez, tolerance: f64) -> bool {
    let (start, end) = (
        (curve.p2 - curve.p1) - (curve.p1 - curve.p0),
        (curve.p3 - curve.p2) - (curve.p2 - curve.p1),
    );
    let most = FEW_CHORDS * FEW_CHORDS * tolerance * 8.0 / 6.0;
    let is_small = (start.hypot2() <= most * most) & (end.hypot2() <= most * most);
    !is_small
}

/// Calls `visit` with the t and the end of each chord of a curve that is not large.
///
/// Chords between points on a curve all cut inside it, which makes a small disc visibly lighter.
/// With n chords of h = 1/n, moving the n − 1 inner points by −h²/12 · P''(t) · n/(n − 1) keeps the
/// area. That is at most 4/3 of the cut, so the cut gets 3/4 of the tolerance.
#[inline(always)]
pub(super) fn for_each_chord(curve: &CubicBez, tolerance: f64, mut visit: impl FnMut(f64, Point)) {
    let legs = [curve.p1 - curve.p0, curve.p2 - curve.p1, curve.p3 - curve.p2];
    let (start, end, tolerance) = (legs[1] - legs[0], legs[2] - legs[1], 0.75 * tolerance);
    // By Wang's formula, one chord strays by 3/4 of the bend.
    let is_flat = |bend: f64| bend * (9.0 / 16.0) <= tolerance * tolerance;
    let bend = larger(start.hypot2(), end.hypot2());
    let sideways = if is_flat(bend) { bend } else { sideways_bend(legs, start, end) };
    if is_flat(sideways) {
        return visit(1.0, curve.p3);
    }
    // lyon_geom counts all of the bend, though what runs along the curve only moves points along it.
    let tolerance = tolerance * (bend / sideways).clamp(1.0, 64.0).sqrt();
    let point = |p: Point| lyon_geom::point(p.x, p.y);
    let segment = CubicBezierSegment {
        from: point(curve.p0),
        ctrl1: point(curve.p1),
        ctrl2: point(curve.p2),
        to: point(curve.p3),
    };
    let mut shift = None;
    segment.for_each_flattened_with_t(tolerance, &mut {
        #[inline(always)]
        |chord: &LineSegment<f64>, t: Range<f64>| {
            let shift = *shift.get_or_insert_with(|| t.end * t.end / (2.0 - 2.0 * t.end));
            let inner =
                Point::new(chord.to.x, chord.to.y) - (start + (end - start) * t.end) * shift;
            visit(t.end, if t.end < 1.0 { inner } else { curve.p3 });
        }
    });
}

/// The square of the most that the second differences `start` and `end` reach across any direction
/// that the curve takes, or infinity if it turns by more than about 30°.
#[inline(always)]
fn sideways_bend(legs: [Vec2; 3], start: Vec2, end: Vec2) -> f64 {
    let chord = legs[0] + legs[1] + legs[2];
    let turns = legs.map(|leg| chord.dot(leg) < 3.7 * chord.cross(leg).abs());
    if turns[0] | turns[1] | turns[2] | (chord == Vec2::ZERO) {
        return f64::INFINITY;
    }
    // Every direction lies between those of the legs. Within such a fan, the reach is at most 8%
    // more in square than at its sides.
    let reaches = legs.map(|leg| {
        let across = larger(start.cross(leg).abs(), end.cross(leg).abs());
        across * across / (leg.hypot2() + f64::MIN_POSITIVE)
    });
    1.08 * larger(larger(reaches[0], reaches[1]), reaches[2])
}

/// `f64::max` without its care for NaN, which takes several instructions.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Flattens a path that is already on the canvas.
pub(super) struct Flattener<'a, S> {
    space: Space<'a>,
    out: &'a mut S,
    at: Point,
}

impl<'a, S: LineSink> Flattener<'a, S> {
    pub(super) fn new(cull: &'a CullRect, out: &'a mut S) -> Self {
        Self { space: Space { cull, to_canvas: None, reach: 0.0 }, out, at: Point::ZERO }
    }

    fn curve(&mut self, curve: CubicBez, part: Part) {
        let tolerance = TOLERANCE * self.space.cull.samples;
        if !is_large(&curve, tolerance) {
            for_each_chord(
                &curve,
                tolerance,
                #[inline(always)]
                |_, to| self.out.line_to(to),
            );
        } else if part.is_smallest() || self.space.skips(hull(&curve)) {
            // The chord stays inside the hull, so it winds around what is in sight as the curve does.
            self.out.line_to(curve.p3);
        } else {
            self.space.cull.spend_points(FEW_CHORDS as usize);
            let ((first, second), (first_part, second_part)) = (curve.subdivide(), part.halves());
            self.curve(first, first_part);
            self.curve(second, second_part);
        }
    }
}

impl<S: LineSink> PathSink for Flattener<'_, S> {
    #[inline(always)]
    fn move_to(&mut self, to: Point) {
        self.at = to;
        self.out.move_to(to);
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.at = to;
        self.out.line_to(to);
    }

    #[inline(always)]
    fn lines_to(&mut self, points: &[Point], transform: Affine) {
        self.at = points.last().map_or(self.at, |&last| transform * last);
        self.out.lines_to(points, transform);
    }

    #[inline(always)]
    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        let from = std::mem::replace(&mut self.at, to);
        self.curve(CubicBez::new(from, first, second, to), Part::WHOLE);
    }

    #[inline(always)]
    fn close(&mut self) {
        self.out.close();
    }

    fn finish(&mut self) {}
}

/// Passes a path on through a transform.
pub(super) struct Mapped<S>(pub(super) Affine, pub(super) S);

impl<S: PathSink> PathSink for Mapped<S> {
    fn move_to(&mut self, to: Point) {
        self.1.move_to(self.0 * to);
    }

    fn line_to(&mut self, to: Point) {
        self.1.line_to(self.0 * to);
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.1.curve_to(self.0 * first, self.0 * second, self.0 * to);
    }

    fn close(&mut self) {
        self.1.close();
    }

    fn finish(&mut self) {
        self.1.finish();
    }
}
