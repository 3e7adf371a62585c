//! The pixels under the places that keep changing, so that what lies there need not be drawn again.
//!
//! Painting runs from back to front on 8-bit pixels. Those of the topmost layer are all that one step
//! hands to the next, so going on from a copy of them gives the same bytes. What lies under an open layer
//! or clip is still needed to close it, and may have a backdrop of its own. A tile of the copy is good until
//! something that is painted before its place changes there.

use runslice_software::PixelRect;
use runslice_software::raster::KeptRows;

use super::enclosures::{Enclosure, Enclosures};
use super::tiles::{Tile, Tiles};
use crate::Scene;
use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::plan::Resume;
use crate::render::ripples::Ripples;
use crate::scene::{Cause, Change, PaintPosition, Positions};

pub(crate) const MOST_BACKDROPS: usize = 3;
/// Fewer points than this are drawn about as quickly as they are copied.
const LEAST_WEIGHT: u64 = 600;
/// A backdrop is dropped after this many frames in which only other places were busy.
const PATIENCE: u64 = 256;

#[derive(Debug)]
pub(crate) struct Backdrop {
    paint_position: PaintPosition,
    /// Where that is in this frame.
    pub(crate) positions: Positions,
    pub(crate) enclosures: Enclosures,
    window: PixelRect,
    /// The part of the window that its innermost enclosure reaches.
    reach: PixelRect,
    /// All of the window in RGBA8. Pages that are never drawn take no memory.
    pub(crate) pixels: Vec<u8>,
    tiles: Tiles,
    last_busy: u64,
    is_busy: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Backdrops {
    /// From back to front.
    pub(crate) kept: Vec<Backdrop>,
    /// Those that were dropped, for their memory. An animation drops and starts some in every loop.
    spare: Vec<Backdrop>,
    frame: u64,
    busy: Vec<(Positions, PaintPosition)>,
    ripples: Ripples,
}

/// Some of the backdrops, as a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Choice(u8);

impl Choice {
    /// From back to front.
    pub(crate) fn indices(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..MOST_BACKDROPS).filter(move |index| self.0 >> index & 1 != 0)
    }
}

impl Backdrops {
    /// Marks what a frame's changes have made wrong, and drops those whose place is lost.
    pub(crate) fn invalidate<'a>(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        changes: impl Iterator<Item = &'a Change> + Clone,
    ) {
        if self.kept.is_empty() {
            return;
        }
        let mut is_reordered = false;
        for change in changes.clone().filter(|change| change.cause == Cause::Reorder) {
            is_reordered = true;
            let moved = change.paint_position.node();
            self.drop_if(|backdrop| scene.is_within(backdrop.paint_position.node(), moved));
        }
        self.drop_if(|backdrop| backdrop.follow(scene, now).is_none());
        self.ripples.find(scene, now, changes.clone());
        for (glass, rect) in self.ripples.iter() {
            for backdrop in self.kept.iter_mut().filter(|backdrop| *glass < backdrop.positions) {
                backdrop.tiles.set(rect.intersect(now.window), Tile::Changed);
            }
        }
        for change in changes {
            let positions = scene.positions(change.paint_position);
            for backdrop in &mut self.kept {
                match &positions {
                    // The clips of a group around it may have hidden earlier changes.
                    Some(positions) if backdrop.lies_in(change.paint_position, positions) => {
                        backdrop.tiles.set(now.window, Tile::Changed);
                    }
                    // Where a change was in the order is not known once the order has changed.
                    Some(positions)
                        if !is_reordered
                            && !backdrop.lies_over(change.paint_position, positions) => {}
                    _ => now
                        .boxes_of(change)
                        .into_iter()
                        .for_each(|rect| backdrop.tiles.set(rect, Tile::Changed)),
                }
            }
        }
    }

    /// Starts one for each busy place that has much below it, as far as `budget` goes.
    pub(crate) fn choose(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        busy: &[PaintPosition],
        budget: usize,
    ) {
        let window = now.window;
        let room = (budget as u64 / (4 * window.area()).max(1)).min(MOST_BACKDROPS as u64) as usize;
        self.frame += u64::from(!busy.is_empty());
        let frame = self.frame;
        self.drop_if(|backdrop| backdrop.last_busy + PATIENCE <= frame);
        self.kept.truncate(room);
        self.spare.truncate(room - self.kept.len());
        self.busy.clear();
        let places = busy
            .iter()
            .filter_map(|&paint_position| Some((scene.positions(paint_position)?, paint_position)));
        self.busy.extend(places.filter(|(positions, _)| room > 0 && !positions.is_empty()));
        self.busy.sort_unstable();

        let mut last: &[u32] = &[];
        for (positions, paint_position) in &self.busy {
            let is_far_from =
                |other: &[u32]| scene.outweighs(scene.root(), [other, positions], LEAST_WEIGHT);
            // That of an enclosure's own place comes before, so `last` lies in the same enclosure or is it.
            if !is_far_from(std::mem::replace(&mut last, positions)) {
                continue;
            }
            let Some(group) = scene.group_of(*paint_position) else { continue };
            let enclosures = Enclosures::of(scene, group, now.view_key.canvas, window);
            let below = self.kept.iter_mut().rfind(|backdrop| {
                backdrop.positions <= *positions && backdrop.enclosures.open == enclosures.open
            });
            if let Some(backdrop) = below.filter(|backdrop| !is_far_from(&backdrop.positions)) {
                backdrop.last_busy = self.frame;
                backdrop.is_busy = true;
                continue;
            }
            let idlest = (0..self.kept.len()).min_by_key(|&index| self.kept[index].last_busy);
            let dropped = match idlest.filter(|_| self.kept.len() == room) {
                Some(index) if self.kept[index].is_busy => break,
                Some(index) => Some(self.kept.remove(index)),
                None => self.spare.pop(),
            };
            let (pixels, mut tiles) = match dropped {
                Some(Backdrop { pixels, tiles, .. }) => (pixels, tiles),
                None => (vec![0; 4 * window.area() as usize], Tiles::default()),
            };
            tiles.reset(window);
            let backdrop = Backdrop {
                paint_position: *paint_position,
                positions: positions.clone(),
                reach: reach_of(scene, enclosures.innermost(), now),
                enclosures,
                window,
                pixels,
                tiles,
                last_busy: self.frame,
                is_busy: true,
            };
            let index = self.kept.partition_point(|backdrop| backdrop.positions <= *positions);
            self.kept.insert(index, backdrop);
        }
    }

    /// Those that `rect` is best drawn over: the foremost that serves it, and those that this leaves a use for.
    pub(crate) fn choice_for(&self, rect: PixelRect) -> Choice {
        let mut choice = Choice::default();
        for (index, backdrop) in self.kept.iter().enumerate().rev() {
            let is_passed = choice.indices().any(|later| self.kept[later].skips(backdrop));
            if !is_passed && backdrop.serves(rect) {
                choice.0 |= 1 << index;
            }
        }
        choice
    }

    pub(crate) fn clear(&mut self) {
        self.kept.clear();
        self.spare.clear();
    }

    fn drop_if(&mut self, is_useless: impl FnMut(&mut Backdrop) -> bool) {
        self.spare.extend(self.kept.extract_if(.., is_useless));
    }

    pub(crate) fn bytes(&self) -> usize {
        self.kept.iter().chain(&self.spare).map(|backdrop| backdrop.pixels.len()).sum()
    }
}

