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
//! usvg, which does the parsing, reports invalid values through the `log` crate.

mod audit;
mod convert;
mod decode;
mod expansion;
#[cfg(feature = "text")]
mod fonts;
mod loader;
mod paints;
mod repair;

use std::io::Read;
use std::path::{Path, PathBuf};

use kurbo::Size;

#[cfg(feature = "text")]
pub use self::fonts::{Fonts, GenericFamily};
use self::loader::Loader;
use crate::{Error, Limit, Limits, Scene};

/// Which files an SVG may link to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resources {
    /// None. Images embedded in the SVG are still drawn.
    #[default]
    None,
    /// Those that lie under this folder once symbolic links are resolved. Relative links start here.
    Under(PathBuf),
    /// Any file. Relative links start at this folder.
    Anywhere(PathBuf),
}

/// How to read an SVG. Start from the default and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Pixels to the inch, for lengths such as `mm` and `pt`. 96 by default.
    pub dpi: f32,
    /// The reader's languages, for `systemLanguage`. English by default.
    pub languages: Vec<String>,
    /// CSS that applies before the file's own.
    pub stylesheet: Option<String>,
    /// Which files it may link to.
    pub resources: Resources,
    /// The fonts for its text. None by default.
    #[cfg(feature = "text")]
    pub fonts: Fonts,
    /// How large it may be.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dpi: 96.0,
            languages: vec!["en".to_owned()],
            stylesheet: None,
            resources: Resources::None,
            #[cfg(feature = "text")]
            fonts: Fonts::new(),
            limits: Limits::default(),
        }
    }
}

/// An imported drawing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The drawing, from (0, 0) to its size. Elements with an `id` have it as their name.
    pub scene: Scene,
    /// The page, in pixels.
    pub size: Size,
    /// What was guessed, replaced or left out. Each is said once, and has no control characters.
    pub warnings: Vec<String>,
}

impl Document {
    /// Imports the bytes of an SVG file: plain or gzipped, in any encoding that it names.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Error> {
        Loader::load(file, options)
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

fn read_within(reader: impl Read, limits: &Limits, limit: Limit) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(limits.get(limit).saturating_add(1)).read_to_end(&mut bytes)?;
    limits.check(limit, bytes.len() as u64)?;
    Ok(bytes)
}

/// The warnings of one import, without repeats.
#[derive(Debug, Default)]
struct Warnings(std::sync::Mutex<Vec<String>>);

impl Warnings {
    const MOST: usize = 100;

    fn add(&self, message: impl std::fmt::Display) {
        let message = crate::error::printable(&message.to_string());
        let Ok(mut all) = self.0.lock() else { return };
        match all.len() {
            ..Self::MOST if !all.contains(&message) => all.push(message),
            Self::MOST => all.push("there are more warnings".to_owned()),
            _ => {}
        }
    }
}
