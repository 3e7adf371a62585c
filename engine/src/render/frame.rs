//! One frame, from the journal to the target: what to move, what to redraw, and over what.

use std::sync::atomic::Ordering::Relaxed;

use runslice_software::PixelRect;

use super::context::FrameContext;
use super::damage::{Damage, Finder, Stats};
use super::frame_id::{FrameId, ViewKey};
use super::kept::activity::Activity;
use super::kept::backdrops::Backdrops;
use super::kept::groups::Groups;
use super::pipeline::{Pass, Pipeline};
use super::region::Region;
use super::request::{RenderRequest, Subject};
use super::target::{Rows, Target};
use super::view::Canvas;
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
    /// The rectangles that are still to draw, those of one pass, and what its backdrop lacks.
    pending: Vec<PixelRect>,
    chosen: Region,
    missing: Region,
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
        (scene, view): (&Scene, &View),
        (target, whole): (&mut Target<'_>, PixelRect),
        before: Before,
    ) -> Result<FrameId, Error> {
        context.settings.limits.check(Limit::OutputPixels, whole.area())?;
        context.check_cancelled()?;
        let size = (target.width(), target.height());
        let (canvas, window) = Canvas::new(view, size.0, size.1)?;
        let background = premultiply(view.background, 1.0);
        let view_key =
            ViewKey { scene: scene.identity(), canvas, background, format: target.format(), size };
        let now = FrameId { view_key, window, place: scene.journal.mark() };

        let shift = self.finder.find(scene, before.buffer.as_ref(), &now);
        if !shift.kept.is_empty() {
            target.scroll(shift.kept.translate(-window.left, -window.top), shift.by.x, shift.by.y);
        }
        let shows_another_view =
            before.screen.is_some_and(|last| last.is_none_or(|last| !last.has_view_of(&now)));
        self.damage.set(
            window,
            self.finder.region.rects(),
            if shows_another_view { window } else { shift.changed },
        );
        self.follow(context, scene, now);

        let viewport = whole.translate(window.left, window.top);
        let request =
            RenderRequest { scene, subject: Subject::Scene, canvas, viewport, background };
        let pixels_over_backdrop = self.redraw(context, &request, target)?;
        let budget = context.budget;
        self.damage.stats = Stats {
            nodes_visited: budget.nodes_visited.load(Relaxed),
            shapes_flattened: budget.shapes_flattened.load(Relaxed),
            pictures_drawn: budget.pictures_drawn.load(Relaxed),
            pictures_reused: budget.pictures_reused.load(Relaxed),
            pictures_repaired: budget.pictures_repaired.load(Relaxed),
            masks_painted: budget.masks_painted.load(Relaxed),
            pixels_moved: shift.kept.area(),
            pixels_over_backdrop,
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
        let sight @ (canvas, window) = (now.view_key.canvas, now.window);
        // Samples take sixteen times the memory of pixels.
        let last = self
            .followed
            .replace(now)
            .filter(|last| last.has_view_of(&now) && canvas.samples() == 1);
        let changes = last.and_then(|last| scene.journal.since(last.place));
        if changes.is_none() {
            self.backdrops.clear();
        }
        let changes = changes.into_iter().flatten().map(|(change, _)| change);
        self.backdrops.invalidate(scene, canvas, changes.clone());
        self.activity.note(scene, sight, changes);

        let (busy, budget) = (self.activity.busy(), context.settings.cache_budget);
        self.backdrops.choose(scene, window, busy, budget / 8 * 3);
        let allowed =
            usize::try_from(context.settings.limits.get(Limit::LayerBytes)).unwrap_or(usize::MAX);
        self.groups.choose(scene, sight, busy, budget.min(allowed) / 4);
    }

    /// Draws the damage, each rectangle over the foremost backdrop that serves it. Returns how many
    /// pixels had one.
    fn redraw(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        target: &mut Target<'_>,
    ) -> Result<u64, Error> {
        let Self { finder: Finder { region, .. }, pipeline, pending, chosen, missing, .. } = self;
        let (window, groups, mut over_backdrop) = (region.window(), &self.groups, 0);
        if region.rects().is_empty() {
            return Ok(0);
        }
        pipeline.begin_frame(request, context.settings.cache_budget);
        pending.clear();
        pending.extend(region.rects());
        for backdrop in self.backdrops.front_to_back() {
            chosen.set(window, pending.extract_if(.., |rect| backdrop.serves(*rect)));
            backdrop.find_missing(chosen.rects(), missing);
            let below = RenderRequest { subject: Subject::Below(backdrop.site), ..*request };
            let pass = Pass { region: missing, backdrop: None, groups };
            pipeline.draw(
                context,
                &below,
                pass,
                Rows::rgba8(&mut backdrop.pixels, window.width()),
            )?;
            backdrop.complete(chosen.rects());

            let above = RenderRequest { subject: Subject::Above(backdrop.site), ..*request };
            let pass = Pass { region: chosen, backdrop: Some(&backdrop.pixels), groups };
            pipeline.draw(context, &above, pass, target.rows())?;
            over_backdrop += chosen.area();
        }
        chosen.set(window, pending.drain(..));
        pipeline.draw(
            context,
            request,
            Pass { region: chosen, backdrop: None, groups },
            target.rows(),
        )?;
        Ok(over_backdrop)
    }
}
