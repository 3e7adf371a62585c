//! Saves a runslice scene as a PDF of one page, with vector paths and text that can be selected.
//!
//! ```
//! use runslice::kurbo::Circle;
//! use runslice::{Color, Scene, Shape};
//!
//! let mut scene = Scene::new();
//! scene.add(scene.root(), Shape::new(Circle::new((200.0, 200.0), 150.0)).fill(Color::BLACK))?;
//!
//! let a4 = (210.0 / 25.4 * 96.0, 297.0 / 25.4 * 96.0);
//! let mut file = Vec::new();
//! for warning in runslice_pdf::Writer::new(a4).write(&scene, &mut file)? {
//!     eprintln!("{warning}");
//! }
//! assert!(file.starts_with(b"%PDF-"));
//! # Ok::<(), runslice::Error>(())
//! ```

mod builder;
mod file;
mod fonts;
mod gradients;
mod images;
mod layers;
mod shapes;
mod stream;
mod text;
mod tiles;
mod walk;
mod wash;

use std::io::Write;

use runslice::kurbo::Size;
use runslice::{Error, Limits, Scene, View};
use runslice_vector::Page;
pub use runslice_vector::{Warning, WarningKind};

use crate::builder::Builder;

/// The settings for writing PDF.
#[derive(Clone, Debug)]
#[must_use]
pub struct Writer {
    page: Page,
}

impl Writer {
    /// For a page of this size in pixels of 1/96 inch, with one unit of the scene to a pixel.
    pub fn new(size: impl Into<Size>) -> Self {
        Self { page: Page::new(size.into()) }
    }

    /// Sets where the scene lies on the page, and its background.
    pub fn view(mut self, view: View) -> Self {
        self.page.view = view;
        self
    }

    /// Sets the resolution of what PDF cannot express, and is drawn as pixels. It is 300 otherwise.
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
        let mut refused = Vec::new();
        loop {
            let mut builder = Builder::new(&self.page, refused.clone())?;
            builder.page(scene)?;
            // Only now does it show whether each font can be cut down to its glyphs.
            let failed = builder.fonts.write(&mut builder.file);
            if failed.is_empty() {
                out.write_all(&builder.file.finish())?;
                out.flush()?;
                return Ok(builder.job.into_warnings());
            }
            refused.extend(failed);
        }
    }
}
