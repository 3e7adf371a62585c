//! Text that the caller has shaped.

use std::ops::Range;

use kurbo::{Affine, Point, Vec2};

use super::Font;
use super::run::{Run, RunGlyph};
use crate::fonts::Alteration;
use crate::{FontFace, Paint, Path, Shape};

/// A glyph, and the point of the baseline that it starts at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glyph {
    /// Its number in the font.
    pub id: u32,
    /// To the right.
    pub x: f32,
    /// Downward.
    pub y: f32,
}

/// Glyphs of one font and size, placed by a shaper of your own or by [`Text::glyph_runs`](super::Text::glyph_runs).
///
/// ```
/// use runslice::{Color, Font, Glyph, GlyphRun, Shape};
///
/// # let font_file = epaint_default_fonts::UBUNTU_LIGHT;
/// let glyphs = [Glyph { id: 43, x: 0.0, y: 16.0 }, Glyph { id: 76, x: 11.2, y: 16.0 }];
/// let run = GlyphRun::new(&Font::new(font_file)?, 16.0, glyphs);
/// let label = Shape::new(run.to_path()).fill(Color::BLACK);
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GlyphRun {
    font: Font,
    run: Run,
}

impl GlyphRun {
    /// `glyphs` of the font's regular face, at `size` units to the em.
    pub fn new(font: &Font, size: f64, glyphs: impl IntoIterator<Item = Glyph>) -> Self {
        let placed = |Glyph { id, x, y }| RunGlyph {
            id,
            origin: Point::new(x.into(), y.into()),
            bytes: 0..0,
        };
        let run = Run {
            face: font.0.face.clone(),
            size,
            glyphs: glyphs.into_iter().map(placed).collect(),
            words: Default::default(),
            span: None,
            lines: Vec::new(),
        };
        Self { font: font.clone(), run }
    }

    pub(super) fn of(font: &Font, run: Run) -> Self {
        Self { font: font.clone(), run }
    }

    /// Its glyphs, blank ones too.
    pub fn glyphs(&self) -> impl ExactSizeIterator<Item = Glyph> {
        self.run.glyphs.iter().map(|it| Glyph {
            id: it.id,
            x: it.origin.x as f32,
            y: it.origin.y as f32,
        })
    }

    /// For each glyph, the bytes of its text that it shows, as that is cut short by any ellipsis. They are empty for glyphs
    /// that you placed.
    pub fn clusters(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.run.glyphs.iter().map(|it| it.bytes.start as usize..it.bytes.end as usize)
    }

    /// The face that numbers its glyphs.
    pub fn face(&self) -> FontFace {
        self.run.face.describe()
    }

    /// The units to the em.
    pub fn size(&self) -> f64 {
        self.run.size
    }

    /// Picks another face of the font's file, which is a collection.
    #[must_use]
    pub fn face_index(mut self, index: u32) -> Self {
        self.run.face.variant.index = index;
        self
    }

    /// Picks an instance of a variable font, as shapers give it: a number for each axis, where 16384 is 1.
    #[must_use]
    pub fn normalized_coords(mut self, coords: &[i16]) -> Self {
        self.run.face.variant.coords = coords.into();
        self
    }

    /// Moves the sides of each glyph outward by `embolden`, and then transforms it about its origin, as
    /// for a synthetic bold or italic. Both are in the run's units, with y down. Colour glyphs stay as they are.
    #[must_use]
    pub fn alter_glyphs(mut self, embolden: Vec2, transform: Affine) -> Self {
        let size = self.run.size;
        let in_ems = transform.with_translation(transform.translation() / size);
        let is_altered = embolden != Vec2::ZERO || transform != Affine::IDENTITY;
        self.run.face.variant.alteration =
            is_altered.then(|| Alteration::new(embolden / size, in_ems));
        self
    }

    /// Keeps it from being hinted, whatever the view's [`Hinting`](crate::Hinting).
    #[must_use]
    pub fn unhinted(mut self) -> Self {
        self.run.face.variant.is_unhinted = true;
        self
    }

    /// As [`Text::to_path`](super::Text::to_path).
    pub fn to_path(&self) -> Path {
        self.font.0.drawings.path(std::slice::from_ref(&self.run))
    }

    /// As [`Text::to_shapes`](super::Text::to_shapes).
    pub fn to_shapes(&self, paint: impl Into<Paint>) -> Vec<Shape> {
        let mut shapes = Vec::new();
        self.font.0.drawings.shapes(&self.run, &paint.into(), &mut shapes);
        shapes
    }
}
