//! What to keep of the groups that change as a whole, frame after frame.
//!
//! A large one that fades, or moves by whole pixels, keeps its layer. One that is zoomed or turned
//! keeps not even its outlines, since the next frame would have no use for them.

use kurbo::Affine;
use runslice_software::PixelRect;

use crate::render::placement::Placement;
use crate::render::view::Canvas;
use crate::scene::Site;
use crate::{NodeId, Scene};

/// A group of fewer points is drawn about as quickly as its layer is copied.
const LEAST_WEIGHT: u64 = 2000;
const MOST_GROUPS: usize = 8;
/// A layer's tiles reach up to this far beyond what is in sight.
const TILE_MARGIN: i32 = 256;

#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// The latest busy ones, each with its revision and transform when it last changed.
    candidates: Vec<(NodeId, u64, Affine)>,
    layers: Vec<NodeId>,
    restless: Vec<NodeId>,
}

impl Groups {
    /// Chooses among the busy places of a frame, within `budget`.
    pub(crate) fn choose(
        &mut self,
        scene: &Scene,
        (canvas, window): (Canvas, PixelRect),
        busy: &[Site],
        mut budget: usize,
    ) {
        self.layers.clear();
        self.restless.clear();
        for &site in busy {
            let Site::At(id) = site else { continue };
            let node = &scene.nodes[id];
            if node.as_group().is_none() {
                continue;
            }
            let placement = Placement::of(scene, Some(id), canvas);
            let now = (id, node.revision, placement.transform);
            if !self.candidates.contains(&now) {
                let has_turned = |last: &(NodeId, u64, Affine)| last.0 == id && last.2 != now.2;
                self.restless.extend(self.candidates.iter().any(has_turned).then_some(id));
                self.candidates.retain(|candidate| candidate.0 != id);
                self.candidates.truncate(MOST_GROUPS - 1);
                self.candidates.insert(0, now);
                continue;
            }
            if !node.is_isolated() || !node.filters().is_empty() {
                continue;
            }
            let shown = node.content_extent().pixels(placement.to_pixels(), 1.0, window);
            if let Some(left) = budget.checked_sub(4 * shown.inflate(TILE_MARGIN).area() as usize)
                && scene.outweighs(id, [&[], &[]], LEAST_WEIGHT)
            {
                budget = left;
                self.layers.push(id);
            }
        }
    }

    pub(crate) fn keeps_layer(&self, id: NodeId) -> bool {
        self.layers.contains(&id)
    }

    pub(crate) fn keeps_outlines(&self, id: NodeId) -> bool {
        !self.restless.contains(&id)
    }
}
