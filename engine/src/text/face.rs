//! One face at one instance, and the outlines of its glyphs.

use kurbo::{Affine, BezPath, Diagonal2, Join, PathEl, Point, Vec2, expand_path};
use parley::fontique::Blob;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::fonts::FontFace;

/// Text is laid out at this size and scaled, so that any size is as precise as any other.
pub(super) const LAYOUT_SIZE: f64 = 1024.0;

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub(crate) file: Blob<u8>,
    pub(crate) variant: Variant,
}

/// All that picks outlines from a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) index: u32,
    /// Normalized, one for each axis.
    pub(crate) coords: Vec<i16>,
    pub(crate) is_emboldened: bool,
    pub(crate) is_slanted: bool,
    pub(crate) alteration: Option<Alteration>,
}

/// What a caller does to each outline, in ems. Its numbers are kept as bits, so that it can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alteration {
    growth: [u64; 2],
    transform: [u64; 6],
}

impl Alteration {
    /// The sides move out by `growth`, and then `transform` applies.
    pub(super) fn new(growth: Vec2, transform: Affine) -> Self {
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

impl Face {
    pub(super) fn of(run: &parley::Run<'_, impl parley::Brush>) -> Self {
        let variant = Variant {
            index: run.font().index,
            coords: run.normalized_coords().iter().map(|coord| coord.to_bits()).collect(),
            is_emboldened: run.synthesis().embolden() && run.font_attrs().weight.value() >= 600.0,
            is_slanted: run.synthesis().skew().is_some(),
            alteration: None,
        };
        Self { file: run.font().data.clone(), variant }
    }

    pub(super) fn describe(&self) -> FontFace {
        let bits =
            |Alteration { growth: [x, y], transform: [a, b, c, d, e, f] }| [x, y, a, b, c, d, e, f];
        FontFace {
            file: self.file.clone(),
            index: self.variant.index,
            coords: self.location(),
            is_emboldened: self.variant.is_emboldened,
            is_slanted: self.variant.is_slanted,
            alteration: self.variant.alteration.map(bits),
        }
    }

    pub(super) fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.file.as_ref(), self.variant.index).ok()
    }

    pub(super) fn location(&self) -> Vec<NormalizedCoord> {
        self.variant.coords.iter().copied().map(NormalizedCoord::from_bits).collect()
    }

    /// One unit to the em, with y down, as the font has it. A bitmap has none.
    pub(super) fn own_outline(&self, glyph: u32) -> Option<BezPath> {
        let (location, mut pen) = (self.location(), Pen { elements: Vec::new() });
        let settings = (Size::new(LAYOUT_SIZE as f32), LocationRef::new(&location));
        self.tables()?.outline_glyphs().get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
        Some(BezPath::from_vec(pen.elements))
    }

    /// The same, made bold or italic if the family lacks that, and altered.
    pub(super) fn outline(&self, glyph: u32) -> Option<BezPath> {
        const BOLDER: f64 = 1.0 / 64.0;
        let mut outline = self.own_outline(glyph)?;
        if self.variant.is_emboldened {
            outline = grown(outline, Vec2::new(BOLDER, BOLDER));
        }
        if self.variant.is_slanted {
            outline.apply_affine(Affine::skew(-0.25, 0.0));
        }
        match self.variant.alteration {
            Some(alteration) => alteration.apply(outline),
            None => Some(outline),
        }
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
