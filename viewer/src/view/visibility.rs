//! Whether anybody would see a frame. Each system has its own way of telling.

#[derive(Default)]
pub(super) struct Visibility {
    /// X11 and macOS say so.
    pub(super) is_occluded: bool,
    /// Windows says only this, and X11 says nothing else of a window that is put away.
    pub(super) is_minimized: bool,
    /// Wayland says neither. It answers a frame when it wants the next, which for a hidden window it does not.
    is_unanswered: bool,
}

impl Visibility {
    pub(super) fn wants_frame(&self) -> bool {
        !(self.is_occluded || self.is_minimized || self.is_unanswered)
    }

    pub(super) fn await_answer(&mut self) {
        self.is_unanswered = true;
    }

    /// The system asks for a redraw. Returns whether that is only its answer, and no pixel was lost.
    pub(super) fn take_answer(&mut self) -> bool {
        std::mem::take(&mut self.is_unanswered)
    }
}
