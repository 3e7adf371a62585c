//! What a gradient, an image or a pattern is asked to cover.

use runslice::kurbo::{Affine, Rect};

/// A paint, and where it is to show.
#[derive(Clone, Copy)]
pub(crate) struct Wash {
    /// From the paint's own coordinates to the stream's.
    pub(crate) transform: Affine,
    /// In the stream's.
    pub(crate) area: Rect,
    pub(crate) alpha: f32,
}

impl Wash {
    /// A box around the area, in the paint's own coordinates.
    pub(crate) fn reach(&self) -> Rect {
        self.transform.inverse().transform_rect_bbox(self.area)
    }
}
