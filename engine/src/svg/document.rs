//! What an import gives.

use std::io::Read;
use std::path::Path;

use kurbo::{Rect, Size};

use super::animation::Animation;
use super::boxes::Boxes;
use super::decode::decode;
use super::drawings::Drawing;
use super::loader::{self, Imported};
use super::options::Options;
use super::stage::Played;
use crate::import::usage::{Usage, read_within};
use crate::import::warnings::{Warning, Warnings};
use crate::{Copied, Error, Group, Limit, NodeId, Order, Scene, View};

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

    /// Copies the drawing into a group of another scene, in front of its other children. The page is fitted into
    /// the middle of `area`, and what lies off the page is cut off. [`Copied::root`] is the group that does both.
    ///
    /// ```
    /// use runslice::svg::{Document, Options};
    /// use runslice::{Scene, kurbo::Rect};
    ///
    /// let logo = Document::parse(br#"<svg viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>"#, &Options::default())?;
    /// let mut report = Scene::new();
    /// let (page, corner) = (report.root(), Rect::new(20.0, 20.0, 84.0, 84.0));
    /// let placed = logo.place(&mut report, page, corner)?;
    /// assert_eq!(report.bounds(placed.root)?, Some(corner));
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn place(&self, scene: &mut Scene, parent: NodeId, area: Rect) -> Result<Copied, Error> {
        let page = self.size.to_rect();
        let fit = View::new().fit(page, area).transform;
        let frame = Group::new().transform(fit).clip(page);
        let frame =
            scene.add(parent, if self.scene.blends() { frame.isolated() } else { frame })?;
        match scene.copy_from(&self.scene, self.scene.root(), frame, Order::Front) {
            Ok(copied) => Ok(Copied { root: frame, ..copied }),
            Err(error) => scene.remove(frame).and(Err(error)),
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
