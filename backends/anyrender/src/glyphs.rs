//! From anyrender's glyph runs to runslice's.

use runslice::kurbo::{Affine, Diagonal2, Join, Vec2, expand_path};
use runslice::peniko::FontData;
use runslice::{Font, Glyph, GlyphRun, Path};

use crate::recent::Recent;

/// By the id of the file.
pub(crate) type Fonts = Recent<u64, Option<Font>>;

/// A face at one size and instance.
pub(crate) struct Face<'a> {
    font: Font,
    index: u32,
    size: f32,
    coords: &'a [i16],
}

impl<'a> Face<'a> {
    pub(crate) fn new(
        file: &FontData,
        size: f32,
        coords: &'a [i16],
        fonts: &mut Fonts,
    ) -> Option<Self> {
        let font = fonts.get(file.data.id(), || Font::new(file.data.clone()).ok())?;
        Some(Self { font, index: file.index, size, coords })
    }

    pub(crate) fn run(&self, glyphs: impl IntoIterator<Item = Glyph>) -> GlyphRun {
        GlyphRun::new(&self.font, self.size.into(), glyphs)
            .face_index(self.index)
            .normalized_coords(self.coords)
    }

    /// The outlines, each made bolder and then transformed about its origin, with y pointing up as in a font.
    pub(crate) fn altered(
        &self,
        glyphs: impl Iterator<Item = Glyph>,
        bolder: Vec2,
        transform: Affine,
    ) -> Path {
        const TOLERANCE: f64 = 0.01;
        let outline = |Glyph { id, x, y }| {
            let mut outline = self.run([Glyph { id, x: 0.0, y: 0.0 }]).to_path().to_bez_path();
            if bolder != Vec2::ZERO {
                outline = expand_path(
                    outline,
                    Diagonal2::new(bolder.x, bolder.y),
                    Join::Miter,
                    4.0,
                    TOLERANCE,
                );
            }
            let origin = Vec2::new(x.into(), y.into());
            (Affine::FLIP_Y * transform * Affine::FLIP_Y).then_translate(origin) * outline
        };
        glyphs.flat_map(outline).collect()
    }
}

/// With `hint`, an upright glyph's baseline goes to the nearest border between rows of pixels.
pub(crate) fn placed(
    anyrender::Glyph { id, x, y }: anyrender::Glyph,
    transform: Affine,
    hint: bool,
) -> Glyph {
    match transform.as_coeffs() {
        [_, 0.0, 0.0, scale, _, shift] if hint && scale != 0.0 => {
            Glyph { id, x, y: (((f64::from(y) * scale + shift).round() - shift) / scale) as f32 }
        }
        _ => Glyph { id, x, y },
    }
}
