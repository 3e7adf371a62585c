//! A scene's nodes, and the handles that name them.
//!
//! A handle is a slot and a stamp. Stamps are counted for the whole program, where a slot map would
//! count them for each slot, so that no two scenes give out the same handle, not even clones.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Node;

/// A handle to a node of the scene that returned it, and of the clones made of that scene since.
///
/// In any other scene, and once the node is removed, it gives
/// [`Error::StaleHandle`](crate::Error::StaleHandle). The default handle names no node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId {
    slot: u32,
    stamp: NonZeroU32,
}

impl NodeId {
    /// A small number that no other node of its scene has at the same time.
    #[inline]
    pub(crate) fn slot(self) -> usize {
        self.slot as usize
    }
}

impl Default for NodeId {
    #[inline]
    fn default() -> Self {
        Self { slot: u32::MAX, stamp: NonZeroU32::MIN }
    }
}

/// Stamps come round after 2^32 nodes. A stale handle that is kept for so long then has one chance in
/// as many of matching the node in its slot.
fn next_stamp() -> NonZeroU32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NonZeroU32::new(NEXT.fetch_add(1, Relaxed)).unwrap_or_else(next_stamp)
}

#[derive(Clone)]
struct Entry {
    stamp: NonZeroU32,
    node: Node,
}

#[derive(Clone, Default)]
pub(crate) struct Arena {
    slots: Vec<Option<Entry>>,
    vacant: Vec<u32>,
    len: usize,
}

impl Arena {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, id: NodeId) -> Option<&Node> {
        let entry = self.slots.get(id.slot())?.as_ref()?;
        (entry.stamp == id.stamp).then_some(&entry.node)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: NodeId) -> Option<&mut Node> {
        let entry = self.slots.get_mut(id.slot())?.as_mut()?;
        (entry.stamp == id.stamp).then_some(&mut entry.node)
    }

    pub(super) fn insert(&mut self, node: Node) -> NodeId {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        let id = NodeId { slot, stamp: next_stamp() };
        self.put_back(id, node);
        id
    }

    /// Takes a node out. Its slot stays reserved, until it is put back or released.
    pub(super) fn take(&mut self, id: NodeId) -> Node {
        let entry = self.slots[id.slot()].take().expect("handles are checked where they enter");
        self.len -= 1;
        entry.node
    }

    pub(super) fn put_back(&mut self, id: NodeId, node: Node) {
        self.slots[id.slot()] = Some(Entry { stamp: id.stamp, node });
        self.len += 1;
    }

    pub(super) fn release(&mut self, id: NodeId) {
        self.vacant.push(id.slot);
    }
}

impl Index<NodeId> for Arena {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        self.get(id).expect("handles are checked where they enter")
    }
}

impl IndexMut<NodeId> for Arena {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.get_mut(id).expect("handles are checked where they enter")
    }
}
