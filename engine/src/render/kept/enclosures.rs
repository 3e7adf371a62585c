//! What is open around a place in the scene while it is painted.

use runslice_software::PixelRect;
use smallvec::SmallVec;

use crate::render::placement::Placement;
use crate::render::plan::Shadow;
use crate::render::view::PixelGrid;
use crate::{NodeId, Scene};

/// Nothing is kept for places that lie deeper.
const DEEPEST: usize = 32;

/// A group that does not paint straight onto what is below it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub(crate) group: NodeId,
    /// How many groups lie around it.
    pub(crate) depth: usize,
    /// Otherwise it has a clip that cuts through pixels.
    pub(crate) is_layer: bool,
}

/// Those of a group and of the groups around it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Enclosures {
    /// From the outside in, as far as the barrier.
    pub(crate) open: SmallVec<[Enclosure; 4]>,
    /// The shadows of the boxes that it lies on, which are painted before it and may depend on it.
    shadows: SmallVec<[Shadow; 2]>,
    /// The outermost group that is drawn off screen for a filter, in which glass may spread a change anywhere,
    /// or that lies too deep.
    pub(crate) barrier: Option<NodeId>,
}

impl Enclosures {
    pub(crate) fn of(scene: &Scene, group: NodeId, canvas: PixelGrid, window: PixelRect) -> Self {
        let lineage = std::iter::successors(Some(group), |&id| scene.nodes[id].parent());
        let lineage: SmallVec<[NodeId; DEEPEST]> = lineage.take(DEEPEST).collect();
        let mut all = Self::default();
        if lineage.last() != Some(&scene.root()) {
            return Self { barrier: Some(scene.root()), ..all };
        }
        let mut placement = Placement::new(canvas);
        for (depth, &group) in lineage.iter().rev().enumerate() {
            let node = &scene.nodes[group];
            placement = placement.child(node.transform());
            if node.is_glass_around_content() {
                return Self { barrier: Some(group), ..all };
            }
            if !node.filters().is_empty() {
                let shadow =
                    scene.box_shadow(node).and_then(|it| Shadow::new(&it, placement, canvas));
                let Some(shadow) = shadow.filter(|_| !scene.has_glass_in(group)) else {
                    return Self { barrier: Some(group), ..all };
                };
                all.shadows.push(shadow);
            }
            let cuts_pixels = node.clip().is_some_and(|clip| {
                let cover = placement.clip_cover(clip, canvas, canvas.to_samples(window));
                !cover.inner.encloses(cover.outer)
            });
            let is_layer = node.opens_layer();
            if is_layer || cuts_pixels {
                all.open.push(Enclosure { group, depth, is_layer });
            }
        }
        all
    }

    pub(crate) fn innermost(&self) -> Option<Enclosure> {
        self.open.last().copied()
    }

    pub(crate) fn innermost_layer(&self) -> Option<Enclosure> {
        self.open.iter().rfind(|enclosure| enclosure.is_layer).copied()
    }
}
