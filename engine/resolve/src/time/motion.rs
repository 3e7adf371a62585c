//! The way that an `animateMotion` takes.

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathSeg, Point};

use super::animated::{Animated, Kind};
use super::term::Term;

#[derive(Clone, Debug)]
pub(super) struct Route {
    /// There is at least one. Each comes with the length of the way to its end.
    segments: Vec<(PathSeg, f64)>,
    /// In degrees.
    turn: f64,
    /// Whether the direction of travel is added to that.
    steers: bool,
}

impl Route {
    /// `rotate` is that attribute. None if the path is empty, or too large to measure.
    pub(super) fn new(path: &BezPath, rotate: &str) -> Option<Self> {
        let (mut length, start) = (0.0, path.elements().first()?.end_point()?);
        let mut segments = Vec::from_iter(path.segments().map(|segment| {
            // kurbo's formula for a quadratic has no answer where that is a point.
            let segment =
                if let PathSeg::Quad(quad) = segment { quad.raise().into() } else { segment };
            length += segment.arclen(accuracy(segment));
            (segment, length)
        }));
        segments.extend(segments.is_empty().then(|| (kurbo::Line::new(start, start).into(), 0.0)));
        let (turn, steers) = match rotate.trim() {
            "auto" => (0.0, true),
            "auto-reverse" => (180.0, true),
            angle => (angle.parse::<svgtypes::Angle>().map_or(0.0, |it| it.to_degrees()), false),
        };
        length.is_finite().then_some(Self { segments, turn, steers })
    }

    /// The share of the way at its start, and at the end of each segment.
    pub(super) fn stops(&self) -> impl Iterator<Item = f64> {
        let shares =
            self.segments.iter().map(|(_, length)| length / self.length().max(f64::MIN_POSITIVE));
        [0.0].into_iter().chain(shares)
    }

    fn length(&self) -> f64 {
        self.segments[self.segments.len() - 1].1
    }

    /// The transform at a share of the way, after some `laps` that each start where the last one ended.
    pub(super) fn transform(&self, share: f64, laps: f64) -> Animated {
        let (way, last) = (share.clamp(0.0, 1.0) * self.length(), self.segments.len() - 1);
        let index = self.segments.partition_point(|&(_, end)| end < way).min(last);
        let (segment, before) =
            (self.segments[index].0, index.checked_sub(1).map_or(0.0, |it| self.segments[it].1));
        let t = if way > before {
            segment.inv_arclen(way - before, accuracy(segment)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let Point { x, y } = segment.eval(t) + self.segments[last].0.end().to_vec2() * laps;
        // A short chord has a direction even where a control point lies on an end.
        let ahead = segment.eval((t + 1e-5).min(1.0)) - segment.eval((t - 1e-5).max(0.0));
        let angle = self.turn + if self.steers { ahead.atan2().to_degrees() } else { 0.0 };
        Animated::Terms(
            Kind::Transform,
            vec![Term::new("translate", [x, y]), Term::new("rotate", [angle, 0.0, 0.0])],
        )
    }
}

fn accuracy(segment: PathSeg) -> f64 {
    1e-7 * kurbo::ParamCurveExtrema::bounding_box(&segment).size().max_side().max(1e-9)
}
