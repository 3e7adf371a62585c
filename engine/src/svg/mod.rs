//! SVG import.
//!
//! ```
//! use runslice::Color;
//! use runslice::svg::{Document, Options};
//!
//! let file = br#"<svg width="20" height="20"><circle id="dot" cx="10" cy="10" r="8"/></svg>"#;
//! let Document { mut scene, size, .. } = Document::parse(file, &Options::default())?;
//! assert_eq!(size.width, 20.0);
//!
//! let dot = scene.find("dot").expect("the file has this id");
//! scene.edit(dot)?.set_fill(Color::from_rgb8(200, 0, 0))?;
//! # Ok::<(), runslice::Error>(())
//! ```
//!
//! By default no other file is read, fonts included: see [`Options`]. Nothing touches the network.
//! What a file asks for and does not get is named in [`Document::warnings`].

mod animation;
mod background;
mod boxes;
mod build;
mod colors;
mod decode;
mod document;
mod drawings;
mod element;
mod entities;
mod host;
mod ignored;
mod images;
mod languages;
mod loader;
mod options;
mod places;
mod refusals;
mod repair;
mod reports;
mod stage;
#[cfg(feature = "text")]
mod text;
mod xml;

pub use self::animation::Animation;
pub use self::boxes::Boxes;
pub use self::document::Document;
pub use self::options::{ColorScheme, Options};
#[cfg(feature = "text")]
pub use crate::fonts::{Fonts, GenericFamily};
pub use crate::import::links::Resources;
pub use crate::import::warnings::{Warning, WarningKind};
