//! Plans what is painted before a place in the scene, onto the layer that is open there.
//!
//! The clips and layers around the place stay open, so the pixels are those that drawing would go on from.

use super::steps::{Action, DrawState};
use super::walk::Walker;
use crate::{Error, Scene};

impl Walker<'_> {
    /// The first `layer_depth` of `positions` lead to the innermost group that has a layer. The walk starts
    /// there, or else at the place that it can resume from, which lies in the same layer.
    pub(super) fn below(
        &mut self,
        scene: &Scene,
        positions: &[u32],
        layer_depth: usize,
        mut state: DrawState,
    ) -> Result<(), Error> {
        let mut from = &positions[..layer_depth];
        if let [resume] = self.reuse.resumes {
            self.push(Action::Resume(0), &state, 0);
            from = resume.positions;
        }
        self.reuse.resumes = &[];
        let mut id = scene.root();
        for &position in positions {
            let Some(node) = scene.nodes.get(id) else { break };
            let (Some(own), Some(children)) = (self.state_of(id, node, &state), node.as_group())
            else {
                break;
            };
            state = own;
            self.context.depth += 1;
            self.visit()?;
            if let Some(clip) = node.clip() {
                state.scissor = state.placement.clip_cover(clip, self.canvas, state.scissor).outer;
            }
            if state.scissor.is_empty() {
                break;
            }
            if from.is_empty() {
                if node.is_glass() {
                    self.glass(scene, id, &state)?;
                }
                self.box_shadow(scene, node, &state);
            }
            if scene.has_glass() {
                self.enter_backdrop_root(scene, id, &state);
            }
            self.children(scene, children, from, position, &state)?;
            from = from.strip_prefix(&[position]).unwrap_or_default();
            id = children.all().get(position as usize).map(|child| child.id).unwrap_or_default();
        }
        Ok(())
    }
}
