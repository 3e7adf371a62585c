//! What must be redrawn to bring a buffer from the frame that it shows to the present one.

mod filtered;
mod ink;
mod obstacles;
mod report;
mod scroll;

use runslice_software::{Pixel, PixelRect};
use smallvec::SmallVec;

use self::ink::DamageOutliner;
pub use self::report::{Damage, Stats};
use self::scroll::{MOST_SCROLLS, Scrolls};
use super::frame_id::FrameId;
use super::region::Region;
use super::ripples::Ripples;
use crate::Scene;
use crate::scene::{Change, Detail};

/// A box of fewer pixels is redrawn sooner than it is narrowed down.
const SMALL_AREA: u64 = 4096;

/// In a scene of up to this many nodes, such as an icon, pixels are cheap: following an outline for the length
/// of one takes as long as drawing [`PRICE_OF_OUTLINE`] of them.
const FEW_NODES: usize = 64;
const PRICE_OF_OUTLINE: f64 = 40.0;

/// Old pixels that are still right, once they are moved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shift {
    /// Where they land, on the canvas.
    pub(super) kept: PixelRect,
    /// How far they move within the target.
    pub(super) by: Pixel,
    /// All that changes on that account.
    pub(super) changed: PixelRect,
}

pub(super) type Shifts = SmallVec<[Shift; MOST_SCROLLS]>;

type Entry<'a> = (&'a Change, Option<&'a Detail>);

#[derive(Debug, Default)]
pub(super) struct Finder {
    /// What is to be redrawn, in the canvas's pixels.
    pub(super) region: Region,
    ink: DamageOutliner,
    scrolls: Scrolls,
    ripples: Ripples,
}

impl Finder {
    /// Finds what to redraw in a buffer that shows `before`, and what to move first.
    pub(super) fn find(
        &mut self,
        scene: &Scene,
        before: Option<&FrameId>,
        now: &FrameId,
    ) -> Shifts {
        self.region.reset(now.window);
        let mut shifts = before.and_then(|before| self.follow(scene, before, now));
        for shift in shifts.iter_mut().flatten() {
            // Pixels that share bytes or follow a dither cannot be copied to every place.
            let PixelRect { left, top, .. } = now.window;
            let kept = shift.kept.translate(-left, -top);
            let movable = now.view_key.encoding.movable(kept, shift.by).translate(left, top);
            self.region.add_around(shift.kept, movable);
            shift.kept = movable;
        }
        if let Some(changes) =
            before.filter(|_| shifts.is_some()).and_then(|before| scene.journal.since(before.place))
        {
            self.ripples.find(scene, now, changes.map(|(change, _)| change));
            self.ripples.iter().for_each(|(_, rect)| self.region.add(rect.intersect(now.window)));
        }
        self.region.settle();
        shifts.filter(|_| self.region.area() <= now.window.area() / 8 * 7).unwrap_or_else(|| {
            self.region.set(now.window, Some(now.window).filter(|all| !all.is_empty()).into_iter());
            Shifts::new()
        })
    }

    /// Marks the changes since `before`, unless they are lost, or too many to be worth it.
    fn follow(&mut self, scene: &Scene, before: &FrameId, now: &FrameId) -> Option<Shifts> {
        let (window, kept) = (now.window, before.window.intersect(now.window));
        let changes = scene
            .journal
            .since(before.place)
            .filter(|_| before.view_key == now.view_key && !kept.is_empty())?;
        let mut shifts = Shifts::new();
        if before.window != window {
            let by =
                Pixel { x: before.window.left - window.left, y: before.window.top - window.top };
            shifts.push(Shift { kept, by, changed: window });
            self.region.add_around(window, kept);
        } else {
            match self.scrolls.mark(scene, now, changes.clone(), &mut self.region) {
                None => self.region.reset(window),
                shifts => return shifts,
            }
        }
        let patience = patience(window, scene);
        for entry in changes {
            self.mark(scene, now, entry);
            if self.region.is_whole() || self.region.effort() > patience {
                return None;
            }
        }
        Some(shifts)
    }

    fn mark(&mut self, scene: &Scene, now: &FrameId, entry @ (_, detail): Entry<'_>) {
        let boxes = boxes(scene, now, entry);
        let bounds = boxes[0].union(boxes[1]);
        let narrowed = match detail.filter(|_| boxes[0].area().max(boxes[1].area()) >= SMALL_AREA) {
            Some(Detail::Reshaped(inks))
                if scene.node_count() > FEW_NODES
                    || PRICE_OF_OUTLINE * ink::length(inks, now.to_pixels())
                        < bounds.area() as f64 =>
            {
                self.ink.mark(inks, now.to_pixels(), bounds, &mut self.region)
            }
            _ => None,
        };
        if narrowed.is_none() {
            boxes.into_iter().for_each(|rect| self.region.add(rect));
        }
    }
}

/// The pixels of the window that a change can have touched: where it was, and where it is.
fn boxes(scene: &Scene, now: &FrameId, entry: Entry<'_>) -> [PixelRect; 2] {
    boxes_before_scroll(scene, now, entry, Pixel::default())
}

/// The same, as they lay when the change was made, if a scroll has `carried` it some way since.
fn boxes_before_scroll(
    scene: &Scene,
    now: &FrameId,
    (change, detail): Entry<'_>,
    carried: Pixel,
) -> [PixelRect; 2] {
    let whole = now.boxes_of(change);
    let Some(Detail::Filtered(inside)) = detail else { return whole };
    let bounds = whole[0].union(whole[1]);
    filtered::changed(scene, inside, now.view_key.canvas, bounds.translate(carried.x, carried.y))
        .map_or(whole, |rects| rects.map(|rect| rect.translate(-carried.x, -carried.y)))
}

/// How many tiles may be marked, so that marking stays cheaper than drawing.
fn patience(window: PixelRect, scene: &Scene) -> usize {
    (window.area() / 32) as usize + 1024 + 16 * scene.node_count()
}
