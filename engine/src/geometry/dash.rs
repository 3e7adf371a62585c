//! Cuts a path into dashes, at a cost that follows the dashes in sight.
//!
//! Each dash's place follows from its number, not from the dash before it, so any stretch can be
//! jumped over without a change of phase.

use std::ops::{Range, RangeInclusive};

use kurbo::{Cap, CubicBez, Line, ParamCurve, ParamCurveArclen, PathEl, PathSeg, Point};
use lyon_geom::{Box2D, LineSegment};

use super::Pen;
use super::cull::{Part, Space, hull};
use crate::path::PathSink;
use crate::style::Dashes;

/// The accuracy of lengths along curves, in pixels.
const ACCURACY: f64 = 1e-3;

pub(super) struct Dasher<'a> {
    dashes: &'a Dashes,
    /// From the pattern's lengths to the path's.
    scale: f64,
    /// How far into the pattern a subpath starts.
    phase: f64,
    has_caps: bool,
    space: Space<'a>,
    out: &'a mut dyn PathSink,
    start: Point,
    at: Point,
    /// The length of the subpath so far.
    distance: f64,
    /// Whether a dash runs up to the current point and goes on.
    is_down: bool,
    /// A dash at the very start is held back: if the subpath closes, the last one may run into it.
    first_dash: &'a mut Vec<PathEl>,
    is_in_first_dash: bool,
}

impl<'a> Dasher<'a> {
    pub(super) fn new(
        dashes: &'a Dashes,
        pen: &Pen<'_>,
        space: Space<'a>,
        first_dash: &'a mut Vec<PathEl>,
        out: &'a mut dyn PathSink,
    ) -> Self {
        Self {
            dashes,
            scale: pen.scale,
            phase: dashes.offset.rem_euclid(dashes.period()),
            has_caps: pen.stroke.cap != Cap::Butt,
            space,
            out,
            start: Point::ZERO,
            at: Point::ZERO,
            distance: 0.0,
            is_down: false,
            first_dash,
            is_in_first_dash: false,
        }
    }

    /// Where the dash with this number lies along the subpath.
    fn dash(&self, number: i64) -> Range<f64> {
        let per_period = self.dashes.lengths.len() as i64 / 2;
        let (period, index) =
            (number.div_euclid(per_period), 2 * number.rem_euclid(per_period) as usize);
        let base = period as f64 * self.dashes.period() - self.phase;
        (base + self.dashes.starts[index]) * self.scale
            ..(base + self.dashes.starts[index + 1]) * self.scale
    }

    /// The numbers of the dashes that meet a stretch, and perhaps one more at each end.
    fn numbers(&self, stretch: Range<f64>) -> RangeInclusive<i64> {
        let number_at = |distance: f64| {
            let place = distance / self.scale + self.phase;
            let period = (place / self.dashes.period()).floor();
            let rest = place - period * self.dashes.period();
            let index = self.dashes.starts.partition_point(|&start| start < rest);
            (period as i64)
                .saturating_mul(self.dashes.lengths.len() as i64 / 2)
                .saturating_add(index as i64 / 2)
        };
        number_at(stretch.start).saturating_sub(1)..=number_at(stretch.end)
    }

    /// Draws the dashes on `segment` that meet `in_sight`, and those at its ends, which shape corners.
    fn segment(&mut self, segment: PathSeg, stretch: Range<f64>, in_sight: Range<f64>) {
        let (mut next, was_down) = (i64::MIN, std::mem::take(&mut self.is_down));
        for wanted in [stretch.start..stretch.start, in_sight, stretch.end..stretch.end] {
            let numbers = self.numbers(wanted);
            for number in next.max(*numbers.start())..=*numbers.end() {
                let dash = self.dash(number);
                let (from, to) = (dash.start.max(stretch.start), dash.end.min(stretch.end));
                let is_dot = dash.is_empty() && self.has_caps && stretch.contains(&dash.start);
                // Many dashes that draw nothing must still come to an end.
                let may_go_on = if from < to || is_dot {
                    self.space.cull.spend_dash()
                } else {
                    self.space.cull.spend_points(1)
                };
                if !may_go_on {
                    return;
                }
                if from < to || is_dot {
                    self.draw(segment, &stretch, from..to, was_down && dash.start < stretch.start);
                    self.is_down = dash.end >= stretch.end;
                }
            }
            next = next.max(numbers.end().saturating_add(1));
        }
    }

    fn draw(&mut self, segment: PathSeg, stretch: &Range<f64>, part: Range<f64>, goes_on: bool) {
        let length = stretch.end - stretch.start;
        let [from, to] = [part.start, part.end].map(|distance| {
            match ((distance - stretch.start) / length, segment) {
                (share, PathSeg::Cubic(curve))
                    if share > 0.0 && share < 1.0 && is_measurable(&curve) =>
                {
                    curve.inv_arclen(distance - stretch.start, accuracy_for(&curve))
                }
                (share, _) => share,
            }
        });
        let piece = if part.is_empty() {
            // A dot gets just enough length to give its caps their direction.
            let (center, ahead) =
                (segment.eval(from), segment.eval(from + 1e-4) - segment.eval(from));
            PathSeg::Line(Line::new(
                center,
                center + ahead * (ACCURACY / ahead.length().max(1e-12)),
            ))
        } else {
            segment.subsegment(from..to)
        };
        if !goes_on {
            self.is_in_first_dash = part.start == 0.0 && self.first_dash.is_empty();
            self.emit(PathEl::MoveTo(piece.start()));
        }
        self.emit(piece.as_path_el());
    }