impl Backdrop {
    pub(crate) fn resume(&self) -> Resume<'_> {
        let enclosure = self.enclosures.innermost();
        Resume {
            enclosure: enclosure.map(|it| it.group),
            positions: &self.positions,
            depth: enclosure.map_or(0, |it| it.depth),
        }
    }

    pub(crate) fn rows(&self) -> KeptRows<'_> {
        KeptRows { bytes: &self.pixels, area: self.window }
    }

    /// Makes `lacking` the tiles that it lacks of `rects`. They count as good from now on, so draw them.
    pub(crate) fn claim(&mut self, rects: &[PixelRect], lacking: &mut Vec<PixelRect>) {
        lacking.clear();
        rects.iter().for_each(|&rect| self.tiles.claim(rect, lacking));
    }

    /// Whether its own pixels can be drawn from those of an earlier one: all between them is on one layer,
    /// and no clip is closed there.
    pub(crate) fn goes_on_from(&self, earlier: &Self) -> bool {
        let own = &self.enclosures;
        let other = &earlier.enclosures;
        own.open.starts_with(&other.open) && own.innermost_layer() == other.innermost_layer()
    }

    /// Whether drawing from it leaves out the place of an earlier one.
    fn skips(&self, earlier: &Self) -> bool {
        earlier.enclosures.open.starts_with(&self.enclosures.open)
    }

    /// Whether it has all of `rect`, or is likely to need it again.
    fn serves(&self, rect: PixelRect) -> bool {
        let tiles = self.tiles.under(rect);
        let changed = || tiles.clone().filter(|&tile| tile == Tile::Changed).count();
        !rect.intersect(self.reach).is_empty()
            && (tiles.clone().all(|tile| tile == Tile::Good)
                || (self.is_busy && 2 * changed() < tiles.clone().count()))
    }

    /// Finds its place for a new frame, unless that is gone or has other surroundings.
    fn follow(&mut self, scene: &Scene, now: &FrameId) -> Option<()> {
        self.is_busy = false;
        self.tiles.begin_frame();
        self.positions = scene.positions(self.paint_position)?;
        let enclosures = Enclosures::of(
            scene,
            scene.group_of(self.paint_position)?,
            now.view_key.canvas,
            self.window,
        );
        self.reach = reach_of(scene, enclosures.innermost(), now);
        (enclosures == self.enclosures).then_some(())
    }

    /// Whether a change at a position is to a group around it.
    fn lies_in(&self, paint_position: PaintPosition, positions: &Positions) -> bool {
        matches!(paint_position, PaintPosition::At(_))
            && positions.len() < self.positions.len()
            && self.positions.starts_with(positions)
    }

    /// Whether a change at a position may be part of it. A node that was removed lay just after its position,
    /// which may still be before another with the same positions.
    fn lies_over(&self, paint_position: PaintPosition, positions: &Positions) -> bool {
        let layer =
            &self.positions[..self.enclosures.innermost_layer().map_or(0, |layer| layer.depth)];
        positions.starts_with(layer)
            && (*positions < self.positions
                || (*positions == self.positions
                    && paint_position != self.paint_position
                    && !matches!(paint_position, PaintPosition::At(_))))
    }
}

/// The pixels of the window that an enclosure can paint.
fn reach_of(scene: &Scene, enclosure: Option<Enclosure>, now: &FrameId) -> PixelRect {
    let Some(node) = enclosure.map(|enclosure| &scene.nodes[enclosure.group]) else {
        return now.window;
    };
    let parent = Placement::of(scene, node.parent(), now.view_key.canvas);
    node.extent().pixels(parent.to_pixels(), 1.0, now.window)
}
