//! Where a scene has changed. Each reader keeps its own place, so any number can follow one scene.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use kurbo::Affine;
use peniko::Color;
use runslice_software::FillRule;

use super::box_shadow::BoxShadow;
use super::paint_order::Site;
use super::{Extent, NodeId};
use crate::{Path, Stroke};

/// Only this many changes keep their details.
pub(super) const MOST_DETAILS: usize = 256;
/// For a journal that no reader has a place in.
const UNREAD: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// A node's transform changed, and nothing else.
    Move,
    /// A node changed in another way, came or went.
    Edit,
    /// A node left its place in the paint order for another.
    Reorder,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) cause: Cause,
    pub(crate) site: Site,
    /// In scene coordinates, before and after. No pixel outside them changed.
    pub(crate) extents: [Extent; 2],
}

/// What lets a reader narrow a change down. Each pair is from before it and from after it.
#[derive(Clone, Debug)]
pub(crate) enum Detail {
    /// A small path, or none where the node drew nothing.
    Reshaped([Option<Ink>; 2]),
    /// The node's own transforms.
    Moved([Affine; 2]),
    Filtered(Filtered),
}

/// A shape as far as it decides which pixels it changes.
#[derive(Clone, Debug)]
pub(crate) struct Ink {
    pub(crate) path: Path,
    pub(crate) to_scene: Affine,
    pub(crate) stroke: Option<Stroke>,
    pub(crate) fill: Option<FillRule>,
    /// The fill and the node's opacity, if all of its inside is painted alike.
    pub(crate) color: Option<(Color, f32)>,
}

/// A change inside a group that has filters, and lies in no other such.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filtered {
    pub(crate) group: NodeId,
    /// Where the filters' input changed, in the group's coordinates.
    pub(crate) inputs: [Extent; 2],
    /// The group's.
    pub(crate) revisions: [u64; 2],
    pub(crate) shadows: [Option<BoxShadow>; 2],
    /// Whether the filters' regions are known to be as they were.
    pub(crate) keeps_regions: bool,
}

#[derive(Debug)]
pub(crate) struct Journal {
    changes: VecDeque<Change>,
    /// Each with the place of its change.
    details: VecDeque<(u64, Detail)>,
    /// How many changes there have ever been.
    end: u64,
    /// The latest place that a reader took.
    read: AtomicU64,
}

impl Journal {
    pub(super) fn new() -> Self {
        Self { changes: VecDeque::new(), details: VecDeque::new(), end: 0, read: UNREAD.into() }
    }

    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// The place to ask [`since`](Self::since) about later.
    pub(crate) fn mark(&self) -> u64 {
        self.read.store(self.end, Relaxed);
        self.end
    }

    /// How many changes no reader has seen, unless more than `most`. Then a full redraw is as quick
    /// as reading them, and so they need not be written.
    pub(super) fn backlog(&mut self, most: usize) -> Option<usize> {
        let backlog = self.end.checked_sub(*self.read.get_mut())?;
        usize::try_from(backlog).ok().filter(|&backlog| backlog < most)
    }

    /// Counts a change that no reader will be able to follow.
    pub(super) fn skip(&mut self) {
        self.changes.clear();
        self.details.clear();
        self.end += 1;
    }

    /// Keeps the last `most` changes.
    pub(super) fn record(&mut self, change: Change, detail: Option<Detail>, most: usize) {
        push_within(&mut self.changes, change, most);
        if let Some(detail) = detail {
            push_within(&mut self.details, (self.end, detail), MOST_DETAILS);
        }
        self.end += 1;
    }

    /// The changes since `place`, unless some are forgotten.
    pub(crate) fn since(
        &self,
        place: u64,
    ) -> Option<impl Iterator<Item = (&Change, Option<&Detail>)> + Clone> {
        let count = usize::try_from(self.end.checked_sub(place)?).ok()?;
        let changes = self.changes.range(self.changes.len().checked_sub(count)?..);
        let first_detail = self.details.partition_point(|&(at, _)| at < place);
        let mut details = self.details.range(first_detail..).peekable();
        Some(changes.zip(place..).map(move |(change, place)| {
            (change, details.next_if(|(at, _)| *at == place).map(|(_, detail)| detail))
        }))
    }

    /// The changes inside a filtered group that are still known, from the oldest.
    pub(crate) fn inside(&self, group: NodeId) -> impl Iterator<Item = &Filtered> {
        self.details.iter().filter_map(move |(_, detail)| match detail {
            Detail::Filtered(change) if change.group == group => Some(change),
            _ => None,
        })
    }
}

/// A clone is another scene, which nobody has read.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self { end: self.end, ..Self::new() }
    }
}

/// Takes all the room at once, so that later frames allocate nothing.
fn push_within<T>(ring: &mut VecDeque<T>, item: T, most: usize) {
    if ring.len() >= most {
        ring.pop_front();
    }
    ring.reserve_exact(most.saturating_sub(ring.len()));
    ring.push_back(item);
}
