//! Where a layer or a group lies, and how much of it shows.

use kurbo::{Affine, Vec2};

use super::activity::Activity;
use super::property::{Pair, Property, Scalar};

/// The direction of travel is taken over this many frames, and at a route's end over the second.
const MOMENT: f64 = 0.01;
const LAST_MOMENT: f64 = 0.05;

pub(crate) struct Transform {
    pub(crate) anchor: Pair,
    pub(crate) position: Position,
    /// In percent.
    pub(crate) scale: Pair,
    pub(crate) rotation: Scalar,
    pub(crate) skew: Scalar,
    pub(crate) skew_axis: Scalar,
    pub(crate) tilt: Option<Box<Tilt>>,
    /// Whether it also turns to the way that it travels.
    pub(crate) steers: bool,
    /// That of all the above.
    pub(crate) activity: Activity,
    pub(crate) opacity: Scalar,
}

pub(crate) enum Position {
    Joined(Pair),
    Split([Scalar; 2]),
}

/// The turns of a 3D layer, in degrees. It is seen with no perspective.
pub(crate) struct Tilt {
    pub(crate) about_x: Scalar,
    pub(crate) about_y: Scalar,
    pub(crate) orientation: Property<[f64; 3]>,
}

impl Transform {
    pub(crate) fn at(&self, frame: f64) -> Affine {
        let Vec2 { x, y } = self.scale.vector(frame) / 100.0;
        let scaled = Affine::scale_non_uniform(x, y).pre_translate(-self.anchor.vector(frame));
        let skewed = skew(self.skew.angle(frame), self.skew_axis.angle(frame)) * scaled;
        let rotation = self.rotation.angle(frame);
        let turn = match &self.tilt {
            Some(own) => tilt(&[
                [own.about_x.angle(frame), own.about_y.angle(frame), rotation],
                own.orientation.at(frame).map(f64::to_radians),
            ]),
            None => Affine::rotate(rotation),
        };
        let turned = turn * skewed;
        let steered =
            if self.steers { turned.then_rotate(self.position.heading(frame)) } else { turned };
        steered.then_translate(self.position.at(frame))
    }
}

impl Position {
    pub(crate) fn at(&self, frame: f64) -> Vec2 {
        match self {
            Self::Joined(both) => both.vector(frame),
            Self::Split([x, y]) => Vec2::new(x.number(frame), y.number(frame)),
        }
    }

    fn heading(&self, frame: f64) -> f64 {
        let ends = match self {
            Self::Joined(both) => {
                both.keys().first().zip(both.keys().last()).map(|(a, b)| [a.frame, b.frame])
            }
            Self::Split([x, _]) => {
                x.keys().first().zip(x.keys().last()).map(|(a, b)| [a.frame, b.frame])
            }
        };
        let [from, to] = match ends {
            Some([first, _]) if frame <= first => [first, first + MOMENT],
            Some([_, last]) if frame >= last => [last - LAST_MOMENT, last],
            _ => [frame - MOMENT, frame],
        };
        (self.at(to) - self.at(from)).atan2()
    }
}

pub(crate) fn skew(angle: f64, axis: f64) -> Affine {
    match angle {
        0.0 => Affine::IDENTITY,
        _ => Affine::rotate(-axis) * Affine::skew(-angle.tan(), 0.0) * Affine::rotate(axis),
    }
}

/// The shadow on the page of some turns in space. Each has angles about x, y and z, of which the last applies first.
pub(crate) fn tilt(turns: &[[f64; 3]]) -> Affine {
    let turned = |[x, y, z]: [f64; 3], &[about_x, about_y, about_z]: &[f64; 3]| {
        let turn = |a: f64, b: f64, angle: f64| {
            let (sin, cos) = angle.sin_cos();
            (a * cos - b * sin, a * sin + b * cos)
        };
        let (x, y) = turn(x, y, about_z);
        let (x, z) = turn(x, z, about_y);
        let (y, z) = turn(y, z, -about_x);
        [x, y, z]
    };
    let [[a, b, _], [c, d, _]] =
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|axis| turns.iter().fold(axis, turned));
    Affine::new([a, b, c, d, 0.0, 0.0])
}
