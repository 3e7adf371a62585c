//! The drawing's pixels: the exact frame if it is ready, and until then a preview of it.
//!
//! ```text
//! FrameKey ─▶ render thread ─▶ painter ─▶ last frame ─┬────────────▶ pixels
//!                                                     └▶ preview ─┘
//! ```
//!
//! At most one frame is being drawn. Views that come and go meanwhile are never asked for.

mod painter;
mod render_thread;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use runslice::{CancelToken, PixelRect, Pixmap, Scene};

use self::painter::{Frame, Request};
pub(super) use self::painter::{FrameKey, Source};
use self::render_thread::RenderThread;
use crate::{args, pool};

/// A frame that is done this soon shows with no preview before it. It fits in a refresh at 60 Hz.
const PATIENCE: Duration = Duration::from_millis(10);
/// A steady zoom makes every frame stale before it is done. So when none has come for this long, the
/// next gets as long again to finish, if the last one was that quick.
const GRACE: Duration = Duration::from_millis(150);

/// The frame that is being drawn.
struct Pending {
    key: FrameKey,
    cancel: CancelToken,
    /// Before this it is not cancelled for being stale.
    spared_until: Instant,
}

impl Drop for Pending {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

pub(super) struct Picture {
    thread: RenderThread,
    patience: Duration,
    wanted: Option<FrameKey>,
    pending: Option<Pending>,
    /// When the first frame was asked for of those since the last that came.
    waiting_since: Option<Instant>,
    last: Option<Frame>,
    /// The frame before the last, if they differ by edits alone. Drawing over it saves a copy.
    spare: Option<Arc<Pixmap>>,
    /// The frame that could not be drawn, and why, until another can.
    failure: Option<(FrameKey, String)>,
    /// It shows while there is a frame that it stands in for.
    preview: Pixmap,
    previewed: Option<FrameKey>,
    /// What the last update changed, and what of that was drawn anew.
    pub(super) changed: Vec<PixelRect>,
    pub(super) redrawn: Vec<PixelRect>,
    /// How long the last frame that drew anything took.
    pub(super) frame_time: Duration,
}

impl Picture {
    /// `wake` is called from another thread when there is a frame for [`update`](Self::update) to take.
    pub(super) fn new(args: &args::Drawing, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let args = args.clone();
        let new_painter = move || {
            let mut renderer = args.renderer(pool::start(args.threads()));
            move |request| painter::paint(&mut renderer, request)
        };
        let builder = thread::Builder::new().name("render".to_owned()).stack_size(pool::STACK);
        Self::on_thread(RenderThread::start(builder, new_painter, wake))
    }

    fn on_thread(thread: RenderThread) -> Result<Self> {
        Ok(Self {
            thread,
            patience: PATIENCE,
            wanted: None,
            pending: None,
            waiting_since: None,
            last: None,
            spare: None,
            failure: None,
            preview: Pixmap::new(0, 0)?,
            previewed: None,
            changed: Vec::new(),
            redrawn: Vec::new(),
            frame_time: Duration::ZERO,
        })
    }

    pub(super) fn pixels(&self) -> &Pixmap {
        self.last.as_ref().filter(|_| self.previewed.is_none()).map_or(&self.preview, Frame::pixels)
    }

    /// Whether the pixels are a frame of the view last asked for, though edits may have come since.
    pub(super) fn is_exact(&self) -> bool {
        self.last.as_ref().zip(self.wanted).is_some_and(|(last, key)| last.key.is_same_view(key))
    }

    /// Whether a frame is being drawn, and so holds the scene.
    pub(super) fn is_busy(&self) -> bool {
        self.pending.is_some()
    }

    pub(super) fn error(&self) -> Option<&str> {
        self.failure.as_ref().map(|(_, message)| message.as_str())
    }

    /// When to update, if nothing happens before, so as to cancel a stale frame.
    pub(super) fn next_update(&self) -> Option<Instant> {
        self.stale().map(|pending| pending.spared_until)
    }

    /// Drops all frames so far, which are no preview of another drawing.
    pub(super) fn forget(&mut self) {
        self.pending.iter().for_each(|pending| pending.cancel.cancel());
        (self.last, self.spare, self.failure, self.previewed) = (None, None, None, None);
    }

