//! Distances along a path.

use std::ops::Range;

use kurbo::{
    Line, ParamCurve, ParamCurveArclen, ParamCurveDeriv, ParamCurveExtrema, ParamCurveNearest,
    PathEl, PathSeg, Point, Vec2,
};

use super::Path;

/// A path with the length of each segment, to find places on it by their distance from its start.
///
/// Distances run on from one subpath to the next, and the gap between them adds none. They are right to about
/// a billionth of a segment's size.
///
/// ```
/// use runslice::kurbo::{Point, Vec2};
/// use runslice::Path;
///
/// let corner = Path::polyline([(0.0, 0.0), (30.0, 0.0), (30.0, 40.0)]).measure();
/// assert_eq!(corner.length(), 70.0);
/// let middle = corner.at(35.0).unwrap();
/// assert_eq!((middle.point, middle.tangent), (Point::new(30.0, 5.0), Vec2::new(0.0, 1.0)));
/// assert_eq!(corner.nearest((12.0, 3.0)).unwrap().distance, 12.0);
/// assert_eq!(corner.trim(10.0..50.0).measure().length(), 40.0);
/// ```
#[derive(Clone, Debug)]
pub struct PathMeasure {
    /// Each has some length.
    legs: Vec<Leg>,
    subpaths: Vec<Subpath>,
}

/// A place on a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// Where it is.
    pub point: Point,
    /// The way that the path runs there, one unit long. At a corner it is the way that it goes on.
    pub tangent: Vec2,
    /// How far along the path it lies.
    pub distance: f64,
}

#[derive(Clone, Debug)]
struct Leg {
    segment: PathSeg,
    distances: Range<f64>,
}

#[derive(Clone, Debug)]
struct Subpath {
    legs: Range<usize>,
    is_closed: bool,
}

impl Path {
    /// Measures it, for its length, the point at a distance, the nearest point, or a part.
    pub fn measure(&self) -> PathMeasure {
        let mut measure = PathMeasure { legs: Vec::new(), subpaths: Vec::new() };
        let elements = Vec::from_iter(self.elements());
        for subpath in elements.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))) {
            let first = measure.legs.len();
            for segment in kurbo::segments(subpath.iter().copied()) {
                let start = measure.length();
                let end = start + segment.arclen(accuracy(segment));
                if end > start && end.is_finite() {
                    measure.legs.push(Leg { segment, distances: start..end });
                }
            }
            let legs = first..measure.legs.len();
            let is_closed = subpath.last() == Some(&PathEl::ClosePath);
            measure.subpaths.extend((!legs.is_empty()).then_some(Subpath { legs, is_closed }));
        }
        measure
    }
}

impl PathMeasure {
    /// The length of all its subpaths, with the sides that close them.
    pub fn length(&self) -> f64 {
        self.legs.last().map_or(0.0, |leg| leg.distances.end)
    }

    /// The place at a distance, or beyond the ends the nearer end. None if the path has no length.
    pub fn at(&self, distance: f64) -> Option<PathPoint> {
        let distance = distance.max(0.0).min(self.length());
        let index = self.legs.partition_point(|leg| leg.distances.end <= distance);
        let leg = self.legs.get(index).or(self.legs.last())?;
        Some(leg.place(leg.parameter_at(distance), distance))
    }

    /// The place that is nearest to `point`. None if the path has no length, or the point is not finite.
    pub fn nearest(&self, point: impl Into<Point>) -> Option<PathPoint> {
        let point = Some(point.into()).filter(|point| point.is_finite())?;
        let on_each =
            self.legs.iter().map(|leg| (leg, leg.segment.nearest(point, accuracy(leg.segment))));
        let (leg, found) = on_each.min_by(|a, b| a.1.distance_sq.total_cmp(&b.1.distance_sq))?;
        let before = leg.segment.subsegment(0.0..found.t).arclen(accuracy(leg.segment));
        Some(leg.place(found.t, (leg.distances.start + before).min(leg.distances.end)))
    }

    /// The part between two distances, with its curves. A closed subpath that lies wholly in it stays closed.
    pub fn trim(&self, distances: Range<f64>) -> Path {
        let mut elements = Vec::new();
        for subpath in &self.subpaths {
            let legs = &self.legs[subpath.legs.clone()];
            let first = elements.len();
            for part in legs.iter().filter_map(|leg| leg.part(&distances)) {
                if elements.len() == first {
                    elements.push(PathEl::MoveTo(part.start()));
                }
                elements.push(part.as_path_el());
            }
            let is_whole = distances.start <= legs[0].distances.start
                && distances.end >= legs[legs.len() - 1].distances.end;
            elements.extend((subpath.is_closed && is_whole).then_some(PathEl::ClosePath));
        }
        elements.into_iter().collect()
    }
}

impl Leg {
    fn parameter_at(&self, distance: f64) -> f64 {
        let Range { start, end } = self.distances;
        match distance {
            _ if distance <= start => 0.0,
            _ if distance >= end => 1.0,
            _ => self.segment.inv_arclen(distance - start, accuracy(self.segment)).clamp(0.0, 1.0),
        }
    }

    fn part(&self, distances: &Range<f64>) -> Option<PathSeg> {
        let (from, to) = (self.parameter_at(distances.start), self.parameter_at(distances.end));
        match (from, to) {
            (0.0, 1.0) => Some(self.segment),
            _ => (from < to).then(|| self.segment.subsegment(from..to)),
        }
    }

    fn place(&self, t: f64, distance: f64) -> PathPoint {
        let ahead = match self.segment {
            PathSeg::Line(Line { p0, p1 }) => p1 - p0,
            curve => {
                let velocity = curve.to_cubic().deriv();
                let is_moving = |it: &Vec2| it.length() > accuracy(curve);
                // Where a control point lies on an end, or at a cusp, the direction is that just beside it.
                let beside = if t < 1.0 { t + 1e-4 } else { t - 1e-4 };
                let tries = [t, beside, 0.25].map(|t| velocity.eval(t).to_vec2());
                tries.into_iter().find(is_moving).unwrap_or(Vec2::new(1.0, 0.0))
            }
        };
        PathPoint { point: self.segment.eval(t), tangent: ahead / ahead.x.hypot(ahead.y), distance }
    }
}

fn accuracy(segment: PathSeg) -> f64 {
    1e-9 * ParamCurveExtrema::bounding_box(&segment).size().max_side().max(f64::MIN_POSITIVE)
}
