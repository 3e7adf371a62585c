//! Text that the caller has shaped.

use kurbo::Point;

use super::Font;
use crate::Path;
use crate::path::Glyphs;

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

/// Glyphs of one font and size, placed by a shaper of your own. They are drawn by their outlines, in one paint.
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
    size: f64,
    coords: Vec<i16>,
    glyphs: Vec<Glyph>,
}

impl GlyphRun {
    /// `glyphs` of the font's first face, at `size` units to the em.
    pub fn new(font: &Font, size: f64, glyphs: impl IntoIterator<Item = Glyph>) -> Self {
        Self { font: font.clone(), size, coords: Vec::new(), glyphs: glyphs.into_iter().collect() }
    }

    /// Picks an instance of a variable font, as shapers give it: a number for each axis, where 16384 is 1.
    #[must_use]
    pub fn normalized_coords(self, coords: &[i16]) -> Self {
        Self { coords: coords.into(), ..self }
    }

    /// The outlines, which are drawn as those of [`Text::to_path`](super::Text::to_path) are.
    pub fn to_path(&self) -> Path {
        let mut placed = Vec::with_capacity(self.glyphs.len());
        let origins = self.glyphs.iter().map(|it| (it.id, Point::new(it.x.into(), it.y.into())));
        self.font.place(&(self.font.0.index, self.coords.clone()), origins, &mut placed);
        Path::of_glyphs(Glyphs { size: self.size, placed })
    }
}
