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
mod audit;
mod background;
mod boxes;
mod build;
mod convert;
mod decode;
mod drawings;
mod element;
mod entities;
mod expansion;
#[cfg(feature = "text")]
mod fonts;
mod host;
mod images;
mod languages;
mod links;
mod loader;
mod options;
mod paints;
mod repair;
mod reports;
mod usage;
mod viewport;
mod warnings;
mod xml;

use std::io::Read;
use std::path::Path;

use kurbo::Size;

pub use self::animation::Animation;
pub use self::boxes::Boxes;
pub use self::options::{ColorScheme, Options, Resources};
use self::usage::read_within;
#[cfg(feature = "text")]
pub use crate::fonts::{Fonts, GenericFamily};
use crate::{Error, Limit, Scene};

/// An imported drawing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The drawing, from (0, 0) to its size. Elements with an `id` have it as their name.
    pub scene: Scene,
    /// The page, in pixels.
    pub size: Size,
    /// What was guessed, replaced or left out. Each is said once, with its first line in the file
    /// and how often it applies, and has no control characters.
    pub warnings: Vec<String>,
    /// Where its elements lie, if [`Options::measures_boxes`] asked for that.
    pub boxes: Boxes,
    /// What moves the scene to other moments, if the file is animated and [`Options::time`] is set.
    pub animation: Option<Animation>,
}

impl Document {
    /// Imports the bytes of an SVG file: plain or gzipped, in any encoding that it names.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Error> {
        let (mut document, reloader) = loader::load(file, options)?;
        if let Some(reloader) = reloader {
            let mut animation = Animation::new(reloader, &mut document.scene)?;
            let time = options.time.unwrap_or_else(|| animation.settled());
            document.boxes = animation.show(&mut document.scene, time)?.unwrap_or_default();
            document.animation = options.time.map(|_| animation);
        }
        Ok(document)
    }

    /// Reads an SVG to its end, or to the limit on input, and imports it.
    pub fn read(reader: impl Read, options: &Options) -> Result<Self, Error> {
        Self::parse(&read_within(reader, &options.limits, Limit::InputBytes)?, options)
    }

    /// Imports the SVG file at `path`.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let file = std::fs::File::open(path)?;
        options.limits.check(Limit::InputBytes, file.metadata()?.len())?;
        Self::read(file, options)
    }
}
