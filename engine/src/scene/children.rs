//! A group's children in paint order, with enough about each to cull it without visiting it.

use std::ops::Range;
use std::sync::OnceLock;

use super::index::Index;
use super::primitive::Primitive;
use super::{Extent, NodeId};

/// Up to this many children, looking at each is as quick as an index.
const FEW: usize = 48;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Child {
    /// The default where a child was removed, which keeps the positions of the others.
    pub(crate) id: NodeId,
    /// In the group's coordinates.
    pub(crate) extent: Extent,
    /// For a shape that needs no layer, clip or pattern, its path's weight. Otherwise zero.
    pub(crate) plain_weight: u32,
    /// Whether it, or anything in it, has a blend mode.
    pub(crate) blends: bool,
}

impl Child {
    fn hole() -> Self {
        Self { id: NodeId::default(), extent: Extent::EMPTY, plain_weight: 0, blends: false }
    }
}

/// A child that passed a test.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selected {
    pub(crate) id: NodeId,
    pub(crate) position: u32,
    /// See [`Child::plain_weight`].
    pub(crate) plain_weight: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Children {
    list: Vec<Child>,
    /// By position, as far as the last child that has been one.
    primitives: Vec<Option<Primitive>>,
    holes: usize,
    /// How many of them have a blend mode in them.
    blending: usize,
    /// Holds every child, and may also hold where some used to be.
    extent: Extent,
    /// Changes since `extent` was exact.
    changes: usize,
    index: OnceLock<Index>,
    /// What they are made from, if the group is a text.
    #[cfg(all(feature = "svg", feature = "text"))]
    pub(crate) text: Option<std::sync::Arc<dyn super::TextSource>>,
}

impl Children {
    pub(super) fn new() -> Self {
        Self {
            list: Vec::new(),
            primitives: Vec::new(),
            holes: 0,
            blending: 0,
            extent: Extent::EMPTY,
            changes: 0,
            index: OnceLock::new(),
            #[cfg(all(feature = "svg", feature = "text"))]
            text: None,
        }
    }

    /// None, for a group that is otherwise like this one.
    #[cfg(feature = "svg")]
    pub(super) fn emptied(&self) -> Self {
        Self {
            #[cfg(feature = "text")]
            text: self.text.clone(),
            ..Self::new()
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        self.extent
    }

    pub(super) fn blends(&self) -> bool {
        self.blending > 0
    }

    /// The children by position, holes included.
    pub(crate) fn all(&self) -> &[Child] {
        &self.list
    }

    /// By position. Children past its end are none.
    pub(crate) fn primitives(&self) -> &[Option<Primitive>] {
        &self.primitives
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + '_ {
        self.list.iter().map(|child| child.id).filter(|&id| id != NodeId::default())
    }

    /// Appends to `found`, in order, the children at `positions` whose extent passes `test`.
    ///
    /// `test` must also pass any extent that holds one that it passes. `share` estimates how much of
    /// the group passes. Returns how many children were looked at.
    #[inline(always)]
    pub(crate) fn select(
        &self,
        positions: Range<u32>,
        share: f64,
        test: impl Fn(&Extent) -> bool,
        found: &mut Vec<Selected>,
    ) -> usize {
        let start = found.len();
        let mut consider = |position: u32, &Child { id, ref extent, plain_weight, .. }: &Child| {
            if test(extent) {
                found.push(Selected { id, position, plain_weight });
            }
        };
        let wanted = &self.list[positions.start as usize..positions.end as usize];
        if wanted.len() <= FEW || 5.0 * share * self.list.len() as f64 > wanted.len() as f64 {
            positions.zip(wanted).for_each(|(position, child)| consider(position, child));
            return wanted.len();
        }
        let mut seen = 0;
        self.index
            .get_or_init(|| Index::new(self.list.len(), |at| self.list[at].extent, self.extent))
            .search(&test, &mut |position| {
                seen += 1;
                if positions.contains(&position) {
                    consider(position, &self.list[position as usize]);
                }
            });
        found[start..].sort_unstable_by_key(|child| child.position);
        seen
    }

    /// Makes room for a child before `position`, or at the end. Returns where it went; the children
    /// after that have moved up by one.
    pub(super) fn insert(&mut self, position: Option<u32>, id: NodeId) -> u32 {
        let position = position.unwrap_or(self.list.len() as u32);
        if (position as usize) < self.list.len() {
            self.index.take();
        }
        if (position as usize) < self.primitives.len() {
            self.primitives.insert(position as usize, None);
        }
        self.list.insert(position as usize, Child { id, ..Child::hole() });
        position
    }

    #[inline(always)]
    pub(super) fn update(&mut self, position: u32, child: Child, primitive: Option<Primitive>) {
        if primitive.is_some() && position as usize >= self.primitives.len() {
            self.primitives.resize(position as usize + 1, None);
        }
        if let Some(old) = self.primitives.get_mut(position as usize) {
            *old = primitive;
        }
        let Child { extent: old, blends, .. } =
            std::mem::replace(&mut self.list[position as usize], child);
        self.blending = self.blending + usize::from(child.blends) - usize::from(blends);
        if old == child.extent && position as usize + 1 < self.list.len() {
            return;
        }
        if self.index.get_mut().is_some_and(|index| !index.update(position, child.extent)) {
            self.index.take();
        }
        self.extent = self.extent.union(child.extent);
        self.changes += usize::from(old.union(child.extent) != child.extent);
        // Measuring anew reads every child, so a large group waits until that is a small share of the cost.
        if self.changes > self.list.len().saturating_sub(FEW) / 4 {
            self.extent =
                self.list.iter().fold(Extent::EMPTY, |all, child| all.union(child.extent));
            self.changes = 0;
        }
    }

    /// Takes a child out. Returns whether the others got new positions.
    pub(super) fn remove(&mut self, position: u32) -> bool {
        self.update(position, Child::hole(), None);
        self.holes += 1;
        let is_sparse = self.holes * 2 > self.list.len();
        if is_sparse {
            let mut list = self.list.iter();
            self.primitives
                .retain(|_| list.next().is_some_and(|child| child.id != NodeId::default()));
            self.list.retain(|child| child.id != NodeId::default());
            (self.holes, self.index) = (0, OnceLock::new());
        }
        is_sparse
    }
}
