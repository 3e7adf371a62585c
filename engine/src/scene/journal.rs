//! Where a scene has changed. Each reader keeps its own place, so any number can follow one scene.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use kurbo::Affine;
use peniko::Color;
use runslice_software::{FillRule, PixelRect};

use super::box_shadow::BoxShadow;
use super::paint_order::PaintPosition;
use super::{Extent, NodeId};
use crate::{Path, Stroke};

/// There is room for the details of so many changes at first, and of so many at most.
const FEW_DETAILS: usize = 256;
pub(crate) const MOST_DETAILS: usize = 4096;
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
    pub(crate) paint_position: PaintPosition,
    /// In scene coordinates, before and after. No pixel outside them changed.
    pub(crate) extents: [Reach; 2],
}

/// Where something can show: in both of two extents.
///
/// A clip squeezes an extent that lies outside onto its own edge, since at some zoom they share a pixel.
/// With the extent as it is, a reader can tell that at its zoom they do not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub(crate) clipped: Extent,
    pub(crate) unclipped: Extent,
}

impl Reach {
    pub(super) fn new(extent: Extent) -> Self {
        Self { clipped: extent, unclipped: extent }
    }

    /// The pixels of `window` that it reaches, with `margin` more around it.
    pub(crate) fn pixels(&self, to_pixels: Affine, margin: f64, window: PixelRect) -> PixelRect {
        let within =
            |extent: Extent, window| extent.inflate(0.0, margin).pixels(to_pixels, 1.0, window);
        let clipped = within(self.clipped, window);
        let pixels =
            if self.clipped == self.unclipped { clipped } else { within(self.unclipped, clipped) };
        if pixels.is_empty() { PixelRect::EMPTY } else { pixels }
    }
}

/// What lets a reader narrow a change down. Each pair is from before it and from after it.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would make steady frames allocate")]
pub(crate) enum Detail {
    /// A small path, or none where the node drew nothing.
    Reshaped([Option<Ink>; 2]),
    /// The node's own transforms.
    Moved([Affine; 2]),
    Filtered(Filtered),
}

impl Detail {
    /// The transforms of a node that only moved, unless it is known by its outline.
    pub(crate) fn moved(&self) -> Option<[Affine; 2]> {
        match self {
            Self::Moved(transforms) => Some(*transforms),
            Self::Filtered(change) => change.moved,
            Self::Reshaped(_) => None,
        }
    }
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

/// A change inside a node that has filters, and lies in no other such.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filtered {
    pub(crate) group: NodeId,
    /// Where the filters' input changed, in the group's coordinates.
    pub(crate) inputs: [Reach; 2],
    /// From those to the scene's, at the time.
    pub(crate) to_scene: Affine,
    /// The group's.
    pub(crate) revisions: [u64; 2],
    pub(crate) shadows: [Option<BoxShadow>; 2],
    /// The outermost group around the change that has gained, lost or changed a box's shadow by it.
    pub(crate) recast: Option<NodeId>,
    /// Whether the filters' regions are known to be as they were.
    pub(crate) keeps_regions: bool,
    /// As in [`Detail::Moved`], if a node moved.
    pub(crate) moved: Option<[Affine; 2]>,
}

#[derive(Debug)]
pub(crate) struct Journal {
    changes: VecDeque<Change>,
    /// Each with the place of its change.
    details: VecDeque<(u64, Detail)>,
    room: usize,
    /// How many changes there have ever been.
    end: u64,
    /// The latest place that a reader took.
    read: AtomicU64,
}

impl Journal {
    pub(super) fn new() -> Self {
        Self {
            changes: VecDeque::new(),
            details: VecDeque::new(),
            room: FEW_DETAILS,
            end: 0,
            read: UNREAD.into(),
        }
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
            // The details of the last few frames must fit, as a swap chain's oldest buffer needs them.
            let read = *self.read.get_mut();
            let unread = self.details.len() - self.details.partition_point(|&(at, _)| at < read);
            self.room = self.room.max((3 * unread).next_power_of_two()).min(MOST_DETAILS);
            push_within(&mut self.details, (self.end, detail), self.room);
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