    fn emit(&mut self, element: PathEl) {
        match element {
            _ if self.is_in_first_dash => self.first_dash.push(element),
            PathEl::MoveTo(to) => self.out.move_to(to),
            PathEl::LineTo(to) => self.out.line_to(to),
            PathEl::CurveTo(first, second, to) => self.out.curve_to(first, second, to),
            PathEl::QuadTo(..) | PathEl::ClosePath => {}
        }
    }

    /// Passes the held dash on, from its element `first`.
    fn release_first_dash(&mut self, first: usize) {
        self.is_in_first_dash = false;
        (first..self.first_dash.len()).for_each(|index| self.emit(self.first_dash[index]));
        self.first_dash.clear();
    }

    /// The shares of `line` between which it can leave ink in sight.
    fn in_sight(&self, line: Line) -> Range<f64> {
        let Line { p0, p1 } = self.space.to_canvas.map_or(line, |transform| transform * line);
        let rect = self.space.cull.rect.inflate(self.space.reach, self.space.reach);
        if rect.contains(p0) && rect.contains(p1) {
            return 0.0..1.0;
        }
        self.space.cull.note_skipped();
        let segment =
            LineSegment { from: lyon_geom::point(p0.x, p0.y), to: lyon_geom::point(p1.x, p1.y) };
        let window =
            Box2D::new(lyon_geom::point(rect.x0, rect.y0), lyon_geom::point(rect.x1, rect.y1));
        let share = |point: lyon_geom::Point<f64>| {
            (point - segment.from).dot(segment.to_vector()) / segment.square_length()
        };
        segment.clipped(&window).map_or(0.0..0.0, |part| {
            share(part.from).min(share(part.to))..share(part.from).max(share(part.to))
        })
    }

    fn line(&mut self, line: Line, stretch: Range<f64>) {
        let (shares, length) = (self.in_sight(line), stretch.end - stretch.start);
        let in_sight = stretch.start + shares.start * length..stretch.start + shares.end * length;
        self.segment(PathSeg::Line(line), stretch, in_sight);
    }

    /// Halves `curve` until its parts are short. Each half gets its share of `stretch` from its
    /// parent alone, so a part's place does not depend on which others were skipped.
    fn curve(&mut self, curve: CubicBez, stretch: Range<f64>, part: Part) {
        let length = stretch.end - stretch.start;
        let is_skipped = self.space.skips(hull(&curve));
        if self.space.cull.is_spent() || (is_skipped && part.is_inner()) {
            self.is_down = false;
        } else if part.is_smallest() {
            // It may still be vast, and only a line can be cut to what is in sight.
            self.line(Line::new(curve.p0, curve.p3), stretch);
        } else if length <= (4.0 * self.dashes.period() * self.scale).max(256.0) {
            let in_sight = if is_skipped { stretch.start..stretch.start } else { stretch.clone() };
            self.segment(PathSeg::Cubic(curve), stretch, in_sight);
        } else {
            // Measuring a curve takes as long as tracing this many points.
            self.space.cull.spend_points(64);
            let ((first, second), (first_part, second_part)) = (curve.subdivide(), part.halves());
            let share = length_of(&first) / (length_of(&first) + length_of(&second));
            let middle = stretch.start + length * if share.is_finite() { share } else { 0.5 };
            self.curve(first, stretch.start..middle, first_part);
            self.curve(second, middle..stretch.end, second_part);
        }
    }

    /// Moves on by `length`, and returns that stretch of the subpath unless it is empty.
    fn travel(&mut self, to: Point, length: f64) -> Option<Range<f64>> {
        let stretch = self.distance..self.distance + length;
        (self.at, self.distance) = (to, stretch.end);
        (!stretch.is_empty() && stretch.end.is_finite()).then_some(stretch)
    }
}

fn accuracy_for(curve: &CubicBez) -> f64 {
    ACCURACY.max(hull(curve).size().max_side() * 1e-12).max(curve.p0.to_vec2().length() * 1e-15)
}

/// kurbo subdivides a million times where its numbers overflow or are NaN.
fn is_measurable(curve: &CubicBez) -> bool {
    curve.is_finite() && accuracy_for(curve) < 1e20
}

fn length_of(curve: &CubicBez) -> f64 {
    if is_measurable(curve) {
        curve.arclen(accuracy_for(curve))
    } else {
        hull(curve).size().max_side()
    }
}

impl PathSink for Dasher<'_> {
    fn move_to(&mut self, to: Point) {
        self.release_first_dash(0);
        (self.start, self.at, self.distance, self.is_down) = (to, to, 0.0, false);
    }

    fn line_to(&mut self, to: Point) {
        let line = Line::new(self.at, to);
        if let Some(stretch) = self.travel(to, line.length()) {
            self.line(line, stretch);
        }
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        let curve = CubicBez::new(self.at, first, second, to);
        if let Some(stretch) = self.travel(to, length_of(&curve)) {
            self.curve(curve, stretch, Part::WHOLE);
        }
    }

    fn close(&mut self) {
        self.line_to(self.start);
        let is_unbroken = self.is_down && self.is_in_first_dash;
        self.release_first_dash(usize::from(self.is_down && !is_unbroken));
        if is_unbroken {
            self.out.close();
        }
    }

    fn finish(&mut self) {
        self.release_first_dash(0);
        self.out.finish();
    }
}
