//! Finds the pane in which a node can scroll by copy, and what stands in the way there.

use std::ops::{ControlFlow, Range};

use runslice_software::{Pixel, PixelRect};
use smallvec::SmallVec;

use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::plan::Shadow;
use crate::render::region::Region;
use crate::rounded_box::RoundedBox;
use crate::scene::{Children, Extent, Selected, rect_of};
use crate::{Node, NodeId, Scene, StrokeWidth};

/// The search gives up after this many nodes in the pane.
const MOST_NODES: usize = 320;
/// One of fewer pixels is not worth a closer look.
const SMALL_AREA: u64 = 32 * 32;
/// A group that lies deeper is one obstacle.
pub(super) const DEEPEST: u8 = 32;

/// Something that stands still.
#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    outer: PixelRect,
    /// The part of it that is the same at every pixel.
    flat: PixelRect,
}

impl Obstacle {
    /// Marks the pixels of `kept` that it makes wrong in a copy over this distance.
    pub(super) fn mark(self, kept: PixelRect, by: Pixel, region: &mut Region) {
        for rect in [self.outer, self.outer.translate(by.x, by.y)] {
            region.add_around(rect.intersect(kept), self.harmless(by));
        }
    }

    /// About how many those are.
    pub(super) fn area_in(self, kept: PixelRect, by: Pixel) -> u64 {
        let rect = self.outer.intersect(kept);
        rect.area() - rect.intersect(self.harmless(by)).area()
    }

    fn harmless(self, by: Pixel) -> PixelRect {
        self.flat.intersect(self.flat.translate(by.x, by.y))
    }
}

pub(super) struct Survey<'a> {
    scene: &'a Scene,
    now: &'a FrameId,
    pane: PixelRect,
    obstacles: &'a mut Vec<Obstacle>,
    selected: &'a mut Vec<Selected>,
    nodes_left: usize,
}

/// Why a look at some children ended early.
#[derive(PartialEq)]
enum Stop {
    /// One of them hides all that is below.
    Covered,
    GaveUp,
}

impl<'a> Survey<'a> {
    /// For a node that has moved within `reached`.
    pub(super) fn new(
        scene: &'a Scene,
        now: &'a FrameId,
        reached: PixelRect,
        obstacles: &'a mut Vec<Obstacle>,
        selected: &'a mut Vec<Selected>,
    ) -> Self {
        selected.clear();
        Self { scene, now, pane: reached, obstacles, selected, nodes_left: MOST_NODES }
    }

    /// Lists the obstacles, from the node outward, and returns the pane.
    pub(super) fn around(mut self, id: NodeId) -> Option<PixelRect> {
        let scene = self.scene;
        let canvas = self.now.view_key.canvas;
        let places = scene.lineage(id).filter_map(|node| Some((node.parent()?, node.position)));
        let places: SmallVec<[_; DEEPEST as usize]> = places.take(DEEPEST.into()).collect();
        if places.len() == usize::from(DEEPEST) {
            return None;
        }
        for &(id, _) in &places {
            if let Some(clip) = scene.nodes[id].clip() {
                let placement = Placement::of(scene, Some(id), canvas);
                self.pane = self.inside(
                    clip.path.as_rounded_box()?,
                    placement.with(placement.transform * clip.transform),
                );
            }
        }
        let mut is_covered = false;
        for (id, position) in places {
            let group = &scene.nodes[id];
            let placement = Placement::of(scene, Some(id), canvas);
            let children = group.as_group().filter(|_| group.mask().is_none())?;
            let Range { start, end } = children.positions();
            if !is_covered {
                match self.scan(children, start..position, placement, true) {
                    ControlFlow::Break(Stop::GaveUp) => return None,
                    outcome => is_covered = outcome.is_break(),
                }
            }
            self.scan(children, position + 1..end, placement, false).continue_value()?;
            if group.is_glass() && !is_covered {
                return None;
            }
            // Of all filters only the shadow of a box can pass, which lies under that box.
            if !group.filters().is_empty() {
                Shadow::new(&scene.box_shadow(group)?, placement, canvas).filter(|_| is_covered)?;
            }
            // On a layer, a blend mode may cut a hole in what covers.
            is_covered &= group.opacity() == 1.0 && !(group.is_isolated() && group.blends());
        }
        Some(self.pane)
    }

