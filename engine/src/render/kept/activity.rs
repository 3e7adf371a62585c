//! Which places in a scene keep changing. This decides what is worth keeping, and never a pixel.

use runslice_software::PixelRect;

use crate::render::placement::Placement;
use crate::render::view::Canvas;
use crate::scene::{Change, Site};
use crate::{NodeId, Scene};

/// A place is busy from its third change on, until it rests for this many frames that have changes.
const MEMORY: u64 = 8;
/// Only this many changes of a frame are looked at.
const MOST_CHANGES: usize = 2048;
/// Nothing is kept for places that lie deeper.
const DEEPEST: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Activity {
    frame: u64,
    /// In order, each with the last frame that it changed in, and whether it had changed before.
    seen: Vec<(Site, u64, bool)>,
    busy: Vec<Site>,
}

impl Activity {
    /// Takes in a frame's changes.
    pub(crate) fn note<'a>(
        &mut self,
        scene: &Scene,
        (canvas, window): (Canvas, PixelRect),
        changes: impl Iterator<Item = &'a Change>,
    ) {
        self.busy.clear();
        let (known, mut last_group) = (self.seen.len(), None);
        let mut changes = changes.take(MOST_CHANGES).peekable();
        if changes.peek().is_none() {
            return;
        }
        self.frame += 1;
        for &Change { site, .. } in changes {
            let Some(group) = scene.group_of(site) else { continue };
            let layer = match last_group {
                Some((last, layer)) if last == group => layer,
                _ => last_group.insert((group, outermost_layer(scene, group, canvas, window))).1,
            };
            let site = layer.map_or(site, Site::At);
            match self.seen[..known].binary_search_by_key(&site, |seen| seen.0) {
                Ok(index) => {
                    let (_, last, is_repeated) = &mut self.seen[index];
                    if std::mem::replace(last, self.frame) < self.frame
                        && std::mem::replace(is_repeated, true)
                    {
                        self.busy.push(site);
                    }
                }
                Err(_) => self.seen.push((site, self.frame, false)),
            }
        }
        self.seen.retain(|seen| seen.1 + MEMORY > self.frame);
        self.seen.sort_unstable();
        self.seen.dedup();
    }

    /// The places that changed in this frame and also shortly before. None lies in a layer.
    pub(crate) fn busy(&self) -> &[Site] {
        &self.busy
    }
}

/// The outermost of a group and those around it that does not paint `window` straight onto what is
/// below it, if any. Where that would take long to find, the root.
pub(crate) fn outermost_layer(
    scene: &Scene,
    group: NodeId,
    canvas: Canvas,
    window: PixelRect,
) -> Option<NodeId> {
    if scene.lineage(group).nth(DEEPEST).is_some() {
        return Some(scene.root());
    }
    let is_layer = |&id: &NodeId| {
        let node = &scene.nodes[id];
        node.is_isolated()
            || node.clip().is_some_and(|clip| {
                let cover = Placement::of(scene, Some(id), canvas).clip_cover(
                    clip,
                    canvas,
                    canvas.to_samples(window),
                );
                !cover.inner.encloses(cover.outer)
            })
    };
    std::iter::successors(Some(group), |&id| scene.nodes[id].parent()).filter(is_layer).last()
}
