//! Text for scenes of your own: shaped and wrapped by parley, and outlined by skrifa.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{PathEl, Point, Size};
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfo, SourceCache};
use parley::{
    Alignment, FontContext, FontFamily, FontFamilyName, Layout, LayoutContext, LineHeight,
    OverflowWrap, PositionedLayoutItem, StyleProperty,
};
use skrifa::instance::{LocationRef, NormalizedCoord};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::{Error, Path};

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
const LAYOUT_SIZE: f64 = 1024.0;

/// A TrueType or OpenType font. Cloning shares it.
#[derive(Clone)]
pub struct Font(Arc<Shaper>);

struct Shaper {
    family: String,
    contexts: Mutex<(FontContext, LayoutContext<()>)>,
}

impl Font {
    /// The font in the bytes of a font file; of a collection, the first family.
    pub fn new(file: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let mut collection =
            Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let families = collection.register_fonts(Blob::new(Arc::new(file)), None);
        // They come in the order of a hash table.
        let first =
            families.iter().min_by_key(|(_, fonts)| fonts.iter().map(FontInfo::index).min());
        let family = first.and_then(|(id, _)| collection.family_name(*id));
        let family = family
            .ok_or_else(|| Error::malformed("this is not a TrueType or OpenType font"))?
            .to_owned();
        let fonts = FontContext { collection, source_cache: SourceCache::default() };
        Ok(Self(Arc::new(Shaper { family, contexts: Mutex::new((fonts, LayoutContext::new())) })))
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Font({:?})", self.0.family)
    }
}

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
    pub fn to_path(&self) -> Path {
        let mut pen =
            Pen { elements: Vec::new(), origin: Point::ZERO, scale: self.size / LAYOUT_SIZE };
        for item in self.layout().lines().flat_map(|line| line.items()) {
            let PositionedLayoutItem::GlyphRun(glyphs) = item else { continue };
            let (run, file) = (glyphs.run(), glyphs.run().font());
            let Ok(font) = FontRef::from_index(file.data.as_ref(), file.index) else { continue };
            let outlines = font.outline_glyphs();
            let location: Vec<_> = run
                .normalized_coords()
                .iter()
                .map(|coord| NormalizedCoord::from_bits(coord.to_bits()))
                .collect();
            for glyph in glyphs.positioned_glyphs() {
                pen.origin = Point::new(glyph.x.into(), glyph.y.into());
                let settings =
                    (skrifa::instance::Size::new(run.font_size()), LocationRef::new(&location));
                // A glyph with no outline, such as a bitmap, is left out.
                outlines
                    .get(GlyphId::new(glyph.id))
                    .map(|outline| outline.draw(settings, &mut pen));
            }
        }
        pen.elements.into_iter().collect()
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

/// Collects glyph outlines, whose y points up.
struct Pen {
    elements: Vec<PathEl>,
    origin: Point,
    scale: f64,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> Point {
        Point::new(
            (self.origin.x + f64::from(x)) * self.scale,
            (self.origin.y - f64::from(y)) * self.scale,
        )
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.elements.push(PathEl::MoveTo(self.place(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.elements.push(PathEl::LineTo(self.place(x, y)));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.elements.push(PathEl::QuadTo(self.place(cx, cy), self.place(x, y)));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.elements.push(PathEl::CurveTo(
            self.place(ax, ay),
            self.place(bx, by),
            self.place(x, y),
        ));
    }

    fn close(&mut self) {
        self.elements.push(PathEl::ClosePath);
    }
}
