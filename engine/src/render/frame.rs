//! One frame, from the journal to the target: what to move, what to redraw, and over what.

use std::sync::atomic::Ordering::Relaxed;

use runslice_software::PixelRect;

use super::context::FrameContext;
use super::damage::{Damage, Finder, Stats};
use super::frame_id::{FrameId, ViewKey};
use super::kept::activity::Activity;
use super::kept::backdrops::Backdrops;
use super::kept::groups::Groups;
use super::pipeline::Pipeline;
use super::redraw::{self, Redraw};
use super::request::{RenderRequest, Subject};
use super::target::Target;
use super::view::PixelGrid;
use crate::style::premultiply;
use crate::{Error, Limit, Scene, View};

/// All that a renderer keeps between frames.
#[derive(Debug, Default)]
pub(super) struct Frames {
    pub(super) damage: Damage,
    /// What the pixels took when they were last trimmed.
    pub(super) bytes_kept: usize,
    finder: Finder,
    pipeline: Pipeline,
    /// The frame that the next three are up to date with, whatever the target showed.
    followed: Option<FrameId>,
    activity: Activity,
    backdrops: Backdrops,
    groups: Groups,
    scratch: redraw::Scratch,
}

/// What is known of the pixels that a frame replaces.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub(super) buffer: Option<FrameId>,
    /// What the screen shows, if that is not the buffer: another frame, or nobody knows what.
    pub(super) screen: Option<Option<FrameId>>,
}

impl Frames {
    /// Redraws what differs from `before`, and returns what the target then shows. The target is one
    /// part of `whole`, a rectangle counted from its corner.
    pub(super) fn draw(
        &mut self,
        context: FrameContext<'_>,
        scene: &Scene,
        view: &View,
        target: &mut Target<'_>,
        whole: PixelRect,
        before: Before,
    ) -> Result<FrameId, Error> {
        context.settings.limits.check(Limit::OutputPixels, whole.area())?;
        context.check_cancelled()?;
        let size = (target.width(), target.height());
        let (canvas, window) = PixelGrid::new(view, size.0, size.1)?;
        let background = premultiply(view.background, 1.0);
        let view_key = ViewKey {
            scene: scene.identity(),
            canvas,
            background,
            encoding: target.encoding(view.origin),
            size,
        };
        let now = FrameId { view_key, window, place: scene.journal.mark() };

        let shifts = self.finder.find(scene, before.buffer.as_ref(), &now);
        for shift in &shifts {
            target.scroll(shift.kept.translate(-window.left, -window.top), shift.by.x, shift.by.y);
        }
        let shows_another_view =
            before.screen.is_some_and(|last| last.is_none_or(|last| !last.has_view_of(&now)));
        let shifted = shifts.iter().map(|shift| shift.changed).filter(|_| !shows_another_view);
        self.damage.set(
            window,
            self.finder.region.rects(),
            shifted.chain(shows_another_view.then_some(window)),
        );
        self.follow(context, scene, now);

        let viewport = whole.translate(window.left, window.top);
        let request = RenderRequest {
            scene,
            subject: Subject::Scene,
            canvas,
            viewport,
            background,
            color: None,
        };
        let redraw = Redraw {
            context,
            request,
            now: &now,
            damage: &self.finder.region,
            groups: &self.groups,
            pipeline: &mut self.pipeline,
            backdrops: &mut self.backdrops,
            scratch: &mut self.scratch,
        };
        // A frame that stops short leaves tiles that count as good and are not.
        let pixels_over_backdrop = redraw.run(target).inspect_err(|_| self.backdrops.clear())?;
        let budget = context.budget;
        self.damage.stats = Stats {
            nodes_visited: budget.nodes_visited.load(Relaxed),
            shapes_flattened: budget.shapes_flattened.load(Relaxed),
            pictures_drawn: budget.pictures_drawn.load(Relaxed),
            pictures_reused: budget.pictures_reused.load(Relaxed),
            pictures_repaired: budget.pictures_repaired.load(Relaxed),
            masks_painted: budget.masks_painted.load(Relaxed),
            pixels_moved: shifts.iter().map(|shift| shift.kept.area()).sum(),
            pixels_over_backdrop,
            work: budget.work(),
        };
        Ok(now)
    }

    /// Drops pixels until what is kept fits in `budget`.
    pub(super) fn trim(&mut self, budget: usize) {
        if self.backdrops.bytes() > budget {
            self.backdrops.clear();
        }
        let backdrops = self.backdrops.bytes();
        self.bytes_kept = backdrops + self.pipeline.trim(budget - backdrops);
    }

    /// Drops what an export's next strip is unlikely to use, and after the last all that is over `budget`.
    #[cfg(feature = "png")]
    pub(super) fn end_strip(&mut self, budget: usize, is_last: bool) {
        let shared = if is_last { 0 } else { self.pipeline.end_strip() };
        self.trim(budget.saturating_add(3 * shared));
    }

    pub(super) fn clear_cache(&mut self) {
        self.backdrops.clear();
        self.pipeline.clear_cache();
        self.bytes_kept = 0;
    }

    /// Brings the backdrops up to date with the journal, and chooses what to keep from here on.
    fn follow(&mut self, context: FrameContext<'_>, scene: &Scene, now: FrameId) {
        // Samples take sixteen times the memory of pixels.
        let last = self
            .followed
            .replace(now)
            .filter(|last| last.has_view_of(&now) && now.view_key.canvas.samples() == 1);
        let changes = last.and_then(|last| scene.journal.since(last.place));
        if changes.is_none() {
            self.backdrops.clear();
        }
        let changes = changes.into_iter().flatten().map(|(change, _)| change);
        self.backdrops.invalidate(scene, &now, changes.clone());
        self.activity.note(scene, &now, changes);

        let busy = self.activity.busy();
        let budget = context.settings.cache_budget;
        self.backdrops.choose(scene, &now, busy, budget / 8 * 3);
        let allowed =
            usize::try_from(context.settings.limits.get(Limit::LayerBytes)).unwrap_or(usize::MAX);
        self.groups.choose(scene, &now, busy, budget.min(allowed) / 4);
    }
}
