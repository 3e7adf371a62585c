//! Nodes with a backdrop filter, which are called glass here.
//!
//! What they show depends on what is painted before them, so the scene keeps a list of them.

use kurbo::Rect;

use super::{Node, NodeId, Scene, bounding_box};
use crate::Filter;

impl Node {
    /// The filters of its backdrop, in the order that they apply. See [`Shape::backdrop_filter`](crate::Shape::backdrop_filter).
    pub fn backdrop_filters(&self) -> &[Filter] {
        self.common.effects.as_ref().map_or(&[], |effects| &effects.backdrop_filters)
    }

    #[inline]
    pub(crate) fn is_glass(&self) -> bool {
        !self.backdrop_filters().is_empty()
    }

    /// Whether it is glass as large as the box around what it holds.
    pub(crate) fn is_glass_around_content(&self) -> bool {
        self.is_glass() && self.path().is_none() && self.clip().is_none()
    }

    /// The box around its glass, in its own coordinates.
    #[inline]
    pub(crate) fn glass_box(&self) -> Option<Rect> {
        match (self.path(), self.clip()) {
            _ if !self.is_glass() => None,
            (Some(path), _) => Some(path.hull()),
            (None, Some(clip)) => Some(bounding_box(clip.path.hull(), clip.transform)),
            (None, None) => {
                Some(self.content_extent()).filter(|it| !it.is_empty()).map(|it| it.rect)
            }
        }
    }
}

impl Scene {
    #[inline]
    pub(crate) fn has_glass(&self) -> bool {
        !self.glass.is_empty()
    }

    pub(crate) fn glass(&self) -> impl Iterator<Item = NodeId> {
        self.glass.iter().copied()
    }

    /// Whether a node, or anything in it, is glass.
    #[inline]
    pub(crate) fn has_glass_in(&self, id: NodeId) -> bool {
        self.glass().any(|glass| self.is_within(glass, id))
    }

    /// Brings the list up to date for a node that has changed, come or gone.
    #[inline]
    pub(super) fn list_glass(&mut self, id: NodeId) {
        if self.nodes.get(id).is_some_and(Node::is_glass) {
            self.glass.insert(id);
        } else if self.has_glass() {
            self.glass.remove(&id);
        }
    }
}
