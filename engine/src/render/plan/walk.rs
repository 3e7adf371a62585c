//! The walk through groups, clips and layers.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use peniko::BlendMode;
use runslice_software::{FixedPoint, PixelRect};

use super::steps::{Action, DrawState, FULL_STEP, PaintRef, PictureRequest, Plan, Side, Step};
use crate::geometry::{is_in_guard, to_fixed};
use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::request::Subject;
use crate::render::view::Canvas;
use crate::scene::{Children, Content, Extent, Figure, bounding_box, pixels_of, rect_of};
use crate::{Antialias, Clip, Error, Limit, Node, NodeId, Paint, Scene};

/// A pixel, and half of one, in fixed point.
const ONE: i32 = FixedPoint::ONE;
const HALF: i32 = ONE / 2;

/// What a step or a shape weighs besides its points.
const BASE_WEIGHT: u32 = 8;
pub(crate) struct Walker<'a> {
    pub(crate) plan: &'a mut Plan,
    pub(crate) context: FrameContext<'a>,
    pub(crate) canvas: Canvas,
    /// The most rows that the layers of all threads hold at a time.
    pub(crate) rows_in_flight: u64,
}

impl Walker<'_> {
    pub(crate) fn walk(
        &mut self,
        scene: &Scene,
        subject: Subject,
        area: PixelRect,
    ) -> Result<(), Error> {
        let state = DrawState { scene: 0, transform: self.canvas.transform, scissor: area };
        match subject {
            Subject::Scene => self.node(scene, scene.root(), state),
            Subject::ContentOf(id) => self.content(scene, id, state),
        }
    }

    pub(crate) fn samples(&self) -> f64 {
        self.canvas.samples().into()
    }

    pub(crate) fn push(&mut self, action: Action, state: DrawState, points: u32) {
        let (states, weight) = (&mut self.plan.states, points + BASE_WEIGHT);
        states.push(state);
        self.plan.steps.push(Step { action, state: states.len() as u32 - 1, weight });
        self.plan.weight += u64::from(weight);
    }

    /// Asks for a picture, and returns its number.
    pub(crate) fn request(&mut self, picture: PictureRequest) -> u32 {
        self.plan.pictures.push(picture);
        self.plan.pictures.len() as u32 - 1
    }

    /// Draws a node whose parent has this state.
    fn node(&mut self, scene: &Scene, id: NodeId, parent: DrawState) -> Result<(), Error> {
        let node = &scene.nodes[id];
        let scissor = node.extent().pixels(parent.transform, self.samples(), parent.scissor);
        if scissor.is_empty() || (node.opacity() == 0.0 && !node.blend().is_destructive()) {
            return Ok(());
        }
        self.context.depth += 1;
        self.context.settings.limits.check(Limit::Depth, self.context.depth)?;
        self.context.charge(Task::VisitNode)?;
        let state = DrawState { transform: parent.transform * node.transform(), scissor, ..parent };
        match node.clip() {
            Some(clip) => self.clipped(clip, state, &mut |walker, state| {
                walker.blended(scene, id, node, state)
            })?,
            None => self.blended(scene, id, node, state)?,
        }
        self.context.depth -= 1;
        Ok(())
    }

    pub(crate) fn clipped(
        &mut self,
        clip: &Clip,
        state: DrawState,
        draw: &mut dyn FnMut(&mut Self, DrawState) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let transform = state.transform * clip.transform;
        let (outer, inner) = self.clip_bounds(clip, transform, state.scissor);
        let state = DrawState { scissor: outer, ..state };
        if outer.is_empty() {
            return Ok(());
        }
        // Where a clip covers every pixel fully, it changes none.
        if inner.encloses(outer) {
            return draw(self, state);
        }
        let close = Action::PopClip(self.plan.clips.len() as u32);
        self.plan.clips.push(clip.clone());
        self.enclosed(Action::PushClip, state, draw)?;
        self.push(close, DrawState { transform, ..state }, clip.path.weight());
        Ok(())
    }

    /// The pixels of `window` that a clip touches, and those that it is known to cover fully.
    fn clip_bounds(
        &self,
        clip: &Clip,
        transform: Affine,
        window: PixelRect,
    ) -> (PixelRect, PixelRect) {
        let (rect, [a, b, c, d, ..]) =
            (bounding_box(clip.path.hull(), transform), transform.as_coeffs());
        let is_upright = (b == 0.0 && c == 0.0) || (a == 0.0 && d == 0.0);
        let near = rect.intersect(rect_of(window.inflate(2)));
        if !(is_upright && clip.path.as_rect().is_some() && is_in_guard(near)) {
            return (
                pixels_of(rect.inflate(self.samples(), self.samples()), window),
                PixelRect::EMPTY,
            );
        }
        let (from, to) = (to_fixed(near.origin()), to_fixed((near.x1, near.y1).into()));
        let snap = |start: i32, end: i32| {
            let pixel = |at: i32, bias: i32| (at + bias).div_euclid(ONE);
            PixelRect::new(
                pixel(from.x(), start),
                pixel(from.y(), start),
                pixel(to.x(), end),
                pixel(to.y(), end),
            )
            .intersect(window)
        };
        match self.canvas.antialias_for(clip.is_aliased) {
            Antialias::Area => (snap(0, ONE - 1), snap(ONE - 1, 0)),
            _ => (snap(HALF - 1, HALF - 1), snap(HALF - 1, HALF - 1)),
        }
    }

    /// Opens a layer or a clip and draws its content. The caller closes it.
    pub(crate) fn enclosed(
        &mut self,
        open: Action,
        state: DrawState,
        draw: &mut dyn FnMut(&mut Self, DrawState) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let bytes = 4
            * u64::from(state.scissor.width())
            * u64::from(state.scissor.height()).min(self.rows_in_flight);
        self.context.check_memory(bytes)?;
        self.context.charge(Task::OpenLayer(state.scissor))?;
        self.context.held_bytes += bytes;
        self.push(open, state, 0);
        draw(self, state)?;
        self.context.held_bytes -= bytes;
        Ok(())
    }

    fn blended(
        &mut self,
        scene: &Scene,
        id: NodeId,
        node: &Node,
        state: DrawState,
    ) -> Result<(), Error> {
        let mut draw = |walker: &mut Self, state| match node.filters() {
            [] => walker.content(scene, id, state),
            _ => walker.filtered(scene, id, state),
        };
        if !node.is_isolated() {
            return draw(self, state);
        }
        self.enclosed(Action::PushLayer, state, &mut draw)?;
        if let Some(mask) = node.mask() {
            self.enclosed(Action::PushLayer, state, &mut |walker, state| {
                walker.nested(&mask.content, state)
            })?;
            self.push(Action::PopMask(mask.kind), state, 0);
        }
        if node.blend() != BlendMode::default() {
            self.context.charge(Task::Blend(state.scissor))?;
        }
        self.push(Action::PopLayer((node.opacity() * 255.0 + 0.5) as u8, node.blend()), state, 0);
        Ok(())
    }

    /// Draws all of another scene.
    pub(crate) fn nested(&mut self, scene: &Arc<Scene>, state: DrawState) -> Result<(), Error> {
        self.plan.scenes.push(scene.clone());
        self.node(scene, scene.root(), DrawState { scene: self.plan.scenes.len() as u32, ..state })
    }

    fn content(&mut self, scene: &Scene, id: NodeId, state: DrawState) -> Result<(), Error> {
        match &scene.nodes[id].content {
            Content::Group(children) => self.children(scene, children, state),
            Content::Shape(figure) => self.shape(id, figure, state),
        }
    }

    #[inline(never)]
    fn shape(&mut self, id: NodeId, figure: &Figure, state: DrawState) -> Result<(), Error> {
        let points = figure.path.weight();
        for side in Side::in_order(figure) {
            match side.paint(figure) {
                Some(Paint::Pattern(pattern)) => {
                    self.pattern(pattern, (id, side, points), state)?
                }
                Some(_) => self.push(Action::Side(id, side, PaintRef::Own), state, points),
                None => {}
            }
        }
        Ok(())
    }

    /// Adds the children that are in sight to the plan's. Its locals stay off the stack while the
    /// walk goes deeper.
    #[inline(never)]
    fn select(&mut self, children: &Children, state: &DrawState) -> Result<(), Error> {
        let (window, samples) = (rect_of(state.scissor), self.samples());
        let share = window.area()
            / bounding_box(children.extent().rect, state.transform).inflate(1.0, 1.0).area();
        let selected = &mut self.plan.selected;
        let seen = match children.extent().local_window(state.transform, samples, window) {
            Some(Rect { x0, y0, x1, y1 }) => children.select(
                share,
                |Extent { rect, .. }| {
                    (rect.x0 <= x1) & (rect.x1 >= x0) & (rect.y0 <= y1) & (rect.y1 >= y0)
                },
                selected,
            ),
            None => children.select(
                share,
                |extent| extent.touches(state.transform, samples, window),
                selected,
            ),
        };
        self.context.charge(Task::TestChildren(seen))
    }

    fn children(
        &mut self,
        scene: &Scene,
        children: &Children,
        state: DrawState,
    ) -> Result<(), Error> {
        let (start, own_state) = (self.plan.selected.len(), self.plan.states.len() as u32);
        self.select(children, &state)?;
        self.plan.states.push(state);
        let (mut next, end) = (start, self.plan.selected.len());
        while next < end {
            let (first, mut weight) = (next, 0);
            for child in &self.plan.selected[first..end] {
                if child.plain_weight == 0 || weight >= FULL_STEP {
                    break;
                }
                (next, weight) = (next + 1, weight + child.plain_weight + BASE_WEIGHT);
            }
            if next == first {
                self.node(scene, self.plan.selected[first].id, state)?;
                next += 1;
            } else {
                let action = Action::Shapes(first as u32..next as u32);
                self.plan.steps.push(Step { action, state: own_state, weight });
                self.plan.weight += u64::from(weight);
            }
        }
        // Nested scenes can repeat each other, so a small scene can make a huge plan.
        let Plan { steps, states, selected, .. } = &self.plan;
        let bytes = size_of_val(&steps[..]) + size_of_val(&states[..]) + size_of_val(&selected[..]);
        self.context.check_memory(4 * bytes as u64)
    }
}
