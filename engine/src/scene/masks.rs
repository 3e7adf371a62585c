//! Masks whose drawing changes from frame to frame.

use std::sync::{Arc, LazyLock};

use super::journal::Cause;
use super::node::nesting_of;
use super::{Extent, NodeId, Scene};
use crate::Error;

/// Stands in a mask while its own drawing is edited.
static BLANK: LazyLock<Arc<Scene>> = LazyLock::new(Arc::default);

impl Scene {
    /// Has `edit` change `content`. If a node has that as its mask, the node follows, and nothing is copied.
    ///
    /// Where others hold it too, as a history does, `content` becomes a copy that the node does not have.
    pub(crate) fn edit_mask(
        &mut self,
        id: NodeId,
        content: &mut Arc<Scene>,
        edit: impl FnOnce(&mut Scene) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let is_its_mask = self.node(id)?.mask().is_some_and(|it| Arc::ptr_eq(&it.content, content));
        if !is_its_mask || self.history.is_recording() {
            return edit(Arc::make_mut(content));
        }
        let revision = content.revision;
        let before = content.extent();
        self.put_mask(id, BLANK.clone());
        let result = edit(Arc::make_mut(content));
        self.put_mask(id, content.clone());
        if content.revision != revision {
            self.record_mask(id, [before, content.extent()]);
        }
        self.nesting = self.nesting.max(nesting_of([&*content])?);
        result
    }

    pub(crate) fn extent(&self) -> Extent {
        self.nodes[self.root].extent()
    }

    fn put_mask(&mut self, id: NodeId, content: Arc<Scene>) {
        if let Some(mask) = &mut self.nodes[id].common.effects_mut().mask {
            mask.content = content;
        }
    }

    /// The mask lay in one extent, and lies in the other.
    fn record_mask(&mut self, id: NodeId, extents: [Extent; 2]) {
        let node = &self.nodes[id];
        let content = node.content_extent();
        if !node.filters().is_empty() || node.is_glass() || content.pad > 0.0 || content.is_empty()
        {
            return self.change(id, Cause::Edit, |_, _| {});
        }
        self.change_part(id, Some(extents.map(|it| it.within(content.rect))), |_| {});
    }
}
