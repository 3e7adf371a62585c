//! Writes the journal, by looking at a node before and after it changes.

use kurbo::Affine;

use super::box_shadow::BoxShadow;
use super::journal::{Cause, Change, Detail, Filtered, Ink, MOST_DETAILS};
use super::paint_order::Site;
use super::{Extent, Node, NodeId, Scene};

/// A longer path is known by its box alone. Following it would cost more, and keep it in memory.
const MOST_INK_POINTS: usize = 128;

/// What can be told of a node, or of its absence, at one moment.
struct Snapshot {
    /// Where a change to it can show, in scene coordinates.
    extent: Extent,
    transform: Affine,
    /// `Some(None)` if it draws nothing, and `None` if that is not known.
    ink: Option<Option<Ink>>,
    filter: Option<FilterSnapshot>,
}

/// The outermost filtered group around a node.
struct FilterSnapshot {
    group: NodeId,
    input: Extent,
    revision: u64,
    shadow: Option<BoxShadow>,
    /// What its regions follow from.
    bounds: Extent,
    crop: Option<Extent>,
}

impl Scene {
    /// Runs `change`, and records what it did at `site` in the group `parent`. `node` names the node
    /// that is there before and after, if any.
    #[inline]
    pub(super) fn recording(
        &mut self,
        (cause, site): (Cause, Site),
        parent: Option<NodeId>,
        node: [Option<NodeId>; 2],
        change: impl FnOnce(&mut Self),
    ) {
        let most = (self.nodes.len() / 8).max(1024).next_power_of_two();
        let Some(backlog) = self.journal.backlog(most) else {
            change(self);
            return self.journal.skip();
        };
        let before = self.snapshot(parent, node[0], backlog);
        change(self);
        let after = self.snapshot(parent, node[1], backlog);
        let change = Change { cause, site, extents: [before.extent, after.extent] };
        let detail = (backlog < MOST_DETAILS).then(|| detail(cause, before, after)).flatten();
        self.journal.record(change, detail, most);
    }

    fn snapshot(&self, parent: Option<NodeId>, id: Option<NodeId>, backlog: usize) -> Snapshot {
        let node = id.map(|id| &self.nodes[id]);
        let (mut extent, mut filtered) = (node.map_or(Extent::EMPTY, Node::extent), None);
        for id in std::iter::successors(parent, |&id| self.nodes[id].parent) {
            let group = &self.nodes[id];
            extent = match group.filters() {
                // A clip makes ink that is measured in pixels as large as itself.
                [] if extent.pad > 0.0 && extent.pad.is_finite() && group.clip().is_some() => {
                    let (clipped, whole) =
                        (group.outward(extent), extent.transform(group.transform()));
                    let is_smaller = !clipped.is_empty() && whole.rect.area() < clipped.rect.area();
                    if is_smaller && !group.blend().is_destructive() { whole } else { clipped }
                }
                [] => group.outward(extent),
                // Its regions may change with what it holds, and then any of its pixels.
                _ => {
                    filtered = Some((id, extent));
                    group.extent()
                }
            };
        }
        let transform = node.map_or(Affine::IDENTITY, Node::transform);
        let mut snapshot = Snapshot { extent, transform, ink: None, filter: None };
        match filtered {
            _ if backlog >= MOST_DETAILS => {}
            Some((group, input)) => snapshot.filter = Some(self.filter_snapshot(group, input)),
            None => snapshot.ink = id.map_or(Some(None), |id| self.ink(id)),
        }
        snapshot
    }

    fn filter_snapshot(&self, group: NodeId, input: Extent) -> FilterSnapshot {
        let node = &self.nodes[group];
        let bounds = match node.filters()[0].region() {
            Some(_) => Extent::EMPTY,
            None => node.content_extent(),
        };
        FilterSnapshot {
            group,
            input,
            revision: node.revision,
            shadow: self.box_shadow(node),
            bounds,
            crop: node.filter_crop(),
        }
    }

    fn ink(&self, id: NodeId) -> Option<Option<Ink>> {
        let node = &self.nodes[id];
        let figure = node.as_shape().filter(|figure| {
            node.common.effects.is_none() && figure.path.point_count() <= MOST_INK_POINTS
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

fn detail(cause: Cause, before: Snapshot, after: Snapshot) -> Option<Detail> {
    if let (Some(before), Some(after)) = (before.filter, after.filter) {
        return Some(Detail::Filtered(Filtered {
            group: before.group,
            inputs: [before.input, after.input],
            revisions: [before.revision, after.revision],
            shadows: [before.shadow, after.shadow],
            keeps_regions: before.bounds == after.bounds && before.crop == after.crop,
        }));
    }
    // All the inside of a moved image changes, and a copy is quicker than drawing it.
    let is_shaded = |ink: &Ink| ink.fill.is_some() && ink.color.is_none();
    match (cause, before.ink, after.ink) {
        (Cause::Move, _, ink)
            if ink.as_ref().is_none_or(|ink| ink.as_ref().is_some_and(is_shaded)) =>
        {
            Some(Detail::Moved([before.transform, after.transform]))
        }
        (_, before, after) => Some(Detail::Reshaped([before?, after?])),
    }
}
