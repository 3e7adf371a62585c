//! What one animation does to one value.

use std::sync::Arc;

use super::animated::{Animated, Kind};
use super::easing::Easing;
use super::motion::Route;
use super::timing::{Playback, Progress};

/// `animation-composition`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Composition {
    Replace,
    /// Lists of functions are joined.
    Add,
    /// Their arguments are summed.
    Accumulate,
}

#[derive(Clone, Debug)]
pub(super) struct Keyframe {
    /// From 0 to 1.
    pub(super) offset: f64,
    /// None for the value that lies under the animation.
    pub(super) value: Option<Animated>,
    /// Of the way to the next.
    pub(super) easing: Easing,
    /// Whether CSS adds its value to what lies under the animation.
    pub(super) composition: Composition,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Clock {
    /// The schedule with this number.
    Smil(usize),
    Css(Playback),
}

#[derive(Clone, Debug)]
pub(super) struct Effect {
    pub(super) clock: Clock,
    /// In order, and at least one. The first is at 0.
    pub(super) keyframes: Vec<Keyframe>,
    /// Whether SMIL adds the mix of its keyframes to what lies under it.
    pub(super) is_additive: bool,
    /// Whether each repeat starts where the last one ended.
    pub(super) accumulates: bool,
    /// If it has one, its values are shares of that.
    pub(super) route: Option<Arc<Route>>,
}

impl Effect {
    /// `under` is the value that it would have without this animation, if that is known. `current` is the
    /// element's colour.
    pub(super) fn value(
        &self,
        progress: Progress,
        under: Option<&Animated>,
        current: &Animated,
    ) -> Option<Animated> {
        let keyframes = &self.keyframes[..];
        let last = keyframes.last()?;
        let is_css = matches!(self.clock, Clock::Css(_));
        let value_of = |keyframe: &Keyframe| {
            let value = keyframe.value.as_ref().map(|it| it.or_current(current));
            match (value, under, keyframe.composition) {
                (Some(value), Some(under), Composition::Add) => Some(under.plus(value.clone())),
                (Some(value), Some(under), Composition::Accumulate) => {
                    Some(under.accumulated(value))
                }
                _ => value.or(under).cloned(),
            }
        };
        let index = keyframes.partition_point(|it| it.offset <= progress.share).saturating_sub(1);
        let (from, mut value) = (&keyframes[index], value_of(&keyframes[index]));
        if let Some(to) = keyframes.get(index + 1) {
            let share = (progress.share - from.offset) / (to.offset - from.offset);
            value =
                between((value, value_of(to)), from.easing.at(share, progress.is_waiting), is_css);
        }
        let (mut value, laps) = (value?, if self.accumulates { progress.iteration } else { 0.0 });
        if let Some(route) = &self.route {
            let share = value.numbers().next()?;
            value = route.transform(share, laps);
        } else if let Some(end) = last.value.as_ref().filter(|_| laps > 0.0) {
            value = value.zip(end, |own, end| own + laps * end).unwrap_or(value);
        }
        Some(match under {
            Some(under) if self.is_additive => under.plus(value),
            _ => value,
        })
    }
}

/// Whether a word is the `visibility` or the `display` of what is not shown, beside that of what is.
fn is_gone(value: &Animated, other: &Option<Animated>) -> bool {
    let is_displayed =
        matches!(other.as_ref().and_then(Animated::keyword), Some("inline" | "block"));
    matches!(value.keyword(), Some("hidden" | "collapse"))
        || (value.keyword() == Some("none") && is_displayed)
}

fn between(
    (from, to): (Option<Animated>, Option<Animated>),
    share: f64,
    is_css: bool,
) -> Option<Animated> {
    // A number that nothing sets is zero.
    let zero = |other: &Option<Animated>| {
        other.as_ref().filter(|it| !it.terms().is_empty()).map(|it| it.times(0.0))
    };
    let (from, to) = (from.or_else(|| zero(&to)), to);
    let mixed = match (&from, &to) {
        _ if share == 0.0 || share == 1.0 => None,
        // In CSS a thing is there for all of the way from or to its being gone.
        (Some(gone), other) | (other, Some(gone)) if is_css && is_gone(gone, other) => {
            other.clone().filter(|_| 0.0 < share && share < 1.0)
        }
        (Some(from), Some(to)) if is_css => from.mix_premultiplied(to, share),
        // In SMIL, browsers mix only lists of dashes that are equally long, and take none for zeros.
        (Some(Animated::Whole(_)), Some(to @ Animated::Terms(Kind::Dashes, _))) => {
            Some(to.times(share))
        }
        (Some(from), Some(to @ Animated::Terms(Kind::Dashes, _)))
            if from.numbers().count() != to.numbers().count() =>
        {
            None
        }
        (Some(from), Some(to)) => from.mix(to, share),
        _ => None,
    };
    mixed.or(if share < 0.5 { from } else { to })
}
