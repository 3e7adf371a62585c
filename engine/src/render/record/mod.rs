//! Turns a stretch of a plan into a display list: traces what is not cached, and picks the paints.

mod outlines;
pub(super) mod shade;
mod shadow;

use std::hint::black_box;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::{Affine, Rect};
use runslice_software::raster::{self, Coverage, DisplayList, Outline, Sampling, Shader};
use runslice_software::{FillRule, PixelRect, Premul};

use super::budget::{PaintKind, Task};
use super::context::FrameContext;
use super::kept::masks::Masks;
use super::kept::outlines::{Cache, Entry};
use super::plan::{Action, DrawState, FULL_STEP, PaintRef, Plan, Side, Step, UNIT_SQUARE};
use super::request::RenderRequest;
use crate::geometry::{CullRect, Fill, Geometry, Pen, Tracer, is_in_guard, to_fixed};
use crate::scene::{Figure, Selected};
use crate::style::premultiply;
use crate::{Error, Limit, NodeId, Paint, Path, Scene};

/// A paint, and what it is for the budget.
type Priced = (raster::Paint, PaintKind);

pub(super) struct Recorder<'a> {
    pub(super) context: FrameContext<'a>,
    pub(super) request: &'a RenderRequest<'a>,
    pub(super) plan: &'a Plan,
    pub(super) cache: &'a Cache,
    pub(super) list: &'a mut DisplayList,
    pub(super) tracer: &'a mut Tracer,
    pub(super) masks: &'a mut Masks,
    /// Gets the entries for what is traced.
    pub(super) fresh: &'a mut Vec<Entry>,
    pub(super) cull: CullRect,
    /// Work that is not yet counted against the limit.
    pub(super) work: u64,
    /// How many masks it has painted through.
    pub(super) masks_painted: usize,
    /// How many shapes it has traced that got no entry.
    pub(super) uncached: usize,
}

