//! What animations of every format have in common.

use crate::{Error, Scene};

/// Moves a scene from one moment to another. The animations of SVG and of Lottie both do.
///
/// A seek edits the scene, so the next frame redraws only what moved. The picture depends on the time alone,
/// and not on the seeks before it.
pub trait Play {
    /// In seconds: until it has ended or, if it [loops](Self::loops), one whole cycle.
    fn duration(&self) -> f64;

    /// Whether it goes on for ever.
    fn loops(&self) -> bool;

    /// In seconds: the time from which a [`duration`](Self::duration) of it can be repeated with no jump.
    fn lead_in(&self) -> f64 {
        0.0
    }

    /// Makes `scene`, which is that of its document, show the moment `seconds` after the start.
    fn seek(&mut self, scene: &mut Scene, seconds: f64) -> Result<(), Error>;
}
