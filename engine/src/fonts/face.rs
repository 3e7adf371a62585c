//! What a program may want to know of the face that a glyph came from.

use peniko::Blob;
use skrifa::attribute::Style;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::metrics::Metrics;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

use super::{Alteration, Hints};

/// One face of a font file, at one setting of its axes. See [`Path::text`](crate::Path::text).
///
/// Its lengths are in ems. Two are equal if they come from one loading of a file, and have the same outlines.
#[derive(Clone, Debug, PartialEq)]
pub struct FontFace {
    pub(crate) file: Blob<u8>,
    pub(crate) index: u32,
    pub(crate) coords: Vec<NormalizedCoord>,
    pub(crate) is_emboldened: bool,
    pub(crate) is_slanted: bool,
    pub(crate) alteration: Option<Alteration>,
    pub(crate) hints: Hints,
}

impl FontFace {
    /// The bytes of its TrueType or OpenType file.
    pub fn file(&self) -> &[u8] {
        self.file.as_ref()
    }

    /// Its number in that file, which may be a collection.
    pub fn index(&self) -> u32 {
        self.index
    }

    /// Whether its outlines differ from those that the file has by default: an axis is set, or they were
    /// thickened, slanted or transformed.
    pub fn is_altered(&self) -> bool {
        self.is_emboldened
            || self.is_slanted
            || self.alteration.is_some()
            || self.coords.iter().any(|&coord| coord != NormalizedCoord::ZERO)
    }

    /// The name of its family, if the file has one.
    pub fn family(&self) -> Option<String> {
        self.name(StringId::TYPOGRAPHIC_FAMILY_NAME).or_else(|| self.name(StringId::FAMILY_NAME))
    }

    /// Its PostScript name, if the file has one.
    pub fn postscript_name(&self) -> Option<String> {
        self.name(StringId::POSTSCRIPT_NAME)
    }

    /// 400 is regular, and 700 bold.
    pub fn weight(&self) -> u16 {
        let own = |font: FontRef<'_>| {
            self.on_weight_axis(&font).unwrap_or(font.attributes().weight.value())
        };
        if self.is_emboldened { 700 } else { self.tables().map_or(400.0, own).round() as u16 }
    }

    /// Whether it is italic or slanted.
    pub fn is_italic(&self) -> bool {
        self.is_slanted || self.tables().is_some_and(|it| it.attributes().style != Style::Normal)
    }

    /// How far a line reaches above its baseline.
    pub fn ascent(&self) -> f64 {
        self.metrics().map_or(0.0, |it| in_ems(it.ascent, &it))
    }

    /// How far a line reaches below its baseline.
    pub fn descent(&self) -> f64 {
        self.metrics().map_or(0.0, |it| in_ems(-it.descent, &it))
    }

    /// How far a glyph moves the pen, before any kerning.
    pub fn advance(&self, glyph: u32) -> f64 {
        let advance = |font: FontRef<'_>| {
            let location = LocationRef::new(&self.coords);
            font.glyph_metrics(Size::new(1024.0), location).advance_width(GlyphId::new(glyph))
        };
        f64::from(self.tables().and_then(advance).unwrap_or(0.0)) / 1024.0
    }

    /// The first character that the file maps to a glyph. This reads through all of that map.
    pub fn character(&self, glyph: u32) -> Option<char> {
        let map = self.tables()?.charmap();
        char::from_u32(map.mappings().find(|(_, id)| id.to_u32() == glyph)?.0)
    }

    pub(super) fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.file(), self.index).ok()
    }

    fn metrics(&self) -> Option<Metrics> {
        Some(self.tables()?.metrics(Size::unscaled(), LocationRef::new(&self.coords)))
    }

    fn name(&self, id: StringId) -> Option<String> {
        let name = self.tables()?.localized_strings(id).english_or_first()?.to_string();
        Some(name).filter(|name| !name.is_empty())
    }

    /// It takes the axis to be even on each side of its default.
    fn on_weight_axis(&self, font: &FontRef<'_>) -> Option<f32> {
        let axis = font.axes().get_by_tag(Tag::new(b"wght"))?;
        let coord = self.coords.get(axis.index())?.to_f32();
        let end = if coord < 0.0 { axis.min_value() } else { axis.max_value() };
        Some(axis.default_value() + coord.abs() * (end - axis.default_value()))
    }
}

fn in_ems(units: f32, metrics: &Metrics) -> f64 {
    f64::from(units) / f64::from(metrics.units_per_em.max(1))
}
