//! What text gets that other shapes do not: glyph masks and hinting.

use kurbo::Affine;
use runslice_software::FillRule;
use runslice_software::raster::CoverageMask;

use super::Recorder;
use super::shapes::PlacedShape;
use crate::geometry::{Lift, hinted_text};
use crate::render::kept::masks::GlyphStyle;
use crate::render::plan::Side;
use crate::scene::Figure;
use crate::{Antialias, Hinting};

/// How a shape of text is drawn.
#[derive(Clone, Copy)]
pub(super) struct Lettering(GlyphStyle);

impl Lettering {
    pub(super) fn lift(self) -> Lift {
        self.0.lift
    }

    /// The figure to trace in place of one that has no mask.
    #[inline(never)]
    pub(super) fn hinted(self, figure: &Figure, transform: Affine) -> Option<Box<Figure>> {
        let GlyphStyle { hinting, samples, .. } = self.0;
        let hinting = Some(hinting).filter(|&it| it != Hinting::None)?;
        let path =
            hinted_text(&figure.path, transform.then_scale(1.0 / f64::from(samples)), hinting)?;
        Some(Figure { path, ..figure.clone() }.into())
    }
}

impl Recorder<'_> {
    /// None for a shape that is drawn as any other is.
    #[inline(always)]
    pub(super) fn lettering(&self, shape: &PlacedShape<'_>) -> Option<Lettering> {
        if shape.figure.path.has_glyphs() { self.glyph_style(shape).map(Lettering) } else { None }
    }

    #[inline(never)]
    fn glyph_style(&self, shape: &PlacedShape<'_>) -> Option<GlyphStyle> {
        let canvas = self.request.canvas;
        let path = &shape.figure.path;
        let samples = canvas.samples() as u8;
        let antialias = canvas.antialias_for(shape.figure.is_aliased);
        let to_pixels = shape.placement.transform.then_scale(1.0 / f64::from(samples));
        let hinting = canvas.hinting.of(path, to_pixels);
        let plain = GlyphStyle { hinting, lift: Lift::default(), is_bilevel: false, samples };
        match hinting {
            Hinting::None => (path.is_text() && antialias == Antialias::Area).then_some(plain),
            Hinting::Light if antialias != Antialias::None => Some(GlyphStyle {
                lift: shape.color_of(Side::Fill).map(Lift::of).unwrap_or_default(),
                ..plain
            }),
            _ => Some(GlyphStyle { is_bilevel: true, ..plain }),
        }
    }

    #[inline(never)]
    pub(super) fn text_mask(
        &mut self,
        figure: &Figure,
        transform: Affine,
        Lettering(style): Lettering,
    ) -> Option<CoverageMask> {
        let path =
            (figure.is_plain_fill() && figure.rule == FillRule::NonZero).then_some(&figure.path)?;
        let stencil = &mut self.masks.stencil;
        self.masks.glyphs.text(path, transform, style, stencil, &self.cull, self.list.outlines())
    }
}
