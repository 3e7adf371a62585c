//! What the caller decides, provides and is told.

use kurbo::Rect;
use roxmltree::Node;

use crate::font::{Font, FontFace, Metrics};
use crate::place::Place;
use crate::wording::Wording;

/// How a document is read.
#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    /// CSS that applies before the document's own.
    pub stylesheet: Option<&'a str>,
    /// Whether the reader prefers a dark colour scheme.
    pub prefers_dark: bool,
    /// The size of text that has none, in pixels.
    pub font_size: f32,
    /// Pixels to the inch.
    pub dpi: f32,
    /// The page of a document that gives no size.
    pub default_size: [f32; 2],
    /// Whether animations are read. If not, they are left for a warning.
    pub plays: bool,
    /// Whether a seek then builds the whole document again, and not only its parts that change.
    pub plays_whole: bool,
    /// In units of about a nanosecond.
    pub most_work: u64,
    /// Levels of elements, through `use` too.
    pub most_depth: u64,
    /// Elements, with the copies that `use` makes.
    pub most_nodes: u64,
}

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concern {
    /// A rule, a property or an element that is not read.
    Unsupported,
    /// An animation that is not played.
    Animation,
}

/// Provides fonts and images, and is told what is left out. By default there are no fonts.
pub trait Host {
    /// Something is left out. `message` has `{}` where `subject`, which is the document's text, goes.
    fn warn(&self, concern: Concern, place: Place, message: &str, subject: &str);

    /// A property of `element` is unknown, or its value is not understood. `rule` is its place in a
    /// style sheet.
    fn skip(&self, element: Node<'_, '_>, rule: Option<Place>, name: &str, value: &str);

    /// The value of an attribute that is no property is not understood.
    fn skip_attribute(&self, element: Node<'_, '_>, name: &str, value: &str);

    /// Adds a font for this document alone. All are added before any text asks for a face.
    fn add_font(&self, _face: FontFace) {}

    /// Those of the font's first choice of face.
    fn metrics(&self, _font: &Font) -> Metrics {
        Metrics::default()
    }
    /// For each byte of a text, the advance of the cluster that starts there.
    fn advances(&self, _wording: &Wording) -> Vec<f32> {
        Vec::new()
    }
    /// The box around the cells of a text's glyphs, if it has any.
    fn text_box(&self, _wording: &Wording) -> Option<Rect> {
        None
    }
    /// The width and height of an image.
    fn image_size(&self, link: &str) -> Option<[f32; 2]>;
}
