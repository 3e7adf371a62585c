//! What tells one frame's pixels from another's.

use kurbo::Affine;
use runslice_software::{Encoding, PixelRect, Premul};

use super::view::PixelGrid;
use crate::scene::Change;

/// All that decides a frame's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FrameId {
    pub(crate) view_key: ViewKey,
    /// Where the target lies on the canvas.
    pub(crate) window: PixelRect,
    /// The end of the scene's journal.
    pub(crate) place: u64,
}

/// What cannot change without every pixel changing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ViewKey {
    pub(crate) scene: u64,
    pub(crate) canvas: PixelGrid,
    pub(crate) background: Premul,
    /// That of the target, with the picture's place if the pixels depend on it.
    pub(crate) encoding: Encoding,
    pub(crate) size: (u32, u32),
}

impl FrameId {
    /// Whether both show the same pixels of the same scene, if at different times.
    pub(crate) fn has_view_of(&self, other: &Self) -> bool {
        (self.view_key, self.window) == (other.view_key, other.window)
    }

    /// The pixels of the window that a node could reach before a change, and after it.
    pub(crate) fn boxes_of(&self, change: &Change) -> [PixelRect; 2] {
        change.extents.map(|reach| reach.pixels(self.to_pixels(), 0.0, self.window))
    }

    /// From the scene's coordinates to the canvas's pixels.
    pub(crate) fn to_pixels(self) -> Affine {
        let canvas = self.view_key.canvas;
        canvas.transform.then_scale(1.0 / f64::from(canvas.samples()))
    }
}
