//! Turns a moment into transforms, opacities and plain SVG.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Affine;

use crate::markup::Markup;
use crate::time::{Animated, Cycle, Micros, Timeline};

/// The animated values of a document at one time.
#[derive(Clone, Debug)]
pub struct Moment(Vec<Option<Animated>>);

/// An attribute that changes.
#[derive(Debug)]
pub(super) struct Slot {
    /// What it takes the place of while it is animated.
    pub(super) range: Range<usize>,
    pub(super) name: Arc<str>,
    pub(super) source: Source,
}

#[derive(Debug)]
pub(super) enum Source {
    Track(usize),
    /// A track's opacity, as a share of this one.
    Share(usize, f32),
    Placement([usize; 6]),
}

/// A group that only moves or fades. The numbers are of tracks.
#[derive(Debug)]
pub(super) struct Rigid {
    pub(super) id: String,
    pub(super) placement: Option<[usize; 6]>,
    pub(super) opacity: Option<usize>,
}

/// A group whose content is written again.
#[derive(Debug)]
pub(super) struct Fragment {
    /// None for the whole document.
    pub(super) id: Option<String>,
    /// The parts of the text that make a document with it and all that it needs.
    pub(super) pieces: Vec<Range<usize>>,
    /// The numbers of the slots in those.
    pub(super) slots: Vec<Range<usize>>,
}

/// A document's animations.
#[derive(Debug)]
pub struct Player {
    pub(super) text: String,
    pub(super) timeline: Timeline,
    /// In the order of the text.
    pub(super) slots: Vec<Slot>,
    pub(super) rigids: Vec<Rigid>,
    pub(super) fragments: Vec<Fragment>,
}

impl Player {
    /// How long it lasts.
    pub fn cycle(&self) -> Cycle {
        self.timeline.cycle()
    }

    /// The latest time that is known.
    pub fn horizon(&self) -> Micros {
        self.timeline.horizon()
    }

    /// The values at a time.
    pub fn moment(&self, time: Micros) -> Moment {
        Moment(self.timeline.sample(time))
    }

    /// The ids of the groups that only move or fade.
    pub fn rigid_ids(&self) -> impl Iterator<Item = &str> {
        self.rigids.iter().map(|rigid| &*rigid.id)
    }

    /// For each of those, its transform and its opacity, where they are animated.
    pub fn poses(
        &self,
        Moment(values): &Moment,
    ) -> impl Iterator<Item = (Option<Affine>, Option<f32>)> {
        self.rigids.iter().map(|Rigid { placement, opacity, .. }| {
            let transform = placement.map(|parts| self.timeline.transform(parts, values));
            (transform, opacity.map(|track| self.opacity(track, values)))
        })
    }

    fn opacity(&self, track: usize, values: &[Option<Animated>]) -> f32 {
        let number = self.timeline.value(track, values).and_then(|it| it.numbers().next());
        number.unwrap_or(1.0).clamp(0.0, 1.0) as f32
    }

    /// The ids of the groups whose content changes in other ways. None stands for the whole document.
    pub fn fragment_ids(&self) -> impl Iterator<Item = Option<&str>> {
        self.fragments.iter().map(|fragment| fragment.id.as_deref())
    }

    /// The numbers of those that differ between two moments, and a document that has them as they are `now`.
    pub fn changes(
        &self,
        before: Option<&Moment>,
        Moment(now): &Moment,
    ) -> Option<(Vec<usize>, String)> {
        let differs =
            |track: &usize| before.is_none_or(|Moment(before)| before[*track] != now[*track]);
        let has_changed = |slot: &Slot| match &slot.source {
            Source::Track(track) | Source::Share(track, _) => differs(track),
            Source::Placement(parts) => parts.iter().any(differs),
        };
        let is_stale = |&number: &usize| {
            let mut slots =
                self.fragments[number].slots.iter().flat_map(|range| &self.slots[range.clone()]);
            before.is_none() || slots.any(has_changed)
        };
        let stale = Some(Vec::from_iter((0..self.fragments.len()).filter(is_stale)))
            .filter(|it| !it.is_empty())?;
        let mut out = Markup::default();
        for piece in
            joined(stale.iter().flat_map(|&it| self.fragments[it].pieces.iter().cloned()).collect())
        {
            let mut done = piece.start;
            for slot in &self.slots[within(&self.slots, &piece)] {
                out.0.push_str(&self.text[done..slot.range.start]);
                done =
                    if self.write(slot, now, &mut out) { slot.range.end } else { slot.range.start };
            }
            out.0.push_str(&self.text[done..piece.end]);
        }
        Some((stale, out.0))
    }

    /// Returns whether any animation applies to it.
    fn write(
        &self,
        Slot { name, source, .. }: &Slot,
        values: &[Option<Animated>],
        out: &mut Markup,
    ) -> bool {
        match *source {
            Source::Track(track) => {
                values[track].as_ref().map(|value| out.attribute(name, value)).is_some()
            }
            Source::Share(track, whole) => {
                out.attribute(name, whole * self.opacity(track, values));
                true
            }
            Source::Placement(parts) => {
                // usvg would take a matrix that it cannot read for none.
                let transform = self.timeline.transform(parts, values);
                let is_finite = transform.as_coeffs().iter().all(|&it| (it as f32).is_finite());
                out.transform(name, if is_finite { transform } else { Affine::scale(0.0) });
                true
            }
        }
    }
}

/// The numbers of the slots in a piece of the text.
pub(super) fn within(slots: &[Slot], piece: &Range<usize>) -> Range<usize> {
    let first_from = |offset| slots.partition_point(|slot| slot.range.start < offset);
    first_from(piece.start)..first_from(piece.end)
}

/// In order, with those that touch made one.
pub(super) fn joined(mut pieces: Vec<Range<usize>>) -> Vec<Range<usize>> {
    pieces.sort_unstable_by_key(|piece| piece.start);
    pieces.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    pieces
}
