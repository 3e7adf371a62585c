//! Coverage that is worked out once and painted many times, or that comes from no outline.

use crate::{Pixel, PixelRect};

/// A handle to a rectangle of coverage in an [`Outlines`](super::outline::Outlines), a byte a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CoverageMask {
    pub(crate) corner: Pixel,
    pub(crate) stored: Stored,
}

/// Where a mask's bytes are, and how they are spread over its bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stored {
    /// Which of a frame's lists holds them.
    pub(crate) list: u16,
    pub(crate) size: [u16; 2],
    pub(crate) start: u32,
    /// How many more times the middle column and the middle row are painted.
    pub(crate) stretch: [u32; 2],
}

impl CoverageMask {
    /// The pixels that it covers.
    #[inline]
    pub fn bounds(self) -> PixelRect {
        let Stored { size, stretch, .. } = self.stored;
        let [width, height] = [0, 1].map(|axis| u32::from(size[axis]) + stretch[axis]);
        PixelRect::from_size(width, height).translate(self.corner.x, self.corner.y)
    }

    /// The memory that its coverage takes.
    #[inline]
    pub fn bytes(self) -> usize {
        usize::from(self.stored.size[0]) * usize::from(self.stored.size[1])
    }

    /// The same coverage, with its top left corner here.
    #[must_use]
    pub fn at(self, corner: Pixel) -> Self {
        Self { corner, ..self }
    }

    /// The same coverage, made larger by repeating its middle column and its middle row, up to 2^21
    /// times. The top left corner stays. Of an even number, the middle is the later one.
    #[must_use]
    pub fn stretched(mut self, more_columns: u32, more_rows: u32) -> Self {
        if self.bytes() > 0 {
            self.stored.stretch = [more_columns, more_rows].map(|more| more.min(1 << 21));
        }
        self
    }
}
