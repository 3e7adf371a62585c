//! An SVG that is shown as an image in another.

use kurbo::{Rect, Size};

use crate::import::warnings::Warning;
use crate::{Error, Group, NodeId, Order, Scene};

/// How much of its size a picture fixes. It takes the rest from the window that it is shown in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sizing {
    Fixed,
    /// It has a `viewBox` alone.
    Proportions,
    Free,
}

/// What one file gives.
pub(super) struct Drawing {
    pub(super) scene: Scene,
    pub(super) size: Size,
    pub(super) sizing: Sizing,
    pub(super) warnings: Vec<Warning>,
}

/// The group for a drawing that is shown as an image: nothing of it reaches outside its page, and
/// nothing in it blends with what is below.
pub(super) fn frame(drawing: &Scene, page: Rect) -> Result<Group, Error> {
    let mut frame = Group::new();
    if drawing.bounds(drawing.root())?.is_some_and(|ink| !page.contains_rect(ink)) {
        frame = frame.clip(page);
    }
    let mut nodes = drawing.subtree(drawing.root()).filter_map(|id| drawing.node(id).ok());
    let blends = nodes.any(|node| node.blend() != Default::default());
    Ok(if blends { frame.isolated() } else { frame })
}

/// Copies all that `drawing` holds into the group `parent`, without the names.
pub(super) fn graft(scene: &mut Scene, parent: NodeId, drawing: &Scene) -> Result<(), Error> {
    for child in drawing.node(drawing.root())?.children() {
        for id in scene.copy_from(drawing, child, parent, Order::Front)?.handles.into_values() {
            scene.edit(id)?.set_name(None);
        }
    }
    Ok(())
}
