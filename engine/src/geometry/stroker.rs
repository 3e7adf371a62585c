//! The outline of a wide stroke, as polygons to fill by the non-zero rule.
//!
//! The two sides are offset from the flattened path. Where a curve bends more tightly than the pen
//! is wide, its chords are stroked as lines with round joins, which is right at cusps too. Stroking
//! chords directly, with no offset curves to fit, lets parts out of sight be skipped.

use kurbo::{Cap, CubicBez, ParamCurve, ParamCurveDeriv, Point, Rect, Vec2};

use super::cull::{Part, Space, hull};
use super::flatten::{Chords, TOLERANCE, is_large};
use super::{LineSink, Pen};
use crate::Join;
use crate::path::PathSink;

/// A step shorter than this has no direction.
pub(super) const NO_LENGTH: f64 = 1e-7;

/// The two sides of the subpath so far, both in its direction.
pub(super) type Sides = [Vec<Point>; 2];
/// The side that a heading's normal points to.
const NORMAL: usize = 0;

/// The stretch of the path on one side of a vertex.
#[derive(Clone, Copy)]
struct Heading {
    /// A unit vector.
    direction: Vec2,
    length: f64,
    /// Whether the sides run exactly in that direction for all that length.
    is_straight: bool,
}

pub(super) struct Stroker<'a, S> {
    space: Space<'a>,
    out: &'a mut S,
    sides: &'a mut Sides,
    radius: f64,
    tolerance: f64,
    cap: Cap,
    join: Join,
    miter_limit: f64,
    start: Point,
    at: Point,
    /// The first and the latest heading, once the subpath has moved.
    headings: Option<(Heading, Heading)>,
    is_drawn: bool,
}

impl<'a, S: LineSink> Stroker<'a, S> {
    pub(super) fn new(
        pen: &Pen<'_>,
        space: Space<'a>,
        sides: &'a mut Sides,
        out: &'a mut S,
    ) -> Self {
        Self {
            space,
            out,
            sides,
            radius: pen.width / 2.0,
            tolerance: TOLERANCE * space.cull.samples,
            cap: pen.stroke.cap,
            join: pen.stroke.join,
            miter_limit: pen.stroke.miter_limit,
            start: Point::ZERO,
            at: Point::ZERO,
            headings: None,
            is_drawn: false,
        }
    }

    /// Turns towards `next`, by the stroke's join at a corner and by an arc inside a curve.
    #[inline(always)]
    fn turn(&mut self, next: Heading, is_corner: bool) {
        match self.headings {
            Some((first, last)) => {
                self.join(last, next, is_corner);
                self.headings = Some((first, next));
            }
            None => {
                self.headings = Some((next, next));
                self.advance(self.at, next);
            }
        }
    }

    /// Extends both sides to `to`, where the path has this heading.
    #[inline(always)]
    fn advance(&mut self, to: Point, heading: Heading) {
        let offset = heading.direction.turn_90() * self.radius;
        self.sides[NORMAL].push(to + offset);
        self.sides[1 - NORMAL].push(to - offset);
        self.at = to;
        self.headings = self.headings.map(|(first, _)| (first, heading));
    }

    #[inline(always)]
    fn line(&mut self, to: Point, is_corner: bool) {
        let length = (to - self.at).length();
        if length > NO_LENGTH {
            let heading = Heading { direction: (to - self.at) / length, length, is_straight: true };
            self.turn(heading, is_corner);
            self.advance(to, heading);
        }
    }

