//! Scrolling by copy: a node that moved by whole pixels has the same pixels, moved.
//!
//! That holds wherever the clips around it cut nothing, and all else that is painted is the same at
//! every pixel. Whatever is not so is an obstacle, which is redrawn where it is and where the copy
//! puts it. Several nodes can scroll at once, if their panes lie apart.

use kurbo::Affine;
use runslice_software::{Pixel, PixelRect};
use smallvec::SmallVec;

use super::obstacles::{DEEPEST, Obstacle, Survey};
use super::{Entry, Shift, boxes, boxes_before_scroll, patience};
use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::region::Region;
use crate::scene::{Detail, MOST_DETAILS, PaintPosition, Selected, pixels_of, rect_of};
use crate::{NodeId, Scene};

/// Fewer pixels are redrawn about as quickly as it is found out whether they can be copied.
const LEAST_AREA: u64 = 64 * 64;
/// Only this many of the largest moves are tried.
pub(super) const MOST_SCROLLS: usize = 6;

#[derive(Debug)]
struct Scroll {
    node: NodeId,
    /// Its parent's, and its own in the old frame.
    parent: Placement,
    before: Placement,
    by: Pixel,
    /// How far it had come at the change that is being marked.
    so_far: Pixel,
    /// The pixels that it has reached since the old frame, within the clips around it.
    reached: PixelRect,
    /// Where its pixels depend on nothing else but the obstacles, and the part of that which is copied to.
    pane: PixelRect,
    kept: PixelRect,
}

#[derive(Debug, Default)]
pub(super) struct Scrolls {
    found: Vec<Scroll>,
    obstacles: Vec<Obstacle>,
    selected: Vec<Selected>,
}

impl Scrolls {
    /// Marks all that copying leaves wrong, and returns the copies. None if none is worth making.
    pub(super) fn mark<'a>(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        changes: impl Iterator<Item = Entry<'a>> + Clone,
        region: &mut Region,
    ) -> Option<SmallVec<[Shift; MOST_SCROLLS]>> {
        self.found.clear();
        for node in largest_moves(scene, now, changes.clone()) {
            let Some(mut scroll) = Scroll::new(scene, now, node, changes.clone()) else { continue };
            self.obstacles.clear();
            let survey =
                Survey::new(scene, now, scroll.reached, &mut self.obstacles, &mut self.selected);
            let Some(pane) = survey.around(node) else { continue };
            scroll.pane = pane;
            scroll.kept = pane.intersect(pane.translate(scroll.by.x, scroll.by.y));
            let blocked: u64 =
                self.obstacles.iter().map(|it| it.area_in(scroll.kept, scroll.by)).sum();
            let is_apart = self.found.iter().all(|other| other.pane.intersect(pane).is_empty());
            if is_apart && 2 * blocked < scroll.kept.area() {
                self.obstacles
                    .iter()
                    .for_each(|obstacle| obstacle.mark(scroll.kept, scroll.by, region));
                self.found.push(scroll);
            }
        }
        if self.found.is_empty() {
            return None;
        }
        for entry in changes {
            self.mark_change(scene, now, entry, region)?;
            if region.effort() > patience(now.window, scene) {
                return None;
            }
        }
        Some(
            self.found
                .iter()
                .map(|it| Shift { kept: it.kept, by: it.by, changed: it.reached })
                .collect(),
        )
    }

    fn mark_change(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        entry: Entry<'_>,
        region: &mut Region,
    ) -> Option<()> {
        let (change, detail) = entry;
        let mut rects = boxes_before_scroll(scene, now, entry, self.carried(scene, detail));
        let mut spared = PixelRect::EMPTY;
        for scroll in &mut self.found {
            let moved = detail
                .and_then(Detail::moved)
                .filter(|_| change.paint_position == PaintPosition::At(scroll.node));
            if let Some([_, after]) = moved {
                scroll.advance(now, after)?;
                spared = scroll.kept;
                rects = rects.map(|rect| rect.intersect(scroll.reached));
                continue;
            }
            // Anything else has either stood still, or gone the rest of the way with the node.
            for by in [scroll.by, scroll.way_left()] {
                for rect in rects {
                    region.add(rect.translate(by.x, by.y).intersect(scroll.kept));
                }
            }
        }
        rects.into_iter().for_each(|rect| region.add_around(rect, spared));
        Some(())
    }

    /// How far the filtered group that a change lies in has scrolled since.
    fn carried(&self, scene: &Scene, detail: Option<&Detail>) -> Pixel {
        let Some(Detail::Filtered(change)) = detail else { return Pixel::default() };
        let carrier = self.found.iter().find(|scroll| scene.is_within(change.group, scroll.node));
        carrier.map(Scroll::way_left).unwrap_or_default()
    }
}