impl Recorder<'_> {
    /// Returns the work that drawing the list will take.
    pub(super) fn record(mut self, steps: &[Step]) -> Result<u64, Error> {
        let (mut total, mut left, mut unchecked) = (0, self.cull.left(), 0);
        let mut current = u32::MAX;
        self.tracer.forget_paths();
        for (step, remaining) in steps.iter().zip((0..steps.len()).rev()) {
            let state = &self.plan.states[step.state as usize];
            if std::mem::replace(&mut current, step.state) != step.state {
                self.list.set_scissor(state.scissor);
            }
            self.step(&step.action, state);
            unchecked += step.weight;
            if unchecked >= FULL_STEP || remaining == 0 {
                let before = std::mem::replace(&mut left, self.cull.left());
                self.context.spend(Limit::Dashes, before.1.abs_diff(left.1))?;
                self.context.spend(Limit::Points, before.0.abs_diff(left.0))?;
                self.context.spend(
                    Limit::Work,
                    self.work + Task::Points(before.0.abs_diff(left.0)).work(),
                )?;
                (total, unchecked) = (total + std::mem::take(&mut self.work), 0);
            }
        }
        self.context.budget.masks_painted.fetch_add(self.masks_painted, Relaxed);
        self.context.budget.shapes_flattened.fetch_add(self.uncached, Relaxed);
        Ok(total)
    }

    #[inline(always)]
    fn step(&mut self, action: &Action, state: &DrawState) {
        let plan = self.plan;
        let (scene, transform) =
            (plan.scene(state.scene, self.request.scene), state.placement.transform);
        self.list.set_offset(state.placement.offset);
        match *action {
            Action::Shapes(Range { start, end }) => {
                self.shapes(scene, &plan.selected[start as usize..end as usize], state);
            }
            Action::Side(id, side, paint_ref) => {
                let Some(figure) = scene.nodes[id].as_shape() else { return };
                let geometry = self.geometry(id, figure, state);
                let opacity = geometry.ink_of(side);
                let paint = match paint_ref {
                    PaintRef::Own => return self.own_side(figure, &geometry, side, 1.0, state),
                    PaintRef::Opaque => {
                        self.paint(&Paint::Solid(peniko::Color::WHITE), transform, opacity)
                    }
                    PaintRef::Picture(index) => {
                        plan.shaders[index as usize].clone().map(|shader| {
                            self.shade(shader, opacity, PaintKind::Image(Sampling::Bilinear))
                        })
                    }
                };
                self.side(figure, &geometry, side, paint, state);
            }
            Action::Picture(index) => {
                let Some(shader) = plan.shaders[index as usize].clone() else { return };
                let outline = self.passing_outline(&UNIT_SQUARE, state);
                let paint = self.shade(shader, 1.0, PaintKind::FilterResult);
                self.fill(
                    outline,
                    FillRule::NonZero,
                    Coverage::Center,
                    paint,
                    state.local_scissor(),
                );
            }
            Action::Shadow(index) => self.shadow(&plan.shadows[index as usize], state),
            Action::PushLayer => self.list.push_layer(),
            Action::PopLayer(opacity, blend) => {
                self.work += Task::CloseLayer(state.scissor).work();
                self.list.pop_layer(opacity, blend);
            }
            Action::PopMask(kind) => self.list.pop_mask(kind),
            Action::PushClip => self.list.push_clip(),
            Action::PopClip(index) => {
                let clip = &plan.clips[index as usize];
                let (outline, scissor) =
                    (self.passing_outline(&clip.path, state), state.local_scissor());
                self.work +=
                    Task::Edges { outline, length: clip.path.length(), transform, scissor }.work();
                self.list.pop_clip(
                    outline,
                    clip.rule,
                    self.request.canvas.antialias_for(clip.is_aliased).coverage(),
                );
            }
        }
    }

    #[inline(never)]
    fn shapes(&mut self, scene: &Scene, shapes: &[Selected], state: &DrawState) {
        if !state.is_cached {
            // Asked for together, the cache misses for the paths overlap.
            let paths = || shapes.iter().filter_map(|shape| scene.nodes[shape.id].path());
            black_box(paths().map(Path::point_count).sum::<usize>());
            black_box(paths().map(Path::fetch).sum::<f64>());
        }
        self.masks.swarms.fetch(shapes.iter().map(|shape| &scene.nodes[shape.id]).filter_map(
            |node| Some((node.as_shape()?, state.placement.child(node.transform()).transform)),
        ));
        for shape in shapes {
            let node = &scene.nodes[shape.id];
            let Some(figure) = node.as_shape() else { continue };
            let placement = state.placement.child(node.transform());
            self.list.set_offset(placement.offset);
            let (transform, opacity) = (placement.transform, node.opacity());
            if !(self.line(figure, transform, opacity)
                || self.swarm_member(figure, transform, opacity))
            {
                self.figure((shape.id, figure), opacity, &DrawState { placement, ..*state });
            }
        }
    }

    #[inline(never)]
    fn figure(&mut self, (id, figure): (NodeId, &Figure), opacity: f32, state: &DrawState) {
        let geometry = self.geometry(id, figure, state);
        for side in Side::in_order(figure) {
            self.own_side(figure, &geometry, side, opacity, state);
        }
    }

    #[inline(always)]
    fn own_side(
        &mut self,
        figure: &Figure,
        geometry: &Geometry,
        side: Side,
        opacity: f32,
        state: &DrawState,
    ) {
        match (side, &geometry.fill, side.paint(figure)) {
            (.., None) => {}
            (Side::Fill, &Fill::Mask(mask), Some(Paint::Solid(color))) => {
                self.work += Task::Mask(mask.bounds().intersect(state.local_scissor())).work();
                self.masks_painted += 1;
                self.list.fill_mask(mask, premultiply(*color, opacity));
            }
            (.., Some(paint)) => {
                let paint =
                    self.paint(paint, state.placement.transform, opacity * geometry.ink_of(side));
                self.side(figure, geometry, side, paint, state);
            }
        }
    }

    /// Records a lone thin segment in one colour, which needs no outline. Returns whether it is one.
    #[inline(always)]
    fn line(&mut self, figure: &Figure, transform: Affine, opacity: f32) -> bool {
        let (Some((stroke, Paint::Solid(color))), Some([from, to])) =
            (&figure.stroke, figure.path.as_line())
        else {
            return false;
        };
        let pen =
            Pen::new(stroke, transform, self.request.canvas.antialias_for(figure.is_aliased), 1.0);
        let (mut from, mut to) = (transform * from, transform * to);
        let Some(thin) = pen.thin.filter(|_| stroke.dashes.is_none() && !pen.is_blank()) else {
            return false;
        };
        if pen.cap_length() > 0.0 {
            let cap = (to - from).normalize() * pen.cap_length();
            (from, to) = (from - cap, to + cap);
        }
        let is_near = is_in_guard(Rect::new(from.x, from.y, to.x, to.y));
        if is_near {
            let length = (to.x - from.x).abs().max((to.y - from.y).abs()) as u32;
            let viewport = self.request.viewport;
            self.work += Task::Line(length.min(viewport.width().max(viewport.height()))).work();
            self.list.line(to_fixed(from), to_fixed(to), thin, premultiply(*color, opacity));
        }
        is_near
    }

    #[inline(always)]
    fn paint(&mut self, paint: &Paint, transform: Affine, opacity: f32) -> Option<Priced> {
        let (shader, price) = match paint {
            Paint::Solid(color) => {
                let color = premultiply(*color, opacity);
                return (color != Premul::TRANSPARENT)
                    .then_some((raster::Paint::solid(color), PaintKind::Solid));
            }
            Paint::Gradient(gradient) => {
                (shade::gradient(gradient, transform), PaintKind::Gradient)
            }
            Paint::Image(image) => {
                let price = PaintKind::Image(image.sampling);
                (shade::image(image, transform, self.request.canvas.samples().into()), price)
            }
            Paint::Pattern(_) => return None,
        };
        Some(self.shade(shader?, opacity, price))
    }

    fn shade(&mut self, shader: Shader, opacity: f32, price: PaintKind) -> Priced {
        (self.list.shade(shader.faded((opacity * 255.0 + 0.5) as u8)), price)
    }

    #[inline(always)]
    fn side(
        &mut self,
        figure: &Figure,
        geometry: &Geometry,
        side: Side,
        paint: Option<Priced>,
        state: &DrawState,
    ) {
        let Some((paint, price)) = paint else { return };
        let coverage = self.request.canvas.antialias_for(figure.is_aliased).coverage();
        let (transform, scissor) = (state.placement.transform, state.local_scissor());
        let outline = match (side, geometry.fill) {
            (Side::Stroke, _) => geometry.stroke,
            (Side::Fill, Fill::Outline(outline)) => outline,
            (Side::Fill, Fill::Mask(_)) => return,
        };
        self.work +=
            Task::Edges { outline, length: figure.path.length(), transform, scissor }.work();
        match (side, geometry.thin) {
            (Side::Fill, _) => self.fill(outline, figure.rule, coverage, (paint, price), scissor),
            (Side::Stroke, None) => {
                self.work += Task::Stroke(outline.bounds().intersect(scissor), price).work();
                self.list.fill(outline, FillRule::NonZero, coverage, paint);
            }
            (Side::Stroke, Some(thin)) => self.list.stroke(outline, thin, paint),
        }
    }

    #[inline(always)]
    fn fill(
        &mut self,
        outline: Outline,
        rule: FillRule,
        coverage: Coverage,
        (paint, price): Priced,
        scissor: PixelRect,
    ) {
        self.work += Task::Fill(outline.bounds().intersect(scissor), price).work();
        self.list.fill(outline, rule, coverage, paint);
    }
}

impl Geometry {
    #[inline]
    fn ink_of(&self, side: Side) -> f32 {
        if side == Side::Stroke { self.ink } else { 1.0 }
    }
}
