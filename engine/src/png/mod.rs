//! PNG export.
//!
//! [`Encoder::render`] draws and compresses a strip at a time, so its memory follows the picture's
//! width and not its height.
//!
//! ```
//! use runslice::png::Encoder;
//! use runslice::{Renderer, Scene};
//!
//! let mut file = Vec::new();
//! Encoder::new().dpi(300.0).render(&mut Renderer::new(), &Scene::new(), 640, 480, &mut file)?;
//! assert!(file.starts_with(b"\x89PNG"));
//! # Ok::<(), runslice::Error>(())
//! ```

mod compress;
mod deflate;
mod file;
mod filter;
mod strips;

use std::io::Write;

use self::compress::Compressor;
use self::file::File;
use self::strips::Strips;
use crate::render::{Budget, PixelGrid};
use crate::{
    Error, Limit, PixelFormat, PixelRect, Pixmap, Premul, Renderer, Scene, Target, threads,
};

/// How hard to compress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// About as quick as drawing.
    #[default]
    Fast,
    /// A smaller file, in tens of times the time.
    Small,
}

impl Compression {
    /// Roughly, in the units of [`Limit::Work`].
    fn work_per_pixel(self) -> u64 {
        match self {
            Self::Fast => 3,
            Self::Small => 100,
        }
    }
}

/// Writes 8-bit RGBA files that are marked as sRGB.
#[derive(Default)]
#[must_use]
pub struct Encoder<'a> {
    compression: Compression,
    dpi: Option<f64>,
    on_progress: Option<Box<dyn FnMut(u32) + 'a>>,
}

impl<'a> Encoder<'a> {
    /// An encoder with fast compression.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the compression.
    pub fn compression(self, compression: Compression) -> Self {
        Self { compression, ..self }
    }

    /// Records the picture's physical size, as pixels to the inch.
    pub fn dpi(self, dpi: f64) -> Self {
        Self { dpi: Some(dpi), ..self }
    }

    /// Calls `report` with the number of rows written so far, after each strip.
    pub fn on_progress(self, report: impl FnMut(u32) + 'a) -> Self {
        Self { on_progress: Some(Box::new(report)), ..self }
    }

    /// Draws `scene` with the renderer's view, at this size, straight into a PNG.
    ///
    /// It may be called from a task of any rayon pool, and then uses only that pool. After an error,
    /// what was written does not end as a PNG does.
    pub fn render(
        self,
        renderer: &mut Renderer,
        scene: &Scene,
        width: u32,
        height: u32,
        out: impl Write,
    ) -> Result<(), Error> {
        let (view, area) = (renderer.view(), u64::from(width) * u64::from(height));
        renderer.limits().check(Limit::OutputPixels, area)?;
        PixelGrid::new(&view, width, height)?;
        let stride = 4 * width as usize;
        let strips = match self.compression {
            Compression::Fast => Strips::short((width, height), scene, || renderer.threads()),
            Compression::Small => Strips::tall((width, height), || renderer.threads()),
        };
        let work_beside = u64::from(strips.is_overlapped)
            * u64::from(width)
            * u64::from(strips.rows)
            * self.compression.work_per_pixel();
        let mut budget = Budget::new(area);
        self.encode(strips, out, |top, strip| {
            let rows = (strip.len() / stride) as u32;
            let mut target = Target::new(strip, width, rows, stride, PixelFormat::StraightRgba8)?;
            renderer.set_view(view.origin((view.origin.x, view.origin.y + top as i32)));
            budget.next_strip(work_beside);
            let result = renderer.render_part(
                scene,
                &mut target,
                PixelRect::from_size(width, height).translate(0, -(top as i32)),
                &budget,
            );
            renderer.set_view(view);
            renderer.end_strip(result.is_err() || top + rows == height);
            result
        })
    }

    /// Writes pixels that are already drawn.
    pub fn write(self, pixmap: &Pixmap, out: impl Write) -> Result<(), Error> {
        let strips = Strips::tall((pixmap.width(), pixmap.height()), || 1);
        self.encode(strips, out, |top, strip| {
            let pixels = &pixmap.bytes().as_chunks().0[top as usize * pixmap.width() as usize..];
            let pixels = pixels[..strip.len() / 4].iter().map(|&pixel| Premul::from_rgba8(pixel));
            PixelFormat::StraightRgba8.encode(pixels, strip);
            Ok(())
        })
    }

    /// Writes the file, and has `draw` fill each strip, given its top row.
    fn encode(
        mut self,
        Strips { size: (width, height), rows, rows_per_chunk, is_overlapped }: Strips,
        out: impl Write,
        mut draw: impl FnMut(u32, &mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let stride = 4 * width as usize;
        let mut draw_from = |top: u32, strip: &mut Vec<u8>| {
            strip.resize(stride * (height - top).min(rows) as usize, 0);
            draw(top, strip)
        };
        File::write(out, (width, height), self.dpi, |file| {
            let (mut strip, mut next) = (Vec::new(), Vec::new());
            let mut compressor = Compressor::new(self.compression, stride);
            for top in (0..height).step_by(rows as usize) {
                let bottom = top + (height - top).min(rows);
                if top == 0 || !is_overlapped {
                    draw_from(top, &mut strip)?;
                }
                if is_overlapped && bottom < height {
                    threads::join(|| draw_from(bottom, &mut next), || compressor.push(&strip)).0?;
                    std::mem::swap(&mut strip, &mut next);
                } else {
                    compressor.push(&strip);
                }
                if bottom % rows_per_chunk == 0 || bottom == height {
                    file.add_data(compressor.output())?;
                    compressor.output().clear();
                }
                self.on_progress.iter_mut().for_each(|report| report(bottom));
            }
            file.add_data(&compressor.finish())
        })
    }
}

impl std::fmt::Debug for Encoder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Encoder")
            .field("compression", &self.compression)
            .field("dpi", &self.dpi)
            .finish_non_exhaustive()
    }
}

impl Pixmap {
    /// Saves the pixels as a PNG file, replacing any that is there.
    pub fn save_png(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        Encoder::new().write(self, std::fs::File::create(path)?)
    }
}
