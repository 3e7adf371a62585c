//! Reads an SVG as a browser does, and gives it as a tree of elements with typed styles.
//!
//! ```text
//! XML ─sheet─▶ rules ─cascade─▶ tree ─styled─▶ elements, outlines and wordings
//!                                ├────html───▶ the marks of a label
//!                                └────time───▶ timeline ─play─▶ the tree at a moment
//! ```
//!
//! This is a part of [runslice](https://docs.rs/runslice), whose `svg` module is the way to use it. Its
//! own interface may change in any version.

#[cfg(feature = "text")]
mod bidi;
mod budget;
mod cascade;
mod cascaded;
mod font;
mod host;
#[cfg(feature = "text")]
mod html;
mod keywords;
mod measured;
mod outline;
mod place;
mod play;
mod sheet;
mod style;
mod styled;
mod time;
mod value;
#[cfg(feature = "text")]
mod woff;
mod wording;
mod words;

#[cfg(feature = "text")]
pub use self::bidi::{BidiText, reorder};
pub use self::budget::{Error, Stage};
pub use self::cascaded::Cascaded;
pub use self::font::{Font, FontFace, FontSource, Metrics, Setting, SizeAdjust, Slant, Synthesis};
pub use self::host::{Concern, Host, Options};
#[cfg(feature = "text")]
pub use self::html::{LabelText, Layer, Mark};
pub use self::keywords::*;
pub use self::measured::MeasuredPath;
pub use self::outline::Outline;
pub use self::place::Place;
pub use self::play::{Changes, Moment, Role};
pub use self::style::{
    Adjustment, BasicShape, Decoration, Decorations, FilterStep, Gradient, Length, Link,
    NaturalSize, Paint, Ramp, RampShape, Rgba, Thickness, Tiles, Tiling, is_property,
};
pub use self::styled::{
    ClipPath, Element, FromAttribute, MaskLayer, MaskSource, Numbers, Orient, Presentation, Styled,
    TextContent, ViewBox,
};
pub use self::time::{Cycle, Micros, micros};
#[cfg(feature = "text")]
pub use self::woff::{LARGEST_FONT, TooLarge, unpack_font};
pub use self::wording::{
    Piece, Position, TextLength, TextSpan, TextStyle, Track, Wording, push_in_case,
};
