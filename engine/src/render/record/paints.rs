//! Picks the paint of a shape's side, and adds its shader to the list.

use kurbo::Affine;
use peniko::{Color, Extend};
use runslice_software::Premul;
use runslice_software::raster::{self, Sampling, Shader};

use super::{Recorder, shade};
use crate::render::budget::PaintKind;
use crate::render::plan::{PaintRef, Side};
use crate::scene::Figure;
use crate::style::premultiply;
use crate::{GradientPaint, ImagePaint, Paint};

/// A paint, and what it is for the budget.
pub(super) type Priced = (raster::Paint, PaintKind);

/// All that an image's shader is made from. The offset is no part of it, so copies at whole pixels
/// share one.
pub(in crate::render) struct ImageKey {
    address: usize,
    transforms: [Affine; 2],
    settings: (Sampling, Extend, f32),
}

impl Recorder<'_> {
    /// None if it paints nothing.
    #[inline(always)]
    pub(super) fn paint(
        &mut self,
        (figure, side, paint): (&Figure, Side, PaintRef),
        transform: &Affine,
        opacity: f32,
    ) -> Option<Priced> {
        match paint {
            PaintRef::Own => match side.paint(figure)? {
                Paint::Solid(color) => solid(*color, opacity),
                Paint::Gradient(gradient) => self.gradient(gradient, transform, opacity),
                Paint::Image(image) => self.image(image, transform, opacity),
                Paint::Pattern(_) => None,
            },
            PaintRef::Opaque => solid(Color::WHITE, opacity),
            PaintRef::Picture(index) => {
                self.picture(index, opacity, PaintKind::Image(Sampling::Bilinear))
            }
        }
    }

    pub(super) fn picture(&mut self, index: u32, opacity: f32, price: PaintKind) -> Option<Priced> {
        let shader = self.plan.shaders[index as usize].clone()?;
        Some((self.shade(shader, opacity), price))
    }

    #[inline(never)]
    fn gradient(
        &mut self,
        paint: &GradientPaint,
        transform: &Affine,
        opacity: f32,
    ) -> Option<Priced> {
        Some((self.shade(shade::gradient(paint, *transform)?, opacity), PaintKind::Gradient))
    }

    #[inline(always)]
    fn image(&mut self, paint: &ImagePaint, transform: &Affine, opacity: f32) -> Option<Priced> {
        let (address, settings) = (paint.image.address(), (paint.sampling, paint.extend, opacity));
        if let Some((key, priced)) = &self.last_image
            && (key.address, key.settings) == (address, settings)
            && key.transforms == [*transform, paint.transform]
        {
            return Some(*priced);
        }
        self.new_image(
            paint,
            ImageKey { address, transforms: [*transform, paint.transform], settings },
        )
    }

    #[inline(never)]
    fn new_image(&mut self, paint: &ImagePaint, key: ImageKey) -> Option<Priced> {
        let shader = shade::image(paint, key.transforms[0], self.request.canvas.samples().into())?;
        let priced = (self.shade(shader, key.settings.2), PaintKind::Image(paint.sampling));
        self.last_image = Some((key, priced));
        Some(priced)
    }

    #[inline(always)]
    fn shade(&mut self, shader: Shader, opacity: f32) -> raster::Paint {
        self.list.shade(shader.faded((opacity * 255.0 + 0.5) as u8))
    }
}

#[inline(always)]
fn solid(color: Color, opacity: f32) -> Option<Priced> {
    let color = premultiply(color, opacity);
    (color != Premul::TRANSPARENT).then_some((raster::Paint::solid(color), PaintKind::Solid))
}
