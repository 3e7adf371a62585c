//! Makes a node like another, by the least change. Its children stay.

use super::journal::Cause;
use super::names::Rank;
use super::node::{Content, Figure};
use super::{Node, NodeId, Scene};
use crate::{Clip, Error, Filter, Mask, Paint};

impl Scene {
    /// Checks nodes that will be inserted or assigned, each with how many groups will lie around it.
    pub(crate) fn admit<'a>(
        &mut self,
        nodes: impl Iterator<Item = (&'a Node, usize)>,
    ) -> Result<(), Error> {
        for (node, depth) in nodes {
            super::check_depth(depth + 1)?;
            self.nesting = self.nesting.max(node.check()?);
        }
        Ok(())
    }

    /// Adds an admitted node that has no children: behind a child of `parent`, or else in front of all.
    pub(crate) fn insert(&mut self, parent: NodeId, behind: Option<NodeId>, node: Node) -> NodeId {
        let id = self.enrol(node);
        self.attach(id, parent, behind.map(|sibling| self.nodes[sibling].position), Cause::Edit);
        self.record_added(id);
        id
    }

    /// `new` is admitted, and of the node's own kind or a [look](Node::look) of it.
    pub(crate) fn assign(&mut self, id: NodeId, mut new: Node) -> Result<(), Error> {
        if self.nodes[id].common.name != new.common.name {
            self.rename(id, new.common.name.clone(), Rank::LAST);
        }
        #[cfg(all(feature = "svg", feature = "text"))]
        if let (Some(_), Some(children)) = (self.nodes[id].as_group(), new.as_group()) {
            self.set_text_source(id, children.text.clone());
        }
        let mut keeps_copies = true;
        if let (Some(old), Content::Instances(new)) = (self.nodes[id].as_copies(), &mut new.content)
        {
            keeps_copies = old.is_akin_to(new);
            if keeps_copies {
                self.replace_transforms(id, std::mem::take(&mut new.transforms))?;
                self.replace_colors(id, std::mem::take(&mut new.colors))?;
            } else {
                self.record_copies(id);
            }
        }
        let old = &self.nodes[id];
        let figures = old.as_shape().zip(new.as_shape());
        let keeps_outlines = figures.is_none_or(|(old, new)| has_same_outlines(old, new));
        let keeps_content = keeps_outlines
            && keeps_copies
            && figures.is_none_or(|(old, new)| has_same_paints(old, new))
            && are_same_filters(old.filters(), new.filters());
        let cause = match keeps_content && is_composited_alike(old, &new) {
            true if old.transform() == new.transform() => return Ok(()),
            true => Cause::Move,
            false => Cause::Edit,
        };
        self.change(id, cause, |node, revision| {
            node.common = new.common;
            if keeps_content {
                return;
            }
            node.revision = revision;
            if !keeps_copies {
                node.content = new.content;
            } else if let (Content::Shape(old), Content::Shape(new)) =
                (&mut node.content, new.content)
            {
                let outline_revision = if keeps_outlines { old.outline_revision } else { revision };
                // A path and a gradient remember what was worked out for them.
                let path = if keeps_outlines { old.path.clone() } else { new.path };
                if let (Some(Paint::Gradient(old)), Some(Paint::Gradient(new))) =
                    (&old.fill, &new.fill)
                {
                    new.share_ramps_of(old);
                }
                *old = Figure { path, outline_revision, ..new };
            }
        });
        Ok(())
    }
}

/// Whether both are none, or both are some and the same.
pub(super) fn agree<T>(a: Option<&T>, b: Option<&T>, is_same: impl Fn(&T, &T) -> bool) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| is_same(a, b))
}

pub(super) fn are_same_filters(a: &[Filter], b: &[Filter]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
}

/// Whether two plain shapes are known to be drawn alike.
pub(super) fn are_same_shapes(a: &Node, b: &Node) -> bool {
    let is_same = |a: &Figure, b: &Figure| has_same_outlines(a, b) && has_same_paints(a, b);
    a.transform() == b.transform()
        && is_composited_alike(a, b)
        && agree(a.as_shape(), b.as_shape(), is_same)
}

fn has_same_outlines(a: &Figure, b: &Figure) -> bool {
    // A fill of one colour may be kept as a mask, which no other paint can use.
    let settings = |it: &Figure| {
        (it.rule, it.is_aliased, it.fill.as_ref().map(|fill| fill.as_color().is_some()))
    };
    settings(a) == settings(b)
        && agree(a.stroke.as_ref(), b.stroke.as_ref(), |a, b| a.0 == b.0)
        && a.path.is_same(&b.path)
}

fn has_same_paints(a: &Figure, b: &Figure) -> bool {
    a.order == b.order
        && agree(a.fill.as_ref(), b.fill.as_ref(), Paint::is_same)
        && agree(a.stroke.as_ref(), b.stroke.as_ref(), |a, b| a.1.is_same(&b.1))
}

/// Whether they agree in all that applies after the filters, but for their transforms.
fn is_composited_alike(a: &Node, b: &Node) -> bool {
    let settings = |it: &Node| (it.opacity(), it.is_visible(), it.blend(), it.asks_for_isolation());
    settings(a) == settings(b)
        && agree(a.clip(), b.clip(), Clip::is_same)
        && agree(a.mask(), b.mask(), Mask::is_same)
        && are_same_filters(a.backdrop_filters(), b.backdrop_filters())
}
