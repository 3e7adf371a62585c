//! Text as positioned glyphs, for a peer with a text API. parley shapes it, as it does ours.

use std::sync::Arc;

use anyhow::{Context, Result};
use parley::fontique::{Blob, Collection, CollectionOptions, SourceCache};
use parley::{
    FontContext, FontFamily, FontFamilyName, Layout, LayoutContext, PositionedLayoutItem,
    StyleProperty,
};
use vello_cpu::Glyph;
use vello_cpu::peniko::FontData;

/// One line, with the top left corner of its box at the origin.
#[derive(Clone)]
pub(crate) struct GlyphRun {
    pub(super) font: FontData,
    pub(super) size: f32,
    pub(super) glyphs: Vec<Glyph>,
}

impl GlyphRun {
    /// The same run for runslice. `font` must be of the file that it was shaped in.
    pub(crate) fn in_font(&self, font: &runslice::Font) -> runslice::GlyphRun {
        let glyphs = self.glyphs.iter().map(|&Glyph { id, x, y }| runslice::Glyph { id, x, y });
        runslice::GlyphRun::new(font, self.size.into(), glyphs)
    }
}

pub(crate) struct Shaper {
    family: String,
    fonts: FontContext,
    layouts: LayoutContext<()>,
}

impl Shaper {
    pub(crate) fn new(font_file: &'static [u8]) -> Result<Self> {
        let mut collection =
            Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let families = collection.register_fonts(Blob::new(Arc::new(font_file)), None);
        let family = families.first().and_then(|(id, _)| collection.family_name(*id));
        Ok(Self {
            family: family.context("the file has no font")?.to_owned(),
            fonts: FontContext { collection, source_cache: SourceCache::default() },
            layouts: LayoutContext::new(),
        })
    }

    /// `line` must be in one script.
    pub(crate) fn shape(&mut self, line: &str, size: f32) -> Result<GlyphRun> {
        let mut builder = self.layouts.ranged_builder(&mut self.fonts, line, 1.0, false);
        builder
            .push_default(FontFamily::Single(FontFamilyName::Named(self.family.as_str().into())));
        builder.push_default(StyleProperty::FontSize(size));
        let mut layout: Layout<()> = builder.build(line);
        layout.break_all_lines(None);
        let (mut font, mut glyphs) = (None, Vec::new());
        for item in layout.lines().flat_map(|line| line.items()) {
            let PositionedLayoutItem::GlyphRun(run) = item else { continue };
            font = Some(run.run().font().clone());
            glyphs.extend(run.positioned_glyphs().map(|glyph| Glyph {
                id: glyph.id,
                x: glyph.x,
                y: glyph.y,
            }));
        }
        Ok(GlyphRun { font: font.context("the line is empty")?, size, glyphs })
    }
}
