//! A group's children in paint order, with enough about each to cull it without visiting it.
//!
//! The list is a packed-memory array: it has holes all along, so that a child can come or go anywhere
//! and only its near neighbours get new positions.

use std::ops::{ControlFlow, Range};

use super::index::Index;
use super::primitive::Primitive;
use super::summary::Summary;
use super::{Extent, NodeId};

/// Up to this many children, looking at each is as quick as an index.
const FEW: usize = 48;
/// Finding a child through the index takes as long as looking at this many.
const PRICE_OF_INDEX: f64 = 5.0;
/// Past the first few, one position in this many is left free as children are appended.
const HOLE_PITCH: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Child {
    /// The default in a hole.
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

    fn is_hole(&self) -> bool {
        self.id == NodeId::default()
    }
}

impl AsRef<Extent> for Child {
    fn as_ref(&self) -> &Extent {
        &self.extent
    }
}

/// Where a new child went.
pub(super) struct Room {
    pub(super) position: u32,
    /// The positions that other children have moved to.
    pub(super) moved: Range<u32>,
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
    /// It ends with a child, if it has any.
    list: Vec<Child>,
    /// By position, as far as the last child that has been one.
    primitives: Vec<Option<Primitive>>,
    /// How many there are, and the position of the first.
    count: usize,
    first: usize,
    /// How many of them have a blend mode in them.
    blending: usize,
    summary: Summary,
    index: Index,
    /// What they are made from, if the group is a text.
    #[cfg(all(feature = "svg", feature = "text"))]
    pub(crate) text: Option<std::sync::Arc<dyn super::TextSource>>,
}

impl Children {
    pub(super) fn new() -> Self {
        Self {
            list: Vec::new(),
            primitives: Vec::new(),
            count: 0,
            first: 0,
            blending: 0,
            summary: Summary::new(),
            index: Index::default(),
            #[cfg(all(feature = "svg", feature = "text"))]
            text: None,
        }
    }

    /// None, for a group that is otherwise like this one.
    pub(super) fn emptied(&self) -> Self {
        Self {
            #[cfg(all(feature = "svg", feature = "text"))]
            text: self.text.clone(),
            ..Self::new()
        }
    }

    /// It follows from the children as they are, and not from the edits that led there.
    pub(crate) fn extent(&self) -> Extent {
        self.summary.whole()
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
        self.list[self.first..].iter().filter(|child| !child.is_hole()).map(|child| child.id)
    }

    pub(super) fn replace_ids(&mut self, new: impl Fn(NodeId) -> NodeId) {
        self.list.iter_mut().filter(|child| !child.is_hole()).for_each(|it| it.id = new(it.id));
    }

    /// The child just in front of that at `position`.
    pub(super) fn after(&self, position: u32) -> Option<NodeId> {
        let in_front = &self.list[position as usize + 1..];
        in_front.iter().find(|child| !child.is_hole()).map(|child| child.id)
    }

    /// From the first child to the last.
    pub(crate) fn positions(&self) -> Range<u32> {
        self.first as u32..self.list.len() as u32
    }

    /// Whether the child at `back` lies just behind that at `front`.
    pub(super) fn are_neighbours(&self, back: u32, front: u32) -> bool {
        back < front && self.list[back as usize + 1..front as usize].iter().all(Child::is_hole)
    }

    /// Calls `visit`, in order, with the children at `positions` whose extent passes `test`.
    ///
    /// `test` must also pass any extent that holds one that it passes.
    pub(crate) fn search<B>(
        &self,
        positions: Range<u32>,
        test: impl Fn(&Extent) -> bool,
        mut visit: impl FnMut(&Child) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.summary.search(positions.start as usize..positions.end as usize, &test, &mut |part| {
            self.list[part].iter().filter(|child| test(&child.extent)).try_for_each(&mut visit)
        })
    }

