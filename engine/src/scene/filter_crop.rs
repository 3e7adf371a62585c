//! Finds filtered nodes that take up little of their filter's region.
//!
//! Many elements of an SVG may share a filter whose region is the whole page. Each is then filtered
//! only around its own content. The answer follows from what the scene holds, and not from its edits.

use super::{Extent, Node};
use crate::Filter;

/// Content that takes more of the region than this is not worth following.
const LARGEST_SHARE: f64 = 0.25;

impl Node {
    /// The extent of its content, if its filters need run only within their reach of that.
    pub(crate) fn filter_crop(&self) -> Option<Extent> {
        let regions = self.filters().iter().filter_map(Filter::region);
        let largest = LARGEST_SHARE * regions.reduce(|a, b| a.union(b))?.area();
        let content = self.content_extent();
        let is_small = content.is_empty() || content.rect.area() <= largest;
        (is_small && self.filters().iter().all(Filter::stays_near_content)).then_some(content)
    }
}