/// The nodes whose moves covered the most pixels, the largest first.
fn largest_moves<'a>(
    scene: &Scene,
    now: &FrameId,
    changes: impl Iterator<Item = Entry<'a>>,
) -> impl Iterator<Item = NodeId> {
    let mut largest = SmallVec::<[(u64, NodeId); MOST_SCROLLS + 1]>::new();
    for entry @ (change, _) in
        changes.filter(|(_, detail)| detail.and_then(Detail::moved).is_some())
    {
        let area = boxes(scene, now, entry)[0].area();
        let node = change.paint_position.node();
        if area >= LEAST_AREA && largest.iter().all(|&(_, other)| other != node) {
            largest.insert(largest.partition_point(|&(other, _)| other >= area), (area, node));
            largest.truncate(MOST_SCROLLS);
        }
    }
    largest.into_iter().map(|(_, node)| node)
}

impl Scroll {
    /// None unless the node has no glass in it, has only moved by whole pixels, and no group around it has changed.
    fn new<'a>(
        scene: &Scene,
        now: &FrameId,
        id: NodeId,
        changes: impl Iterator<Item = Entry<'a>>,
    ) -> Option<Self> {
        let node = scene.nodes.get(id).filter(|_| !scene.has_glass_in(id))?;
        let mut first = None;
        let mut reached = PixelRect::EMPTY;
        let is_in_filter = scene.lineage(id).skip(1).any(|group| !group.filters().is_empty());
        for (index, entry @ (change, detail)) in changes.enumerate() {
            // The survey sees the cards around it as they are now, so they must have been so all along.
            let may_change_card = match detail {
                Some(Detail::Filtered(it)) => {
                    it.recast.is_some_and(|card| scene.is_within(id, card))
                }
                _ => index >= MOST_DETAILS,
            };
            if is_in_filter && may_change_card {
                return None;
            }
            match (change.paint_position, detail.and_then(Detail::moved)) {
                (paint_position, Some([before, _])) if paint_position == PaintPosition::At(id) => {
                    first.get_or_insert(before);
                    reached = boxes(scene, now, entry).into_iter().fold(reached, PixelRect::union);
                }
                (PaintPosition::At(other), _) if scene.is_within(id, other) => return None,
                _ => {}
            }
        }
        let canvas = now.view_key.canvas;
        for group in std::iter::successors(node.parent(), |&id| scene.nodes[id].parent())
            .take(DEEPEST.into())
        {
            if let Some(clip) = scene.nodes[group].clip() {
                let cover = Placement::of(scene, Some(group), canvas).clip_cover(
                    clip,
                    canvas,
                    canvas.to_samples(reached),
                );
                reached = pixels_of(
                    rect_of(cover.outer).scale_from_origin(1.0 / f64::from(canvas.samples())),
                    reached,
                );
            }
        }
        let parent = Placement::of(scene, node.parent(), canvas);
        let mut scroll = Self {
            node: id,
            parent,
            before: parent.child(first?),
            by: Pixel::default(),
            so_far: Pixel::default(),
            reached,
            pane: reached,
            kept: PixelRect::EMPTY,
        };
        scroll.by = scroll.distance_to(now, node.transform())?;
        Some(scroll)
    }

    /// How far it goes after the change that is being marked.
    fn way_left(&self) -> Pixel {
        Pixel { x: self.by.x - self.so_far.x, y: self.by.y - self.so_far.y }
    }

    /// Follows one of its moves. On a way that turns back, a clip could have hidden a change that shows at both ends.
    fn advance(&mut self, now: &FrameId, transform: Affine) -> Option<()> {
        let next = self.distance_to(now, transform)?;
        let is_between = |at: i32, from: i32, to: i32| (from.min(to)..=from.max(to)).contains(&at);
        let goes_on = is_between(next.x, self.so_far.x, self.by.x)
            && is_between(next.y, self.so_far.y, self.by.y);
        goes_on.then(|| self.so_far = next)
    }

    /// The whole pixels from where the node was to where this transform puts it, if that is all it does.
    fn distance_to(&self, now: &FrameId, transform: Affine) -> Option<Pixel> {
        let (from, to) = (self.before, self.parent.child(transform));
        let samples = now.view_key.canvas.samples();
        let x = (to.offset.x - from.offset.x) / samples;
        let y = (to.offset.y - from.offset.y) / samples;
        (from.transform == to.transform).then_some(Pixel { x, y })
    }
}
