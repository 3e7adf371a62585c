//! Upright glyphs on the canvas, and how hinting fits them to its pixels.

use std::ops::RangeInclusive;

use kurbo::{Affine, BezPath, Point, Vec2};

use crate::{Hinting, Path};

/// The pixels to the em at which hinting helps.
const HINTED_SIZES: RangeInclusive<f64> = 5.0..=256.0;
/// How many pixels hinting may add to a glyph's box. With the half pixel that its origin moves, that is within any
/// extent's allowance for rounding.
const MOST_GROWTH: f64 = 1.45;

/// A glyph that is only scaled and moved, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct PixelGlyph<'a> {
    pub(crate) outline: &'a Path,
    pub(crate) scale: Vec2,
    pub(crate) origin: Point,
}

/// The outline that a glyph is drawn with, in ems.
pub(crate) struct Fitted {
    pub(crate) outline: Path,
    /// The pixels to add to its origin's x, so that its middle is where the layout has it.
    pub(crate) shift: f64,
}

impl<'a> PixelGlyph<'a> {
    /// Each glyph of a path, or None for one that is not upright.
    #[inline]
    pub(crate) fn all(path: &'a Path, to_pixels: Affine) -> impl Iterator<Item = Option<Self>> {
        path.placed_glyphs().map(move |(outline, transform)| {
            let [a, b, c, d, x, y] = (to_pixels * transform).as_coeffs();
            let glyph = Self { outline, scale: Vec2::new(a, d), origin: Point::new(x, y) };
            (b == 0.0 && c == 0.0).then_some(glyph)
        })
    }

    /// The pixels to the em, on the longer axis.
    #[inline]
    pub(crate) fn em(&self) -> f64 {
        self.scale.x.abs().max(self.scale.y.abs())
    }

    pub(crate) fn fitted(&self, hinting: Hinting) -> Fitted {
        self.hinted(hinting).unwrap_or_else(|| Fitted { outline: self.outline.clone(), shift: 0.0 })
    }

    fn hinted(&self, hinting: Hinting) -> Option<Fitted> {
        let size = self.scale.y.abs();
        if hinting == Hinting::None || !HINTED_SIZES.contains(&size) {
            return None;
        }
        let (face, id) = self.outline.glyph()?;
        let outline = Path::from(face.hinted_outline(id, size as f32, hinting)?);
        let plain = self.outline.hull();
        let shift = match hinting {
            Hinting::Full => plain.center().x - outline.hull().center().x,
            _ => 0.0,
        };
        let allowed = plain.inflate(MOST_GROWTH / self.scale.x.abs(), MOST_GROWTH / size);
        let stays_near = allowed.contains_rect(outline.hull() + Vec2::new(shift, 0.0));
        stays_near.then_some(Fitted { outline, shift: shift * self.scale.x })
    }
}

impl Hinting {
    /// The mode for a path: none unless it is text that may be hinted, and whose first glyph is upright and can be read.
    #[inline]
    pub(crate) fn of(self, path: &Path, to_pixels: Affine) -> Self {
        let takes_hints = |glyph: PixelGlyph<'_>| {
            HINTED_SIZES.contains(&glyph.scale.y.abs())
                && glyph.outline.glyph().is_some_and(|(face, _)| !face.hints.is_off)
        };
        let first = PixelGlyph::all(path, to_pixels).next().flatten();
        if first.is_some_and(takes_hints) { self } else { Self::None }
    }

    /// Where a glyph starts, with its [shift](Fitted::shift).
    #[inline]
    pub(crate) fn snap(self, Point { x, y }: Point, shift: f64) -> Point {
        let whole = |at: f64| f64::from(nearest(at));
        match self {
            Self::None => Point::new(x, y),
            Self::Light => Point::new(x, whole(y)),
            Self::Full => Point::new(whole(x + shift), whole(y)),
        }
    }
}

/// The rounding of every glyph's place. Halves go the same way on both sides of zero.
#[inline]
pub(crate) fn nearest(at: f64) -> i32 {
    // `floor` would be a call on x86-64.
    let truncated = (at + 0.5) as i32;
    truncated.saturating_sub((f64::from(truncated) > at + 0.5).into())
}

/// A text's outlines as they are hinted under a transform, in its own coordinates. None unless all are upright.
pub(crate) fn hinted_text(path: &Path, to_pixels: Affine, hinting: Hinting) -> Option<Path> {
    let from_pixels = Some(to_pixels.inverse()).filter(Affine::is_finite)?;
    let mut all = BezPath::new();
    for glyph in PixelGlyph::all(path, to_pixels) {
        let glyph = glyph?;
        let Fitted { outline, shift } = glyph.fitted(hinting);
        let Point { x, y } = hinting.snap(glyph.origin, shift);
        let transform = from_pixels * Affine::new([glyph.scale.x, 0.0, 0.0, glyph.scale.y, x, y]);
        all.extend(outline.elements().map(|element| transform * element));
    }
    all.is_finite().then(|| all.into())
}
