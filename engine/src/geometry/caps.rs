//! Caps for strokes that are stepped: a short extra line at each open end, with the cap's ink.

use kurbo::{Point, Vec2};

use crate::path::PathSink;

pub(super) struct Capped<S> {
    length: f64,
    out: S,
    start: Point,
    at: Point,
    /// The first and the latest direction, or zero while the subpath has not moved.
    directions: [Vec2; 2],
    is_drawn: bool,
}

impl<S: PathSink> Capped<S> {
    pub(super) fn new(length: f64, out: S) -> Self {
        Self {
            length,
            out,
            start: Point::ZERO,
            at: Point::ZERO,
            directions: [Vec2::ZERO; 2],
            is_drawn: false,
        }
    }

    #[inline]
    fn pass(&mut self, point: Point) {
        if point != self.at {
            let direction = point - self.at;
            self.directions = [
                if self.directions[0] == Vec2::ZERO { direction } else { self.directions[0] },
                direction,
            ];
        }
        (self.at, self.is_drawn) = (point, true);
    }
}

impl<S: PathSink> PathSink for Capped<S> {
    fn move_to(&mut self, to: Point) {
        self.finish();
        (self.start, self.at, self.directions) = (to, to, [Vec2::ZERO; 2]);
        self.out.move_to(to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        self.pass(to);
        self.out.line_to(to);
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        [first, second, to].into_iter().for_each(|point| self.pass(point));
        self.out.curve_to(first, second, to);
    }

    fn close(&mut self) {
        // A closed subpath has no ends, unless it is a single point.
        self.is_drawn = self.directions[0] == Vec2::ZERO;
        self.out.close();
    }

    fn finish(&mut self) {
        if std::mem::take(&mut self.is_drawn) && self.length > 0.0 {
            let [first, last] = self
                .directions
                .map(|way| if way.hypot2() > 0.0 { way.normalize() } else { Vec2::new(1.0, 0.0) });
            for (end, outward) in [(self.start, -first), (self.at, last)] {
                self.out.move_to(end);
                self.out.line_to(end + outward * self.length);
            }
        }
    }
}
