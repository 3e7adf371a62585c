//! From edges and thin strokes to how much of each pixel they cover.

pub(crate) mod boxes;
pub(crate) mod cells;
pub(crate) mod diamonds;
pub(crate) mod edges;
pub(crate) mod hairlines;
pub(crate) mod masks;
pub(crate) mod occlusion;
pub(crate) mod pieces;
pub(crate) mod rounded;
pub(crate) mod samples;
pub(crate) mod slices;
pub(crate) mod steppers;
pub(crate) mod thin_strokes;
