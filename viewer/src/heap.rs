//! Large blocks of memory: whether there is room for them, and keeping freed ones for the next.

use std::sync::Once;

use anyhow::{Result, ensure};

/// Larger than the layers and filter buffers of an ordinary picture.
const KEPT: usize = 16 << 20;

/// Touching a fresh page costs more than drawing it. glibc maps each large block afresh, unless
/// it has seen one at least as large freed (`mallopt(3)`, `M_MMAP_THRESHOLD`). Other allocators do not care.
pub(crate) fn reuse_large_blocks() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(reserve(KEPT)));
}

/// Fails unless the system would give room for so many copies of a picture. Encoders abort the program
/// when it does not.
pub(crate) fn ensure_room(width: u32, height: u32, copies: u64) -> Result<()> {
    let bytes = (u64::from(width) * u64::from(height)).saturating_mul(4 * copies);
    // Drawing takes some too.
    let wanted = bytes.saturating_add(bytes.min(KEPT as u64));
    ensure!(
        usize::try_from(wanted).ok().and_then(reserve).is_some(),
        "there is not enough memory for {width} x {height} pixels, which take {} MB in this format; scale it with --width",
        wanted.div_ceil(1_000_000)
    );
    Ok(())
}

/// A block of address space, which is never touched.
pub(crate) fn reserve(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok()?;
    Some(std::hint::black_box(block))
}
