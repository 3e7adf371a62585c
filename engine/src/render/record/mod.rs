//! Turns a stretch of a plan into a display list: traces what is not cached, and picks the paints.

mod boxes;
mod fetch;
mod outlines;
mod paints;
mod primitives;
pub(super) mod shade;
mod shadow;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::Affine;
use runslice_software::raster::{Coverage, DisplayList, Outline};
use runslice_software::{FillRule, PixelRect};

use self::paints::{ImageKey, Priced};
use super::budget::{PaintKind, Task};
use super::context::FrameContext;
use super::kept::masks::Masks;
use super::kept::outlines::{Cache, Entry};
use super::plan::{Action, DrawState, FULL_STEP, PaintRef, Plan, Side, Step, UNIT_SQUARE};
use super::request::RenderRequest;
use crate::geometry::{CullRect, Fill, Geometry, Tracer, UprightBox};
use crate::scene::{Figure, Primitive, Selected};
use crate::style::premultiply;
use crate::{Error, Limit, NodeId, Paint, Scene};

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
    /// The latest image that it has added a shader for.
    pub(super) last_image: Option<(ImageKey, Priced)>,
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
            Action::Side(id, side, paint) => {
                let Some(figure) = scene.nodes[id].as_shape() else { return };
                match self.as_box(figure, &transform) {
                    Some(boxed) => self.box_side(&boxed, (side, paint), 1.0, state.scissor),
                    None => {
                        let geometry = self.geometry(id, figure, state);
                        self.side((figure, &geometry), (side, paint), 1.0, state);
                    }
                }
            }
            Action::Picture(index) => {
                let Some(paint) = self.picture(index, 1.0, PaintKind::FilterResult) else { return };
                if let Some(square) = UprightBox::new(&UNIT_SQUARE, transform) {
                    return self.fill_box(square, Coverage::Center, paint, state.scissor);
                }
                let (outline, scissor) =
                    (self.passing_outline(&UNIT_SQUARE, state), state.local_scissor());
                self.fill(outline, FillRule::NonZero, Coverage::Center, paint, scissor);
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
        let parent = shapes.first().and_then(|shape| scene.nodes[shape.id].parent());
        let group = parent.and_then(|parent| scene.nodes[parent].as_group());
        let primitives = group.map_or(&[][..], |children| children.primitives());
        debug_assert!(shapes.iter().all(|shape| {
            primitives.get(shape.position as usize).copied().flatten()
                == Primitive::of(&scene.nodes[shape.id])
        }));
        let shapes = &shapes[self.primitives(primitives, shapes, state)..];
        let shapes = &shapes[self.sprites((scene, primitives), shapes, state)..];
        fetch::ahead(scene, shapes, !state.is_cached);
        self.masks.swarms.fetch(shapes.iter().map(|shape| &scene.nodes[shape.id]).filter_map(
            |node| Some((node.as_shape()?, state.placement.child(node.transform()).transform)),
        ));
        let mut rest = shapes;
        while let Some(shape) = rest.first() {
            let path = scene.nodes[shape.id].path();
            let count = match path {
                Some(path) if path.as_rect().is_some() => {
                    self.run((scene, rest), state, Self::own_box)
                }
                Some(path) if path.as_line().is_some() => {
                    self.run((scene, rest), state, Self::line)
                }
                _ => 0,
            };
            if count == 0 {
                self.figure(scene, shape.id, state);
            }
            rest = &rest[count.max(1)..];
        }
    }

    /// Records shapes for as long as `record` takes them, and returns how many it took. Each kind that
    /// needs no outline so has a short loop of its own.
    #[inline(never)]
    fn run(
        &mut self,
        (scene, shapes): (&Scene, &[Selected]),
        state: &DrawState,
        record: impl Fn(&mut Self, (&Figure, &Affine), f32, PixelRect) -> bool,
    ) -> usize {
        for (count, shape) in shapes.iter().enumerate() {
            let node = &scene.nodes[shape.id];
            let Some(figure) = node.as_shape() else { return count };
            let placement = state.placement.child(node.transform());
            self.list.set_offset(placement.offset);
            if !record(self, (figure, &placement.transform), node.opacity(), state.scissor) {
                return count;
            }
        }
        shapes.len()
    }

    #[inline(always)]
    fn figure(&mut self, scene: &Scene, id: NodeId, parent: &DrawState) {
        let node = &scene.nodes[id];
        let Some(figure) = node.as_shape() else { return };
        let state = &DrawState { placement: parent.placement.child(node.transform()), ..*parent };
        let opacity = node.opacity();
        self.list.set_offset(state.placement.offset);
        if self.swarm_member(figure, state.placement.transform, opacity) {
            return;
        }
        let geometry = self.geometry(id, figure, state);
        for side in Side::in_order(figure) {
            self.side((figure, &geometry), (side, PaintRef::Own), opacity, state);
        }
    }

    #[inline(always)]
    fn side(
        &mut self,
        (figure, geometry): (&Figure, &Geometry),
        (side, paint): (Side, PaintRef),
        opacity: f32,
        state: &DrawState,
    ) {
        let (transform, scissor) = (state.placement.transform, state.local_scissor());
        let (outline, opacity) = match (side, geometry.fill) {
            (Side::Stroke, _) => (geometry.stroke, opacity * geometry.ink),
            (Side::Fill, Fill::Outline(outline)) => (outline, opacity),
            (Side::Fill, Fill::Mask(mask)) => {
                let Some(Paint::Solid(color)) = figure.fill else { return };
                self.work += Task::Mask(mask.bounds().intersect(scissor)).work();
                self.masks_painted += 1;
                return self.list.fill_mask(mask, premultiply(color, opacity));
            }
        };
        let Some((paint, price)) = self.paint((figure, side, paint), &transform, opacity) else {
            return;
        };
        let coverage = self.request.canvas.antialias_for(figure.is_aliased).coverage();
        let edges =
            Task::Edges { outline, length: figure.path.length(), transform, scissor }.work();
        self.work += edges;
        match (side, geometry.thin) {
            (Side::Fill, _) => self.fill(outline, figure.rule, coverage, (paint, price), scissor),
            (Side::Stroke, None) => {
                self.work += Task::Stroke(outline.bounds().intersect(scissor), price).work();
                self.work += if geometry.retraces { Task::Samples(edges).work() } else { 0 };
                let coverage = if geometry.retraces { Coverage::Sampled } else { coverage };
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
