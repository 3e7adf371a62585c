//! What stands in for a frame during a gesture: the last exact one, moved and scaled.
//!
//! A preview is always made from an exact frame, never from another preview. A buffer that holds
//! one counts as unknown, so the next frame in it is drawn in full.

use kurbo::{Affine, Vec2};
use runslice_software::{PixelFormat, PixelRect};

use super::frame_id::FrameId;
use super::resample::{Source, resample};
use super::view::PixelGrid;
use super::{Damage, Pixmap, Renderer, Stats, Target, View};
use crate::style::premultiply;
use crate::{Error, Limit, Scene};

/// A copy of the exact frame that previews are made from.
#[derive(Default)]
pub(super) struct Original {
    bytes: Vec<u8>,
    shows: Option<FrameId>,
    /// Whether a preview was asked for since the last exact frame.
    is_wanted: bool,
}

impl Original {
    /// Notes that `target` now holds an exact frame. In a gesture that is copied at once, since the
    /// next preview may go to another buffer.
    pub(super) fn follow(&mut self, target: &Target<'_>, frame_id: Option<FrameId>) {
        match frame_id.filter(|_| std::mem::take(&mut self.is_wanted)) {
            Some(frame_id) => self.copy(target, frame_id),
            None => self.shows = None,
        }
    }

    fn copy(&mut self, target: &Target<'_>, frame_id: FrameId) {
        self.shows = Some(frame_id);
        self.bytes.clear();
        self.bytes.reserve_exact(target.row_bytes() * target.height() as usize);
        (0..target.height()).for_each(|y| self.bytes.extend_from_slice(target.row(y)));
    }
}

impl std::fmt::Debug for Original {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Original").field("shows", &self.shows).finish_non_exhaustive()
    }
}

impl Renderer {
    /// Fills `target` with the last frame of `scene`, moved, scaled and turned to the present view.
    ///
    /// Call it in place of [`render`](Self::render) during a gesture whose exact frames are too slow,
    /// and `render` when the gesture rests. Its time follows the target's size alone. Each pixel is
    /// the nearest one of that frame, or else the background, so edits since then do not show.
    ///
    /// The frame is copied from the target at a gesture's first preview. If the target holds none,
    /// as when it is new or has just changed size, this draws an exact frame and keeps that.
    /// In a format of under 8 bits, every frame is exact.
    /// The copy lies outside the cache budget, and [`clear_cache`](Self::clear_cache) frees it.
    ///
    /// ```
    /// use runslice::kurbo::{Affine, Circle};
    /// use runslice::{Color, Pixmap, Renderer, Scene, Shape, View};
    ///
    /// let (mut scene, mut renderer) = (Scene::new(), Renderer::new());
    /// scene.add(scene.root(), Shape::new(Circle::new((50.0, 50.0), 40.0)).fill(Color::BLACK))?;
    /// let mut pixmap = Pixmap::new(320, 240)?;
    /// renderer.render(&scene, &mut pixmap.target())?;
    /// for zoom in [1.1, 1.2, 1.3] {
    ///     renderer.set_view(View::new().transform(Affine::scale(zoom)));
    ///     renderer.preview(&scene, &mut pixmap.target())?;
    /// }
    /// renderer.render(&scene, &mut pixmap.target())?; // exact again
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn preview(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<&Damage, Error> {
        let whole = PixelRect::from_size(target.width(), target.height());
        let format = target.format();
        if format.bits_per_pixel() < 8 {
            return self.render(scene, target);
        }
        let is_usable = |it: &FrameId| {
            it.view_key.scene == scene.identity() && it.view_key.encoding.format == format
        };
        let held = self.before(target).buffer.filter(is_usable);
        let newest = self.history.iter().find_map(|frame_id| *frame_id).filter(is_usable);
        if let Some(held) = held.filter(|it| it.view_key.size == (whole.width(), whole.height()))
            && self.original.shows.is_none_or(|kept| kept != held && Some(kept) != newest)
        {
            self.original.copy(target, held);
        }
        self.original.is_wanted = true;

        // `render` also has the errors, and knows what they mean for the buffers' ages.
        let is_valid = PixelGrid::new(&self.view, whole.width(), whole.height()).is_ok()
            && self.limits().check(Limit::OutputPixels, whole.area()).is_ok();
        let Some(original) = self.original.shows.filter(|it| is_valid && is_usable(it)) else {
            return self.render(scene, target);
        };
        self.begin_frame(target);
        let window = original.window;
        let corner = Vec2::new(window.left.into(), window.top.into());
        let source = Source {
            bytes: &self.original.bytes,
            width: window.width(),
            height: window.height(),
            from_target: original.to_pixels().then_translate(-corner)
                * to_target(&self.view).inverse(),
        };
        resample(&source, premultiply(self.view.background, 1.0), target);
        self.frames.damage.set(whole, &[], std::iter::once(whole));
        self.frames.damage.stats = Stats::default();
        Ok(&self.frames.damage)
    }
}

impl Pixmap {
    /// Fills `target` with these pixels, which were drawn with the view `from`, as the view `to` sees them.
    ///
    /// This is [`Renderer::preview`] for a program whose renderer is busy on another thread. No
    /// renderer hears of it, so do not count on a buffer's [age](Target::with_age) afterwards.
    pub fn preview(&self, from: &View, to: &View, target: &mut Target<'_>) -> Result<(), Error> {
        PixelGrid::new(from, self.width(), self.height())?;
        PixelGrid::new(to, target.width(), target.height())?;
        if target.format().bits_per_pixel() < 8 {
            let mut moved = Self::new(target.width(), target.height())?;
            self.preview(from, to, &mut moved.target())?;
            let mut pixels = moved.pixels();
            for y in 0..moved.height() {
                target.write_row(y, pixels.by_ref().take(moved.width() as usize));
            }
            return Ok(());
        }
        let mut converted = Vec::new();
        let bytes = match target.format() {
            PixelFormat::Rgba8 => self.bytes(),
            format => {
                converted.resize(self.pixels().len() * format.bytes_per_pixel(), 0);
                format.encode(self.pixels(), &mut converted);
                &converted
            }
        };
        let from_target = to_target(from) * to_target(to).inverse();
        let source = Source { bytes, width: self.width(), height: self.height(), from_target };
        target.remember(None);
        resample(&source, premultiply(to.background, 1.0), target);
        Ok(())
    }
}

/// From the scene's coordinates to the pixels of a target.
fn to_target(view: &View) -> Affine {
    view.transform.then_translate(-Vec2::new(view.origin.x.into(), view.origin.y.into()))
}
