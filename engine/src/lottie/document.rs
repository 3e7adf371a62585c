//! What an import gives.

use std::io::Read;
use std::path::Path;

use kurbo::Size;

use super::animation::Animation;
use super::container::Container;
use super::json::Json;
use super::options::Options;
use super::read;
use crate::import::usage::{Usage, read_within};
use crate::import::warnings::{Warning, Warnings};
use crate::{Error, Limit, Scene};

/// An imported animation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// Its first frame, from (0, 0) to its size. Each layer that is drawn is a group with the layer's name.
    pub scene: Scene,
    /// The page, in pixels.
    pub size: Size,
    /// What was guessed, replaced or left out. Each is said once, names its layer, and has no control characters.
    pub warnings: Vec<String>,
    /// The same warnings as data, in the same order.
    pub warning_details: Vec<Warning>,
    /// What moves the scene to other moments.
    pub animation: Animation,
}

impl Document {
    /// Imports the bytes of a Lottie file: JSON, gzipped JSON, or a dotLottie archive.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Error> {
        let usage = &Usage::new(&options.limits);
        usage.spend(Limit::InputBytes, file.len() as u64)?;
        let warnings = &Warnings::default();
        let mut container = Container::new(file, &options.resources, usage)?;
        let bytes = container.animation(warnings)?;
        let text = String::from_utf8_lossy(&bytes);
        let json = Json::parse(&text, &options.limits)?;
        let movie = read::movie(json.root(), container, options, usage, warnings)?;
        let size = movie.size;
        let mut scene = Scene::new();
        let animation = Animation::new(movie, &mut scene, options.limits.clone())?;
        let warning_details = warnings.take(|_| 1);
        let warnings = warning_details.iter().map(Warning::to_string).collect();
        Ok(Self { scene, size, warnings, warning_details, animation })
    }

    /// Reads a Lottie file to its end, or to the limit on input, and imports it.
    pub fn read(reader: impl Read, options: &Options) -> Result<Self, Error> {
        Self::parse(&read_within(reader, &options.limits, Limit::InputBytes)?, options)
    }

    /// Imports the Lottie file at `path`.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let file = std::fs::File::open(path)?;
        options.limits.check(Limit::InputBytes, file.metadata()?.len())?;
        Self::read(file, options)
    }
}
