//! What a text layer holds.

use std::f64::consts::TAU;
use std::sync::Arc;

use kurbo::Vec2;
use runslice_easing::cubic_bezier;

use super::activity::Activity;
use super::property::{Pair, Rgb, Scalar};
use super::typeface::Typeface;

pub(crate) struct Lettering {
    /// There is at least one, and their frames never fall.
    pub(crate) paragraphs: Vec<Paragraph>,
    pub(crate) slot: Box<str>,
    pub(crate) animators: Vec<Animator>,
    /// What turns and scales as one.
    pub(crate) grouping: Unit,
    /// Moves the point that each of those turns about, in percent of its size.
    pub(crate) alignment: Pair,
    pub(crate) activity: Activity,
}

/// The words and their look, from one frame on.
pub(crate) struct Paragraph {
    pub(crate) frame: f64,
    pub(crate) words: Box<str>,
    pub(crate) typeface: Arc<Typeface>,
    pub(crate) size: f64,
    /// The share of a line's spare room that lies to its left.
    pub(crate) justification: f64,
    /// The room between letters, and between baselines.
    pub(crate) tracking: f64,
    pub(crate) leading: f64,
    /// Of the first baseline.
    pub(crate) origin: Vec2,
    pub(crate) wrap: Option<f64>,
    pub(crate) fill: Option<[f64; 3]>,
    pub(crate) stroke: Option<[f64; 3]>,
    pub(crate) stroke_width: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Character,
    CharacterButSpaces,
    Word,
    Line,
}

/// What happens to the letters that a selector takes.
pub(crate) struct Animator {
    pub(crate) selector: Selector,
    pub(crate) anchor: Pair,
    pub(crate) position: Pair,
    pub(crate) scale: Pair,
    /// About x, y and z.
    pub(crate) rotation: [Scalar; 3],
    pub(crate) skew: Scalar,
    pub(crate) skew_axis: Scalar,
    pub(crate) tracking: Scalar,
    pub(crate) stroke_width: Scalar,
    pub(crate) opacity: Option<Scalar>,
    pub(crate) fill: Option<Rgb>,
    pub(crate) stroke: Option<Rgb>,
}

pub(crate) struct Selector {
    pub(crate) unit: Unit,
    /// Whether the next three count units, and not percent. With no end it takes in all.
    pub(crate) counts_units: bool,
    pub(crate) start: Scalar,
    pub(crate) end: Option<Scalar>,
    pub(crate) offset: Scalar,
    pub(crate) profile: Profile,
    pub(crate) ease_low: Scalar,
    pub(crate) ease_high: Scalar,
    pub(crate) smoothness: Scalar,
    pub(crate) amount: Scalar,
}

#[derive(Clone, Copy)]
pub(crate) enum Profile {
    Square,
    RampUp,
    RampDown,
    Triangle,
    Round,
    Smooth,
}

impl Selector {
    /// How much it takes of the unit at `index`, of `count`.
    pub(crate) fn weight(&self, index: f64, count: f64, frame: f64) -> f64 {
        let unit = if self.counts_units { 1.0 } else { count / 100.0 };
        let offset = self.offset.number(frame) * unit;
        let start = self.start.number(frame) * unit + offset;
        let end = self.end.as_ref().map_or(count, |end| end.number(frame) * unit) + offset;
        let (start, end) = (start.min(end), start.max(end));
        let along = match start == end {
            true => f64::from(index >= end),
            false => ((index + 0.5 - start) / (end - start)).clamp(0.0, 1.0),
        };
        let from_middle = 2.0 * along - 1.0;
        let share = match self.profile {
            Profile::Square if index < start.floor() => 0.0,
            Profile::Square if index < start => end.min(1.0) - (start - index),
            Profile::Square => end - index,
            Profile::RampUp => along,
            Profile::RampDown => 1.0 - along,
            Profile::Triangle => 1.0 - from_middle.abs(),
            Profile::Round => (1.0 - from_middle * from_middle).sqrt(),
            Profile::Smooth => (1.0 - (TAU * along).cos()) / 2.0,
        };
        let [low, high] =
            [&self.ease_low, &self.ease_high].map(|it| (it.number(frame) / 100.0).clamp(-1.0, 1.0));
        let easing = [low.max(0.0), (-low).max(0.0), 1.0 - high.max(0.0), 1.0 + high.min(0.0)];
        let eased = cubic_bezier(easing, share.clamp(0.0, 1.0));
        let smoothness = self.smoothness.share(frame).max(1e-8);
        ((eased - 0.5) / smoothness + 0.5).clamp(0.0, 1.0) * self.amount.number(frame) / 100.0
    }
}
