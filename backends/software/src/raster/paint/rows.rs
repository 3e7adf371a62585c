//! A shader's colours for a whole window, where they need no working out row by row.

use crate::Pixel;

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, T> {
    /// From that of `corner` on.
    pub(crate) colors: &'a [T],
    pub(crate) corner: Pixel,
    pub(crate) stride: usize,
    pub(crate) is_opaque: bool,
}

impl<'a, T> Rows<'a, T> {
    /// The colour of a pixel of the window, and all that follow it.
    #[inline(always)]
    pub(crate) fn onward(&self, at: Pixel) -> &'a [T] {
        &self.colors
            [(at.y - self.corner.y) as usize * self.stride + (at.x - self.corner.x) as usize..]
    }
}
