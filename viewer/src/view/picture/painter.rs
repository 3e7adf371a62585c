//! Draws one frame of the drawing, with whichever backend is chosen.
//!
//! A frame starts from an earlier one's pixels, or a copy of them if they are still in use. So one
//! that fails or is cancelled spoils nothing, and the next is as incremental as it would have been.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use runslice::kurbo::Affine;
use runslice::{Backend, CancelToken, Error, PixelRect, Pixmap, Renderer, Scene, View};
use runslice_reference::{Reference, heat_map};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Ours,
    TinySkia,
    Difference,
}

impl Source {
    pub(crate) fn next(self) -> Self {
        match self {
            Self::Ours => Self::TinySkia,
            Self::TinySkia => Self::Difference,
            Self::Difference => Self::Ours,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ours => "runslice",
            Self::TinySkia => "tiny-skia",
            Self::Difference => "difference",
        }
    }
}

/// All that decides a frame's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FrameKey {
    /// Changes when the scene is replaced.
    pub(crate) generation: u64,
    /// Changes when the scene is edited.
    pub(crate) revision: u64,
    pub(crate) view: View,
    pub(crate) size: (u32, u32),
    pub(crate) source: Source,
}

impl FrameKey {
    /// Whether the two differ by edits alone.
    pub(super) fn is_same_view(self, other: Self) -> bool {
        Self { revision: other.revision, ..self } == other
    }

    /// Whether a frame of `other` can keep pixels of this one: they differ by no more than edits and
    /// a pan by whole pixels, and overlap.
    pub(super) fn is_reusable_for(self, other: Self) -> bool {
        let (from, to) = (self.view.transform, other.view.transform);
        let pan = to.translation() - from.translation();
        let linear = |transform: Affine| transform.with_translation(Default::default());
        Self { view: self.view.transform(to), ..self }.is_same_view(other)
            && linear(from) == linear(to)
            && (pan - pan.round()).hypot() < 1e-6
            && pan.x.abs() < self.size.0.into()
            && pan.y.abs() < self.size.1.into()
    }
}

pub(super) struct Request {
    pub(super) key: FrameKey,
    pub(super) scene: Arc<Scene>,
    /// [`Frame::ours`] of the frame to start from.
    pub(super) base: Option<Arc<Pixmap>>,
    pub(super) cancel: CancelToken,
}

pub(super) struct Frame {
    pub(super) key: FrameKey,
    pub(super) ours: Arc<Pixmap>,
    /// What is shown instead of ours.
    other: Option<Pixmap>,
    /// Where it differs from its base, and what of that was drawn anew.
    pub(super) changed: Vec<PixelRect>,
    pub(super) redrawn: Vec<PixelRect>,
    pub(super) time: Duration,
}

impl Frame {
    pub(super) fn pixels(&self) -> &Pixmap {
        self.other.as_ref().unwrap_or(&self.ours)
    }
}

pub(super) fn paint(renderer: &mut Renderer, request: Request) -> Result<Frame> {
    let Request { key, scene, base, cancel } = request;
    let (width, height) = key.size;
    let mut ours = match base.filter(|base| (base.width(), base.height()) == key.size) {
        Some(base) => Arc::unwrap_or_clone(base),
        None => Pixmap::new(width, height)?,
    };
    let start = Instant::now();
    renderer.set_view(key.view);
    renderer.set_cancel_token(cancel.clone());
    let damage = renderer.render(&scene, &mut ours.target())?;
    let mut frame = Frame {
        key,
        ours: Arc::new(ours),
        other: None,
        changed: damage.rects().to_vec(),
        redrawn: damage.redrawn().to_vec(),
        time: start.elapsed(),
    };
    if key.source != Source::Ours {
        // tiny-skia cannot be stopped once it has started.
        ensure!(!cancel.is_cancelled(), Error::Cancelled);
        let (start, mut theirs) = (Instant::now(), Pixmap::new(width, height)?);
        Reference::new().draw(&scene, &key.view, &mut theirs.target())?;
        let whole = vec![PixelRect::from_size(width, height)];
        (frame.time, frame.changed, frame.redrawn) = (start.elapsed(), whole.clone(), whole);
        let is_difference = key.source == Source::Difference;
        frame.other = Some(if is_difference { heat_map(&frame.ours, &theirs) } else { theirs });
    }
    Ok(frame)
}