    /// Looks at children from front to back, in ever longer stretches, since a near one may hide the rest.
    fn scan(
        &mut self,
        children: &Children,
        mut positions: Range<u32>,
        parent: Placement,
        is_below: bool,
    ) -> ControlFlow<Stop> {
        let to_pixels = parent.to_pixels();
        let share = self.pane.area() as f64 / children.extent().on_canvas(to_pixels, 1.0).area();
        let mut stretch = 32_u32;
        while !positions.is_empty() {
            let first = positions.end.saturating_sub(stretch).max(positions.start);
            let start = self.selected.len();
            let pane = rect_of(self.pane);
            let touches = |extent: &Extent| extent.touches(to_pixels, 1.0, pane);
            children.select(first..positions.end, share, touches, self.selected);
            while let Some(child) = self.selected[start..].last().copied() {
                self.selected.pop();
                let extent = children.all()[child.position as usize].extent;
                let outcome = self.look_at(
                    child.id,
                    extent.pixels(to_pixels, 1.0, self.pane),
                    parent,
                    is_below,
                );
                if outcome.is_break() {
                    self.selected.truncate(start);
                    return outcome;
                }
            }
            positions.end = first;
            stretch = stretch.saturating_mul(4);
        }
        ControlFlow::Continue(())
    }

    fn look_at(
        &mut self,
        id: NodeId,
        outer: PixelRect,
        parent: Placement,
        is_below: bool,
    ) -> ControlFlow<Stop> {
        if self.nodes_left == 0 {
            return ControlFlow::Break(Stop::GaveUp);
        }
        self.nodes_left -= 1;
        let mut flat = PixelRect::EMPTY;
        if outer.area() >= SMALL_AREA {
            let node = &self.scene.nodes[id];
            let placement = parent.child(node.transform());
            let is_open = !node.is_isolated() && node.clip().is_none() && placement.level < DEEPEST;
            if let Some(children) = node.as_group().filter(|_| is_open) {
                return self.scan(children, children.positions(), placement, is_below);
            }
            flat = self.flat_part(node, placement).unwrap_or_default();
            let is_opaque =
                node.fill().is_some_and(|fill| fill.is_opaque()) && node.opacity() == 1.0;
            if is_below && is_opaque && !flat.is_empty() && 2 * flat.area() >= self.pane.area() {
                self.pane = flat;
                return ControlFlow::Break(Stop::Covered);
            }
        }
        self.obstacles.push(Obstacle { outer, flat });
        ControlFlow::Continue(())
    }

    /// The pixels of the pane that a box paints in one colour, or leaves alone within its border.
    fn flat_part(&self, node: &Node, placement: Placement) -> Option<PixelRect> {
        let figure = node
            .as_plain_shape()
            .filter(|it| it.fill.iter().all(|fill| fill.as_color().is_some()))?;
        let shape = figure.path.as_rounded_box()?;
        let Some((stroke, _)) = &figure.stroke else { return Some(self.inside(shape, placement)) };
        let [a, b, c, d, ..] = placement.to_pixels().as_coeffs().map(f64::abs);
        let width = match stroke.width {
            StrokeWidth::Local(width) => width * (a + c).max(b + d),
            StrokeWidth::Screen(width) => width,
        };
        // Square caps reach no farther inward than the sides do. A thin stroke spreads by a pixel.
        let border = Some(width / 2.0 + 2.5).filter(|&border| border < 1e4)? as i32;
        let near = self.pane.inflate(border);
        let flat = placement.pixels_inside(shape, self.now.view_key.canvas, near).inflate(-border);
        Some(flat.intersect(self.pane))
    }

    /// Pixels of the pane that a box covers fully.
    fn inside(&self, shape: RoundedBox, placement: Placement) -> PixelRect {
        placement.pixels_inside(shape, self.now.view_key.canvas, self.pane)
    }
}
