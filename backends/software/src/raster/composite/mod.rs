//! Layers of pixels: blending one onto another, and storing the last in the target.

pub(crate) mod blend;
pub(crate) mod layer;
pub(crate) mod store;
pub(crate) mod tones;