    /// Appends to `found` what [`search`](Self::search) would visit.
    ///
    /// `share` estimates how much of the group passes. Returns how many children were looked at.
    #[inline(always)]
    pub(crate) fn select(
        &self,
        positions: Range<u32>,
        share: f64,
        test: impl Fn(&Extent) -> bool,
        found: &mut Vec<Selected>,
    ) -> usize {
        let start = found.len();
        let consider = |position: u32, child: &Child, found: &mut Vec<Selected>| {
            if test(&child.extent) {
                found.push(Selected { id: child.id, position, plain_weight: child.plain_weight });
            }
        };
        let price = FEW.saturating_add((PRICE_OF_INDEX * share * self.list.len() as f64) as usize);
        let mut seen = 0;
        if positions.len() <= price || !self.index.is_built() {
            // Children that lie in order need no index. That shows by how few are looked at.
            let patience = price.saturating_add(4 * FEW);
            let wanted = positions.start as usize..positions.end as usize;
            let outcome = self.summary.search(wanted, &test, &mut |part| {
                seen += part.len();
                for (position, child) in (part.start as u32..).zip(&self.list[part]) {
                    consider(position, child, found);
                }
                if seen > patience { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if outcome.is_continue() {
                return seen;
            }
            found.truncate(start);
        }
        let extent_of = |position: u32| self.list[position as usize].extent;
        self.index.search(self.list.len(), extent_of, &test, |position| {
            seen += 1;
            if positions.contains(&position) {
                consider(position, &self.list[position as usize], found);
            }
        });
        found[start..].sort_unstable_by_key(|child| child.position);
        seen
    }

    /// Adds a child with no extent yet: behind all from `position` on, or else in front of all.
    pub(super) fn insert(&mut self, position: Option<u32>, id: NodeId) -> Room {
        let is_free = |at: usize| self.list[at].is_hole();
        let (position, moved) =
            match position.map(|at| at as usize).filter(|&at| at < self.list.len()) {
                None => (self.append_hole(), 0..0),
                Some(at) if at > 0 && is_free(at - 1) => (at - 1, 0..0),
                Some(at) if is_free(at) => (at, 0..0),
                Some(at) => {
                    let window = self.window_with_room(at);
                    (self.spread(window.clone(), at), window)
                }
            };
        self.list[position].id = id;
        self.count += 1;
        self.first = self.first.min(position);
        self.trim();
        Room {
            position: position as u32,
            moved: moved.start as u32..moved.end.min(self.list.len()) as u32,
        }
    }

    #[inline(always)]
    pub(super) fn update(&mut self, position: u32, child: Child, primitive: Option<Primitive>) {
        if primitive.is_some() && position as usize >= self.primitives.len() {
            self.primitives.resize(position as usize + 1, None);
        }
        if let Some(old) = self.primitives.get_mut(position as usize) {
            *old = primitive;
        }
        let old = std::mem::replace(&mut self.list[position as usize], child);
        self.blending = self.blending + usize::from(child.blends) - usize::from(old.blends);
        if old.extent != child.extent {
            self.index.loosen(position);
            self.summary.update(&self.list, position as usize, old.extent);
        }
    }

    /// Takes a child out. Returns the positions that others have moved to.
    pub(super) fn remove(&mut self, position: u32) -> Range<u32> {
        self.update(position, Child::hole(), None);
        self.count -= 1;
        self.trim();
        if self.list.len() <= 2 * self.count + FEW {
            return 0..0;
        }
        let children = self.copies(0..self.list.len());
        self.list.clear();
        self.primitives.clear();
        (self.first, self.blending) = (0, 0);
        (self.summary, self.index) = (Summary::new(), Index::default());
        for (child, primitive) in children {
            let position = self.append_hole();
            self.update(position as u32, child, primitive);
        }
        self.positions()
    }

    /// Finds the first and the last child again.
    fn trim(&mut self) {
        while self.list.pop_if(|child| child.is_hole()).is_some() {}
        self.first = self.first.min(self.list.len());
        self.first += self.list[self.first..].iter().take_while(|child| child.is_hole()).count();
    }

    /// Returns its position.
    fn append_hole(&mut self) -> usize {
        let len = self.list.len();
        let spare = usize::from(len >= FEW && len.is_multiple_of(HOLE_PITCH));
        self.grow(len + spare + 1);
        len + spare
    }

    fn grow(&mut self, len: usize) {
        self.list.resize(len, Child::hole());
        self.summary.grow(len);
    }

    /// The nearest positions around `at` that have holes enough. A wider window must have a larger share
    /// of them, so that spreading it leaves room in the narrower ones for a long time.
    fn window_with_room(&mut self, at: usize) -> Range<usize> {
        let len = self.list.len();
        for level in 1.. {
            let reach = HOLE_PITCH << level >> 1;
            let window = at.saturating_sub(reach)..len.min(at + reach);
            let holes = self.list[window.clone()].iter().filter(|child| child.is_hole()).count();
            if holes > window.len() * level / (HOLE_PITCH * 32) {
                return window;
            }
            if window.len() == len {
                break;
            }
        }
        self.grow(len + len / 4 + 1);
        0..self.list.len()
    }

    /// Moves the children of `window` so that half of its holes lie behind the one at `at`, and the rest
    /// evenly among all. Returns the hole just behind that child.
    fn spread(&mut self, window: Range<usize>, at: usize) -> usize {
        let behind = self.list[window.start..at].iter().filter(|child| !child.is_hole()).count();
        let children = self.copies(window.clone());
        let count = children.len();
        let holes = window.len() - count;
        let gap = holes.div_ceil(2);
        let position_of = |number: usize| {
            let even = (number as u64 * (holes - gap) as u64 / count as u64) as usize;
            window.start + number + even + if number < behind { 0 } else { gap }
        };
        let mut children = children.into_iter().enumerate().peekable();
        for position in window.clone() {
            let next = children.next_if(|(number, _)| position_of(*number) == position);
            let (child, primitive) = next.map_or((Child::hole(), None), |(_, it)| it);
            self.update(position as u32, child, primitive);
        }
        self.first = self.first.min(window.start);
        position_of(behind) - 1
    }

    fn copies(&self, positions: Range<usize>) -> Vec<(Child, Option<Primitive>)> {
        let copy = |at: usize| (self.list[at], self.primitives.get(at).copied().flatten());
        positions.map(copy).filter(|(child, _)| !child.is_hole()).collect()
    }
}
