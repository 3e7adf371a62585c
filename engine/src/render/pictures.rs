//! Filter results and pattern tiles: drawn off screen by a stage of their own, and kept.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::Affine;
use runslice_software::raster::Bitmap;
use runslice_software::{PixelFormat, Premul};

use super::context::FrameContext;
use super::pipeline::{Pipeline, RenderRequest};
use super::plan::Subject;
use super::target::Rows;
use super::view::Canvas;
use crate::{Antialias, Error, Limit, NodeId, Scene, View};

/// An off-screen drawing takes about as much stack as this many levels of groups.
const LEVELS_PER_DRAWING: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    scene: u64,
    node: NodeId,
    antialias: Antialias,
    transform: [u64; 6],
    /// A filter tile's column and row, or a pattern tile's size.
    tile: [i64; 2],
}

impl Key {
    pub(super) fn new(
        scene: &Scene,
        node: NodeId,
        antialias: Antialias,
        transform: Affine,
        tile: [i64; 2],
    ) -> Self {
        Self {
            scene: scene.identity(),
            node,
            antialias,
            transform: transform.as_coeffs().map(f64::to_bits),
            tile,
        }
    }
}

#[derive(Debug)]
struct Entry {
    revision: u64,
    bitmap: Bitmap,
    last_used: u64,
}

#[derive(Debug, Default)]
pub(super) struct Pictures {
    entries: HashMap<Key, Entry>,
    bytes: usize,
    frame: u64,
    /// The bytes of the pictures that this frame uses.
    in_use: u64,
    pipeline: Option<Box<Pipeline>>,
}

impl Pictures {
    /// Starts a frame. If the pictures are over `budget`, drops those that the last one did not use.
    pub(super) fn begin_frame(&mut self, budget: usize) {
        if self.bytes > budget {
            self.entries.retain(|_, entry| entry.last_used == self.frame);
            self.bytes =
                self.entries.values().map(|entry| size_of_val(entry.bitmap.texels())).sum();
        }
        (self.frame, self.in_use) = (self.frame + 1, 0);
    }

    /// The picture kept for this key and revision, or else the one that `draw` makes as RGBA bytes.
    pub(super) fn get_or_draw(
        &mut self,
        context: FrameContext<'_>,
        (key, revision): (Key, u64),
        (width, height): (u32, u32),
        draw: impl FnOnce(&mut Self, FrameContext<'_>) -> Result<Vec<u8>, Error>,
    ) -> Result<Option<Bitmap>, Error> {
        let bytes = 4 * u64::from(width) * u64::from(height);
        if let Some(entry) = self.entries.get_mut(&key).filter(|entry| entry.revision == revision) {
            self.in_use += if std::mem::replace(&mut entry.last_used, self.frame) == self.frame {
                0
            } else {
                bytes
            };
            return Ok(Some(entry.bitmap.clone()));
        }
        self.in_use += bytes;
        context.check_memory(self.in_use)?;
        context.budget.pictures_drawn.fetch_add(1, Relaxed);
        let pixels =
            draw(self, FrameContext { held_bytes: context.held_bytes + self.in_use, ..context })?;
        let texels = pixels.as_chunks().0.iter().map(|&pixel| Premul::from_rgba8(pixel)).collect();
        let Some(bitmap) = Bitmap::new(texels, width, height) else { return Ok(None) };
        self.bytes += bytes as usize;
        if let Some(old) = self
            .entries
            .insert(key, Entry { revision, bitmap: bitmap.clone(), last_used: self.frame })
        {
            self.bytes -= size_of_val(old.bitmap.texels());
        }
        Ok(Some(bitmap))
    }

    /// Draws `subject` as `view` shows it into `pixels`, which are rows of `width` in RGBA8.
    pub(super) fn draw(
        &mut self,
        context: FrameContext<'_>,
        scene: &Scene,
        subject: Subject,
        view: View,
        pixels: &mut [u8],
        width: u32,
    ) -> Result<(), Error> {
        let stride = 4 * width as usize;
        if pixels.is_empty() || !view.transform.is_finite() {
            return Ok(());
        }
        let context = FrameContext { depth: context.depth + LEVELS_PER_DRAWING, ..context };
        context.settings.limits.check(Limit::Depth, context.depth)?;
        context.spend(Limit::Work, 5000 + pixels.len() as u64 / 2)?;
        let (canvas, window) = Canvas::new(&view, width, (pixels.len() / stride) as u32)?;
        let request = RenderRequest {
            scene,
            subject,
            canvas,
            viewport: window,
            background: Premul::TRANSPARENT,
        };
        let pipeline = self.pipeline.get_or_insert_default();
        pipeline.begin_frame(&request, context.settings.cache_budget / 4);
        pipeline.draw(
            context,
            &request,
            window,
            Rows { bytes: pixels, stride, format: PixelFormat::Rgba8 },
        )
    }
}
