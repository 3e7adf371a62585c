//! Walks the part of a scene that is in a window, and lists the steps that draw it.
//!
//! A step stands on its own, so any stretch of a plan can be recorded by any thread. Nothing that
//! is decided here may change a pixel depending on the window or on how loose a group's extent is.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use kurbo::{Affine, Rect};
use peniko::BlendMode;
use runslice_software::raster::{MaskKind, Shader};
use runslice_software::{FixedPoint, PixelRect};

use super::context::FrameContext;
use super::pictures::Pictures;
use super::view::Canvas;
use crate::geometry::{is_in_guard, to_fixed};
use crate::scene::{Children, Content, Extent, Figure, Selected, bounding_box, pixels_of, rect_of};
use crate::{Antialias, Clip, Error, Limit, Node, NodeId, Paint, PaintOrder, Path, Scene};

pub(super) static UNIT_SQUARE: LazyLock<Path> =
    LazyLock::new(|| Rect::new(0.0, 0.0, 1.0, 1.0).into());

/// A pixel, and half of one, in fixed point.
const ONE: i32 = FixedPoint::ONE;
const HALF: i32 = ONE / 2;

/// What a step or a shape weighs besides its points.
const BASE_WEIGHT: u32 = 8;
/// Plain shapes are gathered into one step until it weighs this much.
pub(super) const FULL_STEP: u32 = 1024;

/// What a stage draws.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Scene,
    /// What a node holds, without its own transform and effects.
    ContentOf(NodeId),
}

/// The surroundings of some steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct DrawState {
    /// Zero for the scene being drawn, or one more than an index into [`Plan::scenes`].
    pub(super) scene: u32,
    pub(super) transform: Affine,
    pub(super) scissor: PixelRect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Fill,
    Stroke,
}

impl Side {
    /// Both sides, from back to front.
    #[inline]
    pub(super) fn in_order(figure: &Figure) -> [Self; 2] {
        match figure.order {
            PaintOrder::FillThenStroke => [Self::Fill, Self::Stroke],
            PaintOrder::StrokeThenFill => [Self::Stroke, Self::Fill],
        }
    }

    #[inline]
    pub(super) fn paint(self, figure: &Figure) -> Option<&Paint> {
        match self {
            Self::Fill => figure.fill.as_ref(),
            Self::Stroke => figure.stroke.as_ref().map(|(_, paint)| paint),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum PaintRef {
    Own,
    Opaque,
    /// An index into [`Plan::shaders`].
    Shader(u32),
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    /// A range of [`Plan::selected`]: plain shapes, whose own transform and opacity are still to apply.
    Shapes(Range<u32>),
    Side(NodeId, Side, PaintRef),
    /// Fills the unit square, by whole pixels, with one of [`Plan::shaders`].
    Picture(u32),
    PushLayer,
    PopLayer(u8, BlendMode),
    PopMask(MaskKind),
    PushClip,
    /// An index into [`Plan::clips`].
    PopClip(u32),
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    /// An index into [`Plan::states`].
    pub(super) state: u32,
    /// About how many points it traces.
    pub(super) weight: u32,
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) states: Vec<DrawState>,
    pub(super) scenes: Vec<Arc<Scene>>,
    pub(super) shaders: Vec<Shader>,
    pub(super) clips: Vec<Clip>,
    /// The sum of the steps' weights.
    pub(super) weight: u64,
    /// The children in sight, group by group.
    pub(super) selected: Vec<Selected>,
}

impl Plan {
    /// Empties the plan, and lets go of what it shared.
    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.states.clear();
        self.scenes.clear();
        self.shaders.clear();
        self.clips.clear();
        self.selected.clear();
        self.weight = 0;
    }
}

pub(super) struct Walker<'a> {
    pub(super) plan: &'a mut Plan,
    pub(super) pictures: &'a mut Pictures,
    pub(super) context: FrameContext<'a>,
    pub(super) canvas: Canvas,
    /// The most rows that the layers of all threads hold at a time.
    pub(super) rows_in_flight: u64,
}

impl Walker<'_> {
    pub(super) fn walk(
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

    pub(super) fn samples(&self) -> f64 {
        self.canvas.samples().into()
    }

    pub(super) fn push(&mut self, action: Action, state: DrawState, points: u32) {
        let (states, weight) = (&mut self.plan.states, points + BASE_WEIGHT);
        states.push(state);
        self.plan.steps.push(Step { action, state: states.len() as u32 - 1, weight });
        self.plan.weight += u64::from(weight);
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
        self.context.spend(Limit::Work, 200)?;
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

    pub(super) fn clipped(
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
    pub(super) fn enclosed(
        &mut self,
        open: Action,
        state: DrawState,
        draw: &mut dyn FnMut(&mut Self, DrawState) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let bytes = 4
            * u64::from(state.scissor.width())
            * u64::from(state.scissor.height()).min(self.rows_in_flight);
        self.context.check_memory(bytes)?;
        self.context.spend(Limit::Work, 200 + state.scissor.area() / 2)?;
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
            self.context.spend(Limit::Work, 3 * state.scissor.area())?;
        }
        self.push(Action::PopLayer((node.opacity() * 255.0 + 0.5) as u8, node.blend()), state, 0);
        Ok(())
    }

    /// Draws all of another scene.
    pub(super) fn nested(&mut self, scene: &Arc<Scene>, state: DrawState) -> Result<(), Error> {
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
        self.context.budget.nodes_visited.fetch_add(seen, Relaxed);
        self.context.spend(Limit::Work, 4 * seen as u64)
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
