//! All of a document's animated values, at any moment.

use kurbo::{Affine, Rect, Vec2};

use super::animated::{Animated, Kind};
use super::cycle::Cycle;
use super::effect::{Clock, Effect};
use super::extent::{Extent, Form};
use super::matrix;
use super::schedule::Schedule;
use super::target::Target;
use super::timing::{FOREVER, Micros, Progress, Span};
use crate::bounds::Figure;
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
    /// SMIL's in the order of the document, then those of CSS.
    pub(super) effects: Vec<Effect>,
}

impl Track {
    /// Its values that have none in between, which may be links.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        let values = self
            .effects
            .iter()
            .flat_map(|effect| &effect.keyframes)
            .filter_map(|it| it.value.as_ref());
        values
            .filter_map(|value| if let Animated::Word(word) = value { Some(&**word) } else { None })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// In order of their items, and then of their targets.
    pub(crate) tracks: Vec<Track>,
    pub(super) schedules: Vec<Schedule>,
    pub(super) extents: Vec<Extent>,
}

impl Timeline {
    pub(crate) fn find(&self, item: usize, target: &Target) -> Option<usize> {
        self.tracks.binary_search_by_key(&(item, target), |it| (it.item, &it.target)).ok()
    }

    /// For each track its value, or none where no animation applies.
    pub(crate) fn sample(&self, time: Micros) -> Vec<Option<Animated>> {
        let (mut values, mut active) = (Vec::with_capacity(self.tracks.len()), Vec::new());
        for (index, track) in self.tracks.iter().enumerate() {
            active.extend(track.effects.iter().filter_map(|effect| {
                self.progress(effect, time).map(|(progress, begin)| (begin, effect, progress))
            }));
            active.sort_by_key(|&(begin, ..)| begin);
            let base = self.base(index, &values);
            let value =
                active.drain(..).fold(None, |under: Option<Animated>, (_, effect, progress)| {
                    effect
                        .value(progress, under.as_ref().or(base))
                        .filter(|it| it.numbers().all(f64::is_finite))
                        .or(under)
                });
            values.push(value);
        }
        self.follow_boxes(&mut values);
        values
    }

    /// With the progress comes when it began. The later lies on top, and CSS on top of all.
    fn progress(&self, effect: &Effect, time: Micros) -> Option<(Progress, Micros)> {
        match effect.clock {
            Clock::Smil(number) => self.schedules[number].progress(time),
            Clock::Css(playback) => Some((playback.progress(time)?, FOREVER)),
        }
    }

    /// Moves each origin that is a point of a box which changes.
    fn follow_boxes(&self, values: &mut [Option<Animated>]) {
        let mut placed = Vec::with_capacity(self.extents.len());
        for extent @ &Extent { item, still, offset, .. } in &self.extents {
            let now = self.own_box(extent, &placed, values);
            let origin = self.find(item, &Target::Property(Property::TransformOrigin));
            if let Some(track) = origin.filter(|_| extent.pivots)
                && let Some([term]) = self.value(track, values).map(Animated::terms)
                && let [x, y, across, down] = term.numbers[..]
            {
                let point = |area: Option<Rect>| {
                    area.map_or(Vec2::ZERO, |it| {
                        Vec2::new(it.x0 + across * it.width(), it.y0 + down * it.height())
                    })
                };
                let moved = Vec2::new(x, y) + point(now) - point(still);
                values[track] = Some(Animated::single(Kind::Numbers, [moved.x, moved.y]));
            }
            let is_shown = match self.animated(item, &Target::Property(Property::Display), values) {
                Some(Animated::Word(word)) => &**word != "none",
                _ => extent.is_shown,
            };
            let transform =
                self.placement(item).map_or(extent.transform, |it| self.transform(it, values));
            placed.push(
                now.filter(|_| is_shown).map(|it| transform.transform_rect_bbox(it + offset)),
            );
        }
    }

    /// `placed` has the boxes of the earlier extents, each in its parent's coordinates.
    fn own_box(
        &self,
        extent: &Extent,
        placed: &[Option<Rect>],
        values: &[Option<Animated>],
    ) -> Option<Rect> {
        let animated = |target| self.animated(extent.item, target, values);
        match &extent.form {
            Form::Still => extent.still,
            Form::Figure(figure @ (Figure::Path | Figure::Points), inputs) => {
                animated(&inputs[0].0)
                    .map_or(extent.still, |it| figure.outline_box(&it.to_string()))
            }
            Form::Figure(figure, inputs) => figure.shape_box(|at| {
                animated(&inputs[at].0).map_or(inputs[at].1, |it| it.numbers().next())
            }),
            Form::Group(members) => {
                members.iter().filter_map(|&it| placed[it]).reduce(|a, b| a.union(b))
            }
        }
    }

    /// A value among those of a moment, if an animation applies to it.
    fn animated<'a>(
        &self,
        item: usize,
        target: &Target,
        values: &'a [Option<Animated>],
    ) -> Option<&'a Animated> {
        values[self.find(item, target)?].as_ref()
    }

    fn base<'a>(&'a self, track: usize, values: &'a [Option<Animated>]) -> Option<&'a Animated> {
        match self.tracks[track].base {
            Base::Fixed(ref value) => value.as_ref(),
            Base::Inherited(parent) => self.value(parent, values),
        }
    }

    /// A track's value among those of a moment, whether or not an animation applies.
    pub(crate) fn value<'a>(
        &'a self,
        track: usize,
        values: &'a [Option<Animated>],
    ) -> Option<&'a Animated> {
        values[track].as_ref().or_else(|| self.base(track, values))
    }

    /// The tracks that make up an item's transform, if that is animated.
    pub(crate) fn placement(&self, item: usize) -> Option<[usize; Target::PLACEMENT.len()]> {
        Vec::from_iter(Target::PLACEMENT.iter().filter_map(|part| self.find(item, part)))
            .try_into()
            .ok()
    }

    pub(crate) fn transform(
        &self,
        placement: [usize; Target::PLACEMENT.len()],
        values: &[Option<Animated>],
    ) -> Affine {
        let [motion, origin, parts @ ..] =
            placement.map(|track| self.value(track, values).map_or(&[][..], Animated::terms));
        let origin = match origin.first().map(|it| &it.numbers[..]) {
            Some(&[x, y, ..]) => Vec2::new(x, y),
            _ => Vec2::ZERO,
        };
        let own = parts
            .into_iter()
            .fold(Affine::translate(origin), |outer, part| outer * matrix::of(part));
        matrix::of(motion) * own.pre_translate(-origin)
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
