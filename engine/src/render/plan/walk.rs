//! The walk through groups, clips and layers.

use std::ops::Range;
use std::sync::Arc;

use peniko::BlendMode;
use runslice_software::Premul;

use super::glass_layout::BackdropRoot;
use super::reuse::Reuse;
use super::shadow::Shadow;
use super::steps::{Action, DrawState, FULL_STEP, PaintRef, PictureRequest, Plan, Side, Step};
use crate::render::budget::Task;
use crate::render::context::FrameContext;
use crate::render::placement::{Cover, Placement};
use crate::render::region::Region;
use crate::render::request::{RenderRequest, Subject};
use crate::render::view::PixelGrid;
use crate::scene::{Children, Content, Figure};
use crate::{Clip, Error, Node, NodeId, Paint, Scene};

/// What a step or a shape weighs besides its points.
pub(super) const BASE_WEIGHT: u32 = 8;

pub(crate) struct Walker<'a> {
    pub(crate) plan: &'a mut Plan,
    pub(crate) context: FrameContext<'a>,
    pub(crate) canvas: PixelGrid,
    /// The pixels that will be drawn.
    pub(crate) region: &'a Region,
    pub(crate) reuse: Reuse<'a>,
    /// The most rows that the layers of all threads hold at a time.
    pub(crate) rows_in_flight: u64,
    /// What lies behind the scene.
    pub(crate) background: Premul,
}

/// Goes on with the walk in some state.
type Draw<'a, W> = dyn FnMut(&mut W, &DrawState) -> Result<(), Error> + 'a;

impl<'a> Walker<'a> {
    pub(crate) fn walk(&mut self, request: &RenderRequest<'_>) -> Result<(), Error> {
        let scene = request.scene;
        let state = DrawState {
            scene: 0,
            placement: Placement::new(self.canvas),
            scissor: self.canvas.to_samples(self.region.bounds()),
            is_cached: true,
            color: request.color,
        };
        match request.subject {
            Subject::Scene => {
                let from = self.resume(None, &state).unwrap_or_default();
                self.node(scene, scene.root(), from, &state)
            }
            Subject::Behind { glass, root, placement } => {
                let root = BackdropRoot { group: root, placement, background: request.background };
                self.behind(scene, glass, root, state)
            }
            Subject::Below { positions, layer_depth, background } => {
                self.background = background;
                self.below(scene, positions, layer_depth, state)
            }
            Subject::ContentOf(id) => self.content(scene, id, &[], &state),
            Subject::LayerOf(id, placement) => {
                self.content(scene, id, &[], &DrawState { placement, ..state })
            }
        }
    }

