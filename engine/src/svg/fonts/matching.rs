//! How well a face suits a font, by the rules of CSS, and what is then left to synthesize.

use std::ops::RangeInclusive;

use runslice_resolve::Font;
use skrifa::{MetadataProvider, Tag};
use usvg::FontKey;

use crate::fonts::FaceFile;

/// The looks that a face serves.
#[derive(Clone, Debug)]
pub(super) struct Looks {
    pub(super) weights: RangeInclusive<u16>,
    pub(super) is_italic: bool,
    /// From 1 to 9, where 5 is normal.
    pub(super) width: u16,
}

impl Looks {
    pub(super) fn of(&fontdb::FaceInfo { style, weight, stretch, .. }: &fontdb::FaceInfo) -> Self {
        Self {
            weights: weight.0..=weight.0,
            is_italic: style != fontdb::Style::Normal,
            width: stretch.to_number(),
        }
    }

    /// The least is the best.
    pub(super) fn distance(&self, font: &Font) -> impl Ord + Copy + use<> {
        let is_wrong_way =
            if font.width <= 5 { self.width > font.width } else { self.width < font.width };
        let (wanted, weight) =
            (font.weight, font.weight.clamp(*self.weights.start(), *self.weights.end()));
        let side = match wanted {
            400..=500 if (wanted..=500).contains(&weight) => 0,
            ..=500 => 1 + u8::from(weight > wanted),
            _ => u8::from(weight < wanted),
        };
        let slant = self.is_italic != font.is_italic;
        (is_wrong_way, self.width.abs_diff(font.width), slant, side, weight.abs_diff(wanted))
    }
}

/// A face with what is synthesized of it. As a number it is usvg's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::svg) struct Chosen {
    /// Among the document's own faces if it is embedded, and otherwise among the installed ones.
    pub(super) number: u32,
    pub(super) is_embedded: bool,
    pub(super) has_colors: bool,
    pub(super) is_emboldened: bool,
    pub(super) is_slanted: bool,
}

impl Chosen {
    pub(super) fn new(
        (number, is_embedded): (usize, bool),
        (looks, data): (&Looks, &FaceFile),
        font: &Font,
    ) -> Self {
        let face = data.tables();
        let has_table =
            |tag| face.as_ref().is_some_and(|face| face.table_data(Tag::new(tag)).is_some());
        let varies =
            |tag| face.as_ref().is_some_and(|face| face.axes().get_by_tag(Tag::new(tag)).is_some());
        let has_colors = [b"COLR", b"CBDT", b"sbix", b"SVG "].into_iter().any(has_table);
        // A rule that names no weight or style may well hold a bold or an italic file.
        let own = face.as_ref().map(MetadataProvider::attributes).unwrap_or_default();
        Self {
            number: number as u32,
            is_embedded,
            has_colors,
            is_emboldened: font.weight >= 600
                && *looks.weights.end() <= 500
                && own.weight.value() < 600.0
                && !(has_colors || varies(b"wght")),
            is_slanted: font.is_italic
                && !looks.is_italic
                && own.style == skrifa::attribute::Style::Normal
                && !(has_colors || varies(b"ital") || varies(b"slnt")),
        }
    }
}

impl From<Chosen> for FontKey {
    fn from(it: Chosen) -> Self {
        let flags = [it.is_embedded, it.has_colors, it.is_emboldened, it.is_slanted];
        Self(flags.into_iter().fold(it.number.into(), |key, flag| key << 1 | u64::from(flag)))
    }
}

impl From<FontKey> for Chosen {
    fn from(FontKey(key): FontKey) -> Self {
        let [is_embedded, has_colors, is_emboldened, is_slanted] =
            [8, 4, 2, 1].map(|bit| key & bit != 0);
        Self { number: (key >> 4) as u32, is_embedded, has_colors, is_emboldened, is_slanted }
    }
}
