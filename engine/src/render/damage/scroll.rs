//! Scrolling by copy: a node that moved by whole pixels has the same pixels, moved.
//!
//! That holds wherever the clips around it cut nothing, and all else that is painted is the same at
//! every pixel. Whatever is not so is an obstacle, which is redrawn where it is and where the copy
//! puts it.

use std::ops::ControlFlow;

use kurbo::Affine;
use runslice_software::{Pixel, PixelRect};
use smallvec::SmallVec;

use super::{Shift, boxes, filtered, patience};
use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::region::Region;
use crate::scene::{Cause, Change, Child, Detail, Site, bounding_box, pixels_of, rect_of};
use crate::{Antialias, Clip, Node, NodeId, Path, Scene};

/// Fewer pixels are redrawn about as quickly as it is found out whether they can be copied.
const LEAST_AREA: u64 = 64 * 64;
const MOST_OBSTACLES: usize = 32;
/// The search for them gives up after this many nodes.
const MOST_NODES: usize = 4096;
/// A group that lies deeper is one obstacle.
const DEEPEST: u8 = 32;

type Entry<'a> = (&'a Change, Option<&'a Detail>);

pub(super) struct Scroll<'a> {
    scene: &'a Scene,
    now: &'a FrameId,
    node: NodeId,
    /// Its parent's, and its own in the old frame.
    parent: Placement,
    before: Placement,
    by: Pixel,
    /// The pixels that it has reached since the old frame.
    reached: PixelRect,
    /// Where its pixels depend on nothing else but the obstacles.
    pane: PixelRect,
    obstacles: SmallVec<[PixelRect; MOST_OBSTACLES]>,
    nodes_left: usize,
}

impl<'a> Scroll<'a> {
    /// The largest move among the changes, if its pixels can be copied.
    pub(super) fn find(
        scene: &'a Scene,
        now: &'a FrameId,
        changes: impl Iterator<Item = Entry<'a>> + Clone,
    ) -> Option<Self> {
        let moves = changes.clone().filter(|(_, detail)| matches!(detail, Some(Detail::Moved(_))));
        let (area, site) =
            moves.map(|(change, _)| (boxes(change, now)[0].area(), change.site)).max()?;
        let node = scene.nodes.get(site.node()).filter(|_| area >= LEAST_AREA)?;
        let (mut first, mut reached) = (None, PixelRect::EMPTY);
        for (change, detail) in changes {
            match (change.site, detail) {
                _ if change.cause == Cause::Reorder => return None,
                (at, Some(Detail::Moved([before, _]))) if at == site => {
                    first.get_or_insert(*before);
                    reached = boxes(change, now).into_iter().fold(reached, PixelRect::union);
                }
                (Site::At(id), _) if scene.is_within(site.node(), id) => return None,
                _ => {}
            }
        }
        let parent = Placement::of(scene, node.parent(), now.view_key.canvas);
        let mut scroll = Self {
            scene,
            now,
            node: site.node(),
            parent,
            before: parent.child(first?),
            by: Pixel::default(),
            reached,
            pane: reached,
            obstacles: SmallVec::new(),
            nodes_left: MOST_NODES,
        };
        scroll.by = scroll.distance_to(node.transform())?;
        scroll.survey()?;
        Some(scroll)
    }

    /// Marks all that the copy leaves wrong. None if it is not worth making.
    pub(super) fn mark(
        self,
        changes: impl Iterator<Item = Entry<'a>>,
        region: &mut Region,
    ) -> Option<Shift> {
        let (by, mut so_far) = (self.by, Pixel::default());
        let kept = self.pane.intersect(self.pane.translate(by.x, by.y));
        let blocked: u64 = self.obstacles.iter().map(|rect| rect.intersect(kept).area()).sum();
        if 2 * blocked >= kept.area() {
            return None;
        }
        region.add_around(self.reached, kept);
        let copied = |rect: PixelRect, x: i32, y: i32| rect.translate(x, y).intersect(kept);
        for &rect in &self.obstacles {
            region.add(copied(rect, 0, 0));
            region.add(copied(rect, by.x, by.y));
        }
        for (change, detail) in changes {
            let narrowed = match detail {
                Some(Detail::Moved([_, after])) if change.site == Site::At(self.node) => {
                    // On a way that turns back, a clip could have hidden a change that shows at both ends.
                    let next = self.distance_to(*after)?;
                    let is_between =
                        |at: i32, from: i32, to: i32| (from.min(to)..=from.max(to)).contains(&at);
                    so_far = (is_between(next.x, so_far.x, by.x)
                        && is_between(next.y, so_far.y, by.y))
                    .then_some(next)?;
                    continue;
                }
                Some(Detail::Filtered(change)) if self.scene.is_within(change.group, self.node) => {
                    filtered::changed(self.scene, change, self.now)
                }
                _ => None,
            };
            if let Some(rects) = narrowed {
                rects.into_iter().for_each(|rect| region.add(copied(rect, 0, 0)));
                continue;
            }
            // What changed has either stood still, or gone the rest of the way with the node.
            for rect in boxes(change, self.now) {
                region.add(rect);
                region.add(copied(rect, by.x, by.y));
                region.add(copied(rect, by.x - so_far.x, by.y - so_far.y));
            }
            if region.effort() > patience(self.now.window, self.scene) {
                return None;
            }
        }
        Some(Shift { kept, by, changed: self.reached })
    }

