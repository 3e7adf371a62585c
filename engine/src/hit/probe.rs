//! Tests one point against polylines.

use kurbo::{Line, ParamCurveNearest, Point};
use runslice_software::FillRule;

use crate::geometry::LineSink;

/// Counts how polygons wind around a point, and whether any edge comes near it.
pub(super) struct Probe {
    point: Point,
    tolerance: f64,
    start: Point,
    at: Point,
    winding: i32,
    is_near: bool,
}

impl Probe {
    pub(super) fn test(
        point: Point,
        rule: FillRule,
        tolerance: f64,
        trace: impl FnOnce(&mut Self),
    ) -> bool {
        let mut probe = Self {
            point,
            tolerance,
            start: Point::ZERO,
            at: Point::ZERO,
            winding: 0,
            is_near: false,
        };
        trace(&mut probe);
        probe.close();
        probe.is_near || rule.contains(probe.winding)
    }
}

impl LineSink for Probe {
    fn move_to(&mut self, to: Point) {
        self.close();
        (self.start, self.at) = (to, to);
    }

    fn line_to(&mut self, to: Point) {
        let (from, point) = (std::mem::replace(&mut self.at, to), self.point);
        if from == to {
            return;
        }
        if (from.y <= point.y) != (to.y <= point.y)
            && from.x + (point.y - from.y) * (to.x - from.x) / (to.y - from.y) <= point.x
        {
            self.winding += if from.y < to.y { 1 } else { -1 };
        }
        self.is_near |= self.tolerance > 0.0
            && Line::new(from, to).nearest(point, 0.0).distance_sq
                <= self.tolerance * self.tolerance;
    }

    fn close(&mut self) {
        self.line_to(self.start);
    }
}
