//! What must be redrawn to bring a buffer from the frame that it shows to the present one.

mod filtered;
mod ink;
mod report;
mod scroll;

use runslice_software::{Pixel, PixelRect};

use self::ink::InkTracer;
pub use self::report::{Damage, Stats};
use self::scroll::Scroll;
use super::frame_id::FrameId;
use super::region::Region;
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

#[derive(Debug, Default)]
pub(super) struct Finder {
    /// What is to be redrawn, in the canvas's pixels.
    pub(super) region: Region,
    ink: InkTracer,
}

impl Finder {
    /// Finds what to redraw in a buffer that shows `before`, and what to move first.
    pub(super) fn find(&mut self, scene: &Scene, before: Option<&FrameId>, now: &FrameId) -> Shift {
        self.region.reset(now.window);
        let shift = before.and_then(|before| self.follow(scene, before, now));
        self.region.settle();
        shift.filter(|_| self.region.area() <= now.window.area() / 8 * 7).unwrap_or_else(|| {
            self.region.set(now.window, Some(now.window).filter(|all| !all.is_empty()).into_iter());
            Shift::default()
        })
    }

    /// Marks the changes since `before`, unless they are lost, or too many to be worth it.
    fn follow(&mut self, scene: &Scene, before: &FrameId, now: &FrameId) -> Option<Shift> {
        let (window, kept) = (now.window, before.window.intersect(now.window));
        let changes = scene
            .journal
            .since(before.place)
            .filter(|_| before.view_key == now.view_key && !kept.is_empty())?;
        let mut shift = Shift::default();
        if before.window != window {
            let by =
                Pixel { x: before.window.left - window.left, y: before.window.top - window.top };
            shift = Shift { kept, by, changed: window };
            self.region.add_around(window, kept);
        } else if let Some(scroll) = Scroll::find(scene, now, changes.clone()) {
            match scroll.mark(changes.clone(), &mut self.region) {
                None => self.region.reset(window),
                shift => return shift,
            }
        }
        let patience = patience(window, scene);
        for (change, detail) in changes {
            self.mark(scene, now, change, detail);
            if self.region.is_whole() || self.region.effort() > patience {
                return None;
            }
        }
        Some(shift)
    }

    fn mark(&mut self, scene: &Scene, now: &FrameId, change: &Change, detail: Option<&Detail>) {
        let boxes = boxes(change, now);
        let bounds = boxes[0].union(boxes[1]);
        let narrowed = match detail.filter(|_| boxes[0].area().max(boxes[1].area()) >= SMALL_AREA) {
            Some(Detail::Reshaped(inks))
                if scene.node_count() > FEW_NODES
                    || PRICE_OF_OUTLINE * ink::length(inks, now.to_pixels())
                        < bounds.area() as f64 =>
            {
                self.ink.mark(inks, now.to_pixels(), bounds, &mut self.region)
            }
            Some(Detail::Filtered(change)) => filtered::changed(scene, change, now).map(|rects| {
                rects.into_iter().for_each(|rect| self.region.add(rect.intersect(bounds)))
            }),
            _ => None,
        };
        if narrowed.is_none() {
            boxes.into_iter().for_each(|rect| self.region.add(rect));
        }
    }
}

/// The pixels of the window that a node could reach before a change, and after it.
fn boxes(change: &Change, now: &FrameId) -> [PixelRect; 2] {
    change.extents.map(|extent| extent.pixels(now.to_pixels(), 1.0, now.window))
}

/// How many tiles may be marked, so that marking stays cheaper than drawing.
fn patience(window: PixelRect, scene: &Scene) -> usize {
    (window.area() / 32) as usize + 1024 + 16 * scene.node_count()
}
