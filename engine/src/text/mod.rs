//! Text for scenes of your own: shaped and wrapped by parley, and outlined by skrifa.

mod font;
mod glyphs;
mod memo;

use std::borrow::Cow;
use std::sync::PoisonError;

use kurbo::{Size, Vec2};
use parley::{
    Alignment, FontFamily, FontFamilyName, Layout, LineHeight, OverflowWrap, PositionedLayoutItem,
    StyleProperty,
};

pub use self::font::Font;
use self::font::LAYOUT_SIZE;
pub use self::glyphs::{Glyph, GlyphRun};
pub(crate) use self::memo::Memo;
use crate::Path;
use crate::path::Glyphs;

/// Where lines lie in a text's box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// At the side where its script starts.
    #[default]
    Start,
    /// In the middle.
    Center,
    /// At the side where its script ends.
    End,
    /// Spaced out to both sides.
    Justify,
}

/// A string in one font and size, for [`Shape::text`](crate::Shape::text).
///
/// Its box has its top left corner at the origin, and is as wide as the wrapping width or else as
/// the longest line. A character that the font lacks shows as the font's box for that.
///
/// ```
/// use runslice::{Align, Color, Font, Scene, Shape, Text};
///
/// # let font_file = epaint_default_fonts::UBUNTU_LIGHT;
/// let font = Font::new(font_file)?;
/// let text = Text::new("Wrapped and centred", &font, 16.0).wrap(90.0).align(Align::Center);
/// assert!(text.measure().height > 32.0);
///
/// let mut scene = Scene::new();
/// let label = scene.add(scene.root(), Shape::text(&text).fill(Color::WHITE))?;
/// scene.edit(label)?.set_text(&Text::new("Changed", &font, 16.0))?;
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    string: String,
    font: Font,
    size: f64,
    align: Align,
    wrap: Option<f64>,
    line_height: Option<f32>,
}

impl Text {
    /// `string` at `size` units to the em. A newline starts a new line.
    pub fn new(string: impl Into<String>, font: &Font, size: f64) -> Self {
        Self {
            string: string.into(),
            font: font.clone(),
            size,
            align: Align::Start,
            wrap: None,
            line_height: None,
        }
    }

    /// Sets the alignment.
    #[must_use]
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Breaks lines at `width`: between words, or inside one that is wider than that.
    #[must_use]
    pub fn wrap(self, width: f64) -> Self {
        Self { wrap: Some(width), ..self }
    }

    /// Sets the distance between lines, as a multiple of the size. Otherwise the font decides.
    #[must_use]
    pub fn line_height(self, multiple: f32) -> Self {
        Self { line_height: Some(multiple), ..self }
    }

    /// The size that the lines take up.
    pub fn measure(&self) -> Size {
        let layout = self.layout();
        Size::new(layout.width().into(), layout.height().into()) * (self.size / LAYOUT_SIZE)
    }

    /// The outlines of the glyphs, to fill by the non-zero rule.
    ///
    /// Where they are filled in one colour, upright, anti-aliased by area and at most 48 px to the em,
    /// each glyph is drawn at the nearest quarter of a pixel.
    pub fn to_path(&self) -> Path {
        let (layout, mut placed) = (self.layout(), Vec::with_capacity(self.string.len()));
        for item in layout.lines().flat_map(|line| line.items()) {
            let PositionedLayoutItem::GlyphRun(glyphs) = item else { continue };
            let run = glyphs.run();
            let coords = run.normalized_coords().iter().map(|coord| coord.to_bits()).collect();
            let origins = glyphs.positioned_glyphs().map(|glyph| {
                let origin = Vec2::new(glyph.x.into(), glyph.y.into()) * (self.size / LAYOUT_SIZE);
                (glyph.id, origin.to_point())
            });
            self.font.place(&(run.font().index, coords), origins, &mut placed);
        }
        Path::of_glyphs(Glyphs { size: self.size, placed })
    }

    fn layout(&self) -> Layout<()> {
        let (fonts, layouts) =
            &mut *self.font.0.contexts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut builder = layouts.ranged_builder(fonts, &self.string, 1.0, false);
        builder.push_default(FontFamily::Single(FontFamilyName::Named(Cow::Borrowed(
            &self.font.0.family,
        ))));
        builder.push_default(StyleProperty::FontSize(LAYOUT_SIZE as f32));
        builder.push_default(OverflowWrap::BreakWord);
        if let Some(multiple) = self.line_height.filter(|multiple| (0.0..1e6).contains(multiple)) {
            builder.push_default(LineHeight::FontSizeRelative(multiple));
        }
        let mut layout = builder.build(&self.string);
        layout.break_all_lines(
            self.wrap
                .map(|width| (width * LAYOUT_SIZE / self.size).max(0.0) as f32)
                .filter(|width| width.is_finite()),
        );
        let alignment = match self.align {
            Align::Start => Alignment::Start,
            Align::Center => Alignment::Center,
            Align::End => Alignment::End,
            Align::Justify => Alignment::Justify,
        };
        layout.align(alignment, parley::AlignmentOptions::default());
        layout
    }
}
