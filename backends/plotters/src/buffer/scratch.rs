//! What a thread keeps from one chart to the next, since a new renderer would take longer than the chart.

use std::cell::Cell;

use runslice::Renderer;

/// For glyph masks and outlines.
const CACHE_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) renderer: Renderer,
    /// A band of pixels.
    pub(super) rgba: Vec<u8>,
}

impl Scratch {
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
        // There is none while the thread ends, or while it draws another chart further up its stack.
        let mut scratch = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        scratch.renderer.set_cache_budget(CACHE_BYTES);
        let result = work(&mut scratch);
        SPARE.try_with(|spare| spare.set(Some(scratch))).ok();
        result
    }
}
