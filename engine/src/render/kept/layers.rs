//! Which groups keep their layers: large ones that fade or move as a whole while all in them is still.

use kurbo::Affine;
use runslice_software::PixelRect;

use crate::render::placement::Placement;
use crate::render::view::Canvas;
use crate::scene::Site;
use crate::{NodeId, Scene};

/// A group of fewer points is drawn about as quickly as its layer is copied.
const LEAST_WEIGHT: u64 = 2000;
const MOST_LAYERS: usize = 8;
/// A layer's tiles reach up to this far beyond what is in sight.
const TILE_MARGIN: i32 = 256;

#[derive(Debug, Default)]
pub(crate) struct Layers {
    /// The groups that could keep theirs, each with its revision and transform when it last changed.
    candidates: Vec<(NodeId, u64, Affine)>,
    kept: Vec<NodeId>,
}

impl Layers {
    /// Chooses among the busy places of a frame, within `budget`.
    pub(crate) fn choose(
        &mut self,
        scene: &Scene,
        (canvas, window): (Canvas, PixelRect),
        busy: &[Site],
        mut budget: usize,
    ) {
        self.kept.clear();
        for &site in busy {
            let Site::At(id) = site else { continue };
            let node = &scene.nodes[id];
            if !(node.as_group().is_some() && node.is_isolated() && node.filters().is_empty()) {
                continue;
            }
            let placement = Placement::of(scene, Some(id), canvas);
            let now = (id, node.revision, placement.transform);
            if !self.candidates.contains(&now) {
                self.candidates.retain(|candidate| candidate.0 != id);
                self.candidates.truncate(MOST_LAYERS - 1);
                self.candidates.insert(0, now);
                continue;
            }
            let shown = node.content_extent().pixels(placement.to_pixels(), 1.0, window);
            if let Some(left) = budget.checked_sub(4 * shown.inflate(TILE_MARGIN).area() as usize)
                && scene.outweighs(id, [&[], &[]], LEAST_WEIGHT)
            {
                budget = left;
                self.kept.push(id);
            }
        }
    }

    pub(crate) fn kept(&self) -> &[NodeId] {
        &self.kept
    }
}
