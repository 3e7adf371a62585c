//! Records the shadow of a box as a mask.

use super::Recorder;
use crate::Antialias;
use crate::geometry::POINT_BYTES;
use crate::render::budget::Task;
use crate::render::plan::{DrawState, Shadow};
use crate::render::region::around;

impl Recorder<'_> {
    pub(super) fn shadow(&mut self, shadow: &Shadow, state: &DrawState) {
        let (mask, worked) =
            self.masks.shadows.get(shadow.outline, shadow.deviation, self.list.outlines());
        self.cull.spend_points(worked as usize / POINT_BYTES);
        self.work += Task::Blur(worked).work();
        self.masks_painted += 1;

        let hidden = Some(shadow.hidden).filter(|rect| rect.x0 < rect.x1 && rect.y0 < rect.y1);
        let hidden =
            hidden.and_then(|rect| state.placement.box_cover(rect, Antialias::Area, state.scissor));
        for strip in around(state.scissor, hidden.map(|cover| cover.inner).unwrap_or_default()) {
            self.work += Task::Mask(strip).work();
            self.list.set_scissor(strip);
            self.list.fill_mask(mask, shadow.color);
        }
        self.list.set_scissor(state.scissor);
    }
}