    /// Takes the kept pixels of an enclosure that has just been opened, if there are any. Returns the
    /// positions in it to go on from.
    #[inline(never)]
    fn resume(&mut self, enclosure: Option<NodeId>, state: &DrawState) -> Option<&'a [u32]> {
        let resumes = if state.scene == 0 { self.reuse.resumes } else { &[] };
        let number = resumes.iter().position(|resume| resume.enclosure == enclosure)?;
        self.push(Action::Resume(number as u8), state, 0);
        Some(&resumes[number].positions[resumes[number].depth..])
    }

    /// Whether kept pixels will replace all that a group has drawn before its content.
    fn resumes_in(&self, group: NodeId, state: &DrawState) -> bool {
        state.scene == 0 && self.reuse.resumes.iter().any(|it| it.enclosure == Some(group))
    }

    pub(crate) fn samples(&self) -> f64 {
        self.canvas.samples().into()
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, action: Action, state: &DrawState, points: u32) {
        let states = &mut self.plan.states;
        let weight = points + BASE_WEIGHT;
        states.push(*state);
        self.plan.steps.push(Step { action, state: states.len() as u32 - 1, weight });
        self.plan.weight += u64::from(weight);
    }

    /// Asks for a picture, and returns its number.
    pub(crate) fn request(&mut self, picture: PictureRequest) -> u32 {
        self.plan.pictures.push(picture);
        self.plan.pictures.len() as u32 - 1
    }

    /// Draws a node whose parent has this state, from the place in it that some positions lead to.
    fn node(
        &mut self,
        scene: &Scene,
        id: NodeId,
        from: &[u32],
        parent: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        let Some(state) = &self.state_of(id, node, parent) else { return Ok(()) };
        self.context.depth += 1;
        self.visit()?;
        match node.clip() {
            Some(clip) => self.clipped(clip, state, &mut |walker, state| {
                walker.blended(scene, id, from, state)
            })?,
            None => self.blended(scene, id, from, state)?,
        }
        self.context.depth -= 1;
        Ok(())
    }

    /// The state of a node, unless it shows nothing. This and the other functions that are never
    /// inlined keep their locals off the stack while the walk goes deeper.
    #[inline(never)]
    pub(super) fn state_of(
        &self,
        id: NodeId,
        node: &Node,
        parent: &DrawState,
    ) -> Option<DrawState> {
        let scissor = node.extent().pixels(parent.placement.full(), self.samples(), parent.scissor);
        let shows = !scissor.is_empty() && (node.opacity() > 0.0 || node.blend().is_destructive());
        shows.then(|| DrawState {
            placement: parent.placement.child(node.transform()),
            scissor,
            // A shape's two sides may be two steps, which share its outlines by way of the cache.
            is_cached: parent.scene == 0
                && (node.path().is_some()
                    || (parent.is_cached && !self.reuse.restless.contains(&id))),
            ..*parent
        })
    }

    #[inline(never)]
    pub(super) fn visit(&self) -> Result<(), Error> {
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
        self.enclosed(Action::PushClip(inner), state, draw)?;
        self.close_clip(clip, state);
        Ok(())
    }

    #[inline(never)]
    fn close_clip(&mut self, clip: &Clip, state: &DrawState) {
        let close = Action::PopClip(self.plan.clips.len() as u32);
        let transform = state.placement.transform * clip.transform;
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
        from: &[u32],
        state: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        if !node.opens_layer() {
            return self.filtered_content(scene, id, from, state);
        }
        self.enclosed(Action::PushLayer, state, &mut |walker, state| {
            walker.filtered_content(scene, id, from, state)
        })?;
        self.close_layer(node, state)
    }

    fn filtered_content(
        &mut self,
        scene: &Scene,
        id: NodeId,
        from: &[u32],
        state: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        if node.is_glass() && from.is_empty() && !self.resumes_in(id, state) {
            self.glass(scene, id, state)?;
        }
        // Only a box has a place in it that can be resumed from, and that lies over its shadow.
        if let ([first, ..], []) = (node.filters(), from) {
            match self.box_shadow(scene, node, state) {
                false => return self.filtered(scene, id, state),
                true if first.as_blur().is_some() => return Ok(()),
                true => {}
            }
        }
        if state.scene == 0 && self.reuse.layers.contains(&id) {
            self.kept_layer(id, state);
            return Ok(());
        }
        self.content(scene, id, from, state)
    }

    #[inline(never)]
    fn close_layer(&mut self, node: &Node, state: &DrawState) -> Result<(), Error> {
        if let Some(mask) = node.mask() {
            self.mask(mask, state)?;
        }
        if node.blend() != BlendMode::default() {
            self.context.charge(Task::Blend(state.scissor))?;
        }
        self.push(Action::PopLayer((node.opacity() * 255.0 + 0.5) as u8, node.blend()), state, 0);
        Ok(())
    }

    /// Draws the node's shadow if it has a formula. Returns whether it has.
    #[inline(never)]
    pub(super) fn box_shadow(&mut self, scene: &Scene, node: &Node, state: &DrawState) -> bool {
        // An instance's colour may not be opaque.
        let shadow = scene.box_shadow(node).filter(|_| state.color.is_none());
        let shadow = shadow.and_then(|it| Shadow::new(&it, state.placement, self.canvas));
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
            &[],
            &DrawState { scene: self.plan.scenes.len() as u32, ..*state },
        )
    }

    fn content(
        &mut self,
        scene: &Scene,
        id: NodeId,
        from: &[u32],
        state: &DrawState,
    ) -> Result<(), Error> {
        match &scene.nodes[id].content {
            Content::Group(children) => {
                let from = self.resume(Some(id), state).unwrap_or(from);
                let is_root = scene.has_glass() && self.enter_backdrop_root(scene, id, state);
                self.children(scene, children, from, u32::MAX, state)?;
                if is_root {
                    self.plan.backdrop_roots.pop();
                }
                Ok(())
            }
            Content::Instances(copies) => self.instances(id, copies, state),
            Content::Shape(figure) => self.shape(id, figure, state),
        }
    }

    #[inline(never)]
    fn shape(&mut self, id: NodeId, figure: &Figure, state: &DrawState) -> Result<(), Error> {
        let points = figure.path.weight();
        for side in Side::in_order(figure) {
            match side.paint(figure) {
                Some(Paint::Pattern(pattern)) => self.pattern(pattern, id, side, points, state)?,
                Some(_) => self.push(Action::Side(id, side, PaintRef::Own), state, points),
                None => {}
            }
        }
        Ok(())
    }

    /// Adds those children at some positions that are in sight to the plan's.
    #[inline(never)]
    fn select(
        &mut self,
        children: &Children,
        positions: Range<u32>,
        state: &DrawState,
    ) -> Result<(), Error> {
        let sight = self.sight(children.extent(), state);
        let seen = children.select(
            positions,
            sight.share,
            |extent| sight.shows(extent),
            &mut self.plan.selected,
        );
        self.context.charge(Task::TestChildren(seen))
    }

    /// Draws the children from the place that some positions lead to, and before the position `until`.
    pub(super) fn children(
        &mut self,
        scene: &Scene,
        children: &Children,
        from: &[u32],
        until: u32,
        state: &DrawState,
    ) -> Result<(), Error> {
        let start = self.plan.selected.len();
        let own_state = self.plan.states.len() as u32;
        let all = children.positions();
        let until = until.min(all.end);
        self.select(
            children,
            from.first().map_or(all.start, |&first| first).min(until)..until,
            state,
        )?;
        self.plan.states.push(*state);
        let mut next = start;
        let end = self.plan.selected.len();
        while next < end {
            let first = next;
            let mut weight = 0;
            for child in &self.plan.selected[first..end] {
                if child.plain_weight == 0 || weight >= FULL_STEP {
                    break;
                }
                next += 1;
                weight = weight + child.plain_weight + BASE_WEIGHT;
            }
            if next == first {
                let child = self.plan.selected[first];
                self.node(
                    scene,
                    child.id,
                    from.strip_prefix(&[child.position]).unwrap_or_default(),
                    state,
                )?;
                next += 1;
            } else {
                let action = Action::Shapes(first as u32..next as u32);
                self.plan.steps.push(Step { action, state: own_state, weight });
                self.plan.weight += u64::from(weight);
            }
        }
        self.check_size()
    }

    /// Nested scenes can repeat each other, so a small scene can make a huge plan.
    pub(super) fn check_size(&self) -> Result<(), Error> {
        let Plan { steps, states, selected, copies, .. } = &self.plan;
        let bytes = size_of_val(&steps[..])
            + size_of_val(&states[..])
            + size_of_val(&selected[..])
            + size_of_val(&copies[..]);
        self.context.check_memory(4 * bytes as u64)
    }
}
