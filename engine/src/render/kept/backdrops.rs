//! The pixels under the places that keep changing, so that what lies there need not be drawn again.
//!
//! Painting runs from back to front on 8-bit pixels. Outside every layer, those pixels are all that
//! one step hands to the next, so going on from a copy of them gives the same bytes. A tile of the
//! copy is good until something that is painted before its place changes there.

use std::ops::Range;

use runslice_software::PixelRect;

use super::activity::outermost_layer;
use crate::Scene;
use crate::render::region::Region;
use crate::render::view::Canvas;
use crate::scene::{Cause, Change, Positions, Site};

const TILE: i32 = 64;
const MOST_BACKDROPS: usize = 3;
/// Fewer points than this are drawn about as quickly as they are copied.
const LEAST_WEIGHT: u64 = 600;
/// A backdrop is dropped after this many frames in which only other places were busy.
const PATIENCE: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tile {
    Missing,
    /// Changed in this frame, and so likely to change in the next.
    Changed,
    Good,
}

#[derive(Debug)]
pub(crate) struct Backdrop {
    pub(crate) site: Site,
    /// Where that is in this frame.
    positions: Positions,
    window: PixelRect,
    /// All of the window in RGBA8. Pages that are never drawn take no memory.
    pub(crate) pixels: Vec<u8>,
    tiles: Vec<Tile>,
    last_busy: u64,
    is_busy: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Backdrops {
    /// From back to front.
    kept: Vec<Backdrop>,
    frame: u64,
    busy: Vec<(Positions, Site)>,
}

impl Backdrops {
    /// Marks what a frame's changes have made wrong, and drops those whose place is lost.
    pub(crate) fn invalidate<'a>(
        &mut self,
        scene: &Scene,
        canvas: Canvas,
        changes: impl Iterator<Item = &'a Change> + Clone,
    ) {
        let mut is_reordered = false;
        for change in changes.clone().filter(|change| change.cause == Cause::Reorder) {
            is_reordered = true;
            self.kept.retain(|backdrop| !scene.is_within(backdrop.site.node(), change.site.node()));
        }
        self.kept.retain_mut(|backdrop| backdrop.follow(scene, canvas).is_some());
        if self.kept.is_empty() {
            return;
        }
        for change in changes {
            // Where a change was in the order is not known once the order has changed.
            let positions = scene.positions(change.site).filter(|_| !is_reordered);
            for backdrop in &mut self.kept {
                if positions
                    .as_ref()
                    .is_none_or(|positions| backdrop.lies_over(change.site, positions))
                {
                    for extent in change.extents {
                        backdrop.set(
                            extent.pixels(canvas.transform, 1.0, backdrop.window),
                            Tile::Changed,
                        );
                    }
                }
            }
        }
    }

    /// Starts one for each busy place that has much below it, as far as `budget` goes.
    pub(crate) fn choose(
        &mut self,
        scene: &Scene,
        window: PixelRect,
        busy: &[Site],
        budget: usize,
    ) {
        let room = (budget as u64 / (4 * window.area()).max(1)).min(MOST_BACKDROPS as u64) as usize;
        self.frame += u64::from(!busy.is_empty());
        self.kept.retain(|backdrop| backdrop.last_busy + PATIENCE > self.frame);
        self.kept.truncate(room);
        self.busy.clear();
        let places = busy.iter().filter_map(|&site| Some((scene.positions(site)?, site)));
        self.busy.extend(places.filter(|(positions, _)| room > 0 && !positions.is_empty()));
        self.busy.sort_unstable();

        let mut last: &[u32] = &[];
        for (positions, site) in &self.busy {
            let is_far_from =
                |other: &[u32]| scene.outweighs(scene.root(), [other, positions], LEAST_WEIGHT);
            if !is_far_from(std::mem::replace(&mut last, positions)) {
                continue;
            }
            let below = self.kept.iter_mut().rfind(|backdrop| backdrop.positions <= *positions);
            if let Some(backdrop) = below.filter(|backdrop| !is_far_from(&backdrop.positions)) {
                (backdrop.last_busy, backdrop.is_busy) = (self.frame, true);
                continue;
            }
            let idlest = (0..self.kept.len()).min_by_key(|&index| self.kept[index].last_busy);
            let (pixels, mut tiles) = match idlest.filter(|_| self.kept.len() == room) {
                Some(index) if self.kept[index].is_busy => break,
                Some(index) => {
                    let Backdrop { pixels, tiles, .. } = self.kept.remove(index);
                    (pixels, tiles)
                }
                None => (vec![0; 4 * window.area() as usize], Vec::new()),
            };
            tiles.clear();
            tiles.resize(tiles_in(window.width()) * tiles_in(window.height()), Tile::Missing);
            let index = self.kept.partition_point(|backdrop| backdrop.positions <= *positions);
            let (site, positions, last_busy) = (*site, positions.clone(), self.frame);
            self.kept.insert(
                index,
                Backdrop { site, positions, window, pixels, tiles, last_busy, is_busy: true },
            );
        }
    }

