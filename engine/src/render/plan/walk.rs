//! The walk through groups, clips and layers.

use std::sync::Arc;

use kurbo::Rect;
use peniko::BlendMode;

use super::shadow::Shadow;
use super::span::Span;
use super::steps::{Action, DrawState, FULL_STEP, PaintRef, PictureRequest, Plan, Side, Step};
use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::kept::groups::Groups;
use crate::render::placement::{Cover, Placement};
use crate::render::region::Region;
use crate::render::request::Subject;
use crate::render::view::Canvas;
use crate::scene::{Children, Content, Extent, Figure, bounding_box, rect_of};
use crate::{Clip, Error, Node, NodeId, Paint, Scene};

/// What a step or a shape weighs besides its points.
const BASE_WEIGHT: u32 = 8;

pub(crate) struct Walker<'a> {
    pub(crate) plan: &'a mut Plan,
    pub(crate) context: FrameContext<'a>,
    pub(crate) canvas: Canvas,
    /// The pixels that will be drawn.
    pub(crate) region: &'a Region,
    pub(crate) groups: &'a Groups,
    /// The most rows that the layers of all threads hold at a time.
    pub(crate) rows_in_flight: u64,
}

/// Goes on with the walk in some state.
type Draw<'a, W> = dyn FnMut(&mut W, &DrawState) -> Result<(), Error> + 'a;

