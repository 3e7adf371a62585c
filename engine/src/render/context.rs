//! What the stages of one frame share: settings, limits and threads.

use std::sync::atomic::Ordering::Relaxed;

use runslice_software::raster::SimdLevel;

use super::budget::{Budget, Task};
use crate::{CancelToken, Error, Limit, Limits, threads};

/// An off-screen drawing takes about as much stack as this many levels of groups.
const LEVELS_PER_DRAWING: u64 = 16;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) simd: SimdLevel,
    /// Zero for as many as there are cores.
    pub(crate) threads: usize,
    pub(crate) cache_budget: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct FrameContext<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) budget: &'a Budget,
    /// How deeply the walk that asked for this drawing had nested.
    pub(crate) depth: u64,
    /// How many off-screen drawings it lies in.
    pub(crate) drawings: u64,
    /// The memory that the drawings around this one hold.
    pub(crate) held_bytes: u64,
}

impl FrameContext<'_> {
    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        if self.settings.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Fails if the walk nests too deeply, and names what takes most of the levels.
    pub(crate) fn check_depth(&self) -> Result<(), Error> {
        self.settings.limits.check(Limit::Depth, self.depth).map_err(|error| {
            match 2 * LEVELS_PER_DRAWING * self.drawings > self.depth {
                true => {
                    Limit::Depth.passed(self.drawings - 1, "filters and patterns in one another")
                }
                false => error,
            }
        })
    }

    /// The context for a drawing that this one needs, if that may nest so deeply.
    pub(crate) fn offscreen(self) -> Result<Self, Error> {
        let inner =
            Self { depth: self.depth + LEVELS_PER_DRAWING, drawings: self.drawings + 1, ..self };
        inner.check_depth().map(|()| inner)
    }

    /// Counts `amount` against the limit on work, points or dashes.
    pub(crate) fn spend(&self, limit: Limit, amount: u64) -> Result<(), Error> {
        self.budget.spend(&self.settings.limits, limit, amount)?;
        self.check_cancelled()
    }

    /// Counts the work of a task that is about to be done.
    pub(crate) fn charge(&self, task: Task<'_>) -> Result<(), Error> {
        if let Task::TestChildren(count) = task {
            self.budget.nodes_visited.fetch_add(count, Relaxed);
        }
        self.spend(Limit::Work, task.work())
    }

    /// The context for what is drawn while `bytes` more are held, if those fit.
    pub(crate) fn holding(self, bytes: u64) -> Result<Self, Error> {
        self.check_memory(bytes).map(|()| Self { held_bytes: self.held_bytes + bytes, ..self })
    }

    /// Fails unless `bytes` more fit beside what is held.
    pub(crate) fn check_memory(&self, bytes: u64) -> Result<(), Error> {
        self.settings.limits.check(Limit::LayerBytes, self.held_bytes.saturating_add(bytes))
    }

    /// How many threads are worth waking for this much work.
    pub(crate) fn threads_for(&self, work: u64) -> usize {
        self.budget.threads_for(work, || threads::available(self.settings.threads))
    }
}
