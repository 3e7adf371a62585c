//! What a scene was before its edits, for undo and redo.
//!
//! Each edit leaves a record of how to take it back. Playing records is editing too, so it leaves the
//! records that take that back. Nothing is kept until the first checkpoint.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::instances::Copies;
use super::names::Rank;
use super::{Node, NodeId};

/// A state of a scene that [`Scene::restore`](super::Scene::restore) can bring back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checkpoint(u64);

impl Checkpoint {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

/// Where a node lies among its siblings.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) parent: NodeId,
    /// The sibling just in front of it.
    pub(super) next: Option<NodeId>,
}

/// A node that was taken out of its scene. Its slot there stays reserved.
#[derive(Clone)]
pub(super) struct Removed {
    pub(super) id: NodeId,
    pub(super) node: Node,
    pub(super) rank: Rank,
}

/// How a part of a scene was before an edit.
#[derive(Clone)]
pub(super) enum Record {
    /// A node was not there.
    Absent(NodeId),
    /// These nodes were there. The first holds the others.
    Present(Place, Vec<Removed>),
    Placed(NodeId, Place),
    Named(NodeId, Option<Arc<str>>, Rank),
    /// The node's [`Node::look`].
    Look(NodeId, Box<Node>),
    Copies(NodeId, Box<Copies>),
}

/// What of a node needs one record in a step, however often it changes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aspect {
    Look,
    Copies,
}

/// The way from one checkpoint to its neighbour.
#[derive(Clone)]
pub(super) struct Step {
    /// They are played from the last to the first.
    pub(super) records: Vec<Record>,
    pub(super) destination: Checkpoint,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Back,
    Forward,
}

#[derive(Clone)]
pub(super) struct History {
    /// The checkpoint that the open records lead back to. None while no history is kept.
    current: Option<Checkpoint>,
    open: Vec<Record>,
    recorded: HashSet<(NodeId, Aspect)>,
    /// The nearest step of each is its last.
    past: VecDeque<Step>,
    future: VecDeque<Step>,
    pub(super) most_steps: usize,
    pub(super) is_paused: bool,
}

impl History {
    pub(super) fn new() -> Self {
        Self {
            current: None,
            open: Vec::new(),
            recorded: HashSet::new(),
            past: VecDeque::new(),
            future: VecDeque::new(),
            most_steps: usize::MAX,
            is_paused: false,
        }
    }

    #[inline]
    pub(super) fn is_recording(&self) -> bool {
        self.current.is_some() && !self.is_paused
    }

    /// Whether the open step lacks a record of this. From now on it counts as having one.
    #[inline]
    pub(super) fn claims(&mut self, id: NodeId, aspect: Aspect) -> bool {
        self.is_recording() && self.recorded.insert((id, aspect))
    }

    pub(super) fn push(&mut self, record: Record) {
        debug_assert!(self.is_recording());
        self.open.push(record);
    }

    /// Makes a step of the open records. Returns the present state, and the steps that are lost by that.
    pub(super) fn seal(&mut self) -> (Checkpoint, Vec<Step>) {
        let mut lost = Vec::new();
        if !self.open.is_empty() {
            lost.extend(self.future.drain(..));
            self.close(Direction::Back, Checkpoint::new());
        }
        lost.extend(self.past.drain(..self.past.len().saturating_sub(self.most_steps)));
        (*self.current.get_or_insert_with(Checkpoint::new), lost)
    }

    /// Makes the open records the nearest step in a direction, now that the scene is at `reached`.
    pub(super) fn close(&mut self, direction: Direction, reached: Checkpoint) {
        self.recorded = HashSet::new();
        let records = std::mem::take(&mut self.open);
        let step = self.current.replace(reached).map(|destination| Step { records, destination });
        self.steps(direction).extend(step);
    }

    pub(super) fn steps(&mut self, direction: Direction) -> &mut VecDeque<Step> {
        match direction {
            Direction::Back => &mut self.past,
            Direction::Forward => &mut self.future,
        }
    }

    pub(super) fn can_go(&self, direction: Direction) -> bool {
        match direction {
            Direction::Back => {
                self.most_steps > 0 && !(self.past.is_empty() && self.open.is_empty())
            }
            Direction::Forward => self.open.is_empty() && !self.future.is_empty(),
        }
    }

    /// Which way a checkpoint lies once the open records are sealed, and how many steps away.
    pub(super) fn way_to(&self, checkpoint: Checkpoint) -> Option<(Direction, usize)> {
        let unsealed = usize::from(!self.open.is_empty());
        let distance_in = |steps: &VecDeque<Step>| {
            steps.iter().rev().position(|step| step.destination == checkpoint).map(|at| at + 1)
        };
        let back = if self.current == Some(checkpoint) { Some(0) } else { distance_in(&self.past) };
        match back.map(|count| count + unsealed) {
            Some(count) => (count <= self.most_steps).then_some((Direction::Back, count)),
            None if unsealed > 0 => None,
            None => Some((Direction::Forward, distance_in(&self.future)?)),
        }
    }

    /// Stops recording, and returns all that it held.
    pub(super) fn clear(&mut self) -> impl Iterator<Item = Record> + use<> {
        let empty = Self { most_steps: self.most_steps, is_paused: self.is_paused, ..Self::new() };
        let Self { open, past, future, .. } = std::mem::replace(self, empty);
        past.into_iter().chain(future).flat_map(|step| step.records).chain(open)
    }
}
