//! Walks the part of a scene that is in a window, and lists the steps that draw it.
//!
//! A step stands on its own, so any stretch of a plan can be recorded by any thread. Nothing that
//! is decided here may change a pixel depending on the window or on how loose a group's extent is.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use kurbo::{Affine, Rect};
use peniko::BlendMode;
use runslice_software::PixelRect;
use runslice_software::raster::{MaskKind, Shader};

use super::job::Job;
use super::pictures::Pictures;
use super::view::Canvas;
use crate::geometry::{is_in_guard, to_fixed};
use crate::scene::{Children, Content, Extent, Figure, Selected, bounding_box, pixels_of, rect_of};
use crate::{Antialias, Clip, Error, Limit, Node, NodeId, Paint, PaintOrder, Path, Scene};

pub(super) static UNIT_SQUARE: LazyLock<Path> =
    LazyLock::new(|| Rect::new(0.0, 0.0, 1.0, 1.0).into());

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
pub(super) struct Frame {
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
pub(super) enum Ink {
    Own,
    Opaque,
    /// An index into [`Plan::shaders`].
    Shader(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// A range of [`Plan::selected`]: plain shapes, whose own transform and opacity are still to apply.
    Shapes(u32, u32),
    Side(NodeId, Side, Ink),
    /// Fills the unit square, by whole pixels, with one of [`Plan::shaders`].
    Picture(u32),
    PushLayer,
    PopLayer(u8, BlendMode),
    PopMask(MaskKind),
    PushClip,
    /// An index into [`Plan::clips`].
    PopClip(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    /// An index into [`Plan::frames`].
    pub(super) frame: u32,
    /// About how many points it traces.
    pub(super) weight: u32,
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) frames: Vec<Frame>,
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
        self.frames.clear();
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
    pub(super) job: Job<'a>,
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
        let frame = Frame { scene: 0, transform: self.canvas.transform, scissor: area };
        match subject {
            Subject::Scene => self.node(scene, scene.root(), frame),
            Subject::ContentOf(id) => self.content(scene, id, frame),
        }
    }

    pub(super) fn samples(&self) -> f64 {
        self.canvas.samples().into()
    }

    pub(super) fn push(&mut self, action: Action, frame: Frame, points: u32) {
        let (frames, weight) = (&mut self.plan.frames, points + BASE_WEIGHT);
        frames.push(frame);
        self.plan.steps.push(Step { action, frame: frames.len() as u32 - 1, weight });
        self.plan.weight += u64::from(weight);
    }

    /// Draws a node whose parent has this frame.
    fn node(&mut self, scene: &Scene, id: NodeId, parent: Frame) -> Result<(), Error> {
        let node = &scene.nodes[id];
        let scissor = node.extent().pixels(parent.transform, self.samples(), parent.scissor);
        if scissor.is_empty() || (node.opacity() == 0.0 && !node.blend().is_destructive()) {
            return Ok(());
        }
        self.job.depth += 1;
        self.job.settings.limits.check(Limit::Depth, self.job.depth)?;
        self.job.spend(Limit::Work, 200)?;
        let frame = Frame { transform: parent.transform * node.transform(), scissor, ..parent };
        match node.clip() {
            Some(clip) => self.clipped(clip, frame, &mut |walker, frame| {
                walker.blended(scene, id, node, frame)
            })?,
            None => self.blended(scene, id, node, frame)?,
        }
        self.job.depth -= 1;
        Ok(())
    }

    pub(super) fn clipped(
        &mut self,
        clip: &Clip,
        frame: Frame,
        draw: &mut dyn FnMut(&mut Self, Frame) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let transform = frame.transform * clip.transform;
        let (outer, inner) = self.clip_bounds(clip, transform, frame.scissor);
        let frame = Frame { scissor: outer, ..frame };
        if outer.is_empty() {
            return Ok(());
        }
        // Where a clip covers every pixel fully, it changes none.
        if inner.encloses(outer) {
            return draw(self, frame);
        }
        let close = Action::PopClip(self.plan.clips.len() as u32);
        self.plan.clips.push(clip.clone());
        self.enclosed(Action::PushClip, frame, draw)?;
        self.push(close, Frame { transform, ..frame }, clip.path.weight());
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
            let pixel = |at: i32, bias: i32| (at + bias) >> 10;
            PixelRect::new(
                pixel(from.x(), start),
                pixel(from.y(), start),
                pixel(to.x(), end),
                pixel(to.y(), end),
            )
            .intersect(window)
        };
        match self.canvas.antialias_for(clip.is_aliased) {
            Antialias::Area => (snap(0, 1023), snap(1023, 0)),
            _ => (snap(511, 511), snap(511, 511)),
        }
    }

