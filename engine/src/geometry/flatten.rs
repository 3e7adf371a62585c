//! Curves to chords. kurbo halves a large curve until its parts are small or out of sight. Each small
//! part is cut to a strict bound, at points that lyon_geom works out.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};
use lyon_geom::cubic_bezier::CubicBezierPolynomial;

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

/// The chords of a curve that is not large, which take even steps of t.
///
/// Chords between points on a curve all cut inside it, which makes a small disc visibly lighter.
/// With n chords of h = 1/n, moving the n − 1 inner points by −h²/12 · P''(t) · n/(n − 1) keeps the
/// area. That is at most 4/3 of the cut, so the cut gets 3/4 of the tolerance.
pub(super) struct Chords {
    count: u32,
    /// The curve that the inner points lie on, once moved.
    moved: CubicBezierPolynomial<f64>,
}

impl Chords {
    /// None if one chord is enough.
    #[inline(always)]
    pub(super) fn of(curve: &CubicBez, tolerance: f64) -> Option<Self> {
        let legs = [curve.p1 - curve.p0, curve.p2 - curve.p1, curve.p3 - curve.p2];
        let start = legs[1] - legs[0];
        let end = legs[2] - legs[1];
        // By Wang's formula, n chords stray by 3/4 of the bend over n². These bends are squared.
        let flat = tolerance * tolerance;
        let bend = larger(start.hypot2(), end.hypot2());
        if bend <= flat {
            return None;
        }
        // What runs along the curve only moves points along it.
        let sideways = sideways_bend(legs, start, end);
        if sideways <= flat {
            return None;
        }
        let counted = if sideways < bend { larger(sideways, bend / 64.0) } else { bend };
        let count = ((counted / flat) as f32).sqrt().sqrt() as u32 + 1;
        let shift = 0.5 / f64::from(count * (count - 1));
        let vector = |it: Vec2| lyon_geom::vector(it.x, it.y);
        let moved = CubicBezierPolynomial {
            a0: vector(curve.p0.to_vec2() - start * shift),
            a1: vector(legs[0] * 3.0 - (end - start) * shift),
            a2: vector(start * 3.0),
            a3: vector(end - start),
        };
        Some(Self { count, moved })
    }

    /// The t and the place of each inner point.
    #[inline(always)]
    pub(super) fn inner_points(self) -> impl Iterator<Item = (f64, Point)> {
        let step = 1.0 / f64::from(self.count);
        (1..self.count).map(move |number| {
            let t = f64::from(number) * step;
            let point = self.moved.sample(t);
            (t, Point::new(point.x, point.y))
        })
    }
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
            if let Some(chords) = Chords::of(&curve, tolerance) {
                self.out.lines_to(chords.inner_points().map(|(_, to)| to));
            }
            self.out.line_to(curve.p3);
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
        self.out.lines_to(points.iter().map(|&to| transform * to));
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
