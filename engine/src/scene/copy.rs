//! Copies a node with all that it holds.
//!
//! The copy is put together apart from the tree, so the journal gets one change for all of it.

use std::collections::HashMap;
use std::ops::Index;

use super::journal::Cause;
use super::names::Rank;
use super::node::Content;
use super::{Node, NodeId, Order, Scene};
use crate::Error;

/// The handles of a copy. Index it by the handle of an original to get that of its copy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Copied {
    /// The copy of the node that was asked for.
    pub root: NodeId,
    /// From each original to its copy.
    pub handles: HashMap<NodeId, NodeId>,
}

impl Index<NodeId> for Copied {
    type Output = NodeId;

    fn index(&self, original: NodeId) -> &NodeId {
        &self.handles[&original]
    }
}

impl Scene {
    /// Copies a node and all that it holds, to just in front of it.
    ///
    /// The copy shares its paths, images and paints. It has the same names too, and
    /// [`find`](Self::find) still gives the originals.
    ///
    /// ```
    /// use runslice::kurbo::{Affine, Rect};
    /// use runslice::{Color, Group, Scene, Shape};
    ///
    /// let mut scene = Scene::new();
    /// let card = scene.add(scene.root(), Group::new())?;
    /// let face = scene.add(card, Shape::new(Rect::new(0.0, 0.0, 40.0, 20.0)).fill(Color::BLACK))?;
    ///
    /// let copy = scene.duplicate(card)?;
    /// scene.edit(copy.root)?.set_transform(Affine::translate((50.0, 0.0)))?;
    /// scene.edit(copy[face])?.set_fill(Color::WHITE)?;
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn duplicate(&mut self, id: NodeId) -> Result<Copied, Error> {
        let parent = self.node(id)?.parent.ok_or(Error::InvalidMove)?;
        self.copy(id, parent, Order::InFrontOf(id))
    }

    /// The same, into any group. The copy keeps its transform, which then counts from there.
    pub fn copy(&mut self, id: NodeId, parent: NodeId, order: Order) -> Result<Copied, Error> {
        self.check_destination(self.height(self.node(id)?), parent, order)?;
        Ok(self.graft(self.originals(id), parent, order))
    }

    /// The same for a node of another scene, or with its root for all of that.
    pub fn copy_from(
        &mut self,
        source: &Self,
        id: NodeId,
        parent: NodeId,
        order: Order,
    ) -> Result<Copied, Error> {
        self.check_destination(source.height(source.node(id)?), parent, order)?;
        self.nesting = self.nesting.max(source.nesting);
        Ok(self.graft(source.originals(id), parent, order))
    }

    fn check_destination(&self, height: usize, parent: NodeId, order: Order) -> Result<(), Error> {
        self.check_room(parent, height)?;
        self.check_sibling(NodeId::default(), parent, order)
    }

    /// In paint order. They still refer to each other by their old handles.
    fn originals(&self, id: NodeId) -> Vec<(NodeId, Node)> {
        self.subtree(id).map(|id| (id, self.nodes[id].clone())).collect()
    }

    fn graft(&mut self, originals: Vec<(NodeId, Node)>, parent: NodeId, order: Order) -> Copied {
        let top = originals[0].0;
        let mut handles = HashMap::with_capacity(originals.len());
        for (original, mut node) in originals {
            node.parent = node.parent.and_then(|parent| handles.get(&parent).copied());
            handles.insert(original, self.enrol(node));
        }
        for &id in handles.values() {
            if let Content::Group(children) = &mut self.nodes[id].content {
                children.replace_ids(|original| handles[&original]);
            }
        }
        let root = handles[&top];
        self.attach(root, parent, self.position_for(parent, order), Cause::Edit);
        self.record_added(root);
        Copied { root, handles }
    }

    /// Gives a node a handle and lists its name. It lies in no group yet.
    #[inline]
    pub(super) fn enrol(&mut self, mut node: Node) -> NodeId {
        // Those of another scene could come up again in this one, and stand for what it has left behind.
        node.revision = 0;
        if let Content::Shape(figure) = &mut node.content {
            figure.outline_revision = 0;
        }
        let id = self.nodes.insert(node);
        self.names.learn(self.nodes[id].common.name.as_ref(), id, Rank::LAST);
        self.list_glass(id);
        id
    }
}