    /// The whole pixels from where the node was to where this transform puts it, if that is all it does.
    fn distance_to(&self, transform: Affine) -> Option<Pixel> {
        let (from, to, samples) =
            (self.before, self.parent.child(transform), self.now.view_key.canvas.samples());
        let [x, y] = [to.offset.x - from.offset.x, to.offset.y - from.offset.y]
            .map(|samples_moved| samples_moved / samples);
        (from.transform == to.transform).then_some(Pixel { x, y })
    }

    /// Narrows the pane and lists the obstacles, from the node outward.
    fn survey(&mut self) -> Option<()> {
        let (scene, canvas) = (self.scene, self.now.view_key.canvas);
        let groups = || {
            scene
                .lineage(self.node)
                .filter_map(|node| Some((node.parent()?, node.position as usize)))
        };
        let groups: SmallVec<[_; DEEPEST as usize]> =
            (self.parent.level < DEEPEST).then(|| groups().collect())?;
        for &(id, _) in &groups {
            let group = Some(&scene.nodes[id]).filter(|group| !group.is_isolated())?;
            if let Some(Clip { path, transform, .. }) = group.clip() {
                let placement = Placement::of(scene, Some(id), canvas);
                self.pane = self.inside(path, placement.with(placement.transform * *transform))?;
            }
        }
        let mut is_covered = false;
        for (id, position) in groups {
            let (children, placement) =
                (scene.nodes[id].as_group()?.all(), Placement::of(scene, Some(id), canvas));
            let (below, above) = (&children[..position], &children[position + 1..]);
            is_covered = is_covered || self.scan(below, placement, true)?.is_break();
            _ = self.scan(above, placement, false)?;
        }
        Some(())
    }

    /// Looks at children from front to back, and breaks at one that hides all below. None if it gives up.
    fn scan(
        &mut self,
        children: &[Child],
        parent: Placement,
        is_below: bool,
    ) -> Option<ControlFlow<()>> {
        let to_pixels = parent.to_pixels();
        for child in children.iter().rev() {
            self.nodes_left = self.nodes_left.checked_sub(1)?;
            if !child.extent.touches(to_pixels, 1.0, rect_of(self.pane)) {
                continue;
            }
            let node = &self.scene.nodes[child.id];
            let placement = parent.child(node.transform());
            if let Some(children) = node.as_group().filter(|_| {
                !node.is_isolated() && node.clip().is_none() && placement.level < DEEPEST
            }) {
                match self.scan(children.all(), placement, is_below)? {
                    ControlFlow::Continue(()) => continue,
                    hidden => return Some(hidden),
                }
            }
            match self.flat_part(node, placement) {
                Some((flat, true)) if is_below && 2 * flat.area() >= self.pane.area() => {
                    self.pane = flat;
                    return Some(ControlFlow::Break(()));
                }
                Some((flat, _)) if flat.encloses(self.pane) => {}
                _ if self.obstacles.len() == MOST_OBSTACLES => return None,
                _ => self.obstacles.push(child.extent.pixels(to_pixels, 1.0, self.pane)),
            }
        }
        Some(ControlFlow::Continue(()))
    }

    /// The pixels of the pane that a box paints in one colour, or leaves alone within its border.
    /// With them, whether it hides what is below.
    fn flat_part(&self, node: &Node, placement: Placement) -> Option<(PixelRect, bool)> {
        let figure = node
            .as_plain_shape()
            .filter(|it| it.fill.iter().all(|fill| fill.as_color().is_some()))?;
        let is_opaque =
            figure.fill.as_ref().is_some_and(|fill| fill.is_opaque()) && node.opacity() == 1.0;
        let mut flat = self.inside(&figure.path, placement)?;
        if figure.stroke.is_some() {
            let to_pixels = placement.to_pixels();
            let (hull, inked) = (
                bounding_box(figure.path.hull(), to_pixels),
                figure.extent().on_canvas(to_pixels, 1.0),
            );
            let border = (inked.size() - hull.size()).max_side() / 2.0 + 1.0;
            let within = bounding_box(figure.path.as_rounded_box()?.inner_rect(), to_pixels)
                .inflate(-border, -border);
            flat = border.is_finite().then(|| pixels_of(within, flat))?;
        }
        Some((flat, is_opaque))
    }

    /// Pixels of the pane that a box, or a rounded one, covers fully.
    fn inside(&self, path: &Path, placement: Placement) -> Option<PixelRect> {
        let (rect, canvas) = (path.as_rounded_box()?.inner_rect(), self.now.view_key.canvas);
        let rect = Some(rect).filter(|rect| rect.x0 < rect.x1 && rect.y0 < rect.y1)?;
        let inner = placement.box_cover(rect, Antialias::Area, canvas.to_samples(self.pane))?.inner;
        let samples = canvas.samples();
        let [left, top] = [inner.left, inner.top].map(|at| (at + samples - 1).div_euclid(samples));
        Some(PixelRect::new(
            left,
            top,
            inner.right.div_euclid(samples),
            inner.bottom.div_euclid(samples),
        ))
    }
}
