//! What the caller decides, provides and is told.

use std::ops::RangeInclusive;
use std::sync::Arc;

use roxmltree::Node;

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
    /// Whether each moment is then the whole document, and not only its parts that change.
    pub plays_whole: bool,
    /// In units of about a nanosecond.
    pub most_work: u64,
    /// Levels of elements, through `use` too.
    pub most_depth: u64,
    /// Elements, with the copies that `use` makes.
    pub most_nodes: u64,
    /// The size of the result.
    pub most_bytes: u64,
}

/// Where something is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// An offset of the document's text, or none for the start of [`Options::stylesheet`].
    pub offset: Option<usize>,
    /// How many lines below that.
    pub lines_below: u32,
}

impl Place {
    pub(crate) fn of(node: Node<'_, '_>) -> Self {
        Self { offset: Some(node.range().start), lines_below: 0 }
    }

    pub(crate) fn below(self, lines: u32) -> Self {
        Self { lines_below: self.lines_below + lines, ..self }
    }
}

/// The font that some text asks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Font {
    /// As in a `font-family` attribute. Empty if it names none.
    pub families: Arc<str>,
    /// From 1 to 1000.
    pub weight: u16,
    /// Whether it is italic or oblique.
    pub is_italic: bool,
    /// From 1 for ultra-condensed to 9 for ultra-expanded.
    pub width: u16,
}

/// One face of a font file.
#[derive(Clone)]
pub struct Face {
    /// A family name that selects this face, and no other for any character.
    pub family: String,
    /// The file.
    pub data: Arc<dyn AsRef<[u8]> + Send + Sync>,
    /// Its number in the file.
    pub index: u32,
}

/// An `@font-face` rule.
#[derive(Clone, Debug)]
pub struct FontFace {
    /// The family that it is a face of.
    pub family: String,
    /// Where to look for it, in order.
    pub sources: Vec<FontSource>,
    /// The weights that it serves, if it says.
    pub weights: Option<RangeInclusive<u16>>,
    /// Whether it serves as italic.
    pub is_italic: bool,
    /// The characters that it serves. Empty for all.
    pub characters: Vec<RangeInclusive<u32>>,
    /// Where the rule is.
    pub place: Place,
}

/// Where a font may be.
#[derive(Clone, Debug)]
pub enum FontSource {
    /// In a data URL or a file.
    Url(String),
    /// Among the installed fonts, by its full or PostScript name.
    Local(String),
}

/// Provides fonts and images, and is told what is left out.
pub trait Host {
    /// Something is left out. `message` has `{}` where `subject`, which is the document's text, goes.
    fn warn(&self, place: Place, message: &str, subject: &str);

    /// A property of `element` is unknown, or its value is not understood. `rule` is its place in a
    /// style sheet.
    fn skip(&self, element: Node<'_, '_>, rule: Option<Place>, name: &str, value: &str);

    /// The value of an attribute that is no property is not understood.
    fn skip_attribute(&self, element: Node<'_, '_>, name: &str, value: &str);

    /// Adds a font for this document alone. All are added before any text asks for a face.
    fn add_font(&self, face: FontFace);

    /// The face that draws `character`, or with none the font's first choice.
    fn face(&self, font: &Font, character: Option<char>) -> Option<Face>;

    /// The width and height of an image.
    fn image_size(&self, link: &str) -> Option<[f32; 2]>;
}