    #[inline(always)]
    fn join(&mut self, last: Heading, next: Heading, is_corner: bool) {
        let (cross, dot) =
            (last.direction.cross(next.direction), last.direction.dot(next.direction));
        if dot > 0.0 && cross.abs() * self.radius < 1e-4 {
            return;
        }
        let (inner, outward) =
            if cross > 0.0 { (NORMAL, -self.radius) } else { (1 - NORMAL, self.radius) };
        let (at, outer) = (self.at, 1 - inner);
        let (from, to) = (last.direction.turn_90() * outward, next.direction.turn_90() * outward);
        let miter = (from + to) / (1.0 + dot);

        // The inner sides cross, and stopping both there keeps the outline from overlapping itself.
        // That needs the corner cut off to lie in both stretches; otherwise go through the vertex.
        let (sine, room) = (cross.abs() * self.radius, last.length.min(next.length));
        // Where the path turns right back they do not cross at all, whatever rounding says.
        if is_corner && dot > -1.0 + 1e-9 && sine <= room && 2.0 * sine < room * (1.0 + dot) {
            self.sides[inner].pop();
            self.sides[inner].push(at - miter);
        } else {
            self.sides[inner].extend([at, at - to]);
        }

        // The miter is 1 / cos(θ/2) radii long, and 2·cos²(θ/2) = 1 + dot.
        let fits = |limit: f64| (1.0 + dot) * limit * limit >= 2.0;
        let join = if is_corner { self.join } else { Join::Round };
        let is_pointed = match join {
            Join::Miter | Join::MiterClip => fits(self.miter_limit),
            Join::Round | Join::Bevel => fits(1.0 + self.tolerance / 4.0 / self.radius),
        };
        if is_pointed {
            if last.is_straight && is_corner {
                self.sides[outer].pop();
            }
            self.sides[outer].push(at + miter);
            if next.is_straight && is_corner {
                return;
            }
        } else if join != Join::Miter && join != Join::Bevel {
            let bisector =
                if dot < 0.0 { last.direction - next.direction } else { from + to }.normalize();
            if join == Join::Round {
                return self.arcs(outer, from, bisector * self.radius, to);
            }
            let beyond = (self.miter_limit * self.radius - from.dot(bisector))
                / last.direction.dot(bisector);
            self.sides[outer]
                .extend([at + from + last.direction * beyond, at + to - next.direction * beyond]);
        }
        self.sides[outer].push(at + to);
    }

    /// An arc about the current point, of up to half a turn.
    fn arcs(&mut self, side: usize, from: Vec2, through: Vec2, to: Vec2) {
        self.arc(side, from, through, Part::WHOLE);
        self.arc(side, through, to, Part::WHOLE);
    }

    fn arc(&mut self, side: usize, from: Vec2, to: Vec2, part: Part) {
        let middle = (from + to) / 2.0;
        let distance = middle.length();
        let bulge = self.radius - distance;
        // An inscribed polygon errs to one side only, so it gets a quarter of the tolerance.
        let is_flat = bulge <= self.tolerance / 4.0 || part.is_smallest();
        let is_skipped = || {
            let hull = Rect::from_points(self.at + from, self.at + to).inflate(bulge, bulge);
            bulge > 64.0 * self.tolerance && Space { reach: 0.0, ..self.space }.skips(hull)
        };
        if is_flat || !bulge.is_finite() || is_skipped() {
            return self.sides[side].push(self.at + to);
        }
        let (middle, (first, second)) = (middle * (self.radius / distance), part.halves());
        self.arc(side, from, middle, first);
        self.arc(side, middle, to, second);
    }

    fn curve(&mut self, curve: CubicBez, part: Part) {
        if !is_large(&curve, self.tolerance) {
            return self.small_curve(curve, part.is_first);
        }
        if part.is_smallest()
            || self.space.cull.is_spent()
            || (part.is_inner() && self.space.skips(hull(&curve)))
        {
            return self.line(curve.p3, false);
        }
        self.space.cull.spend_points(64);
        let ((first, second), (first_part, second_part)) = (curve.subdivide(), part.halves());
        self.curve(first, first_part);
        self.curve(second, second_part);
    }

