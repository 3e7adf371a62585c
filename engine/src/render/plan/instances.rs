//! Plans the copies of a node of instances that are in sight.

use super::steps::{Action, DrawState, FULL_STEP};
use super::walk::{BASE_WEIGHT, Walker};
use crate::render::budget::Task;
use crate::scene::Copies;
use crate::{Error, NodeId};

impl Walker<'_> {
    #[inline(never)]
    pub(super) fn instances(
        &mut self,
        id: NodeId,
        copies: &Copies,
        state: &DrawState,
    ) -> Result<(), Error> {
        let start = self.plan.copies.len();
        let sight = self.sight(copies.extent(), state);
        let seen = copies.select(sight.share, |extent| sight.shows(extent), &mut self.plan.copies);
        self.context.charge(Task::TestChildren(seen))?;
        let shown = start as u32..self.plan.copies.len() as u32;

        let Some(shape) = copies.lone_shape() else {
            for at in shown {
                let index = self.plan.copies[at as usize] as usize;
                let placement = state.placement.child(copies.transforms[index]);
                let color = copies.colors.get(index).copied().or(state.color);
                self.nested(&copies.content, &DrawState { placement, color, ..*state })?;
            }
            return Ok(());
        };
        let weight =
            BASE_WEIGHT + copies.content.nodes[shape].path().map_or(0, |path| path.weight());
        let per_step = FULL_STEP.div_ceil(weight);
        for first in shown.clone().step_by(per_step as usize) {
            let range = first..shown.end.min(first + per_step);
            let points = weight * range.len() as u32;
            self.push(Action::Copies(id, range), &DrawState { is_cached: false, ..*state }, points);
        }
        self.check_size()
    }
}
