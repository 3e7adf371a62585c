//! What to keep of the groups that change as a whole, frame after frame.
//!
//! A large one that fades, or moves by whole pixels, keeps its layer. One that is zoomed or turned
//! keeps not even its outlines, since the next frame would have no use for them.

use kurbo::Affine;

use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::plan::Reuse;
use crate::scene::PaintPosition;
use crate::{NodeId, Scene};

/// A group of fewer points is drawn about as quickly as its layer is copied.
const LEAST_WEIGHT: u64 = 2000;
const MOST_GROUPS: usize = 8;
/// A layer's tiles reach up to this far beyond what is in sight.
const TILE_MARGIN: i32 = 256;

/// A group, as it was when it last changed.
#[derive(Debug, PartialEq)]
struct Candidate {
    id: NodeId,
    revision: u64,
    transform: Affine,
}

#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// The latest busy ones.
    candidates: Vec<Candidate>,
    layers: Vec<NodeId>,
    restless: Vec<NodeId>,
}

impl Groups {
    /// Chooses among the busy places of a frame, within `budget`.
    pub(crate) fn choose(
        &mut self,
        scene: &Scene,
        frame: &FrameId,
        busy: &[PaintPosition],
        mut budget: usize,
    ) {
        self.layers.clear();
        self.restless.clear();
        for &paint_position in busy {
            let PaintPosition::At(id) = paint_position else { continue };
            let node = &scene.nodes[id];
            if node.as_group().is_none() {
                continue;
            }
            let placement = Placement::of(scene, Some(id), frame.view_key.canvas);
            let now = Candidate { id, revision: node.revision, transform: placement.transform };
            if !self.candidates.contains(&now) {
                let has_turned =
                    |last: &Candidate| last.id == id && last.transform != now.transform;
                self.restless.extend(self.candidates.iter().any(has_turned).then_some(id));
                self.candidates.retain(|candidate| candidate.id != id);
                self.candidates.truncate(MOST_GROUPS - 1);
                self.candidates.insert(0, now);
                continue;
            }
            if !node.is_isolated() || !node.filters().is_empty() || node.is_glass() {
                continue;
            }
            let shown = node.content_extent().pixels(placement.to_pixels(), 1.0, frame.window);
            if let Some(left) = budget.checked_sub(4 * shown.inflate(TILE_MARGIN).area() as usize)
                && scene.outweighs(id, [&[], &[]], LEAST_WEIGHT)
            {
                budget = left;
                self.layers.push(id);
            }
        }
    }

    /// What a plan may take of them.
    pub(crate) fn reuse(&self) -> Reuse<'_> {
        Reuse { layers: &self.layers, restless: &self.restless, resumes: &[] }
    }
}
