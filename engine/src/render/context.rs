//! What the stages of one frame share: settings, limits and threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use runslice_software::raster::SimdLevel;

use crate::{CancelToken, Error, Limit, Limits, threads};

/// Units of work that each pixel of output is allowed on top of [`Limit::Work`].
const WORK_PER_PIXEL: u64 = 200;

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) limits: Limits,
    pub(super) cancel: Option<CancelToken>,
    pub(super) simd: SimdLevel,
    /// Zero for as many as there are cores.
    pub(super) threads: usize,
    pub(super) cache_budget: usize,
}

/// What a frame, or all the strips of one export, has used so far.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    /// How many pixels the whole output has.
    pixels: u64,
    /// The work that one thread of an export does compressing a strip, while the next is drawn.
    work_beside: u64,
    work: AtomicU64,
    points: AtomicU64,
    dashes: AtomicU64,
    pub(super) nodes_visited: AtomicUsize,
    pub(super) shapes_flattened: AtomicUsize,
    pub(super) pictures_drawn: AtomicUsize,
}

impl Budget {
    pub(crate) fn new(pixels: u64) -> Self {
        Self { pixels, ..Self::default() }
    }

    /// Starts the next strip of an export. Work adds up; what bounds memory starts again.
    #[cfg(feature = "png")]
    pub(crate) fn next_strip(&mut self, work_beside: u64) {
        *self =
            Self { work: std::mem::take(&mut self.work), work_beside, ..Self::new(self.pixels) };
    }
}

#[derive(Clone, Copy)]
pub(super) struct FrameContext<'a> {
    pub(super) settings: &'a Settings,
    pub(super) budget: &'a Budget,
    /// How deeply the walk that asked for this drawing had nested.
    pub(super) depth: u64,
    /// The memory that the drawings around this one hold.
    pub(super) held_bytes: u64,
}

impl FrameContext<'_> {
    pub(super) fn check_cancelled(&self) -> Result<(), Error> {
        if self.settings.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Counts `amount` against the limit on work, points or dashes.
    pub(super) fn spend(&self, limit: Limit, amount: u64) -> Result<(), Error> {
        let (counter, free) = match limit {
            Limit::Points => (&self.budget.points, 0),
            Limit::Dashes => (&self.budget.dashes, 0),
            _ => (&self.budget.work, self.budget.pixels.saturating_mul(WORK_PER_PIXEL)),
        };
        let amount = amount.min(1 << 52);
        self.settings.limits.check(
            limit,
            counter.fetch_add(amount, Relaxed).saturating_add(amount).saturating_sub(free),
        )?;
        self.check_cancelled()
    }

    /// Fails unless `bytes` more fit beside what is held.
    pub(super) fn check_memory(&self, bytes: u64) -> Result<(), Error> {
        self.settings.limits.check(Limit::LayerBytes, self.held_bytes.saturating_add(bytes))
    }

    /// How many threads are worth waking for this much work.
    pub(super) fn threads_for(&self, work: u64) -> usize {
        const WORK_PER_THREAD: u64 = 100_000;
        let worth = usize::try_from(work / WORK_PER_THREAD).unwrap_or(usize::MAX);
        // The compressing thread's core is worth sharing only if it would mostly wait.
        let busy = usize::from(work < 3 * self.budget.work_beside);
        if worth < 2 {
            1
        } else {
            (threads::available(self.settings.threads) - busy).clamp(1, worth)
        }
    }
}
