//! Where a character is looked for when the families that were asked for lack it.

use super::emoji::Look;
use super::{FaceFile, Library};

const OF_EMOJI: [&str; 3] = ["noto color emoji", "apple color emoji", "segoe ui emoji"];
const USUAL: [&str; 4] = ["dejavu sans", "noto sans", "sans-serif", "serif"];

impl Library {
    /// The families to try before any other, as the numbers of their faces.
    pub(crate) fn fallbacks(&self, look: Option<Look>) -> impl Iterator<Item = &[usize]> {
        let of_emoji = OF_EMOJI.into_iter().filter(move |_| look == Some(Look::Emoji));
        of_emoji.chain(USUAL).filter_map(|name| self.family(name))
    }
}

impl FaceFile {
    /// Whether any of its glyphs may have colours.
    pub(crate) fn has_colors(&self) -> bool {
        self.has_table(b"COLR") || self.has_bitmaps() || self.has_table(b"SVG ")
    }

    /// Whether this build can draw its glyphs, and they have that look.
    pub(crate) fn suits(&self, look: Option<Look>) -> bool {
        (cfg!(feature = "images") || !self.has_bitmaps())
            && look.is_none_or(|look| self.has_colors() == (look == Look::Emoji))
    }

    fn has_bitmaps(&self) -> bool {
        self.has_table(b"CBDT") || self.has_table(b"sbix")
    }

    fn has_table(&self, tag: &[u8; 4]) -> bool {
        self.tables().is_some_and(|font| font.table_data(skrifa::Tag::new(tag)).is_some())
    }
}
