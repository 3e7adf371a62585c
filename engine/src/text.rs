//! Text for scenes of your own: shaped and wrapped by parley, and outlined by skrifa.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{PathEl, Point, Size, Vec2};
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfo, SourceCache};
use parley::{
    Alignment, FontContext, FontFamily, FontFamilyName, Layout, LayoutContext, LineHeight,
    OverflowWrap, PositionedLayoutItem, StyleProperty,
};
use skrifa::instance::{LocationRef, NormalizedCoord};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::path::Glyphs;
use crate::{Error, Path};

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
const LAYOUT_SIZE: f64 = 1024.0;

/// A TrueType or OpenType font. Cloning shares it.
#[derive(Clone)]
pub struct Font(Arc<Shaper>);

struct Shaper {
    family: String,
    contexts: Mutex<(FontContext, LayoutContext<()>)>,
    /// By the index of the font in its file and that of the glyph, one unit to the em.
    outlines: Mutex<HashMap<(u32, u32), Path>>,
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
        let contexts = Mutex::new((fonts, LayoutContext::new()));
        Ok(Self(Arc::new(Shaper { family, contexts, outlines: Mutex::default() })))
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
    ///
    /// Where they are filled in one colour, upright, anti-aliased by area and at most 48 px to the em,
    /// each glyph is drawn at the nearest quarter of a pixel.
    pub fn to_path(&self) -> Path {
        let (layout, mut placed) = (self.layout(), Vec::with_capacity(self.string.len()));
        let mut outlines = self.font.0.outlines.lock().unwrap_or_else(PoisonError::into_inner);
        for item in layout.lines().flat_map(|line| line.items()) {
            let PositionedLayoutItem::GlyphRun(glyphs) = item else { continue };
            let run = glyphs.run();
            for glyph in glyphs.positioned_glyphs() {
                let known = outlines.entry((run.font().index, glyph.id));
                let outline = known.or_insert_with(|| outline(run, glyph.id).unwrap_or_default());
                let origin = Vec2::new(glyph.x.into(), glyph.y.into()) * (self.size / LAYOUT_SIZE);
                if outline.point_count() > 0 {
                    placed.push((outline.clone(), origin.to_point()));
                }
            }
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

/// A glyph's outline, unless it has none, as a bitmap does.
fn outline(run: &parley::Run<'_, ()>, glyph: u32) -> Option<Path> {
    let font = FontRef::from_index(run.font().data.as_ref(), run.font().index).ok()?;
    let coords = run.normalized_coords().iter();
    let location: Vec<_> =
        coords.map(|coord| NormalizedCoord::from_bits(coord.to_bits())).collect();
    let settings = (skrifa::instance::Size::new(LAYOUT_SIZE as f32), LocationRef::new(&location));
    let mut pen = Pen { elements: Vec::new() };
    font.outline_glyphs().get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
    Some(pen.elements.into_iter().collect())
}

/// Collects a glyph's outline, whose y points up.
struct Pen {
    elements: Vec<PathEl>,
}

fn place(x: f32, y: f32) -> Point {
    Point::new(f64::from(x) / LAYOUT_SIZE, -f64::from(y) / LAYOUT_SIZE)
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.elements.push(PathEl::MoveTo(place(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.elements.push(PathEl::LineTo(place(x, y)));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.elements.push(PathEl::QuadTo(place(cx, cy), place(x, y)));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.elements.push(PathEl::CurveTo(place(ax, ay), place(bx, by), place(x, y)));
    }

    fn close(&mut self) {
        self.elements.push(PathEl::ClosePath);
    }
}
