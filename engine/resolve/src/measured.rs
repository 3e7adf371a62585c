//! A path with the length of each segment, for what goes along it.

use kurbo::{BezPath, Line, ParamCurve, ParamCurveArclen, ParamCurveExtrema, PathSeg, Point, Vec2};

/// A path whose points are found by their distance from its start. A move adds none.
#[derive(Clone, Debug)]
pub struct MeasuredPath {
    /// There is at least one.
    legs: Vec<Leg>,
}

#[derive(Clone, Copy, Debug)]
struct Leg {
    segment: PathSeg,
    /// The distance to its end.
    end: f64,
}

impl MeasuredPath {
    /// None if the path is empty, or too large to measure.
    pub(crate) fn new(path: &BezPath) -> Option<Self> {
        let start = path.elements().first()?.end_point()?;
        let mut end = 0.0;
        let mut legs = Vec::from_iter(path.segments().map(|segment| {
            // kurbo's formula for a quadratic has no answer where that is a point.
            let segment =
                if let PathSeg::Quad(quad) = segment { quad.raise().into() } else { segment };
            end += segment.arclen(accuracy(segment));
            Leg { segment, end }
        }));
        if legs.is_empty() {
            legs.push(Leg { segment: Line::new(start, start).into(), end });
        }
        end.is_finite().then_some(Self { legs })
    }

    /// The distance to the end of each segment.
    pub(crate) fn ends(&self) -> impl Iterator<Item = f64> {
        self.legs.iter().map(|leg| leg.end)
    }

    pub(crate) fn last_point(&self) -> Point {
        self.legs[self.legs.len() - 1].segment.end()
    }

    /// The distance to its end.
    pub fn length(&self) -> f64 {
        self.legs[self.legs.len() - 1].end
    }

    /// The point at a distance, and a vector that leads on from there.
    pub fn at(&self, distance: f64) -> (Point, Vec2) {
        let index = self.legs.partition_point(|leg| leg.end < distance).min(self.legs.len() - 1);
        let segment = self.legs[index].segment;
        let rest = distance - index.checked_sub(1).map_or(0.0, |before| self.legs[before].end);
        let t = match rest > 0.0 {
            true => segment.inv_arclen(rest, accuracy(segment)).clamp(0.0, 1.0),
            false => 0.0,
        };
        // A short chord has a direction even where a control point lies on an end.
        let ahead = segment.eval((t + 1e-5).min(1.0)) - segment.eval((t - 1e-5).max(0.0));
        (segment.eval(t), ahead)
    }
}

fn accuracy(segment: PathSeg) -> f64 {
    1e-7 * ParamCurveExtrema::bounding_box(&segment).size().max_side().max(1e-9)
}
