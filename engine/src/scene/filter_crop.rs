//! Finds filtered nodes that take up little of their filter's region.
//!
//! Many elements of an SVG may share a filter whose region is the whole page. Each is then filtered
//! only around its own content. The answer follows from what the scene holds, and not from its edits.

use super::{Extent, Node, Scene};
use crate::Filter;

/// Content that takes more of the region than this is not worth following.
const LARGEST_SHARE: f64 = 0.25;
/// Measuring is done for each frame and each edit, so it gives up after this many nodes.
const MOST_NODES: usize = 4096;

impl Scene {
    /// The exact extent of the node's content, if its filters need run only within their reach of that.
    pub(crate) fn filter_crop(&self, node: &Node) -> Option<Extent> {
        let regions = node.filters().iter().filter_map(Filter::region);
        let largest = LARGEST_SHARE * regions.reduce(|a, b| a.union(b))?.area();
        let is_small = |extent: &Extent| extent.is_empty() || extent.rect.area() <= largest;
        let mut nodes_left = MOST_NODES;
        let content = self.measure(node, &mut nodes_left, &is_small)?;
        node.filters().iter().all(Filter::stays_near_content).then_some(content)
    }

    /// As [`exact_content_extent`](Self::exact_content_extent), unless that is not small or takes too many nodes.
    fn measure(
        &self,
        node: &Node,
        nodes_left: &mut usize,
        is_small: &dyn Fn(&Extent) -> bool,
    ) -> Option<Extent> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let Some(children) = node.as_group() else {
            return Some(node.content_extent()).filter(is_small);
        };
        children.ids().try_fold(Extent::EMPTY, |all, id| {
            let child = &self.nodes[id];
            let content = self.measure(child, nodes_left, &|_| true)?;
            Some(all.union(child.outward(content))).filter(is_small)
        })
    }
}
