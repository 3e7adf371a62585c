//! Picks the paint of a shape's side, and adds its shader to the list.

use kurbo::Affine;
use peniko::Color;
use runslice_software::Premul;
use runslice_software::raster::{self, Sampling, Shader};

use super::shapes::PlacedShape;
use super::{Recorder, shade};
use crate::render::budget::PaintKind;
use crate::render::plan::{PaintRef, Side};
use crate::style::premultiply;
use crate::{GradientPaint, ImagePaint, Paint};

/// A paint, and what it is for the budget.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    pub(super) paint: raster::Paint,
    pub(super) kind: PaintKind,
}

impl PlacedShape<'_> {
    /// The colour of a side, if it has just one.
    #[inline(always)]
    pub(super) fn color_of(&self, side: Side) -> Option<Color> {
        let own = side.paint(self.figure)?.as_color()?;
        let is_replaced = side == Side::Fill || self.figure.fill.is_none();
        Some(self.color.filter(|_| is_replaced).unwrap_or(own))
    }
}

impl Recorder<'_> {
    /// With a share of its `ink`. None if it paints nothing.
    #[inline(always)]
    pub(super) fn paint(
        &mut self,
        shape: &PlacedShape<'_>,
        side: Side,
        paint: PaintRef,
        ink: f32,
    ) -> Option<Priced> {
        let transform = &shape.placement.transform;
        let opacity = shape.opacity * ink;
        match paint {
            PaintRef::Own => match side.paint(shape.figure)? {
                Paint::Solid(_) => solid(shape.color_of(side)?, opacity),
                Paint::Gradient(gradient) => self.gradient(gradient, transform, opacity),
                Paint::Image(image) => self.image(image, *transform * image.transform, opacity),
                Paint::Pattern(_) => None,
            },
            PaintRef::Opaque => solid(Color::WHITE, opacity),
            PaintRef::Picture(index) => {
                self.picture(index, opacity, PaintKind::Image(Sampling::Bilinear))
            }
        }
    }

    #[inline(never)]
    pub(super) fn picture(&mut self, index: u32, opacity: f32, kind: PaintKind) -> Option<Priced> {
        let shader = self.plan.shaders[index as usize].clone()?;
        Some(self.shade(shader, opacity, kind))
    }

    #[inline(never)]
    fn gradient(
        &mut self,
        paint: &GradientPaint,
        transform: &Affine,
        opacity: f32,
    ) -> Option<Priced> {
        Some(self.shade(shade::gradient(paint, *transform)?, opacity, PaintKind::Gradient))
    }

    /// `to_canvas` places the image's own pixels.
    #[inline(never)]
    pub(super) fn image(
        &mut self,
        paint: &ImagePaint,
        to_canvas: Affine,
        opacity: f32,
    ) -> Option<Priced> {
        let shader = shade::image(paint, to_canvas, self.request.canvas.samples().into())?;
        Some(self.shade(shader, opacity, PaintKind::Image(paint.sampling)))
    }

    #[inline(always)]
    fn shade(&mut self, shader: Shader, opacity: f32, kind: PaintKind) -> Priced {
        Priced { paint: self.list.shade(shader.faded((opacity * 255.0 + 0.5) as u8)), kind }
    }
}

#[inline(always)]
pub(super) fn solid(color: Color, opacity: f32) -> Option<Priced> {
    let color = premultiply(color, opacity);
    (color != Premul::TRANSPARENT)
        .then_some(Priced { paint: raster::Paint::solid(color), kind: PaintKind::Solid })
}