impl Walker<'_> {
    pub(crate) fn walk(&mut self, scene: &Scene, subject: Subject) -> Result<(), Error> {
        let scissor = self.canvas.to_samples(self.region.bounds());
        let state = &DrawState {
            scene: 0,
            placement: Placement::new(self.canvas),
            scissor,
            is_cached: true,
        };
        let (root, positions) = (scene.root(), |site| scene.positions(site).unwrap_or_default());
        match subject {
            Subject::Scene => self.node(scene, root, Span::All, state),
            Subject::Below(site) => self.node(scene, root, Span::Below(&positions(site)), state),
            Subject::Above(site) => self.node(scene, root, Span::Above(&positions(site)), state),
            Subject::ContentOf(id) => self.content(scene, id, Span::All, state),
            Subject::LayerOf(id, placement) => {
                self.content(scene, id, Span::All, &DrawState { placement, ..*state })
            }
        }
    }

    pub(crate) fn samples(&self) -> f64 {
        self.canvas.samples().into()
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, action: Action, state: &DrawState, points: u32) {
        let (states, weight) = (&mut self.plan.states, points + BASE_WEIGHT);
        states.push(*state);
        self.plan.steps.push(Step { action, state: states.len() as u32 - 1, weight });
        self.plan.weight += u64::from(weight);
    }

    /// Asks for a picture, and returns its number.
    pub(crate) fn request(&mut self, picture: PictureRequest) -> u32 {
        self.plan.pictures.push(picture);
        self.plan.pictures.len() as u32 - 1
    }

    /// Draws a node whose parent has this state.
    fn node(
        &mut self,
        scene: &Scene,
        id: NodeId,
        span: Span<'_>,
        parent: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        let Some(state) = &self.state_of(id, node, parent) else { return Ok(()) };
        self.context.depth += 1;
        self.visit()?;
        match node.clip() {
            Some(clip) => self.clipped(clip, state, &mut |walker, state| {
                walker.blended(scene, id, span, state)
            })?,
            None => self.blended(scene, id, span, state)?,
        }
        self.context.depth -= 1;
        Ok(())
    }

    /// The state of a node, unless it shows nothing. This and the other functions that are never
    /// inlined keep their locals off the stack while the walk goes deeper.
    #[inline(never)]
    fn state_of(&self, id: NodeId, node: &Node, parent: &DrawState) -> Option<DrawState> {
        let scissor = node.extent().pixels(parent.placement.full(), self.samples(), parent.scissor);
        let shows = !scissor.is_empty() && (node.opacity() > 0.0 || node.blend().is_destructive());
        shows.then(|| DrawState {
            placement: parent.placement.child(node.transform()),
            scissor,
            // A shape's two sides may be two steps, which share its outlines by way of the cache.
            is_cached: parent.scene == 0
                && (node.path().is_some() || (parent.is_cached && self.groups.keeps_outlines(id))),
            ..*parent
        })
    }

    #[inline(never)]
    fn visit(&self) -> Result<(), Error> {
        self.context.check_depth()?;
        self.context.charge(Task::VisitNode)
    }

    #[inline(never)]
    pub(crate) fn clipped(
        &mut self,
        clip: &Clip,
        state: &DrawState,
        draw: &mut Draw<'_, Self>,
    ) -> Result<(), Error> {
        let Cover { outer, inner } = state.placement.clip_cover(clip, self.canvas, state.scissor);
        let state = &DrawState { scissor: outer, ..*state };
        if outer.is_empty() {
            return Ok(());
        }
        // Where a clip covers every pixel fully, it changes none.
        if inner.encloses(outer) {
            return draw(self, state);
        }
        self.enclosed(Action::PushClip, state, draw)?;
        self.close_clip(clip, state);
        Ok(())
    }

    #[inline(never)]
    fn close_clip(&mut self, clip: &Clip, state: &DrawState) {
        let (close, transform) = (
            Action::PopClip(self.plan.clips.len() as u32),
            state.placement.transform * clip.transform,
        );
        self.plan.clips.push(clip.clone());
        self.push(close, &state.with(transform), clip.path.weight());
    }

    /// Opens a layer or a clip and draws its content. The caller closes it.
    pub(crate) fn enclosed(
        &mut self,
        open: Action,
        state: &DrawState,
        draw: &mut Draw<'_, Self>,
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
        span: Span<'_>,
        state: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        if !node.is_isolated() {
            return self.content(scene, id, span, state);
        }
        // A filter's result is a layer already, and what lies on a box blends with nothing else.
        let is_plain =
            node.opacity() == 1.0 && node.mask().is_none() && node.blend() == BlendMode::default();
        if is_plain && !node.filters().is_empty() {
            return self.isolated(scene, id, state);
        }
        self.enclosed(Action::PushLayer, state, &mut |walker, state| {
            walker.isolated(scene, id, state)
        })?;
        self.close_layer(node, state)
    }

    /// Draws what a node's layer holds.
    fn isolated(&mut self, scene: &Scene, id: NodeId, state: &DrawState) -> Result<(), Error> {
        let node = &scene.nodes[id];
        if let [first, ..] = node.filters() {
            match self.box_shadow(scene, node, state) {
                false => return self.filtered(scene, id, state),
                true if first.as_blur().is_some() => return Ok(()),
                true => {}
            }
        }
        if state.scene == 0 && self.groups.keeps_layer(id) {
            self.kept_layer(id, state);
            return Ok(());
        }
        self.content(scene, id, Span::All, state)
    }

    #[inline(never)]
    fn close_layer(&mut self, node: &Node, state: &DrawState) -> Result<(), Error> {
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

    /// Draws the node's shadow if it has a formula. Returns whether it has.
    #[inline(never)]
    fn box_shadow(&mut self, scene: &Scene, node: &Node, state: &DrawState) -> bool {
        let shadow =
            scene.box_shadow(node).and_then(|it| Shadow::new(&it, state.placement, self.canvas));
        if let Some(shadow) = shadow {
            self.push(Action::Shadow(self.plan.shadows.len() as u32), state, 0);
            self.plan.shadows.push(shadow);
        }
        shadow.is_some()
    }

    /// Draws all of another scene.
    pub(crate) fn nested(&mut self, scene: &Arc<Scene>, state: &DrawState) -> Result<(), Error> {
        self.plan.scenes.push(scene.clone());
        self.node(
            scene,
            scene.root(),
            Span::All,
            &DrawState { scene: self.plan.scenes.len() as u32, ..*state },
        )
    }

    fn content(
        &mut self,
        scene: &Scene,
        id: NodeId,
        span: Span<'_>,
        state: &DrawState,
    ) -> Result<(), Error> {
        match &scene.nodes[id].content {
            Content::Group(children) => self.children(scene, children, span, state),
            Content::Shape(figure) => self.shape(id, figure, state),
        }
    }

    #[inline(never)]
    fn shape(&mut self, id: NodeId, figure: &Figure, state: &DrawState) -> Result<(), Error> {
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

    /// Adds the children that are in sight to the plan's.
    #[inline(never)]
    fn select(
        &mut self,
        children: &Children,
        span: Span<'_>,
        state: &DrawState,
    ) -> Result<(), Error> {
        let (window, samples, transform) =
            (rect_of(state.scissor), self.samples(), state.placement.full());
        let (region, selected) = (self.region, &mut self.plan.selected);
        let drawn = region.area() as f64 * samples * samples;
        let share = window.area().min(drawn)
            / bounding_box(children.extent().rect, transform).inflate(1.0, 1.0).area();
        let positions = span.positions(children.all().len() as u32);
        let seen = match children.extent().local_window(transform, samples, window) {
            _ if drawn < window.area() / 2.0 => {
                let to_pixels = state.placement.to_pixels();
                let test = |extent: &Extent| {
                    extent.touches(transform, samples, window)
                        && region.touches(extent.on_canvas(to_pixels, 1.0))
                };
                children.select(positions, share, test, selected)
            }
            Some(Rect { x0, y0, x1, y1 }) => {
                let test = |Extent { rect, .. }: &Extent| {
                    (rect.x0 <= x1) & (rect.x1 >= x0) & (rect.y0 <= y1) & (rect.y1 >= y0)
                };
                children.select(positions, share, test, selected)
            }
            None => children.select(
                positions,
                share,
                |extent| extent.touches(transform, samples, window),
                selected,
            ),
        };
        self.context.charge(Task::TestChildren(seen))
    }

    fn children(
        &mut self,
        scene: &Scene,
        children: &Children,
        span: Span<'_>,
        state: &DrawState,
    ) -> Result<(), Error> {
        let (start, own_state) = (self.plan.selected.len(), self.plan.states.len() as u32);
        self.select(children, span, state)?;
        self.plan.states.push(*state);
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
                let child = self.plan.selected[first];
                self.node(scene, child.id, span.of_child(child.position), state)?;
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
