//! What must be redrawn to bring a buffer from the frame that it shows to the present one.

use kurbo::Affine;
use runslice_software::{PixelFormat, PixelRect, Premul};

use crate::Scene;
use crate::render::view::Canvas;

/// With more rectangles than this, the closest are merged.
const MOST_RECTS: usize = 128;
/// Setting up for one more rectangle costs about as much as drawing this many pixels.
const RECT_COST: u64 = 1024;

/// All that decides a frame's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FrameId {
    pub(super) view_key: ViewKey,
    /// Where the target lies on the canvas.
    pub(super) window: PixelRect,
    /// The end of the scene's journal.
    pub(super) place: u64,
}

/// What cannot change without every pixel changing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ViewKey {
    pub(super) scene: u64,
    pub(super) canvas: Canvas,
    pub(super) background: Premul,
    pub(super) format: PixelFormat,
    pub(super) size: (u32, u32),
}

/// What a frame took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes whose bounds were tested.
    pub nodes_visited: usize,
    /// Shapes that were flattened because no cached outline fitted.
    pub shapes_flattened: usize,
    /// Filter results and pattern tiles that were computed because no cached one fitted.
    pub pictures_drawn: usize,
}

/// What a frame changed, in the target's pixels. The rectangles lie inside it, and may overlap.
#[derive(Clone, Debug, Default)]
pub struct Damage {
    redrawn: Vec<PixelRect>,
    /// The whole target, if more changed than was redrawn.
    whole: Option<PixelRect>,
    pub(super) stats: Stats,
}

impl Damage {
    /// The rectangles to present. After a pan that is the whole target, since every pixel moved.
    pub fn rects(&self) -> &[PixelRect] {
        if self.whole.is_some() { self.whole.as_slice() } else { &self.redrawn }
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.rects().is_empty()
    }

    /// The rectangles that were drawn anew.
    pub fn redrawn(&self) -> &[PixelRect] {
        &self.redrawn
    }

    /// What the frame took.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Finds what to redraw in a buffer that shows `before`. Returns the part of the target that
    /// old pixels must first be moved into, and by how much.
    pub(super) fn find(
        &mut self,
        scene: &Scene,
        before: Option<&FrameId>,
        now: &FrameId,
    ) -> Option<(PixelRect, i32, i32)> {
        self.redrawn.clear();
        (self.whole, self.stats) = (None, Stats::default());
        let (window, all) =
            (now.window, PixelRect::from_size(now.view_key.size.0, now.view_key.size.1));
        let in_target = |rect: PixelRect| rect.translate(-window.left, -window.top);
        let usable = before.filter(|before| {
            before.view_key == now.view_key && !before.window.intersect(window).is_empty()
        });
        let Some((before, changes)) =
            usable.and_then(|before| Some((before, scene.journal.since(before.place)?)))
        else {
            self.add(all);
            return None;
        };

        let kept = in_target(before.window.intersect(window));
        self.add(PixelRect { bottom: kept.top, ..all });
        self.add(PixelRect { top: kept.bottom, ..all });
        self.add(PixelRect { left: 0, right: kept.left, ..kept });
        self.add(PixelRect { left: kept.right, right: all.right, ..kept });
        let to_pixels = Affine::scale(1.0 / f64::from(now.view_key.canvas.samples()))
            * now.view_key.canvas.transform;
        // Each change is compared with the rectangles so far, which must stay cheaper than drawing.
        let mut patience = 100 * MOST_RECTS + 10 * scene.node_count();
        for change in changes {
            let rect = in_target(change.pixels(to_pixels, 1.0, window));
            if rect.is_empty() {
                continue;
            }
            self.add(rect);
            patience = patience.saturating_sub(self.redrawn.len());
            if patience == 0
                || self.redrawn.iter().map(|rect| rect.area()).sum::<u64>() > all.area() / 4 * 3
            {
                self.redrawn.clear();
                self.add(all);
                return None;
            }
        }
        if before.window == window {
            return None;
        }
        self.whole = Some(all);
        Some((kept, before.window.left - window.left, before.window.top - window.top))
    }

    /// Widens the damage to all of the target, for a screen that shows another view than the buffer did.
    pub(super) fn present_whole(&mut self, now: &FrameId) {
        self.whole = Some(PixelRect::from_size(now.view_key.size.0, now.view_key.size.1))
            .filter(|all| !all.is_empty());
    }

    fn add(&mut self, mut rect: PixelRect) {
        while !rect.is_empty() {
            let waste = |other: &PixelRect| {
                rect.union(*other).area().saturating_sub(rect.area() + other.area())
            };
            match self.redrawn.iter().map(waste).zip(0..).min() {
                Some((waste, closest))
                    if waste <= RECT_COST || self.redrawn.len() >= MOST_RECTS =>
                {
                    rect = rect.union(self.redrawn.swap_remove(closest));
                }
                _ => return self.redrawn.push(rect),
            }
        }
    }
}
