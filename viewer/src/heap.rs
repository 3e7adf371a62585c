//! Keeps freed memory for the next buffer, since touching a fresh page costs more than drawing it.

use std::sync::Once;

/// Larger than the layers and filter buffers of an ordinary picture.
const KEPT: usize = 16 << 20;

/// glibc maps each large block afresh, unless it has seen one at least as large freed (`mallopt(3)`,
/// `M_MMAP_THRESHOLD`). This block is never touched, and to other allocators it means nothing.
pub(crate) fn reuse_large_blocks() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let mut block = Vec::<u8>::new();
        if block.try_reserve_exact(KEPT).is_ok() {
            std::hint::black_box(block);
        }
    });
}
