//! The way that an `animateMotion` takes.

use kurbo::{BezPath, Point};

use super::animated::{Animated, Kind};
use super::term::Term;
use crate::measured::MeasuredPath;

#[derive(Clone, Debug)]
pub(super) struct Route {
    path: MeasuredPath,
    /// In degrees.
    turn: f64,
    /// Whether the direction of travel is added to that.
    steers: bool,
}

impl Route {
    /// `rotate` is that attribute. None if the path is empty, or too large to measure.
    pub(super) fn new(path: &BezPath, rotate: &str) -> Option<Self> {
        let (turn, steers) = match rotate.trim() {
            "auto" => (0.0, true),
            "auto-reverse" => (180.0, true),
            angle => (angle.parse::<svgtypes::Angle>().map_or(0.0, |it| it.to_degrees()), false),
        };
        Some(Self { path: MeasuredPath::new(path)?, turn, steers })
    }

    /// The share of the way at its start, and at the end of each segment.
    pub(super) fn stops(&self) -> impl Iterator<Item = f64> {
        let length = self.path.length().max(f64::MIN_POSITIVE);
        [0.0].into_iter().chain(self.path.ends().map(move |end| end / length))
    }

    /// The transform at a share of the way, after some `laps` that each start where the last one ended.
    pub(super) fn transform(&self, share: f64, laps: f64) -> Animated {
        let (point, ahead) = self.path.at(share.clamp(0.0, 1.0) * self.path.length());
        let Point { x, y } = point + self.path.last_point().to_vec2() * laps;
        let angle = self.turn + if self.steers { ahead.atan2().to_degrees() } else { 0.0 };
        Animated::Terms(
            Kind::Transform,
            vec![Term::new("translate", [x, y]), Term::new("rotate", [angle, 0.0, 0.0])],
        )
    }
}
