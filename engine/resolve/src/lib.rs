//! Turns SVG as browsers read it into the plain static SVG that usvg reads.
//!
//! ```text
//! XML ─sheet─▶ rules ─cascade─▶ styled tree ─svg─▶ plain SVG
//!                                    └───html───▶ boxes and placed text ─┘
//! ```
//!
//! This is a part of [runslice](https://docs.rs/runslice), whose `svg` module is the way to use it. Its
//! own interface may change in any version.

mod budget;
mod cascade;
mod fonts;
mod host;
#[cfg(feature = "text")]
mod html;
mod markup;
mod sheet;
mod style;
mod svg;
mod value;
#[cfg(feature = "text")]
mod woff;

use roxmltree::Document;

pub use self::budget::Error;
pub use self::host::{Face, Font, FontFace, FontSource, Host, Options, Place};
pub use self::style::{Gradient, Ramp};
pub use self::svg::{NON_SCALING, Resolved};
#[cfg(feature = "text")]
pub use self::woff::{LARGEST_FONT, unpack_font};

/// Applies a document's CSS, lays out its HTML, and writes what is left.
pub fn resolve(
    document: &Document<'_>,
    options: &Options<'_>,
    host: &dyn Host,
) -> Result<Resolved, Error> {
    let environment = style::Environment::new(document.root_element(), options, host);
    let rules = sheet::Rules::of(document, &environment)?;
    svg::write(&cascade::Tree::new(document, &rules, &environment)?, &environment)
}
