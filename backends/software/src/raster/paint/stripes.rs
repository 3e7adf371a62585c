//! Colours that the rows of a linear gradient share.
//!
//! A slanted gradient's rows are one row, shifted by whole pixels and one of a few fractions. So a
//! large window needs only one stripe of colours for each fraction.

use alloc::vec::Vec;

use fearless_simd::Simd;

use crate::raster::paint::gradient::{Gradient, PHASES};
use crate::raster::simd::{Block, LANES};
use crate::{Pixel, PixelRect};

#[derive(Debug, Default)]
pub(crate) struct Stripes {
    /// For each phase, the colours from `first` on, or none until a row needs them.
    colors: [Vec<Block>; PHASES],
    first: i32,
    /// The length of a stripe, or zero where stripes would not pay.
    blocks: usize,
}

impl Stripes {
    /// Starts on the blocks that reach `window`.
    pub(crate) fn begin(&mut self, gradient: &Gradient, window: PixelRect) {
        self.blocks = 0;
        let left = window.left - LANES as i32;
        let (Some(top), Some(bottom)) = (
            gradient.shifted(Pixel { x: left, y: window.top }),
            gradient.shifted(Pixel { x: left, y: window.bottom }),
        ) else {
            return;
        };
        let len = u64::from(top.0.abs_diff(bottom.0) + window.width()) + 2 * LANES as u64;
        let phases = if top == bottom { 1 } else { PHASES as u64 };
        // They pay if they at least halve the colours to look up.
        if 2 * phases * len < window.area() {
            self.first = top.0.min(bottom.0);
            self.blocks = (len as usize).div_ceil(LANES);
            self.colors.iter_mut().for_each(Vec::clear);
        }
    }

    /// The colours from `at` rightward, if they are shared.
    #[inline(always)]
    pub(crate) fn colors<S: Simd>(
        &mut self,
        simd: S,
        gradient: &Gradient,
        at: Pixel,
        slots: &mut [Block],
    ) -> Option<&[Block]> {
        if self.blocks == 0 {
            return None;
        }
        let (column, phase) = gradient.shifted(at)?;
        let stripe = &mut self.colors[phase];
        if stripe.is_empty() {
            stripe.resize(self.blocks, [0; LANES]);
            gradient.shade(simd, gradient.shifted_row(self.first, phase), stripe, slots);
        }
        Some(stripe.as_flattened()[column.abs_diff(self.first) as usize..].as_chunks().0)
    }
}
