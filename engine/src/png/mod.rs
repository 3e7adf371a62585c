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

use std::io::{self, Write};
use std::sync::mpsc;

use self::compress::{Chunks, Compressor};
use crate::error::require;
use crate::render::{Canvas, Meter};
use crate::{Error, Limit, PixelFormat, PixelRect, Pixmap, Premul, Renderer, Scene, Target};

/// About how much is drawn before it is compressed.
const STRIP_BYTES: usize = 1 << 19;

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

fn strip_rows(width: u32) -> usize {
    (STRIP_BYTES / (4 * width.max(1) as usize)).clamp(64, 1024).next_power_of_two()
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
        Canvas::new(&view, width, height)?;
        let stride = 4 * width as usize;
        let rows = strip_rows(width);
        let is_overlapped = renderer.threads() > 1 && height as usize > rows;
        let work_beside = u64::from(is_overlapped)
            * u64::from(width)
            * rows as u64
            * self.compression.work_per_pixel();
        let mut meter = Meter::new(area);
        let mut draw = |top: u32, strip: &mut Vec<u8>| {
            let rows = (height - top).min(rows as u32);
            strip.resize(stride * rows as usize, 0);
            let mut target = Target::new(strip, width, rows, stride, PixelFormat::StraightRgba8)?;
            renderer.set_view(view.origin((view.origin.x, view.origin.y + top as i32)));
            meter.next_strip(work_beside);
            let result = renderer.render_part(
                scene,
                &mut target,
                PixelRect::from_size(width, height).translate(0, -(top as i32)),
                &meter,
            );
            renderer.set_view(view);
            result
        };
        let mut tops = (0..height).step_by(rows);
        self.encode(width, height, out, |write| {
            if !is_overlapped {
                let mut strip = Vec::new();
                return tops.try_for_each(|top| draw(top, &mut strip).and_then(|()| write(&strip)));
            }
            // Two strips go round: one is drawn while the other is compressed.
            std::thread::scope(|scope| {
                let ((to_drawer, empty), (to_writer, drawn)) = (mpsc::channel(), mpsc::channel());
                let drawer = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(
                    scope,
                    move || {
                        for (top, mut strip) in
                            tops.zip([Vec::new(), Vec::new()].into_iter().chain(empty))
                        {
                            draw(top, &mut strip)?;
                            if to_writer.send(strip).is_err() {
                                break;
                            }
                        }
                        Ok(())
                    },
                )?;
                for strip in drawn {
                    write(&strip)?;
                    // The drawer needs no more strips once it has drawn the last.
                    to_drawer.send(strip).ok();
                }
                drawer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    /// Writes pixels that are already drawn.
    pub fn write(self, pixmap: &Pixmap, out: impl Write) -> Result<(), Error> {
        self.encode(pixmap.width(), pixmap.height(), out, |write| {
            let mut strip = Vec::new();
            pixmap
                .bytes()
                .chunks(4 * pixmap.width() as usize * strip_rows(pixmap.width()))
                .try_for_each(|bytes| {
                    strip.resize(bytes.len(), 0);
                    PixelFormat::StraightRgba8.encode(
                        bytes.as_chunks().0.iter().map(|&pixel| Premul::from_rgba8(pixel)),
                        &mut strip,
                    );
                    write(&strip)
                })
        })
    }

    /// Writes the file around the rows that `produce` passes to its argument.
    fn encode(
        mut self,
        width: u32,
        height: u32,
        out: impl Write,
        produce: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        require(width.min(height) > 0, "a side of a PNG", 0.0, "at least 1")?;
        let mut encoder = png::Encoder::new(io::BufWriter::new(out), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        if let Some(dpi) = self.dpi {
            require((0.1..1e8).contains(&dpi), "the dpi", dpi, "from 0.1 to 100000000")?;
            let per_metre = (dpi / 0.0254).round() as u32;
            encoder.set_pixel_dims(Some(png::PixelDimensions {
                xppu: per_metre,
                yppu: per_metre,
                unit: png::Unit::Meter,
            }));
        }
        let mut file = encoder.write_header().map_err(io_error)?;
        let (chunks, mut rows) = (Chunks::default(), 0);
        let mut compressor = Compressor::new(self.compression, 4 * width as usize, &chunks)?;
        let mut write_chunk =
            || chunks.drain(|bytes| file.write_chunk(png::chunk::IDAT, bytes)).map_err(io_error);
        produce(&mut |strip| {
            compressor.push(strip)?;
            write_chunk()?;
            rows += (strip.len() / (4 * width as usize)) as u32;
            self.on_progress.iter_mut().for_each(|report| report(rows));
            Ok(())
        })?;
        compressor.finish()?;
        write_chunk()?;
        file.finish().map_err(io_error)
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

fn io_error(error: png::EncodingError) -> Error {
    match error {
        png::EncodingError::IoError(error) => error.into(),
        other => io::Error::other(other).into(),
    }
}
