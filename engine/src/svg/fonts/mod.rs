//! The faces that draw SVG text, and what is added to their outlines.

mod chooser;
pub(super) mod decorations;
mod matching;
pub(super) mod synthesis;

pub(super) use self::chooser::{Chooser, OwnFonts, Resolver};
