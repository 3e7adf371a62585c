//! Records lone thin segments, which need no outline, and the primitives that a group keeps.

use kurbo::{Affine, Point, Rect};
use runslice_software::raster::Paint;
use runslice_software::{PixelRect, Premul};

use super::Recorder;
use crate::geometry::{Pen, UprightBox, is_in_guard, to_fixed};
use crate::render::budget::{PaintKind, Task};
use crate::render::placement::Placement;
use crate::render::plan::{DrawState, PaintRef, Side};
use crate::scene::{Figure, Primitive, Selected};
use crate::style::premultiply;
use crate::{Scene, Stroke};

impl Recorder<'_> {
    /// Records shapes for as long as they are among `primitives`, and returns how many it took.
    #[inline(never)]
    pub(super) fn primitives(
        &mut self,
        primitives: &[Option<Primitive>],
        shapes: &[Selected],
        &DrawState { placement, scissor, .. }: &DrawState,
    ) -> usize {
        self.list.set_offset(placement.offset);
        let (transform, canvas) = (placement.transform, self.request.canvas);
        for (count, shape) in shapes.iter().enumerate() {
            match primitives.get(shape.position as usize) {
                Some(&Some(Primitive::Box { rect, color, is_aliased })) => {
                    let Some(inside) = UprightBox::of_rect(rect, transform) else { return count };
                    let coverage = canvas.antialias_for(is_aliased).coverage();
                    self.fill_box(
                        inside,
                        coverage,
                        (Paint::solid(color), PaintKind::Solid),
                        scissor,
                    );
                }
                Some(&Some(Primitive::Segment {
                    ends,
                    width,
                    is_on_screen,
                    cap,
                    color,
                    is_aliased,
                })) => {
                    let stroke = &Primitive::stroke(width, is_on_screen, cap);
                    if !self.segment((ends, transform), (stroke, color, is_aliased), scissor) {
                        return count;
                    }
                }
                _ => return count,
            }
        }
        shapes.len()
    }

    /// The same for the copies of one sprite that lie alike within their pixels. Only the first one's node is read.
    #[inline(never)]
    pub(super) fn sprites(
        &mut self,
        (scene, primitives): (&Scene, &[Option<Primitive>]),
        shapes: &[Selected],
        &DrawState { placement, scissor, .. }: &DrawState,
    ) -> usize {
        let mut sprites = shapes
            .iter()
            .map_while(|shape| match primitives.get(shape.position as usize) {
                Some(&Some(Primitive::Sprite { image, at })) => {
                    Some((image, placement.child(Affine::translate(at))))
                }
                _ => None,
            })
            .peekable();
        let Some(&(image, Placement { transform, .. })) = sprites.peek() else { return 0 };
        let Some(figure) = scene.nodes[shapes[0].id].as_shape() else { return 0 };
        let Some(inside) = UprightBox::new(&figure.path, transform) else { return 0 };
        let Some(paint) = self.paint((figure, Side::Fill, PaintRef::Own), &transform, 1.0) else {
            return 0;
        };
        let (coverage, mut count) = (self.request.canvas.antialias_for(false).coverage(), 0);
        for (_, copy) in sprites.take_while(|it| (it.0, it.1.transform) == (image, transform)) {
            self.list.set_offset(copy.offset);
            self.fill_box(inside, coverage, paint, scissor);
            count += 1;
        }
        count
    }

    /// Records a figure if it is a lone thin segment in one colour. Returns whether it is one.
    #[inline(always)]
    pub(super) fn line(
        &mut self,
        (figure, &transform): (&Figure, &Affine),
        opacity: f32,
        scissor: PixelRect,
    ) -> bool {
        let (Some((stroke, crate::Paint::Solid(color))), Some(ends)) =
            (&figure.stroke, figure.path.as_line())
        else {
            return false;
        };
        let style = (stroke, premultiply(*color, opacity), figure.is_aliased);
        stroke.dashes.is_none() && self.segment((ends, transform), style, scissor)
    }

    /// Returns whether it was thin and near enough.
    #[inline(always)]
    fn segment(
        &mut self,
        ([from, to], transform): ([Point; 2], Affine),
        (stroke, color, is_aliased): (&Stroke, Premul, bool),
        scissor: PixelRect,
    ) -> bool {
        let pen = Pen::new(stroke, transform, self.request.canvas.antialias_for(is_aliased), 1.0);
        let (mut from, mut to) = (transform * from, transform * to);
        let Some(thin) = pen.thin.filter(|_| !pen.is_blank()) else { return false };
        if pen.cap_length() > 0.0 {
            let cap = (to - from).normalize() * pen.cap_length();
            (from, to) = (from - cap, to + cap);
        }
        let is_near = is_in_guard(Rect::new(from.x, from.y, to.x, to.y));
        if is_near {
            let length = (to.x - from.x).abs().max((to.y - from.y).abs()) as u32;
            self.work += Task::Line(length.min(scissor.width().max(scissor.height()))).work();
            self.list.line(to_fixed(from), to_fixed(to), thin, color);
        }
        is_near
    }
}
