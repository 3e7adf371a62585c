//! Curves to chords. kurbo halves a large curve until its parts are small or out of sight, and
//! lyon_geom cuts each small part to a strict bound.

use kurbo::{Affine, CubicBez, ParamCurve, Point};
use lyon_geom::CubicBezierSegment;

use super::LineSink;
use super::sight::{Part, Sight, Space, hull};
use crate::path::PathSink;

/// How far a flattened curve strays from the true one at most, in pixels.
///
/// The side of a wide stroke can stray twice as far where it bends as tightly as it is wide.
pub const TOLERANCE: f64 = 0.05;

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
/// Moving the points outward by two thirds of that cut, h²/12 · P''(t), keeps the area.
#[inline(always)]
pub(super) fn for_each_chord(curve: &CubicBez, tolerance: f64, mut visit: impl FnMut(f64, Point)) {
    let [from, ctrl1, ctrl2, to] =
        [curve.p0, curve.p1, curve.p2, curve.p3].map(|p| lyon_geom::point(p.x, p.y));
    let (start, end) = (
        (curve.p2 - curve.p1) - (curve.p1 - curve.p0),
        (curve.p3 - curve.p2) - (curve.p2 - curve.p1),
    );
    CubicBezierSegment { from, ctrl1, ctrl2, to }.for_each_flattened_with_t(
        tolerance,
        &mut |chord, t| {
            let step = if t.end < 1.0 { t.end - t.start } else { 0.0 };
            visit(
                t.end,
                Point::new(chord.to.x, chord.to.y)
                    - (start + (end - start) * t.end) * (step * step / 2.0),
            );
        },
    );
}

/// Flattens a path that is already on the canvas.
pub(super) struct Flattener<'a, S> {
    space: Space<'a>,
    out: &'a mut S,
    at: Point,
}

impl<'a, S: LineSink> Flattener<'a, S> {
    pub(super) fn new(sight: &'a Sight, out: &'a mut S) -> Self {
        Self { space: Space { sight, to_canvas: None, reach: 0.0 }, out, at: Point::ZERO }
    }

    fn curve(&mut self, curve: CubicBez, part: Part) {
        let tolerance = TOLERANCE * self.space.sight.samples;
        if !is_large(&curve, tolerance) {
            for_each_chord(&curve, tolerance, |_, to| self.out.line_to(to));
        } else if part.is_smallest() || self.space.skips(hull(&curve)) {
            // The chord stays inside the hull, so it winds around what is in sight as the curve does.
            self.out.line_to(curve.p3);
        } else {
            self.space.sight.spend_points(FEW_CHORDS as usize);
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
