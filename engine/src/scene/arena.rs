//! A scene's nodes, and the handles that name them.

use std::ops::{Index, IndexMut};

use slotmap::{DefaultKey, SlotMap};

use super::Node;

/// A handle to a node of the scene that returned it, and of that scene's clones.
///
/// Once the node is removed the handle gives [`Error::StaleHandle`](crate::Error::StaleHandle), even
/// if its slot is reused. The default handle names no node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) DefaultKey);

#[derive(Clone, Default)]
pub(crate) struct Arena(SlotMap<DefaultKey, Node>);

impl Arena {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, id: NodeId) -> Option<&Node> {
        self.0.get(id.0)
    }

    pub(super) fn get_mut(&mut self, id: NodeId) -> Option<&mut Node> {
        self.0.get_mut(id.0)
    }

    pub(super) fn insert(&mut self, node: Node) -> NodeId {
        NodeId(self.0.insert(node))
    }

    pub(super) fn remove(&mut self, id: NodeId) {
        self.0.remove(id.0);
    }
}

impl Index<NodeId> for Arena {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.0[id.0]
    }
}

impl IndexMut<NodeId> for Arena {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.0[id.0]
    }
}