    /// Brings the pixels as near to the frame of `key` as they can come at once.
    pub(super) fn update(&mut self, scene: &Arc<Scene>, key: FrameKey, now: Instant) -> Result<()> {
        let start = Instant::now();
        let deadline = start + self.patience;
        self.changed.clear();
        self.redrawn.clear();
        self.wanted = Some(key);
        self.receive(start);
        if let Some(stale) = self.stale().filter(|stale| stale.spared_until <= now) {
            stale.cancel.cancel();
            self.receive(deadline);
        }
        if self.has_frame(key) {
            (self.failure, self.waiting_since) = (None, None);
        } else if !self.is_busy() && self.failure.as_ref().is_none_or(|failure| failure.0 != key) {
            self.submit(scene, key, now);
            self.receive(deadline);
        }
        self.show(key)
    }

    fn has_frame(&self, key: FrameKey) -> bool {
        self.last.as_ref().is_some_and(|last| last.key == key)
    }

    /// The frame being drawn, if it is of no use and still runs. After a pan it is of use: the next
    /// frame only adds the edges, and a drag that cancelled each would never see one.
    fn stale(&self) -> Option<&Pending> {
        let wanted = self.wanted?;
        self.pending.as_ref().filter(|pending| {
            !pending.cancel.is_cancelled()
                && (self.has_frame(wanted) || !pending.key.is_reusable_for(wanted))
        })
    }

    fn submit(&mut self, scene: &Arc<Scene>, key: FrameKey, now: Instant) {
        let is_starved = now >= *self.waiting_since.get_or_insert(now) + GRACE;
        let spared_until = if is_starved && self.frame_time < GRACE { now + GRACE } else { now };
        let spare = self.spare.take().filter(|_| self.is_exact());
        let base = spare.or_else(|| Some(self.last.as_ref()?.ours.clone()));
        let cancel = CancelToken::new();
        self.pending = Some(Pending { key, cancel: cancel.clone(), spared_until });
        self.thread.submit(Request { key, scene: scene.clone(), base, cancel });
    }

    /// Takes the frame being drawn, if it is done by `deadline`.
    fn receive(&mut self, deadline: Instant) {
        let Some(result) = self.pending.as_ref().and_then(|_| self.thread.receive(deadline)) else {
            return;
        };
        let Some(pending) = self.pending.take().filter(|pending| !pending.cancel.is_cancelled())
        else {
            return;
        };
        self.waiting_since = None;
        match result {
            Ok(frame) => self.accept(frame),
            Err(error) => self.failure = Some((pending.key, format!("{error:#}"))),
        }
    }

    fn accept(&mut self, frame: Frame) {
        let (key, before) = (frame.key, self.last.take());
        // A frame's damage is to our pixels, which need not be those that show.
        if before.as_ref().is_some_and(|before| before.key.source == key.source) {
            self.changed.extend(&frame.changed);
        } else {
            self.changed.push(PixelRect::from_size(key.size.0, key.size.1));
        }
        if !frame.changed.is_empty() {
            self.frame_time = frame.time;
        }
        self.redrawn.clone_from(&frame.redrawn);
        self.spare = before.filter(|before| before.key.is_same_view(key)).map(|before| before.ours);
        (self.last, self.failure) = (Some(frame), None);
    }

    /// Chooses the last frame if it lies where that of `key` will, and else makes a preview from it.
    fn show(&mut self, key: FrameKey) -> Result<()> {
        let place = |key: FrameKey| (key.view.transform, key.size);
        let whole = vec![PixelRect::from_size(key.size.0, key.size.1)];
        if self.last.as_ref().is_some_and(|last| place(last.key) == place(key)) {
            if self.previewed.take().is_some() {
                self.changed = whole;
            }
        } else if self.previewed != Some(key) || !self.changed.is_empty() {
            if (self.preview.width(), self.preview.height()) != key.size {
                self.preview = Pixmap::new(key.size.0, key.size.1)?;
            }
            let target = &mut self.preview.target();
            match &self.last {
                Some(last) => last.pixels().preview(&last.key.view, &key.view, target)?,
                None => Pixmap::new(0, 0)?.preview(&key.view, &key.view, target)?,
            }
            (self.previewed, self.changed, self.redrawn) = (Some(key), whole, Vec::new());
        }
        Ok(())
    }
}
