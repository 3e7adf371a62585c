//! How changes spread through backdrop filters.
//!
//! A change behind glass shows as far around it as the filter reaches, within the glass. That is a change
//! behind any later glass in turn.

use std::ops::Range;

use kurbo::Vec2;
use runslice_software::PixelRect;

use super::frame_id::FrameId;
use super::placement::Placement;
use super::plan::GlassLayout;
use crate::scene::{Cause, Change, PaintPosition, Positions, pixels_of, rect_of};
use crate::{NodeId, Scene};

/// More changes than this behind one pane count as the box around them.
const MOST_RECTS: usize = 32;
const ANYWHERE: PixelRect = PixelRect::EMPTY.inflate(1 << 24);

/// A node of glass.
#[derive(Debug)]
struct Pane {
    positions: Positions,
    /// How many of those lead to the group that it sees no farther than.
    root_depth: usize,
    /// The pixels of the canvas that it reads and paints.
    area: PixelRect,
    /// How far a change spreads. None if any change before it may show anywhere in it.
    margin: Option<i32>,
    /// Those of [`Ripples::rects`] that have changed in it.
    rects: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Ripples {
    /// From back to front.
    panes: Vec<Pane>,
    rects: Vec<PixelRect>,
    /// Where each change lies in the paint order, if that is known, and the pixels that it touched.
    causes: Vec<(Option<Positions>, PixelRect)>,
}

impl Ripples {
    pub(super) fn find<'a>(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        changes: impl Iterator<Item = &'a Change> + Clone,
    ) {
        self.panes.clear();
        self.rects.clear();
        self.causes.clear();
        if !scene.has_glass() || changes.clone().next().is_none() {
            return;
        }
        self.list_panes(scene, now);
        if self.panes.is_empty() {
            return;
        }
        let is_reordered = changes.clone().any(|change| change.cause == Cause::Reorder);
        for change in changes {
            let positions = scene.positions(change.paint_position).filter(|_| !is_reordered);
            // Glass sees past the clips that it lies in.
            let extents = change.extents.iter().map(|reach| reach.unclipped);
            let rects = extents.filter(|it| !it.is_empty());
            let rects = rects.map(|it| it.pixels(now.to_pixels(), 1.0, ANYWHERE));
            self.causes.extend(rects.map(|rect| (positions.clone(), rect)));
        }
        for index in 0..self.panes.len() {
            self.spread(index);
        }
    }

    /// The pixels of the canvas that have changed in glass, each with the positions of its node.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&Positions, PixelRect)> {
        self.panes.iter().flat_map(|pane| {
            self.rects[pane.rects.clone()].iter().map(|&rect| (&pane.positions, rect))
        })
    }

    /// Those that show in the window, or through another that does.
    fn list_panes(&mut self, scene: &Scene, now: &FrameId) {
        self.panes.extend(scene.glass().filter_map(|id| Pane::new(scene, id, now)));
        self.panes.sort_unstable_by(|a, b| b.positions.cmp(&a.positions));
        let mut seen = now.window;
        let mut sees_all = false;
        self.panes.retain(|pane| {
            let is_seen = sees_all || !pane.area.intersect(seen).is_empty();
            if is_seen {
                seen = seen.union(pane.area);
                sees_all |= pane.margin.is_none();
            }
            is_seen
        });
        self.panes.reverse();
    }

    fn spread(&mut self, index: usize) {
        let pane = &mut self.panes[index];
        let start = self.rects.len();
        let root = &pane.positions[..pane.root_depth];
        let is_behind =
            |positions: &Positions| positions.starts_with(root) && *positions <= pane.positions;
        for (positions, rect) in &self.causes {
            let changed = match (pane.margin, rect.intersect(pane.area)) {
                _ if !positions.as_ref().is_none_or(is_behind) => continue,
                (None, _) => pane.area,
                (_, read) if read.is_empty() => continue,
                (Some(margin), read) => read.inflate(margin).intersect(pane.area),
            };
            if !self.rects[start..].iter().any(|known| known.encloses(changed)) {
                self.rects.push(changed);
            }
            if self.rects.len() - start > MOST_RECTS {
                let all = self.rects.drain(start..).fold(changed, PixelRect::union);
                self.rects.push(all);
            }
        }
        pane.rects = start..self.rects.len();
        let own = self.rects[start..].iter().map(|&rect| (Some(pane.positions.clone()), rect));
        self.causes.extend(own);
    }
}

impl Pane {
    /// None if it shows nothing, or lies in a filtered group. A change there is one to all of the group.
    fn new(scene: &Scene, id: NodeId, now: &FrameId) -> Option<Self> {
        let around = || scene.lineage(id).skip(1);
        if around().any(|group| !group.filters().is_empty()) {
            return None;
        }
        let canvas = now.view_key.canvas;
        let samples = f64::from(canvas.samples());
        let placement = Placement::of(scene, Some(id), canvas);
        let layout = GlassLayout::new(&scene.nodes[id], placement, samples)?;
        let shift = Vec2::new(placement.offset.x.into(), placement.offset.y.into()) / samples;
        let area = rect_of(layout.area).scale_from_origin(layout.coarseness) + shift;
        Some(Self {
            positions: scene.positions(PaintPosition::At(id))?,
            root_depth: around().skip_while(|group| !group.is_isolated()).skip(1).count(),
            area: pixels_of(area, ANYWHERE),
            margin: (layout.coarseness == 1.0).then(|| layout.margin()),
            rects: 0..0,
        })
    }
}