    pub(crate) fn clear(&mut self) {
        self.kept.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.kept.iter().map(|backdrop| backdrop.pixels.len()).sum()
    }

    pub(crate) fn front_to_back(&mut self) -> impl Iterator<Item = &mut Backdrop> {
        self.kept.iter_mut().rev()
    }
}

impl Backdrop {
    /// Whether `rect` is best drawn over this one: it has all of it, or it is likely to need it again.
    pub(crate) fn serves(&self, rect: PixelRect) -> bool {
        let count = |wanted: Tile| {
            self.rows_of(rect)
                .flat_map(|row| &self.tiles[row])
                .filter(|&&tile| tile == wanted)
                .count()
        };
        let all: usize = self.rows_of(rect).map(|row| row.len()).sum();
        count(Tile::Good) == all || (self.is_busy && 2 * count(Tile::Changed) < all)
    }

    /// Makes `missing` the tiles that it lacks of `rects`.
    pub(crate) fn find_missing(&self, rects: &[PixelRect], missing: &mut Region) {
        let columns = tiles_in(self.window.width());
        missing.reset(self.window);
        for index in rects.iter().flat_map(|&rect| self.rows_of(rect)).flatten() {
            if self.tiles[index] != Tile::Good {
                let (x, y) = ((index % columns) as i32 * TILE, (index / columns) as i32 * TILE);
                missing.add(
                    PixelRect::new(x, y, x + TILE, y + TILE)
                        .translate(self.window.left, self.window.top),
                );
            }
        }
        missing.settle();
    }

    /// Notes that what was missing has been drawn.
    pub(crate) fn complete(&mut self, rects: &[PixelRect]) {
        rects.iter().for_each(|&rect| self.set(rect, Tile::Good));
    }

    /// Finds its place for a new frame, unless that is gone or has come to lie in a layer.
    fn follow(&mut self, scene: &Scene, canvas: Canvas) -> Option<()> {
        self.is_busy = false;
        self.tiles
            .iter_mut()
            .filter(|tile| **tile == Tile::Changed)
            .for_each(|tile| *tile = Tile::Missing);
        self.positions = scene.positions(self.site)?;
        outermost_layer(scene, scene.group_of(self.site)?, canvas, self.window)
            .is_none()
            .then_some(())
    }

    /// Whether a change at a site may be part of it. A node that was removed lay just after its site,
    /// which may still be before another with the same positions.
    fn lies_over(&self, site: Site, positions: &Positions) -> bool {
        *positions < self.positions
            || (*positions == self.positions && site != self.site && !matches!(site, Site::At(_)))
    }

    fn set(&mut self, rect: PixelRect, tile: Tile) {
        self.rows_of(rect).for_each(|row| self.tiles[row].fill(tile));
    }

    /// The indices of the tiles that a part of the window touches, row by row.
    fn rows_of(&self, rect: PixelRect) -> impl Iterator<Item = Range<usize>> + use<> {
        let (rect, columns) =
            (rect.translate(-self.window.left, -self.window.top), tiles_in(self.window.width()));
        let span = |from: i32, to: i32| {
            if rect.is_empty() { 0..0 } else { (from / TILE) as usize..tiles_in(to as u32) }
        };
        let across = span(rect.left, rect.right);
        span(rect.top, rect.bottom)
            .map(move |row| row * columns + across.start..row * columns + across.end)
    }
}

fn tiles_in(pixels: u32) -> usize {
    pixels.div_ceil(TILE as u32) as usize
}
