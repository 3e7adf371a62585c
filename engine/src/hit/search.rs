//! Finds the shapes whose extents touch a window, with the clips and masks around each.

use kurbo::{Affine, Rect};

use super::masks::PlacedMask;
use crate::scene::{Content, Copies, Extent, Figure};
use crate::{Clip, Color, Node, NodeId, Scene, Shape};

/// A text's box reaches at most this many times the size of its ink beyond that, as around a full stop.
const TEXT_OVERHANG: f64 = 10.0;

/// What of a text can be hit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Texts {
    ByGlyphs,
    ByBoxes,
}

/// A shape that may be hit.
pub(super) struct Candidate<'a> {
    pub(super) figure: &'a Figure,
    pub(super) transform: Affine,
    pub(super) stencils: &'a Stencils<'a>,
}

/// The clips and masks of a node and of the groups around it.
#[derive(Default)]
pub(super) struct Stencils<'a> {
    /// Each with the transform of its path.
    pub(super) clips: Vec<(&'a Clip, Affine)>,
    pub(super) masks: Vec<PlacedMask<'a>>,
}

impl<'a> Stencils<'a> {
    fn push(&mut self, node: &'a Node, transform: Affine) {
        self.clips.extend(node.clip().map(|clip| (clip, transform * clip.transform)));
        self.masks.extend(node.mask().map(|mask| PlacedMask { mask, transform }));
    }

    fn pop(&mut self, node: &Node) {
        self.clips.truncate(self.clips.len() - usize::from(node.clip().is_some()));
        self.masks.truncate(self.masks.len() - usize::from(node.mask().is_some()));
    }
}

pub(super) struct Search<'a, 't> {
    window: Rect,
    texts: Texts,
    stencils: Stencils<'a>,
    is_hit: &'t mut dyn FnMut(Candidate<'_>) -> bool,
}

impl<'a, 't> Search<'a, 't> {
    pub(super) fn new(
        window: Rect,
        texts: Texts,
        is_hit: &'t mut dyn FnMut(Candidate<'_>) -> bool,
    ) -> Self {
        Self { window, texts, stencils: Stencils::default(), is_hit }
    }

    /// The shapes and the nodes of instances that are hit, front first.
    pub(super) fn nodes(&mut self, scene: &'a Scene, transform: Affine) -> Vec<NodeId> {
        let mut hits = Vec::new();
        self.node(scene, scene.root(), transform, &mut hits);
        hits.reverse();
        hits
    }

    /// The copies of a node of instances that are hit, front first.
    pub(super) fn copies_of(
        mut self,
        scene: &'a Scene,
        id: NodeId,
        mut transform: Affine,
    ) -> Vec<usize> {
        let lineage = Vec::from_iter(scene.lineage(id));
        for node in lineage.iter().rev() {
            transform *= node.transform();
            self.stencils.push(node, transform);
        }
        let copies =
            scene.nodes[id].as_copies().filter(|_| lineage.iter().all(|it| it.is_visible()));
        copies.map_or_else(Vec::new, |copies| self.copies(copies, transform).collect())
    }

    fn node(&mut self, scene: &'a Scene, id: NodeId, parent: Affine, hits: &mut Vec<NodeId>) {
        let node = &scene.nodes[id];
        if !node.is_visible() {
            return;
        }
        let transform = parent * node.transform();
        self.stencils.push(node, transform);
        let start = hits.len();
        let is_hit = match &node.content {
            Content::Shape(figure) => {
                figure.extent().touches(transform, 1.0, self.window)
                    && (self.is_hit)(Candidate { figure, transform, stencils: &self.stencils })
            }
            Content::Instances(copies) => self.copies(copies, transform).next().is_some(),
            Content::Group(children) => {
                let mut near = Vec::new();
                children.select(children.positions(), 0.0, self.nearness(transform), &mut near);
                near.into_iter().for_each(|child| self.node(scene, child.id, transform, hits));
                false
            }
        };
        hits.extend(is_hit.then_some(id));
        if let Some(area) = text_box(node, self.texts) {
            let is_hit = hits.drain(start..).next().is_some() || self.hits_box(area, transform);
            hits.extend(is_hit.then_some(id));
        }
        self.stencils.pop(node);
    }

    fn hits_box(&mut self, area: Rect, transform: Affine) -> bool {
        let node = Node::from(Shape::new(area).fill(Color::BLACK));
        let stencils = &self.stencils;
        node.as_shape()
            .is_some_and(|figure| (self.is_hit)(Candidate { figure, transform, stencils }))
    }

    /// The test of whether anything in an extent may be hit.
    fn nearness(&self, transform: Affine) -> impl Fn(&Extent) -> bool + use<> {
        let window = self.window;
        let overhang = if self.texts == Texts::ByBoxes { TEXT_OVERHANG } else { 0.0 };
        move |extent| {
            let reach = if overhang > 0.0 { overhang * extent.rect.size().max_side() } else { 0.0 };
            extent.inflate(reach, 0.0).touches(transform, 1.0, window)
        }
    }

    fn copies(&mut self, copies: &'a Copies, transform: Affine) -> impl Iterator<Item = usize> {
        let mut near = Vec::new();
        copies.select(0.0, self.nearness(transform), &mut near);
        near.into_iter().rev().map(|index| index as usize).filter(move |&index| {
            !self.nodes(&copies.content, transform * copies.transforms[index]).is_empty()
        })
    }
}

/// The box that a node is taken by, in its own coordinates.
fn text_box(node: &Node, texts: Texts) -> Option<Rect> {
    match &node.content {
        _ if texts == Texts::ByGlyphs => None,
        #[cfg(feature = "text")]
        Content::Shape(figure) if !figure.extent().is_empty() => Some(figure.path.text()?.bounds()),
        #[cfg(all(feature = "svg", feature = "text"))]
        Content::Group(_) => node.text()?.bounds,
        _ => None,
    }
}
