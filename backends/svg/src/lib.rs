//! Saves a runslice scene as plain SVG: no CSS sheets, scripts, HTML or fonts, so that any reader draws it alike.
//!
//! ```
//! use runslice::kurbo::Circle;
//! use runslice::{Color, Scene, Shape};
//!
//! let mut scene = Scene::new();
//! scene.add(scene.root(), Shape::new(Circle::new((20.0, 20.0), 15.0)).fill(Color::BLACK).name("dot"))?;
//!
//! let mut file = Vec::new();
//! let warnings = runslice_svg::Writer::new((40.0, 40.0)).write(&scene, &mut file)?;
//! assert!(warnings.is_empty());
//!
//! let again = runslice::svg::Document::parse(&file, &Default::default())?;
//! assert!(again.scene.find("dot").is_some());
//! # Ok::<(), runslice::Error>(())
//! ```

mod builder;
mod defs;
mod effects;
mod element;
mod filters;
mod images;
mod numbers;
mod paints;
mod path_data;
mod shapes;
mod text;
mod walk;

use std::io::Write;

use runslice::kurbo::Size;
use runslice::{Error, Limits, Scene, View};
use runslice_vector::Page;
pub use runslice_vector::{Warning, WarningKind};

use crate::builder::Builder;
pub use crate::builder::TextMode;

/// The settings for writing SVG.
#[derive(Clone, Debug)]
#[must_use]
pub struct Writer {
    page: Page,
    text: TextMode,
}

impl Writer {
    /// For a page of this size in pixels, with one unit of the scene to a pixel.
    pub fn new(size: impl Into<Size>) -> Self {
        Self { page: Page::new(size.into()), text: TextMode::default() }
    }

    /// Sets where the scene lies on the page, and its background. What lies off the page is written too.
    pub fn view(mut self, view: View) -> Self {
        self.page.view = view;
        self
    }

    /// Sets how text is written.
    pub fn text(self, text: TextMode) -> Self {
        Self { text, ..self }
    }

    /// Sets the resolution of what SVG cannot express, and is drawn as pixels. It is 300 otherwise, and the page has 96.
    pub fn dpi(mut self, dpi: f64) -> Self {
        self.page.dpi = dpi;
        self
    }

    /// Sets the limits on nesting, points, memory and work.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.page.limits = limits;
        self
    }

    /// Writes the file, and returns what it does not hold as the scene has it. `out` gets nothing unless all of
    /// the file could be made.
    pub fn write(&self, scene: &Scene, mut out: impl Write) -> Result<Vec<Warning>, Error> {
        let mut builder = Builder::new(&self.page, self.text, scene)?;
        let file = builder.document(scene)?.to_text();
        out.write_all(file.as_bytes())?;
        out.flush()?;
        Ok(builder.job.into_warnings())
    }
}
