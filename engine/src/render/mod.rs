//! From a scene to pixels, redrawing only what changed.
//!
//! ```text
//! journal ─▶ damage ─▶ plan ─▶ record ─▶ bands, over a backdrop ─▶ target
//! ```

// What every stage shares.
mod budget;
mod context;
mod frame_id;
mod placement;
mod region;
mod request;
mod ripples;
mod target;
mod view;

// The stages.
mod damage;
mod frame;
mod kept;
mod pipeline;
mod plan;
mod record;
mod redraw;

// What stands in for a frame.
mod preview;
mod resample;

use std::collections::VecDeque;

use runslice_software::PixelRect;
use runslice_software::raster::SimdLevel;

pub(crate) use self::budget::Budget;
use self::context::{FrameContext, Settings};
pub use self::damage::{Damage, Stats};
use self::frame::{Before, Frames};
use self::frame_id::FrameId;
use self::preview::Original;
use self::target::Memory;
pub use self::target::{Pixmap, Target};
pub(crate) use self::view::PixelGrid;
pub use self::view::{Antialias, View};
use crate::{CancelToken, Error, Limits, Scene};

/// A buffer older than this many frames is drawn in full.
const OLDEST_BUFFER: usize = 8;

/// Something that can draw a scene.
pub trait Backend {
    /// Makes every pixel of `target` show `scene` as `view` sees it.
    fn draw(&mut self, scene: &Scene, view: &View, target: &mut Target<'_>) -> Result<(), Error>;
}

/// Draws scenes with the software backend.
///
/// It keeps flattened outlines, masks, filter results and the pixels under what keeps changing, from
/// frame to frame. A scene can have any number of renderers; give each view its own, so that they do
/// not evict each other.
///
/// One scene and view give one picture, byte for byte, whatever the threads, the SIMD level and the
/// frames that came before. Only filters may round another way on another kind of CPU.
#[derive(Debug)]
pub struct Renderer {
    view: View,
    settings: Settings,
    frames: Frames,
    /// The latest frames, newest first. `None` stands for a preview, or one that failed.
    history: VecDeque<Option<FrameId>>,
    original: Original,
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
            frames: Frames::default(),
            history: VecDeque::new(),
            original: Original::default(),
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

    /// Sets how much is kept between frames: at most half for outlines, and the rest for pixels.
    /// 128 MiB at first. Any budget gives the same pictures, and so does none.
    pub fn set_cache_budget(&mut self, bytes: usize) {
        self.settings.cache_budget = bytes;
    }

    /// The bytes of backdrops, pictures and glyph masks that it keeps, out of the cache budget.
    pub fn bytes_kept(&self) -> usize {
        self.frames.bytes_kept
    }

    /// Forgets the outlines and pixels that it keeps.
    pub fn clear_cache(&mut self) {
        self.frames.clear_cache();
        self.original = Original::default();
    }

    /// Brings `target` up to date with `scene`, and tells what changed.
    ///
    /// After an error the target's pixels are unspecified, and the next frame is drawn in full.
    pub fn render(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<&Damage, Error> {
        let budget = Budget::new(u64::from(target.width()) * u64::from(target.height()));
        let whole = PixelRect::from_size(target.width(), target.height());
        let result = self.render_part(scene, target, whole, &budget);
        self.frames.trim(self.settings.cache_budget);
        result?;
        self.original.follow(target, self.history[0]);
        Ok(&self.frames.damage)
    }

    /// Draws a target that is one part of `whole`, a rectangle counted from the target's corner.
    pub(crate) fn render_part(
        &mut self,
        scene: &Scene,
        target: &mut Target<'_>,
        whole: PixelRect,
        budget: &Budget,
    ) -> Result<(), Error> {
        let before = self.before(target);
        self.begin_frame(target);

        let context =
            FrameContext { settings: &self.settings, budget, depth: 0, drawings: 0, held_bytes: 0 };
        let result = self.frames.draw(context, scene, &self.view, target, whole, before);
        let Ok(now) = result else {
            // A buffer that was not presented may come back with its old age.
            self.history.iter_mut().for_each(|frame_id| *frame_id = None);
            return result.map(drop);
        };
        target.remember(Some(now));
        self.history[0] = Some(now);
        Ok(())
    }

    fn before(&self, target: &Target<'_>) -> Before {
        let (buffer, screen) = match &target.memory {
            Memory::Own(frame_id) => (*frame_id, None),
            Memory::Lent(frame_id) => (**frame_id, None),
            Memory::Age(age) => (
                self.history.get(usize::from(*age).wrapping_sub(1)).copied().flatten(),
                self.history.front().copied(),
            ),
        };
        Before { buffer, screen }
    }

    /// Counts a frame, whose pixels are unknown until it is done.
    fn begin_frame(&mut self, target: &mut Target<'_>) {
        target.remember(None);
        self.history.truncate(OLDEST_BUFFER - 1);
        self.history.push_front(None);
    }

    #[cfg(feature = "png")]
    pub(crate) fn end_strip(&mut self, is_last: bool) {
        self.frames.end_strip(self.settings.cache_budget, is_last);
    }

    #[cfg(feature = "png")]
    pub(crate) fn threads(&self) -> usize {
        crate::threads::available(self.settings.threads)
    }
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
