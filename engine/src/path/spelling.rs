//! Which glyphs and characters a path of text stands for.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};

use super::Path;
use crate::fonts::FontFace;

/// What a path with its own verbs and points was made from.
#[derive(Debug)]
pub(super) enum Source {
    Glyph { face: Arc<FontFace>, id: u32 },
    Turned { words: Arc<str>, glyphs: Vec<TurnedGlyph> },
}

// A font's file never changes.
impl UnwindSafe for Source {}
impl RefUnwindSafe for Source {}

/// A glyph under any transform.
#[derive(Debug)]
pub(crate) struct TurnedGlyph {
    pub(crate) outline: Path,
    /// From its ems.
    pub(crate) transform: Affine,
    /// Those of its cluster.
    pub(crate) bytes: Range<u32>,
}

/// The glyphs that a path of text is made of, and what they say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathText<'a> {
    /// From the first character that has a glyph in the path to the last. That of a
    /// [`GlyphRun`](crate::GlyphRun) is empty.
    pub words: &'a str,
    /// Line by line, and in each from left to right. A space has none.
    pub glyphs: Vec<PlacedGlyph<'a>>,
}

/// One glyph of a [`PathText`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlacedGlyph<'a> {
    /// The face that has it.
    pub face: &'a FontFace,
    /// Its number there.
    pub id: u32,
    /// One unit to the em, with y down and the origin on the baseline. All its copies share it.
    pub outline: &'a Path,
    /// From there to the path's coordinates.
    pub transform: Affine,
    /// The bytes of the words that its cluster stands for. A cluster's glyphs follow each other.
    pub bytes: Range<usize>,
}

impl Path {
    /// The glyphs and the words, if this is the path of a [`Text`](crate::Text), of a
    /// [`GlyphRun`](crate::GlyphRun) or of a part of an imported text.
    pub fn text(&self) -> Option<PathText<'_>> {
        let (words, mut glyphs): (_, Vec<_>) = match (self.glyphs(), self.0.source.as_deref()) {
            (Some(upright), _) => {
                let scale = Affine::scale(upright.size);
                let glyphs = upright.placed.iter().filter_map(|it| {
                    it.outline.as_glyph(scale.then_translate(it.origin.to_vec2()), &it.bytes)
                });
                (&*upright.words, glyphs.collect())
            }
            (None, Some(Source::Turned { words, glyphs })) => {
                let glyphs =
                    glyphs.iter().filter_map(|it| it.outline.as_glyph(it.transform, &it.bytes));
                (&**words, glyphs.collect())
            }
            _ => return None,
        };
        let start = glyphs.iter().map(|glyph| glyph.bytes.start).min()?;
        let end = glyphs.iter().map(|glyph| glyph.bytes.end).max()?;
        for PlacedGlyph { bytes, .. } in &mut glyphs {
            *bytes = bytes.start - start..bytes.end - start;
        }
        Some(PathText { words: words.get(start..end)?, glyphs })
    }

    /// The outline of a glyph, which remembers that.
    pub(crate) fn of_glyph(outline: BezPath, face: Arc<FontFace>, id: u32) -> Self {
        Self::from(outline).with_source(Source::Glyph { face, id })
    }

    /// The outlines of all the glyphs, as a path that remembers them.
    pub(crate) fn of_turned_glyphs(words: Arc<str>, glyphs: Vec<TurnedGlyph>) -> Self {
        let elements = glyphs
            .iter()
            .flat_map(|glyph| glyph.outline.elements().map(|element| glyph.transform * element));
        elements.collect::<Self>().with_source(Source::Turned { words, glyphs })
    }

    /// The outline of each glyph, and the transform from its ems to the path's coordinates.
    #[inline]
    pub(crate) fn placed_glyphs(&self) -> impl Iterator<Item = (&Path, Affine)> {
        let upright = self.glyphs().into_iter().flat_map(|text| {
            let scale = Affine::scale(text.size);
            text.placed
                .iter()
                .map(move |it| (&it.outline, scale.with_translation(it.origin.to_vec2())))
        });
        let turned = match self.0.source.as_deref() {
            Some(Source::Turned { glyphs, .. }) => &glyphs[..],
            _ => &[],
        };
        upright.chain(turned.iter().map(|it| (&it.outline, it.transform)))
    }

    /// The face and the number of the glyph whose outline this is.
    pub(crate) fn glyph(&self) -> Option<(&FontFace, u32)> {
        match self.0.source.as_deref()? {
            Source::Glyph { face, id } => Some((face, *id)),
            Source::Turned { .. } => None,
        }
    }

    /// The words of its turned glyphs.
    #[inline]
    pub(super) fn turned_words(&self) -> Option<&str> {
        match self.0.source.as_deref()? {
            Source::Turned { words, .. } => Some(words),
            Source::Glyph { .. } => None,
        }
    }

    fn with_source(mut self, source: Source) -> Self {
        if let Some(data) = Arc::get_mut(&mut self.0) {
            data.source = Some(source.into());
        }
        self
    }

    fn as_glyph(&self, transform: Affine, bytes: &Range<u32>) -> Option<PlacedGlyph<'_>> {
        let (face, id) = self.glyph()?;
        let bytes = bytes.start as usize..bytes.end as usize;
        Some(PlacedGlyph { face, id, outline: self, transform, bytes })
    }
}

impl PathText<'_> {
    /// The box around the cells of its glyphs, each as wide as its advance and as high as its face's lines.
    pub fn bounds(&self) -> Rect {
        let runs = self.glyphs.chunk_by(|a, b| std::ptr::eq(a.face, b.face));
        let cells = runs.flat_map(|run| {
            let face = run[0].face;
            let (top, bottom) = (-face.ascent(), face.descent());
            run.iter().map(move |glyph| {
                glyph.transform.transform_rect_bbox(Rect::new(
                    0.0,
                    top,
                    face.advance(glyph.id),
                    bottom,
                ))
            })
        });
        cells.reduce(|a, b| a.union(b)).unwrap_or_default()
    }
}
