//! Plans a mask, which applies to the layer that is open.

use peniko::{BlendMode, Compose};

use super::steps::{Action, DrawState};
use super::walk::Walker;
use crate::render::budget::Task;
use crate::{Error, Mask};

impl Walker<'_> {
    pub(super) fn mask(&mut self, mask: &Mask, state: &DrawState) -> Result<(), Error> {
        if !mask.is_inverted {
            return self.plain_mask(mask, state);
        }
        // An opaque sheet, masked, has the mask's value for its alpha. That much is taken out of the layer.
        self.enclosed(Action::PushLayer, state, &mut |walker, state| {
            walker.push(Action::Sheet, state, 0);
            walker.plain_mask(mask, state)
        })?;
        self.context.charge(Task::Blend(state.scissor))?;
        self.push(Action::PopLayer(u8::MAX, BlendMode::from(Compose::DestOut)), state, 0);
        Ok(())
    }

    fn plain_mask(&mut self, mask: &Mask, state: &DrawState) -> Result<(), Error> {
        self.enclosed(Action::PushLayer, state, &mut |walker, state| {
            walker.nested(&mask.content, &DrawState { color: None, ..*state })
        })?;
        self.push(Action::PopMask(mask.kind), state, 0);
        Ok(())
    }
}
