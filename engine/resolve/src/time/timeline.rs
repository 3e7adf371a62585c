//! All of a document's animated values, at any moment.

use super::animated::Animated;
use super::cycle::Cycle;
use super::effect::{Clock, Effect};
use super::schedule::Schedule;
use super::target::Target;
use super::timing::{FOREVER, Micros, Progress, Span};
use crate::cascade::Tree;
use crate::style::Property;

/// What lies under all animations of a value.
#[derive(Clone, Debug)]
pub(super) enum Base {
    /// None if it is not known.
    Fixed(Option<Animated>),
    /// The value of an earlier track.
    Inherited(usize),
}

/// One value of one element.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(crate) item: usize,
    pub(crate) target: Target,
    pub(super) base: Base,
    /// What `currentColor` is.
    pub(super) color: Base,
    /// SMIL's in the order of the document, then those of CSS.
    pub(super) effects: Vec<Effect>,
}

impl Track {
    /// The values of its keyframes.
    pub(crate) fn values(&self) -> impl Iterator<Item = &Animated> {
        let keyframes = self.effects.iter().flat_map(|effect| &effect.keyframes);
        keyframes.filter_map(|it| it.value.as_ref())
    }

    /// Whether other computed values may depend on it, so that the cascade must run again.
    pub(crate) fn restyles(&self, tree: &Tree<'_>) -> bool {
        let item = &tree.items[self.item];
        let mut heirs = tree.children(self.item).chain(item.shown).map(|it| &tree.items[it]);
        match self.target {
            Target::Custom(_) | Target::Property(Property::FontSize) => true,
            Target::Property(property) if property.is_tracked() => {
                heirs.any(|it| it.node.is_element())
            }
            Target::Property(property) => {
                !property.is_inherited()
                    && heirs.any(|it| it.node.is_element() && it.style.follows_parent)
            }
            _ => self.target.is_attribute("class"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// In order of their items, and then of their targets.
    pub(crate) tracks: Vec<Track>,
    pub(super) schedules: Vec<Schedule>,
}

impl Timeline {
    pub(crate) fn find(&self, item: usize, target: &Target) -> Option<usize> {
        self.tracks.binary_search_by_key(&(item, target), |it| (it.item, &it.target)).ok()
    }

    /// For each track its value, or none where no animation applies.
    pub(crate) fn sample(&self, time: Micros) -> Vec<Option<Animated>> {
        let mut values = Vec::with_capacity(self.tracks.len());
        let mut active = Vec::new();
        for track in &self.tracks {
            active.extend(track.effects.iter().filter_map(|effect| {
                self.progress(effect, time).map(|(progress, begin)| (begin, effect, progress))
            }));
            active.sort_by_key(|&(begin, ..)| begin);
            let current = self.value(&track.color, &values).unwrap_or(&Animated::CurrentColor);
            let base = self.value(&track.base, &values).map(|it| it.or_current(current));
            let value =
                active.drain(..).fold(None, |under: Option<Animated>, (_, effect, progress)| {
                    let value = effect.value(progress, under.as_ref().or(base), current);
                    value.filter(|it| it.numbers().all(f64::is_finite)).or(under)
                });
            values.push(value);
        }
        values
    }

    /// With the progress comes when it began. The later lies on top, and CSS on top of all.
    fn progress(&self, effect: &Effect, time: Micros) -> Option<(Progress, Micros)> {
        match effect.clock {
            Clock::Smil(number) => self.schedules[number].progress(time),
            Clock::Css(playback) => Some((playback.progress(time)?, FOREVER)),
        }
    }

    /// `values` are those of the earlier tracks at a moment.
    fn value<'a>(
        &'a self,
        mut base: &'a Base,
        values: &'a [Option<Animated>],
    ) -> Option<&'a Animated> {
        loop {
            match *base {
                Base::Fixed(ref value) => return value.as_ref(),
                Base::Inherited(track) if values[track].is_some() => return values[track].as_ref(),
                Base::Inherited(track) => base = &self.tracks[track].base,
            }
        }
    }

    /// Seeks go no further than this.
    pub(crate) fn horizon(&self) -> Micros {
        self.schedules.iter().map(|it| it.horizon).fold(FOREVER, Micros::min)
    }

    /// How long it lasts.
    pub(crate) fn cycle(&self) -> Cycle {
        let effects = self.tracks.iter().flat_map(|track| &track.effects);
        let span = |effect: &Effect| match effect.clock {
            Clock::Smil(number) => self.schedules[number].span(),
            Clock::Css(playback) => playback.span(),
        };
        let mut cycle = Cycle::of(effects.clone().map(span));
        // Loops that take turns may all be at rest when the cycle ends, as they were when it began.
        let is_under_way = |effect: &Effect| {
            matches!(span(effect), Span::Every { start: 1.., .. } | Span::Until(1..))
                && self.progress(effect, cycle.duration).is_some()
        };
        if !effects.clone().any(is_under_way) {
            cycle.lead_in = 0;
        }
        cycle
    }
}