    fn small_curve(&mut self, curve: CubicBez, mut is_corner: bool) {
        let unit = |vector: Vec2| {
            Some(vector.length()).filter(|&length| length > NO_LENGTH).map(|length| vector / length)
        };
        let CubicBez { p0, p1, p2, p3 } = curve;
        // A control point that all but sits on its end was meant to, and gives no direction.
        let least = hull(&curve).size().max_side() * 1e-3;
        let direction = |legs: [Vec2; 3]| {
            legs.into_iter().find(|leg| leg.hypot2() > least * least).and_then(unit)
        };
        let Some(mut tangent) = direction([p1 - p0, p2 - p0, p3 - p0]) else { return };
        let end_tangent = direction([p3 - p2, p3 - p1, p3 - p0]).unwrap_or(tangent);
        let derivative = curve.deriv();
        let chords = Chords::of(&curve, self.tolerance);
        let mut chord_to = |(t, to): (f64, Point)| {
            let next = if t < 1.0 {
                unit(derivative.eval(t).to_vec2()).unwrap_or(tangent)
            } else {
                end_tangent
            };
            let (chord, bend) = (to - self.at, (next - tangent).hypot2());
            let length = chord.length();
            // Both sides move forward if the pen is no wider than the bend, give or take a tenth.
            let is_gentle = bend * self.radius * self.radius <= 1.21 * length * length
                && chord.dot(tangent + next) > 1.9 * length;
            let heading = |direction| Heading {
                direction,
                length: if is_gentle { length } else { 0.0 },
                is_straight: false,
            };
            self.turn(heading(tangent), std::mem::take(&mut is_corner));
            if is_gentle {
                self.advance(to, heading(next));
            } else {
                self.line(to, false);
                if t >= 1.0 {
                    self.turn(heading(next), false);
                }
            }
            tangent = next;
        };
        if let Some(chords) = chords {
            chords.inner_points().for_each(&mut chord_to);
        }
        chord_to((1.0, p3));
    }

    /// Adds a cap at the current point to the normal side, which ends beside that point.
    fn cap(&mut self, direction: Vec2) {
        let (ahead, beside) = (direction * self.radius, direction.turn_90() * self.radius);
        match self.cap {
            Cap::Butt => {}
            Cap::Square => {
                self.sides[NORMAL].extend([self.at + beside + ahead, self.at - beside + ahead])
            }
            Cap::Round => self.arcs(NORMAL, beside, ahead, -beside),
        }
    }

    fn emit(&mut self, side: usize, skip: usize) {
        let points = &mut self.sides[side];
        let transform = self.space.to_canvas.unwrap_or_default();
        if let Some([first, rest @ ..]) = points.get(skip..).filter(|_| !self.space.cull.is_spent())
        {
            self.out.move_to(transform * *first);
            self.out.lines_to(rest.iter().map(|&to| transform * to));
            self.out.close();
        }
        points.clear();
    }
}

impl<S: LineSink> PathSink for Stroker<'_, S> {
    fn move_to(&mut self, to: Point) {
        self.finish();
        (self.start, self.at) = (to, to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        self.is_drawn = true;
        self.line(to, true);
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.is_drawn = true;
        self.curve(CubicBez::new(self.at, first, second, to), Part::WHOLE);
    }

    fn close(&mut self) {
        // One line and back again would cover each pixel twice, so its joins are drawn as caps.
        let is_one_line = self.sides[NORMAL].len() == 2
            && self.headings.is_some_and(|(first, _)| first.is_straight);
        if is_one_line && self.join != Join::MiterClip {
            let cap = std::mem::replace(
                &mut self.cap,
                if self.join == Join::Round { Cap::Round } else { Cap::Butt },
            );
            self.finish();
            return self.cap = cap;
        }
        self.line_to(self.start);
        if let Some((first, last)) = self.headings.take() {
            // The join ends where each side began, or replaces that point, so it is left out.
            self.join(last, first, true);
            self.emit(NORMAL, 1);
            self.sides[1 - NORMAL][1..].reverse();
            self.emit(1 - NORMAL, 1);
            self.is_drawn = false;
        }
    }

    fn finish(&mut self) {
        if !std::mem::take(&mut self.is_drawn) {
            return;
        }
        if self.headings.is_none() && self.cap != Cap::Butt {
            self.turn(
                Heading { direction: Vec2::new(1.0, 0.0), length: 0.0, is_straight: true },
                true,
            );
        }
        if let Some((first, last)) = self.headings.take() {
            self.cap(last.direction);
            let [normal, other] = &mut *self.sides;
            normal.extend(other.drain(..).rev());
            self.at = self.start;
            self.cap(-first.direction);
            self.emit(NORMAL, 0);
        }
    }
}
