//! Fonts, and the outlines of their glyphs.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{PathEl, Point};
use parley::fontique::{Blob, Collection, CollectionOptions, SourceCache};
use parley::{FontContext, LayoutContext};
use skrifa::instance::{LocationRef, NormalizedCoord};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::{Error, Path};

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
pub(super) const LAYOUT_SIZE: f64 = 1024.0;

/// An animated axis makes a new instance for every frame, so only this many keep their outlines.
const MOST_INSTANCES: usize = 64;

/// A face's index in its file, and its normalized coordinates.
pub(super) type Instance = (u32, Vec<i16>);

/// A TrueType or OpenType font. Cloning shares it.
#[derive(Clone)]
pub struct Font(pub(super) Arc<Shaper>);

pub(super) struct Shaper {
    pub(super) family: String,
    pub(super) contexts: Mutex<(FontContext, LayoutContext<()>)>,
    file: Blob<u8>,
    /// That of its first face in the file.
    pub(super) index: u32,
    outlines: Mutex<HashMap<Instance, HashMap<u32, Path>>>,
}

impl Font {
    /// The font in the bytes of a font file; of a collection, the first family.
    pub fn new(file: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let mut collection =
            Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let file = Blob::new(Arc::new(file));
        let families = collection.register_fonts(file.clone(), None);
        // They come in the order of a hash table.
        let faces =
            families.iter().flat_map(|(id, fonts)| fonts.iter().map(|it| (it.index(), *id)));
        let first = faces.min_by_key(|&(index, _)| index);
        let (index, family) = first
            .and_then(|(index, id)| Some((index, collection.family_name(id)?.to_owned())))
            .ok_or_else(|| Error::malformed("this is not a TrueType or OpenType font"))?;
        let fonts = FontContext { collection, source_cache: SourceCache::default() };
        let contexts = Mutex::new((fonts, LayoutContext::new()));
        Ok(Self(Arc::new(Shaper { family, contexts, file, index, outlines: Mutex::default() })))
    }

    /// Adds the outline of each glyph that has one to `placed`, with its origin.
    pub(super) fn place(
        &self,
        instance: &Instance,
        glyphs: impl Iterator<Item = (u32, Point)>,
        placed: &mut Vec<(Path, Point)>,
    ) {
        let mut instances = self.0.outlines.lock().unwrap_or_else(PoisonError::into_inner);
        if instances.len() >= MOST_INSTANCES && !instances.contains_key(instance) {
            instances.clear();
        }
        let known = instances.entry(instance.clone()).or_default();
        for (id, origin) in glyphs {
            let outline =
                known.entry(id).or_insert_with(|| self.outline(instance, id).unwrap_or_default());
            if outline.point_count() > 0 {
                placed.push((outline.clone(), origin));
            }
        }
    }

    /// One unit to the em. A bitmap has none.
    fn outline(&self, (index, coords): &Instance, glyph: u32) -> Option<Path> {
        let font = FontRef::from_index(self.0.file.as_ref(), *index).ok()?;
        let location: Vec<_> = coords.iter().copied().map(NormalizedCoord::from_bits).collect();
        let settings =
            (skrifa::instance::Size::new(LAYOUT_SIZE as f32), LocationRef::new(&location));
        let mut pen = Pen { elements: Vec::new() };
        font.outline_glyphs().get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
        Some(pen.elements.into_iter().collect())
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Font({:?})", self.0.family)
    }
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
