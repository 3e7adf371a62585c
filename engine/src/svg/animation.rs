//! Moves an imported scene from one moment of its animations to another.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use runslice_resolve::Cycle;

use super::options::Options;
use super::stage::Played;
use crate::import::usage::Usage;
use crate::{Error, Play, Scene};

/// The SMIL and CSS animations of a [`Document`](super::Document).
///
/// A seek edits the document's scene, so the next frame redraws only what moved. The picture depends on
/// the time alone, and not on the seeks before it.
///
/// ```
/// use runslice::svg::{Document, Options};
/// use runslice::{Pixmap, Renderer};
///
/// let file = br#"<svg width="99" height="20"><circle cy="10" r="8">
///     <animate attributeName="cx" from="10" to="90" dur="2s" repeatCount="indefinite"/>
/// </circle></svg>"#;
/// let mut options = Options::default();
/// options.time = Some(0.0);
/// let Document { mut scene, animation, .. } = Document::parse(file, &options)?;
/// let mut animation = animation.expect("the file is animated");
/// assert_eq!((animation.duration(), animation.loops()), (2.0, true));
///
/// let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(99, 20)?);
/// for frame in 0..120 {
///     animation.seek(&mut scene, f64::from(frame) / 60.0)?;
///     renderer.render(&scene, &mut pixmap.target())?;
/// }
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone)]
pub struct Animation {
    played: Played<'static>,
    options: Arc<Options>,
    cycle: Cycle,
}

// Its fonts lack these only because their bytes are behind a `dyn`.
impl UnwindSafe for Animation {}
impl RefUnwindSafe for Animation {}

impl Animation {
    /// None if nothing is played.
    pub(super) fn new(played: Played<'static>, options: &Options) -> Option<Self> {
        Some(Self { cycle: played.cycle()?, played, options: options.clone().into() })
    }

    /// In seconds: until the last animation has ended or, if it [loops](Self::loops), one whole cycle.
    ///
    /// A cycle lasts until all loops come round together. Where that takes over a minute, it is the
    /// longest of them. It is repeated until it also takes in what plays only once, or starts late.
    pub fn duration(&self) -> f64 {
        self.cycle.duration as f64 / 1e6
    }

    /// Whether any part of it goes on for ever.
    pub fn loops(&self) -> bool {
        self.cycle.loops
    }

    /// In seconds: the time from which a [`duration`](Self::duration) of it can be repeated with no jump.
    ///
    /// That is zero unless it loops, and has parts that start late or play only once.
    pub fn lead_in(&self) -> f64 {
        self.cycle.lead_in as f64 / 1e6
    }

    /// Makes `scene`, which is that of its document, show the moment `seconds` after the start. Any time
    /// from zero on takes about as long, also past the duration.
    ///
    /// Your own edits to the scene stay, unless they are to a part that is animated.
    pub fn seek(&mut self, scene: &mut Scene, seconds: f64) -> Result<(), Error> {
        // Each moment has the limits to itself.
        self.played.seek(scene, seconds, &self.options, &Usage::new(&self.options.limits))
    }
}

impl Play for Animation {
    fn duration(&self) -> f64 {
        self.duration()
    }

    fn loops(&self) -> bool {
        self.loops()
    }

    fn lead_in(&self) -> f64 {
        self.lead_in()
    }

    fn seek(&mut self, scene: &mut Scene, seconds: f64) -> Result<(), Error> {
        self.seek(scene, seconds)
    }
}

impl std::fmt::Debug for Animation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Animation")
            .field("duration", &self.duration())
            .field("loops", &self.loops())
            .finish_non_exhaustive()
    }
}
