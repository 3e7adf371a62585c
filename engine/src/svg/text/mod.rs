//! The text of a document, set in the fonts and with the glyphs that [`Text`](crate::Text) has too.
//!
//! ```text
//! wording ─items─▶ runs of one face, script and direction ─shaping─▶ clusters ─placing─▶ layout
//! layout and dresses ─lettering, decorations─▶ shapes
//! ```

mod chooser;
mod decorations;
mod dress;
mod instance;
mod items;
mod lettering;
mod matching;
mod placing;
mod set_text;
mod shaping;
mod sources;
mod typeface;
mod typesetter;

pub(super) use self::chooser::Errand;
pub(super) use self::dress::{Dress, Ink, Lines, SpanGroup, TextPaint};
pub(super) use self::placing::Layout;
pub(super) use self::set_text::SetText;
pub(super) use self::typesetter::Typesetter;
