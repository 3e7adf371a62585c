//! Thins out a polyline that has many points to a pixel column, such as a long measured series.
//!
//! Of consecutive points in one narrow strip, only the first, the highest, the lowest and the last
//! are kept. The stroke through them covers the same heights, within the strip's width.

use kurbo::Point;

use crate::path::PathSink;

/// The width of a strip, in pixels.
const STRIP: f64 = 1.0 / 8.0;

pub(super) struct Dense<S> {
    out: S,
    width: f64,
    /// The current strip. Its first point has been passed on.
    left: f64,
    right: f64,
    /// How many points followed the first.
    count: usize,
    /// The extremes and the latest point, each with its number.
    top: (usize, Point),
    bottom: (usize, Point),
    last: Point,
}

impl<S: PathSink> Dense<S> {
    pub(super) fn new(samples: f64, out: S) -> Self {
        let none = (0, Point::ZERO);
        Self {
            out,
            width: STRIP * samples,
            left: 0.0,
            right: 0.0,
            count: 0,
            top: none,
            bottom: none,
            last: Point::ZERO,
        }
    }

    fn enter(&mut self, point: Point) {
        self.left = (point.x / self.width).floor() * self.width;
        (self.right, self.top, self.bottom) = (self.left + self.width, (0, point), (0, point));
    }

    fn flush(&mut self) {
        let count = std::mem::take(&mut self.count);
        let extremes = if self.top.0 < self.bottom.0 {
            [self.top, self.bottom]
        } else {
            [self.bottom, self.top]
        };
        for (_, point) in extremes.into_iter().filter(|(number, _)| (1..count).contains(number)) {
            self.out.line_to(point);
        }
        if count > 0 {
            self.out.line_to(self.last);
        }
    }
}

impl<S: PathSink> PathSink for Dense<S> {
    fn move_to(&mut self, to: Point) {
        self.flush();
        self.out.move_to(to);
        self.enter(to);
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        if (to.x >= self.left) & (to.x < self.right) {
            (self.count, self.last) = (self.count + 1, to);
            if to.y < self.top.1.y {
                self.top = (self.count, to);
            } else if to.y > self.bottom.1.y {
                self.bottom = (self.count, to);
            }
        } else {
            self.flush();
            self.out.line_to(to);
            self.enter(to);
        }
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.flush();
        self.out.curve_to(first, second, to);
        self.enter(to);
    }

    fn close(&mut self) {
        self.flush();
        self.out.close();
    }

    fn finish(&mut self) {
        self.flush();
        self.out.finish();
    }
}
