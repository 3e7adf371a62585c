//! The nodes that a seek changes, and what it takes to build one again.

use std::collections::BTreeMap;

use kurbo::{Affine, Size};
use runslice_resolve::Presentation;

use super::scope::{Decorator, Scope};
use crate::NodeId;

/// By the number of their element. What is never drawn has none.
pub(in crate::svg) type Parts = BTreeMap<usize, Part>;

pub(in crate::svg) enum Part {
    Rigid(Rigid),
    Fragment(Box<Fragment>),
    /// The whole document is built again.
    Whole,
}

/// The node of an element that only moves or fades.
pub(in crate::svg) struct Rigid {
    pub(in crate::svg) node: NodeId,
    pub(in crate::svg) moves: bool,
    pub(in crate::svg) fades: bool,
    /// What the node's transform has beside the element's.
    pub(in crate::svg) inner: Affine,
    /// Whether it shows while its transform leaves it an area.
    pub(in crate::svg) is_visible: bool,
    pub(in crate::svg) viewport: Size,
}

/// A group that holds what one element draws, with what that inherits.
pub(in crate::svg) struct Fragment {
    pub(in crate::svg) holder: NodeId,
    presentation: Presentation,
    decorator: Decorator,
    viewport: Size,
    depth: u64,
}

impl Fragment {
    pub(super) fn new(holder: NodeId, around: &Scope<'_>) -> Self {
        let Scope { presentation, decorator, viewport, depth, .. } = around.clone();
        Self { holder, presentation, decorator, viewport, depth }
    }

    pub(super) fn around<'a>(&self) -> Scope<'a> {
        Scope {
            presentation: self.presentation.clone(),
            decorator: self.decorator.clone(),
            depth: self.depth,
            ..Scope::new(self.viewport)
        }
    }
}
