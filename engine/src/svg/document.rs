//! What an import gives.

use std::io::Read;
use std::path::Path;

use kurbo::Size;

use super::animation::Animation;
use super::boxes::Boxes;
use super::decode::decode;
use super::drawings::Drawing;
use super::loader::{self, Imported};
use super::options::Options;
use super::stage::Played;
use super::usage::{Usage, read_within};
use super::warnings::{Warning, Warnings};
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
    /// The same warnings as data, in the same order.
    pub warning_details: Vec<Warning>,
    /// Where its elements lie, if [`Options::measures_boxes`] asked for that.
    pub boxes: Boxes,
    /// What moves the scene to other moments, if the file is animated and [`Options::time`] is set.
    pub animation: Option<Animation>,
}

impl Document {
    /// Imports the bytes of an SVG file: plain or gzipped, in any encoding that it names.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Error> {
        options.check()?;
        let usage = &Usage::new(&options.limits);
        usage.spend(Limit::InputBytes, file.len() as u64)?;
        let warnings = &Warnings::default();
        let text = decode(file, &options.limits, warnings)?;
        // Only an animation outlives the file, and so needs a text of its own.
        if options.time.is_none() {
            return Ok(Self::new(loader::import(text, options, usage, warnings)?, |_| None));
        }
        let imported = loader::import(text.into_owned().into(), options, usage, warnings)?;
        Ok(Self::new(imported, |played| Animation::new(played, options)))
    }

    fn new<'t>(
        imported: Imported<'t>,
        animate: impl FnOnce(Played<'t>) -> Option<Animation>,
    ) -> Self {
        let Imported { drawing: Drawing { scene, size, warnings, .. }, boxes, played } = imported;
        Self {
            scene,
            size,
            warnings: warnings.iter().map(Warning::to_string).collect(),
            warning_details: warnings,
            boxes,
            animation: played.and_then(animate),
        }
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
