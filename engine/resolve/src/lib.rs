//! Applies the CSS of an SVG. [`style()`] gives the result as a typed tree, and [`resolve()`] as the plain
//! static SVG that usvg reads.
//!
//! ```text
//! XML ─sheet─▶ rules ─cascade─▶ styled tree ─svg─▶ plain SVG
//!                                    ├───html───▶ boxes and placed text ─┘
//!                                    └───time───▶ timeline ─play─▶ the parts that a moment changes
//! ```
//!
//! This is a part of [runslice](https://docs.rs/runslice), whose `svg` module is the way to use it. Its
//! own interface may change in any version.

mod bounds;
mod budget;
mod cascade;
mod fonts;
mod host;
#[cfg(feature = "text")]
mod html;
mod markup;
mod outline;
mod play;
mod sheet;
mod style;
mod styled;
mod svg;
mod time;
mod value;
#[cfg(feature = "text")]
mod woff;

use roxmltree::Document;

pub use self::budget::{Error, Stage};
pub use self::cascade::is_animation;
pub use self::host::{Face, Font, FontFace, FontSource, Host, Options, Place};
pub use self::outline::Outline;
pub use self::play::{Moment, Player};
pub use self::style::{
    Adjustment, BasicShape, BlendMode, ColorSpace, FillRule, FilterStep, Gradient, ImageRendering,
    Isolation, Keyword, Length, LineCap, LineJoin, Link, MarkerUnits, MaskType, Overflow, Paint,
    PaintStep, Ramp, ReferenceBox, Rgba, ShapeRendering, Spread, Tag, Units, VectorEffect,
    Visibility,
};
pub use self::styled::{
    ClipPath, Element, FromAttribute, Numbers, Orient, Presentation, Styled, ViewBox,
};
pub use self::svg::{NON_SCALING, Resolved};
pub use self::time::{Cycle, Micros, micros};
#[cfg(feature = "text")]
pub use self::woff::{LARGEST_FONT, unpack_font};

/// Applies a document's CSS, and passes the result to `read`.
pub fn style<T>(
    document: &Document<'_>,
    options: &Options<'_>,
    host: &dyn Host,
    read: impl FnOnce(&Styled<'_>) -> T,
) -> Result<T, Error> {
    let environment = &style::Environment::new(document.root_element(), options, host);
    let rules = sheet::Rules::of(document, environment)?;
    let tree = &cascade::Tree::new(document, &rules, environment)?;
    Ok(read(&Styled::new(tree, environment)))
}

/// Applies a document's CSS, lays out its HTML, and writes what is left. If that has a player, it is
/// complete only once a moment is applied to it.
pub fn resolve(
    document: &Document<'_>,
    options: &Options<'_>,
    host: &dyn Host,
) -> Result<(Resolved, Option<Player>), Error> {
    let environment = &style::Environment::new(document.root_element(), options, host);
    let rules = sheet::Rules::of(document, environment)?;
    let tree = &cascade::Tree::new(document, &rules, environment)?;
    if options.plays {
        let timeline = time::timeline((document, tree), &rules, environment)?;
        if !timeline.tracks.is_empty() {
            let (resolved, player) = play::write(tree, timeline, environment)?;
            return Ok((resolved, Some(player)));
        }
    }
    Ok((svg::write(tree, environment, None)?.0, None))
}
