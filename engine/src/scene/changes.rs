//! Writes the journal, by looking at a node before and after it changes.

use kurbo::Affine;
use smallvec::SmallVec;

use super::box_shadow::BoxShadow;
use super::journal::{Cause, Change, Detail, Filtered, Ink, MOST_DETAILS, Reach};
use super::paint_order::PaintPosition;
use super::{Extent, NodeId, Scene};

/// A longer path is known by its box alone. Following it would cost more, and keep it in memory.
const MOST_INK_POINTS: usize = 128;
/// Only this many changes of a frame are known by their outlines.
const MOST_INKS: usize = 256;

/// What a change is about, at one moment.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Nothing,
    Node(NodeId),
    /// All that a node holds, or some of that, before the node's own transform and effects.
    Content(NodeId),
    Extent(Extent),
}

/// What can be told of a node, or of its absence, at one moment.
struct Snapshot {
    /// Where a change to it can show, in scene coordinates.
    reach: Reach,
    transform: Affine,
    /// `Some(None)` if it draws nothing, and `None` if that is not known.
    ink: Option<Option<Ink>>,
    filter: Option<FilterSnapshot>,
    /// Whether glass may spread the change over all of `reach`.
    is_spread: bool,
}

/// The outermost filtered group around a node.
struct FilterSnapshot {
    group: NodeId,
    input: Reach,
    to_scene: Affine,
    revision: u64,
    shadow: Option<BoxShadow>,
    /// What its regions follow from.
    bounds: Extent,
    crop: Option<Extent>,
}

/// A filtered group, and its shadow if that is a box's.
#[derive(PartialEq)]
struct Card {
    group: NodeId,
    shadow: Option<BoxShadow>,
}

impl Scene {
    /// Runs `change`, and records what it did at `position` to `parts`, before and after, which lie in `parent`.
    #[inline]
    pub(super) fn recording(
        &mut self,
        cause: Cause,
        paint_position: PaintPosition,
        parent: Option<NodeId>,
        parts: [Part; 2],
        change: impl FnOnce(&mut Self),
    ) {
        let most = ((self.nodes.len() + self.most_copies) / 8).max(1024).next_power_of_two();
        let Some(backlog) = self.journal.backlog(most) else {
            change(self);
            return self.journal.skip();
        };
        let before = self.snapshot(parent, parts[0], backlog);
        let cards = before.filter.is_some().then(|| self.cards_around(parent));
        change(self);
        let after = self.snapshot(parent, parts[1], backlog);
        let change = Change { cause, paint_position, extents: [before.reach, after.reach] };
        // Of very many changes, only those inside filters are worth narrowing down.
        let is_detailed = (backlog < MOST_INKS || before.filter.is_some())
            && !(before.is_spread || after.is_spread);
        let recast = cards.and_then(|before| {
            let pairs = before.into_iter().zip(self.cards_around(parent));
            pairs.filter(|(before, after)| before != after).map(|(card, _)| card.group).next_back()
        });
        let detail = is_detailed.then(|| detail(cause, recast, before, after)).flatten();
        self.journal.record(change, detail, most);
    }

