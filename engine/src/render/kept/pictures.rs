//! Filter results and pattern tiles: kept for as long as what they show is unchanged.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::Affine;
use runslice_software::Premul;
use runslice_software::raster::Bitmap;

use crate::render::context::FrameContext;
use crate::{Antialias, Error, NodeId, Scene};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    scene: u64,
    node: NodeId,
    antialias: Antialias,
    transform: [u64; 6],
    /// A filter tile's column and row, or a pattern tile's size.
    tile: [i64; 2],
}

impl Key {
    pub(crate) fn new(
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
pub(crate) struct Pictures {
    entries: HashMap<Key, Entry>,
    bytes: usize,
    frame: u64,
    /// The bytes of the pictures that this frame uses.
    in_use: u64,
}

impl Pictures {
    /// Starts a frame. If the pictures are over `budget`, drops those that the last one did not use.
    pub(crate) fn begin_frame(&mut self, budget: usize) {
        if self.bytes > budget {
            self.entries.retain(|_, entry| entry.last_used == self.frame);
            self.bytes =
                self.entries.values().map(|entry| size_of_val(entry.bitmap.texels())).sum();
        }
        (self.frame, self.in_use) = (self.frame + 1, 0);
    }

    /// The picture kept for this key and revision, or else the one that `draw` makes as RGBA bytes.
    pub(crate) fn get_or_draw(
        &mut self,
        context: FrameContext<'_>,
        (key, revision): (Key, u64),
        (width, height): (u32, u32),
        draw: impl FnOnce(FrameContext<'_>) -> Result<Vec<u8>, Error>,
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
            draw(FrameContext { held_bytes: context.held_bytes + self.in_use, ..context })?;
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
}
