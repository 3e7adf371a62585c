//! What a plan may take from earlier frames. None of it changes a pixel.

use crate::NodeId;

#[derive(Clone, Copy, Default)]
pub(crate) struct Reuse<'a> {
    /// The groups whose layers are kept as pictures.
    pub(crate) layers: &'a [NodeId],
    /// The groups whose outlines are not worth keeping.
    pub(crate) restless: &'a [NodeId],
    /// At most one for each enclosure. An [`Action::Resume`](super::Action::Resume) has its number.
    pub(crate) resumes: &'a [Resume<'a>],
}

/// A place in the paint order from which drawing can go on, since its pixels so far are kept.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resume<'a> {
    /// The innermost group around it that has a layer or a clip open there, if any.
    pub(crate) enclosure: Option<NodeId>,
    /// The positions that lead to it from the root, and how many of them lead to that group.
    pub(crate) positions: &'a [u32],
    pub(crate) depth: usize,
}
