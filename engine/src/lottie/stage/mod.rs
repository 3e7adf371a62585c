//! From the model to nodes. Each part builds its nodes once, and then edits them to show a frame.
//!
//! What a part shows follows from the frame alone. It remembers the last one only to pass over what has not changed.

mod effects;
mod figures;
mod layers;
mod layout;
mod masks;
mod meter;
mod modifiers;
mod pose;
mod recolor;
mod shapes;
mod stencil;
mod styles;
mod text;

pub(super) use self::layers::Layers;
pub(super) use self::meter::Meter;
pub(super) use self::recolor::Recolor;
