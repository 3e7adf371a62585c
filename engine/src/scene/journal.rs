//! Where a scene has changed. Each reader keeps its own place, so any number can follow one scene.

use std::collections::VecDeque;

use super::Extent;

#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    /// The latest changes, in scene coordinates.
    entries: VecDeque<Extent>,
    /// How many there have ever been.
    end: u64,
}

impl Journal {
    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// Keeps the last `most` entries: after more changes than that, a full redraw is as quick.
    pub(super) fn record(&mut self, extent: Extent, most: usize) {
        if extent.is_empty() {
            return;
        }
        // Grow no further than a power of two, where the buffer is exactly full.
        if self.entries.len() >= most.next_power_of_two() {
            self.entries.pop_front();
        }
        self.entries.push_back(extent);
        self.end += 1;
    }

    /// The changes since [`end`](Self::end) was `place`, unless some are forgotten.
    pub(crate) fn since(&self, place: u64) -> Option<impl ExactSizeIterator<Item = &Extent>> {
        let count = usize::try_from(self.end.checked_sub(place)?).ok()?;
        Some(self.entries.range(self.entries.len().checked_sub(count)?..))
    }
}
