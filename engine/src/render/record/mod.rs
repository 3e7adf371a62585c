//! Turns a stretch of a plan into a display list: traces what is not cached, and picks the paints.

mod outlines;
mod paints;
pub(super) mod shade;
mod shadow;
mod shapes;
#[cfg_attr(not(feature = "text"), path = "no_text.rs")]
mod text;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::Affine;
use runslice_software::FillRule;
use runslice_software::raster::{Coverage, DisplayList};

use self::shapes::PlacedShape;
use super::budget::{PaintKind, Task};
use super::context::FrameContext;
use super::kept::masks::Masks;
use super::kept::outlines::{Cache, Entry};
use super::plan::{Action, DrawState, FULL_STEP, Plan, Step, UNIT_SQUARE};
use super::request::RenderRequest;
use crate::geometry::{CullRect, PlacedRounded, Tracer, UprightBox};
use crate::scene::rect_of;
use crate::{Antialias, Clip, Color, Error, Limit};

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
        let mut total = 0;
        let mut left = self.cull.left();
        let mut unchecked = 0;
        let mut current = u32::MAX;
        for (step, remaining) in steps.iter().zip((0..steps.len()).rev()) {
            let state = &self.plan.states[step.state as usize];
            if std::mem::replace(&mut current, step.state) != step.state {
                self.list.set_scissor(state.scissor);
            }
            self.step(&step.action, state);
            unchecked += step.weight;
            if unchecked >= FULL_STEP || remaining == 0 {
                let before = std::mem::replace(&mut left, self.cull.left());
                let points = before.points.abs_diff(left.points);
                self.context.spend(Limit::Dashes, before.dashes.abs_diff(left.dashes))?;
                self.context.spend(Limit::Points, points)?;
                self.context.spend(Limit::Work, self.work + Task::Points(points).work())?;
                total += std::mem::take(&mut self.work);
                unchecked = 0;
            }
        }
        self.context.budget.masks_painted.fetch_add(self.masks_painted, Relaxed);
        self.context.budget.shapes_flattened.fetch_add(self.uncached, Relaxed);
        Ok(total)
    }

    #[inline(always)]
    fn step(&mut self, action: &Action, state: &DrawState) {
        let plan = self.plan;
        let scene = plan.scene(state.scene, self.request.scene);
        let transform = state.placement.transform;
        self.list.set_offset(state.placement.offset);
        match *action {
            Action::Shapes(Range { start, end }) => {
                self.children(scene, &plan.selected[start as usize..end as usize], state);
            }
            Action::Copies(id, Range { start, end }) => {
                let Some(copies) = scene.nodes[id].as_copies() else { return };
                self.copies(copies, &plan.copies[start as usize..end as usize], state);
            }
            Action::Side(id, side, paint) => {
                let Some(figure) = scene.nodes[id].as_shape() else { return };
                let DrawState { placement, color, .. } = *state;
                self.figure(
                    &PlacedShape { id, figure, placement, opacity: 1.0, color, state },
                    &[side],
                    paint,
                );
            }
            Action::Picture(index) => {
                let Some(paint) = self.picture(index, 1.0, PaintKind::FilterResult) else { return };
                if let Some(square) = UprightBox::new(&UNIT_SQUARE, transform) {
                    return self.fill_box(square, Coverage::Center, paint, state.scissor);
                }
                let outline = self.passing_outline(&UNIT_SQUARE, state);
                let scissor = state.local_scissor();
                self.work += Task::Fill(outline.bounds().intersect(scissor), paint.kind).work();
                self.list.fill(outline, FillRule::NonZero, Coverage::Center, paint.paint);
            }
            Action::Shadow(index) => self.shadow(&plan.shadows[index as usize], state),
            Action::Resume(number) => self.list.resume(number),
            Action::Sheet => {
                let sheet = UprightBox::of_rect(rect_of(state.local_scissor()), Affine::IDENTITY);
                if let Some((sheet, white)) = sheet.zip(paints::solid(Color::WHITE, 1.0)) {
                    self.fill_box(sheet, Coverage::Center, white, state.scissor);
                }
            }
            Action::PushLayer => self.list.push_layer(),
            Action::PopLayer(opacity, blend) => {
                self.work += Task::CloseLayer(state.scissor).work();
                self.list.pop_layer(opacity, blend);
            }
            Action::PopMask(kind) => self.list.pop_mask(kind),
            Action::PushClip(inside) => self.list.push_clip_around(inside),
            Action::PopClip(index) => self.pop_clip(&plan.clips[index as usize], state),
        }
    }

    fn pop_clip(&mut self, clip: &Clip, state: &DrawState) {
        let transform = state.placement.transform;
        let antialias = self.request.canvas.antialias_for(clip.is_aliased);
        if let Some(shape) =
            PlacedRounded::new(&clip.path, transform).filter(|_| antialias == Antialias::Area)
        {
            self.work +=
                Task::Rounded(2 * u64::from(state.scissor.height()), PaintKind::Solid).work();
            return self.list.pop_rounded_clip(shape.fill());
        }
        let outline = self.passing_outline(&clip.path, state);
        let scissor = state.local_scissor();
        self.work +=
            Task::Edges { outline, length: clip.path.length_bound(), transform, scissor }.work();
        self.list.pop_clip(outline, clip.rule, antialias.coverage());
    }
}
