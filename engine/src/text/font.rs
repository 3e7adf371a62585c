//! Fonts, and the outlines of their glyphs.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use kurbo::{PathEl, Point};
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfo, SourceCache};
use parley::{FontContext, LayoutContext};
use skrifa::instance::{LocationRef, NormalizedCoord};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::{Error, Path};

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
pub(super) const LAYOUT_SIZE: f64 = 1024.0;

/// A TrueType or OpenType font. Cloning shares it.
#[derive(Clone)]
pub struct Font(pub(super) Arc<Shaper>);

pub(super) struct Shaper {
    pub(super) family: String,
    pub(super) contexts: Mutex<(FontContext, LayoutContext<()>)>,
    /// By the index of the font in its file and that of the glyph, one unit to the em.
    pub(super) outlines: Mutex<HashMap<(u32, u32), Path>>,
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

/// A glyph's outline, unless it has none, as a bitmap does.
pub(super) fn outline(run: &parley::Run<'_, ()>, glyph: u32) -> Option<Path> {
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
