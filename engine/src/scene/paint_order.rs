//! Places in the order in which a scene is painted.

use smallvec::SmallVec;

use super::{Node, NodeId, Scene};

/// A look back for a sibling passes no more holes than this.
const MOST_HOLES: usize = 64;
/// What a shape weighs besides its points, and what a paint or an effect adds that works on every pixel.
const SHAPE_WEIGHT: u64 = 8;
const PER_PIXEL_WEIGHT: u64 = 500;

/// A place between two things that are painted. It stays the same place while others come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PaintPosition {
    /// Just before this node.
    At(NodeId),
    /// Just after this node and all that it holds.
    After(NodeId),
    /// Before all the children of this group.
    Inside(NodeId),
}

impl PaintPosition {
    pub(crate) fn node(self) -> NodeId {
        let (Self::At(id) | Self::After(id) | Self::Inside(id)) = self;
        id
    }
}

/// From the root down, the position in each group of the child that comes next. These compare as
/// their positions do.
pub(crate) type Positions = SmallVec<[u32; 12]>;

impl Scene {
    /// The group that a position lies in. None for the root's own, and for one whose node is gone.
    pub(crate) fn group_of(&self, paint_position: PaintPosition) -> Option<NodeId> {
        let node = self.nodes.get(paint_position.node())?;
        if let PaintPosition::Inside(group) = paint_position { Some(group) } else { node.parent }
    }

    /// Where a position is now, unless its node is gone.
    pub(crate) fn positions(&self, paint_position: PaintPosition) -> Option<Positions> {
        self.nodes.get(paint_position.node())?;
        let above = self.lineage(paint_position.node()).filter(|node| node.parent.is_some());
        let mut positions: Positions = above.map(|node| node.position).collect();
        positions.reverse();
        match (paint_position, positions.last_mut()) {
            (PaintPosition::Inside(_), _) => positions.push(0),
            (PaintPosition::After(_), Some(last)) => *last += 1,
            _ => {}
        }
        Some(positions)
    }

    /// A position at or before a node that outlasts the node. The root has none.
    pub(crate) fn site_before(&self, id: NodeId) -> Option<PaintPosition> {
        let &Node { parent: Some(parent), position, .. } = self.nodes.get(id)? else { return None };
        let siblings = &self.nodes[parent].as_group()?.all()[..position as usize];
        let mut ids = siblings.iter().rev().take(MOST_HOLES).map(|child| child.id);
        Some(
            ids.find(|&id| id != NodeId::default())
                .map_or(PaintPosition::Inside(parent), PaintPosition::After),
        )
    }

    /// Whether `id` is `ancestor` or lies in it.
    pub(crate) fn is_within(&self, id: NodeId, ancestor: NodeId) -> bool {
        std::iter::successors(Some(id), |&id| self.nodes.get(id)?.parent).any(|id| id == ancestor)
    }

    /// Whether what a group paints from one place in it to another has about `weight` points or more.
    /// No positions stand for its start and its end. This takes time in proportion to `weight`.
    pub(crate) fn outweighs(&self, group: NodeId, between: [&[u32]; 2], mut weight: u64) -> bool {
        self.weigh(&self.nodes[group], between, &mut weight);
        weight == 0
    }

    fn weigh(&self, node: &Node, [from, to]: [&[u32]; 2], left: &mut u64) {
        let is_shaded =
            node.as_shape().is_some_and(|it| it.paints().any(|it| it.as_color().is_none()));
        let own = node.path().map_or(0, |path| path.weight().into())
            + PER_PIXEL_WEIGHT
                * u64::from(is_shaded || (node.is_isolated() && node.path().is_none()))
            + PER_PIXEL_WEIGHT * node.filters().len() as u64
            + node.as_copies().map_or(0, |it| {
                SHAPE_WEIGHT * (it.transforms.len() * it.content.node_count()) as u64
            });
        // A group that either place lies in is painted in any case.
        let is_between = from.is_empty() && to.is_empty();
        *left = left.saturating_sub(if is_between { SHAPE_WEIGHT + own } else { 0 });
        // Glass is not, since a place in it has that below.
        let glass = 2 * PER_PIXEL_WEIGHT * node.backdrop_filters().len() as u64;
        *left = left.saturating_sub(if from.is_empty() { glass } else { 0 });
        let Some(children) = node.as_group() else { return };
        let first = children.positions().start.max(from.first().copied().unwrap_or(0)) as usize;
        let children = children.all();
        let end =
            to.first().map_or(children.len(), |&last| last as usize + usize::from(to.len() > 1));
        for (position, child) in
            (first as u32..).zip(children.get(first..end.min(children.len())).unwrap_or_default())
        {
            let within =
                |place: &'_ [u32]| if place.first() == Some(&position) { 1 } else { place.len() };
            match self.nodes.get(child.id) {
                _ if *left == 0 => return,
                Some(node) if !child.extent.is_empty() => {
                    self.weigh(node, [&from[within(from)..], &to[within(to)..]], left)
                }
                _ => *left -= 1,
            }
        }
    }
}
