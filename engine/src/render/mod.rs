//! From a scene to pixels, redrawing only what changed.
//!
//! ```text
//! journal ─▶ damage ─▶ for each rectangle: plan ─▶ record (cached outlines) ─▶ bands ─▶ target
//! ```

// What every stage shares.
mod budget;
mod context;
mod request;
mod target;
mod view;

// The stages.
mod damage;
mod kept;
mod pipeline;
mod plan;
mod record;

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use runslice_software::PixelRect;
use runslice_software::raster::SimdLevel;

pub(crate) use self::budget::Budget;
use self::context::{FrameContext, Settings};
pub use self::damage::{Damage, Stats};
use self::damage::{FrameId, ViewKey};
use self::pipeline::Pipeline;
use self::request::{RenderRequest, Subject};
use self::target::Memory;
pub use self::target::{Pixmap, Target};
pub(crate) use self::view::Canvas;
pub use self::view::{Antialias, View};
use crate::style::premultiply;
use crate::{CancelToken, Error, Limit, Limits, Scene};

/// A buffer older than this many frames is drawn in full.
const OLDEST_BUFFER: usize = 8;

/// Something that can draw a scene.
pub trait Backend {
    /// Makes every pixel of `target` show `scene` as `view` sees it.
    fn draw(&mut self, scene: &Scene, view: &View, target: &mut Target<'_>) -> Result<(), Error>;
}

/// Draws scenes with the software backend.
///
/// It keeps flattened outlines, filter results and scratch memory from frame to frame. A scene can
/// have any number of renderers; give each view its own, so that they do not evict each other.
///
/// One scene and view give one picture, byte for byte, whatever the threads, the SIMD level and the
/// frames that came before. Only filters may round another way on another kind of CPU.
#[derive(Debug)]
pub struct Renderer {
    view: View,
    settings: Settings,
    pipeline: Pipeline,
    /// The latest frames, newest first. `None` stands for one that failed.
    history: VecDeque<Option<FrameId>>,
    damage: Damage,
}

impl Renderer {
    /// A renderer with the default view and limits, which uses every core.
    pub fn new() -> Self {
        let settings = Settings {
            limits: Limits::default(),
            cancel: None,
            simd: SimdLevel::Auto,
            threads: 0,
            cache_budget: 128 << 20,
        };
        Self {
            view: View::new(),
            settings,
            pipeline: Pipeline::default(),
            history: VecDeque::new(),
            damage: Damage::default(),
        }
    }

    /// How it looks at scenes.
    pub fn view(&self) -> View {
        self.view
    }

    /// Sets how it looks at scenes.
    pub fn set_view(&mut self, view: View) {
        self.view = view;
    }

    /// Sets the most threads that a frame uses, or with 0 all of rayon's current pool. The calling
    /// thread is one of them. It is the only one without the `threads` feature, or where the system
    /// refuses to start the pool.
    pub fn set_threads(&mut self, threads: usize) {
        self.settings.threads = threads;
    }

    /// Sets which instructions it draws with.
    pub fn set_simd(&mut self, level: SimdLevel) {
        self.settings.simd = level;
    }

    /// What a frame may cost.
    pub fn limits(&self) -> &Limits {
        &self.settings.limits
    }

    /// Sets what a frame may cost.
    pub fn set_limits(&mut self, limits: Limits) {
        self.settings.limits = limits;
    }

    /// Makes frames stop once `token` is cancelled: within a band, a path or a filter.
    pub fn set_cancel_token(&mut self, token: CancelToken) {
        self.settings.cancel = Some(token);
    }

    /// Sets how much is kept between frames, half for outlines and half for filter results and
    /// pattern tiles. Those pictures that the last frame used are kept in any case. 128 MiB at first.
    pub fn set_cache_budget(&mut self, bytes: usize) {
        self.settings.cache_budget = bytes;
    }

    /// Forgets the flattened outlines, filter results and pattern tiles.
    pub fn clear_cache(&mut self) {
        self.pipeline.clear_cache();
    }

