//! The outlines of a face's glyphs: one unit to the em, with y down.

use kurbo::{Affine, BezPath, Diagonal2, Join, PathEl, Point, Vec2, expand_path};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{GlyphId, MetadataProvider};

use super::FontFace;

/// Unhinted outlines are read at this size and scaled.
const READING_SIZE: f32 = 1024.0;

/// What a caller does to each outline, in ems. Its numbers are kept as bits, so that it can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alteration {
    growth: [u64; 2],
    transform: [u64; 6],
}

impl Alteration {
    /// The sides move out by `growth`, and then `transform` applies.
    pub(crate) fn new(growth: Vec2, transform: Affine) -> Self {
        Self {
            growth: [growth.x, growth.y].map(f64::to_bits),
            transform: transform.as_coeffs().map(f64::to_bits),
        }
    }

    /// None if a number is not finite.
    fn apply(self, outline: BezPath) -> Option<BezPath> {
        let growth = Vec2::from(<(f64, f64)>::from(self.growth.map(f64::from_bits)));
        let transform = Affine::new(self.transform.map(f64::from_bits));
        (growth.is_finite() && transform.is_finite()).then(|| transform * grown(outline, growth))
    }
}

fn grown(outline: BezPath, growth: Vec2) -> BezPath {
    const TOLERANCE: f64 = 1e-3;
    if growth == Vec2::ZERO {
        return outline;
    }
    expand_path(outline, Diagonal2::new(growth.x, growth.y), Join::Miter, 4.0, TOLERANCE)
}

impl FontFace {
    /// As the font has it. A bitmap has none.
    pub(crate) fn own_outline(&self, glyph: u32) -> Option<BezPath> {
        let settings = (Size::new(READING_SIZE), LocationRef::new(&self.coords));
        self.read(glyph, settings.into(), READING_SIZE)
    }

    /// The same, made bold or italic if the family lacks that, and altered.
    pub(crate) fn outline(&self, glyph: u32) -> Option<BezPath> {
        self.altered(self.own_outline(glyph)?)
    }

    /// `size` is that of the settings.
    pub(super) fn read(
        &self,
        glyph: u32,
        settings: DrawSettings<'_>,
        size: f32,
    ) -> Option<BezPath> {
        let mut pen = Pen { elements: Vec::new(), size: size.into() };
        self.tables()?.outline_glyphs().get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
        Some(BezPath::from_vec(pen.elements))
    }

    pub(super) fn altered(&self, mut outline: BezPath) -> Option<BezPath> {
        const BOLDER: f64 = 1.0 / 64.0;
        if self.is_emboldened {
            outline = grown(outline, Vec2::new(BOLDER, BOLDER));
        }
        if self.is_slanted {
            outline.apply_affine(Affine::skew(-0.25, 0.0));
        }
        match self.alteration {
            Some(alteration) => alteration.apply(outline),
            None => Some(outline),
        }
    }
}

/// Collects a glyph's outline, whose y points up.
struct Pen {
    elements: Vec<PathEl>,
    /// The units to the em.
    size: f64,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> Point {
        Point::new(f64::from(x) / self.size, -f64::from(y) / self.size)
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
