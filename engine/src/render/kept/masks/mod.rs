//! Coverage masks that one thread keeps: of glyphs, of small repeated shapes and of shadows.
//!
//! Each follows from its key alone, and a first frame works it out in the same way. So it makes no
//! difference to a pixel whether it was found here.

#[cfg(feature = "text")]
mod bilevel;
#[cfg(feature = "text")]
mod glyphs;
mod shadows;
mod shapes;
mod stencil;

#[cfg(feature = "text")]
pub(crate) use self::glyphs::{GlyphMasks, GlyphStyle};
pub(crate) use self::shadows::ShadowMasks;
pub(crate) use self::shapes::ShapeMasks;
pub(crate) use self::stencil::Stencil;

#[derive(Debug, Default)]
pub(crate) struct Masks {
    #[cfg(feature = "text")]
    pub(crate) glyphs: GlyphMasks,
    pub(crate) shapes: ShapeMasks,
    pub(crate) shadows: ShadowMasks,
    pub(crate) stencil: Stencil,
}

impl Masks {
    /// Forgets those that lie in the display lists' arenas.
    pub(crate) fn forget_handles(&mut self) {
        self.shapes.clear();
        self.shadows.clear();
    }

    /// What those take that no cached outline accounts for.
    pub(crate) fn bytes_in_arenas(&self) -> usize {
        self.shadows.bytes()
    }

    /// Drops the others too, if they take more than `budget`. Returns what they then take.
    #[cfg(feature = "text")]
    pub(crate) fn trim(&mut self, budget: usize) -> usize {
        self.glyphs.trim(budget)
    }

    #[cfg(not(feature = "text"))]
    pub(crate) fn trim(&mut self, _budget: usize) -> usize {
        0
    }
}