    /// Brings `target` up to date with `scene`, and tells what changed.
    ///
    /// After an error the target's pixels are unspecified, and the next frame is drawn in full.
    pub fn render(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<&Damage, Error> {
        let budget = Budget::new(u64::from(target.width()) * u64::from(target.height()));
        self.render_part(
            scene,
            target,
            PixelRect::from_size(target.width(), target.height()),
            &budget,
        )?;
        Ok(&self.damage)
    }

    /// Draws a target that is one part of `whole`, a rectangle counted from the target's corner.
    pub(crate) fn render_part(
        &mut self,
        scene: &Scene,
        target: &mut Target<'_>,
        whole: PixelRect,
        budget: &Budget,
    ) -> Result<(), Error> {
        let (before, on_screen) = match &target.memory {
            Memory::Own(frame_id) => (*frame_id, None),
            Memory::Lent(frame_id) => (**frame_id, None),
            Memory::Age(age) => (
                self.history.get(usize::from(*age).wrapping_sub(1)).copied().flatten(),
                self.history.front().copied(),
            ),
        };
        target.remember(None);
        self.history.truncate(OLDEST_BUFFER - 1);
        self.history.push_front(None);

        let context = FrameContext { settings: &self.settings, budget, depth: 0, held_bytes: 0 };
        let result = draw_changes(
            &mut self.pipeline,
            &mut self.damage,
            context,
            (scene, &self.view),
            (target, whole),
            before,
        );
        let Ok(now) = result else {
            // A buffer that was not presented may come back with its old age.
            self.history.iter_mut().for_each(|frame_id| *frame_id = None);
            return result.map(drop);
        };
        if on_screen.is_some_and(|last| {
            last.is_none_or(|last| (last.view_key, last.window) != (now.view_key, now.window))
        }) {
            self.damage.present_whole(&now);
        }
        target.remember(Some(now));
        self.history[0] = Some(now);
        Ok(())
    }

    #[cfg(feature = "png")]
    pub(crate) fn threads(&self) -> usize {
        crate::threads::available(self.settings.threads)
    }
}

/// Redraws what differs from `before`, and returns what the target then shows.
fn draw_changes(
    pipeline: &mut Pipeline,
    damage: &mut Damage,
    context: FrameContext<'_>,
    (scene, view): (&Scene, &View),
    (target, whole): (&mut Target<'_>, PixelRect),
    before: Option<FrameId>,
) -> Result<FrameId, Error> {
    context.settings.limits.check(Limit::OutputPixels, whole.area())?;
    context.check_cancelled()?;
    let size = (target.width(), target.height());
    let (canvas, window) = Canvas::new(view, size.0, size.1)?;
    let background = premultiply(view.background, 1.0);
    let view_key =
        ViewKey { scene: scene.identity(), canvas, background, format: target.format(), size };
    let now = FrameId { view_key, window, place: scene.journal.end() };

    if let Some((kept, dx, dy)) = damage.find(scene, before.as_ref(), &now) {
        target.scroll(kept, dx, dy);
    }
    if !damage.redrawn().is_empty() {
        let request = RenderRequest {
            scene,
            subject: Subject::Scene,
            canvas,
            viewport: whole.translate(window.left, window.top),
            background,
        };
        pipeline.begin_frame(&request, context.settings.cache_budget);
        for &rect in damage.redrawn() {
            pipeline.draw(
                context,
                &request,
                rect.translate(window.left, window.top),
                target.rows(rect),
            )?;
        }
    }
    damage.stats = Stats {
        nodes_visited: context.budget.nodes_visited.load(Relaxed),
        shapes_flattened: context.budget.shapes_flattened.load(Relaxed),
        pictures_drawn: context.budget.pictures_drawn.load(Relaxed),
    };
    Ok(now)
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl Backend for Renderer {
    fn draw(&mut self, scene: &Scene, view: &View, target: &mut Target<'_>) -> Result<(), Error> {
        self.set_view(*view);
        self.render(scene, target).map(drop)
    }
}
