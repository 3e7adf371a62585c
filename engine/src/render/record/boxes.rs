//! Records upright boxes, filled or stroked. They have no outline, so nothing of them is cached.

use kurbo::Affine;
use runslice_software::raster::Coverage;
use runslice_software::{FixedPoint, PixelRect};

use super::Recorder;
use super::paints::Priced;
use crate::geometry::{Frame, UprightBox};
use crate::render::budget::Task;
use crate::render::plan::{PaintRef, Side};
use crate::scene::Figure;

/// A figure that is a box.
#[derive(Clone, Copy)]
pub(super) struct Boxed<'a> {
    figure: &'a Figure,
    transform: &'a Affine,
    inside: UprightBox,
    frame: Option<Frame>,
}

impl Recorder<'_> {
    #[inline(always)]
    pub(super) fn as_box<'a>(
        &self,
        figure: &'a Figure,
        transform: &'a Affine,
    ) -> Option<Boxed<'a>> {
        let (inside, canvas) = (UprightBox::new(&figure.path, *transform)?, &self.request.canvas);
        let frame = match figure.stroke {
            Some(_) => {
                let antialias = canvas.antialias_for(figure.is_aliased);
                Some(inside.frame((figure, *transform), antialias, canvas.samples().into())?)
            }
            None => None,
        };
        Some(Boxed { figure, transform, inside, frame })
    }

    /// Records a figure in its own paints, if it is a box. Returns whether it is one.
    #[inline(always)]
    pub(super) fn own_box(
        &mut self,
        (figure, transform): (&Figure, &Affine),
        opacity: f32,
        scissor: PixelRect,
    ) -> bool {
        let Some(boxed) = self.as_box(figure, transform) else { return false };
        if boxed.frame.is_none() {
            self.box_side(&boxed, (Side::Fill, PaintRef::Own), opacity, scissor);
        } else {
            for side in Side::in_order(figure) {
                self.box_side(&boxed, (side, PaintRef::Own), opacity, scissor);
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn box_side(
        &mut self,
        &Boxed { figure, transform, inside, frame }: &Boxed<'_>,
        (side, paint): (Side, PaintRef),
        opacity: f32,
        scissor: PixelRect,
    ) {
        let frame = frame.filter(|_| side == Side::Stroke);
        let opacity = frame.map_or(opacity, |frame| opacity * frame.ink);
        let Some((paint, price)) = self.paint((figure, side, paint), transform, opacity) else {
            return;
        };
        let coverage = self.request.canvas.antialias_for(figure.is_aliased).coverage();
        let Some(Frame { outer, inner, .. }) = frame else {
            return self.fill_box(inside, coverage, (paint, price), scissor);
        };
        let ((width, height), hole) = (sides(outer), area(sides(inner)));
        // However thin it is, each of its rows has two blocks.
        let rim = area((width + 16, height + 2)) - hole;
        self.work += Task::Box(rim.min(pixels_in(outer, scissor)), price).work();
        self.list.fill_frame(outer, inner, coverage, paint);
    }

    #[inline(always)]
    pub(super) fn fill_box(
        &mut self,
        inside: UprightBox,
        coverage: Coverage,
        (paint, price): Priced,
        scissor: PixelRect,
    ) {
        self.work += Task::Box(pixels_in(inside.corners(), scissor), price).work();
        self.list.fill_box(inside.corners(), coverage, paint);
    }
}

/// About the most pixels of `scissor` that a box can cover.
#[inline(always)]
fn pixels_in(corners: [FixedPoint; 2], scissor: PixelRect) -> u64 {
    let (width, height) = sides(corners);
    area((width.min(scissor.width()), height.min(scissor.height())))
}

/// In pixels, rounded up.
#[inline(always)]
fn sides([from, to]: [FixedPoint; 2]) -> (u32, u32) {
    let side = |a: i32, b: i32| a.abs_diff(b).div_ceil(FixedPoint::ONE as u32);
    (side(from.x(), to.x()), side(from.y(), to.y()))
}

#[inline(always)]
fn area((width, height): (u32, u32)) -> u64 {
    u64::from(width) * u64::from(height)
}
