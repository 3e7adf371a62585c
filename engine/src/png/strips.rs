//! How many rows are drawn before they are compressed. The file's bytes do not depend on it.
//!
//! The first touch of a page costs more than drawing it, and a strip takes about two and a half times
//! its own pages in all, so a short process gains by reusing a small one. But each strip is planned anew.

use crate::Scene;

/// About how many bytes of pixels go into one chunk of the file, and into a short strip.
const CHUNK_BYTES: u32 = 1 << 16;
const SHORT_BYTES: u32 = 1 << 14;
/// A scene of up to so many nodes is planned sooner than sixteen more rows are touched.
const FEW_NODES: usize = 128;
/// A tall strip that is wider than this has several bands, for threads to share.
const WIDEST_BAND: u32 = 2048;

#[derive(Clone, Copy)]
pub(super) struct Strips {
    /// That of the picture.
    pub(super) size: (u32, u32),
    /// A power of two.
    pub(super) rows: u32,
    /// A multiple of `rows` that follows from the width alone.
    pub(super) rows_per_chunk: u32,
    /// Whether one is drawn while the one before it is compressed.
    pub(super) is_overlapped: bool,
}

impl Strips {
    /// One to a chunk. Asking for the `threads` may start them, so a picture of one chunk does not.
    pub(super) fn tall(
        size @ (width, height): (u32, u32),
        threads: impl FnOnce() -> usize,
    ) -> Self {
        let rows = rows_in(CHUNK_BYTES, width, 64);
        Self { size, rows, rows_per_chunk: rows, is_overlapped: height > rows && threads() > 1 }
    }

    /// As short as pays for `scene`.
    pub(super) fn short(size: (u32, u32), scene: &Scene, threads: impl FnOnce() -> usize) -> Self {
        let tall = Self::tall(size, threads);
        if tall.is_overlapped && size.0 > WIDEST_BAND {
            return tall;
        }
        let fewest = if scene.node_count() <= FEW_NODES { 16 } else { 32 };
        Self { rows: rows_in(SHORT_BYTES, size.0, fewest), ..tall }
    }
}

fn rows_in(bytes: u32, width: u32, fewest: u32) -> u32 {
    (bytes / 4 / width.max(1)).clamp(fewest, 256).next_power_of_two()
}