    /// Opens a layer or a clip and draws its content. The caller closes it.
    pub(super) fn enclosed(
        &mut self,
        open: Action,
        frame: Frame,
        draw: &mut dyn FnMut(&mut Self, Frame) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let bytes = 4
            * u64::from(frame.scissor.width())
            * u64::from(frame.scissor.height()).min(self.rows_in_flight);
        self.job.check_memory(bytes)?;
        self.job.spend(Limit::Work, 200 + frame.scissor.area() / 2)?;
        self.job.held_bytes += bytes;
        self.push(open, frame, 0);
        draw(self, frame)?;
        self.job.held_bytes -= bytes;
        Ok(())
    }

    fn blended(
        &mut self,
        scene: &Scene,
        id: NodeId,
        node: &Node,
        frame: Frame,
    ) -> Result<(), Error> {
        let mut draw = |walker: &mut Self, frame| match node.filters() {
            [] => walker.content(scene, id, frame),
            _ => walker.filtered(scene, id, frame),
        };
        if !node.is_isolated() {
            return draw(self, frame);
        }
        self.enclosed(Action::PushLayer, frame, &mut draw)?;
        if let Some(mask) = node.mask() {
            self.enclosed(Action::PushLayer, frame, &mut |walker, frame| {
                walker.nested(&mask.content, frame)
            })?;
            self.push(Action::PopMask(mask.kind), frame, 0);
        }
        if node.blend() != BlendMode::default() {
            self.job.spend(Limit::Work, 3 * frame.scissor.area())?;
        }
        self.push(Action::PopLayer((node.opacity() * 255.0 + 0.5) as u8, node.blend()), frame, 0);
        Ok(())
    }

    /// Draws all of another scene.
    pub(super) fn nested(&mut self, scene: &Arc<Scene>, frame: Frame) -> Result<(), Error> {
        self.plan.scenes.push(scene.clone());
        self.node(scene, scene.root(), Frame { scene: self.plan.scenes.len() as u32, ..frame })
    }

    fn content(&mut self, scene: &Scene, id: NodeId, frame: Frame) -> Result<(), Error> {
        match &scene.nodes[id].content {
            Content::Group(children) => self.children(scene, children, frame),
            Content::Shape(figure) => self.shape(id, figure, frame),
        }
    }

    #[inline(never)]
    fn shape(&mut self, id: NodeId, figure: &Figure, frame: Frame) -> Result<(), Error> {
        let points = figure.path.weight();
        for side in Side::in_order(figure) {
            match side.paint(figure) {
                Some(Paint::Pattern(pattern)) => {
                    self.pattern(pattern, (id, side, points), frame)?
                }
                Some(_) => self.push(Action::Side(id, side, Ink::Own), frame, points),
                None => {}
            }
        }
        Ok(())
    }

    /// Adds the children that are in sight to the plan's. Its locals stay off the stack while the
    /// walk goes deeper.
    #[inline(never)]
    fn select(&mut self, children: &Children, frame: &Frame) -> Result<(), Error> {
        let (window, samples) = (rect_of(frame.scissor), self.samples());
        let share = window.area()
            / bounding_box(children.extent().rect, frame.transform).inflate(1.0, 1.0).area();
        let selected = &mut self.plan.selected;
        let seen = match children.extent().local_window(frame.transform, samples, window) {
            Some(Rect { x0, y0, x1, y1 }) => children.select(
                share,
                |Extent { rect, .. }| {
                    (rect.x0 <= x1) & (rect.x1 >= x0) & (rect.y0 <= y1) & (rect.y1 >= y0)
                },
                selected,
            ),
            None => children.select(
                share,
                |extent| extent.touches(frame.transform, samples, window),
                selected,
            ),
        };
        self.job.meter.nodes_visited.fetch_add(seen, Relaxed);
        self.job.spend(Limit::Work, 4 * seen as u64)
    }

    fn children(&mut self, scene: &Scene, children: &Children, frame: Frame) -> Result<(), Error> {
        let (start, own_frame) = (self.plan.selected.len(), self.plan.frames.len() as u32);
        self.select(children, &frame)?;
        self.plan.frames.push(frame);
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
                self.node(scene, self.plan.selected[first].id, frame)?;
                next += 1;
            } else {
                let action = Action::Shapes(first as u32, next as u32);
                self.plan.steps.push(Step { action, frame: own_frame, weight });
                self.plan.weight += u64::from(weight);
            }
        }
        // Nested scenes can repeat each other, so a small scene can make a huge plan.
        let Plan { steps, frames, selected, .. } = &self.plan;
        let bytes = size_of_val(&steps[..]) + size_of_val(&frames[..]) + size_of_val(&selected[..]);
        self.job.check_memory(4 * bytes as u64)
    }
}
