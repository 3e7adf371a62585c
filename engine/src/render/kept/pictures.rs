//! Filter results, pattern tiles and layers. Each is good for one revision of what it shows.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use kurbo::Affine;
use runslice_software::raster::Bitmap;
use runslice_software::{PixelRect, Premul};

use crate::render::context::FrameContext;
use crate::{Antialias, Error, Hinting, NodeId, Scene, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    scene: u64,
    node: NodeId,
    antialias: Antialias,
    hinting: Hinting,
    transform: [u64; 6],
    part: Part,
}

/// Which pixels a picture has of what its transform gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// The sides and an instance's colour, as bits.
    Filtered([u64; 4], Option<[u32; 4]>),
    Pattern((u32, u32)),
    /// With how deeply the group lies, which decides how its children are placed.
    Layer(PixelRect, u8),
    /// Of a filtered backdrop, in the local pixels of its root.
    Glass {
        kept: PixelRect,
        level: u8,
        background: [u8; 4],
        color: Option<[u32; 4]>,
    },
}

impl Key {
    pub(crate) fn new(
        scene: &Scene,
        node: NodeId,
        view: &View,
        transform: Affine,
        part: Part,
    ) -> Self {
        Self {
            scene: scene.identity(),
            node,
            antialias: view.antialias,
            hinting: view.hinting,
            transform: transform.as_coeffs().map(f64::to_bits),
            part,
        }
    }
}

#[derive(Debug)]
struct Entry {
    revision: u64,
    bitmap: Bitmap,
    last_used: u64,
}

impl Entry {
    fn bytes(&self) -> usize {
        size_of::<(Key, Self)>() + size_of_val(self.bitmap.texels())
    }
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
    pub(crate) fn begin_frame(&mut self) {
        self.frame += 1;
        self.in_use = 0;
    }

    /// Drops those that were used longest ago, until the rest fit in `budget`. Returns what they take.
    pub(crate) fn trim(&mut self, budget: usize) -> usize {
        if self.bytes > budget {
            // With room to spare, the next few frames need not sort.
            let mut oldest = Vec::from_iter(self.entries.drain());
            let frame = self.frame;
            oldest.sort_unstable_by_key(|(_, entry)| entry.last_used);
            for (key, entry) in oldest {
                if self.bytes > if entry.last_used == frame { budget } else { budget / 4 * 3 } {
                    self.bytes -= entry.bytes();
                } else {
                    self.entries.insert(key, entry);
                }
            }
        }
        self.bytes
    }

    /// Those that the last frame used.
    pub(crate) fn bytes_in_use(&self) -> usize {
        self.in_use as usize
    }

    /// A picture of another revision than this, and its own. Whoever brings it up to date sets that.
    pub(crate) fn outdated(&mut self, key: &Key, revision: u64) -> Option<(&mut Bitmap, &mut u64)> {
        let entry = self.entries.get_mut(key).filter(|entry| entry.revision != revision)?;
        Some((&mut entry.bitmap, &mut entry.revision))
    }

    /// The picture kept for this key and revision, or else the one that `draw` makes as RGBA bytes.
    pub(crate) fn get_or_draw(
        &mut self,
        context: FrameContext<'_>,
        key: Key,
        revision: u64,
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
            context.budget.pictures_reused.fetch_add(1, Relaxed);
            return Ok(Some(entry.bitmap.clone()));
        }
        self.in_use += bytes;
        context.check_memory(self.in_use)?;
        context.budget.pictures_drawn.fetch_add(1, Relaxed);
        let pixels =
            draw(FrameContext { held_bytes: context.held_bytes + self.in_use, ..context })?;
        let texels = pixels.as_chunks().0.iter().map(|&pixel| Premul::from_rgba8(pixel)).collect();
        let Some(bitmap) = Bitmap::new(texels, width, height) else { return Ok(None) };
        let entry = Entry { revision, bitmap: bitmap.clone(), last_used: self.frame };
        self.bytes += entry.bytes();
        self.bytes -= self.entries.insert(key, entry).map_or(0, |old| old.bytes());
        Ok(Some(bitmap))
    }
}