    fn snapshot(&self, parent: Option<NodeId>, part: Part, backlog: usize) -> Snapshot {
        let (extent, transform) = match part {
            Part::Nothing => (Extent::EMPTY, Affine::IDENTITY),
            Part::Node(id) => (self.nodes[id].extent(), self.nodes[id].transform()),
            Part::Content(id) => (self.nodes[id].content_extent(), Affine::IDENTITY),
            Part::Extent(extent) => (extent, Affine::IDENTITY),
        };
        let mut reach = Reach::new(extent);
        let mut filtered = None;
        let mut is_spread = false;
        for id in std::iter::successors(parent, |&id| self.nodes[id].parent) {
            let group = &self.nodes[id];
            reach = if group.is_glass_around_content() {
                is_spread = true;
                Reach::new(group.extent())
            } else if group.filters().is_empty() {
                Reach {
                    clipped: group.outward(reach.clipped),
                    unclipped: group.outward_in(None, reach.unclipped),
                }
            } else {
                // Its regions may change with what it holds, and then any of its pixels.
                filtered = Some((id, reach));
                is_spread |= self.has_glass_in(id);
                Reach::new(group.extent())
            };
        }
        let mut snapshot = Snapshot { reach, transform, ink: None, filter: None, is_spread };
        match (filtered, part) {
            _ if backlog >= MOST_DETAILS => {}
            (Some((group, input)), _) => snapshot.filter = Some(self.filter_snapshot(group, input)),
            _ if backlog >= MOST_INKS => {}
            (None, Part::Nothing) => snapshot.ink = Some(None),
            (None, Part::Node(id)) => snapshot.ink = self.ink(id),
            (None, _) => {}
        }
        snapshot
    }

    /// The filtered groups from `parent` outward.
    fn cards_around(&self, parent: Option<NodeId>) -> SmallVec<[Card; 4]> {
        let groups = std::iter::successors(parent, |&id| self.nodes[id].parent);
        let filtered = groups.filter(|&id| !self.nodes[id].filters().is_empty());
        filtered.map(|group| Card { group, shadow: self.box_shadow(&self.nodes[group]) }).collect()
    }

    fn filter_snapshot(&self, group: NodeId, input: Reach) -> FilterSnapshot {
        let node = &self.nodes[group];
        let bounds = match node.filters()[0].region() {
            Some(_) => Extent::EMPTY,
            None => node.content_extent(),
        };
        FilterSnapshot {
            group,
            input,
            to_scene: self.scene_transform(group).unwrap_or_default(),
            revision: node.revision,
            shadow: self.box_shadow(node),
            bounds,
            crop: node.filter_crop(),
        }
    }

    fn ink(&self, id: NodeId) -> Option<Option<Ink>> {
        let node = &self.nodes[id];
        let figure = node.as_shape().filter(|figure| {
            // Hinting moves the edges of glyphs.
            let is_followed =
                figure.path.point_count() <= MOST_INK_POINTS && !figure.path.has_glyphs();
            node.common.effects.is_none() && is_followed
        })?;
        let color = figure.fill.as_ref().and_then(|paint| paint.as_color());
        let to_scene = self.scene_transform(id).ok()?;
        Some(node.is_visible().then(|| Ink {
            path: figure.path.clone(),
            to_scene,
            stroke: figure.stroke.as_ref().map(|(stroke, _)| stroke.clone()),
            fill: figure.fill.as_ref().map(|_| figure.rule),
            // With a stroke too it fades on a layer, which rounds another way.
            color: color.filter(|_| node.as_plain_shape().is_some()).map(|it| (it, node.opacity())),
        }))
    }
}

fn detail(
    cause: Cause,
    recast: Option<NodeId>,
    before: Snapshot,
    after: Snapshot,
) -> Option<Detail> {
    let moved = (cause == Cause::Move).then_some([before.transform, after.transform]);
    if let (Some(before), Some(after)) = (before.filter, after.filter) {
        return Some(Detail::Filtered(Filtered {
            group: before.group,
            inputs: [before.input, after.input],
            to_scene: before.to_scene,
            revisions: [before.revision, after.revision],
            shadows: [before.shadow, after.shadow],
            recast,
            keeps_regions: before.bounds == after.bounds && before.crop == after.crop,
            moved,
        }));
    }
    // All the inside of a moved image changes, and a copy is quicker than drawing it.
    let is_shaded = |ink: &Ink| ink.fill.is_some() && ink.color.is_none();
    match (cause, before.ink, after.ink) {
        (Cause::Move, _, ink)
            if ink.as_ref().is_none_or(|ink| ink.as_ref().is_some_and(is_shaded)) =>
        {
            moved.map(Detail::Moved)
        }
        (_, before, after) => Some(Detail::Reshaped([before?, after?])),
    }
}
