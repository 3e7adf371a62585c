//! Which places in a scene keep changing. This decides what is worth keeping, and never a pixel.

use super::enclosures::Enclosures;
use crate::Scene;
use crate::render::frame_id::FrameId;
use crate::scene::{Change, PaintPosition};

/// A place is busy from its second change on, until it rests for this many frames that have changes.
const MEMORY: u64 = 8;
/// Among this many changes that are new, some come again by chance. A place is then busy only once it has
/// changed in so many frames in a row.
const NOISE: usize = 32;
const STREAK_IN_NOISE: u32 = 5;
/// Only this many changes of a frame are looked at.
const MOST_CHANGES: usize = 1024;

#[derive(Clone, Copy, Debug)]
struct Seen {
    paint_position: PaintPosition,
    /// The last frame that it changed in, and in how many in a row up to that.
    frame: u64,
    streak: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Activity {
    frame: u64,
    /// In order.
    seen: Vec<Seen>,
    changed: Vec<PaintPosition>,
    busy: Vec<PaintPosition>,
}

impl Activity {
    /// Takes in a frame's changes.
    pub(crate) fn note<'a>(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        changes: impl Iterator<Item = &'a Change>,
    ) {
        self.busy.clear();
        self.find_changed(scene, now, changes);
        if self.changed.is_empty() {
            return;
        }
        self.frame += 1;
        let known = self.seen.len();
        let frame = self.frame;
        for &paint_position in &self.changed {
            match self.seen[..known]
                .binary_search_by_key(&paint_position, |seen| seen.paint_position)
            {
                Ok(index) => {
                    let seen = &mut self.seen[index];
                    seen.streak =
                        if seen.frame + 1 == frame { seen.streak.saturating_add(1) } else { 1 };
                    seen.frame = frame;
                }
                Err(_) => self.seen.push(Seen { paint_position, frame, streak: 1 }),
            }
        }
        let least_streak = if self.seen.len() - known > NOISE { STREAK_IN_NOISE } else { 1 };
        let busy = self.seen[..known]
            .iter()
            .filter(|seen| seen.frame == frame && seen.streak >= least_streak);
        self.busy.extend(busy.map(|seen| seen.paint_position));
        self.seen.retain(|seen| seen.frame + MEMORY > frame);
        self.seen.sort_unstable_by_key(|seen| seen.paint_position);
    }

    /// The places that changed in this frame and also shortly before. None lies in a filter's input.
    pub(crate) fn busy(&self) -> &[PaintPosition] {
        &self.busy
    }

    /// Lists the places that changed in view. A change in a clip or a layer is one at that group too.
    fn find_changed<'a>(
        &mut self,
        scene: &Scene,
        now: &FrameId,
        changes: impl Iterator<Item = &'a Change>,
    ) {
        self.changed.clear();
        let mut last_group = None;
        let mut barrier = None;
        let is_in_view =
            |change: &&Change| now.boxes_of(change).iter().any(|rect| !rect.is_empty());
        for &Change { paint_position, .. } in changes.filter(is_in_view).take(MOST_CHANGES) {
            let Some(group) = scene.group_of(paint_position) else { continue };
            if last_group.replace(group) != Some(group) {
                let enclosures = Enclosures::of(scene, group, now.view_key.canvas, now.window);
                self.changed.extend(
                    enclosures.open.iter().map(|enclosure| PaintPosition::At(enclosure.group)),
                );
                barrier = enclosures.barrier;
            }
            self.changed.push(barrier.map_or(paint_position, PaintPosition::At));
        }
        self.changed.sort_unstable();
        self.changed.dedup();
    }
}
