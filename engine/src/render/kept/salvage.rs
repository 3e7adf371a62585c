//! Takes a backdrop's pixels from the target, wherever nothing is painted over them.
//!
//! Outside the damage, the target already shows the present scene. So a gesture finds the ground ahead of it
//! drawn, and only what it covers has to be drawn anew.

use runslice_software::{PixelFormat, PixelRect};

use crate::render::frame_id::FrameId;
use crate::render::placement::Placement;
use crate::render::region::Region;
use crate::render::target::Rows;
use crate::scene::{Extent, Selected, rect_of};
use crate::{NodeId, Scene};

/// A group that lies deeper counts as painting all of its extent.
const DEEPEST: u8 = 32;

/// Whether the target's bytes tell its premultiplied pixels.
pub(crate) fn is_lossless(scene: &Scene, now: &FrameId) -> bool {
    let is_opaque = now.view_key.background.alpha() == u8::MAX && !scene.blends();
    match now.view_key.encoding.format {
        PixelFormat::Rgba8 | PixelFormat::Bgra8 => true,
        PixelFormat::Xrgb | PixelFormat::StraightRgba8 => is_opaque,
        _ => false,
    }
}

/// Copies `rect` of a lossless target to rows of RGBA8. Both cover `window`.
pub(crate) fn copy(target: &Rows<'_>, window: PixelRect, rect: PixelRect, pixels: &mut [u8]) {
    let rect = rect.translate(-window.left, -window.top);
    let left = 4 * rect.left as usize;
    let width = 4 * rect.width() as usize;
    for y in rect.top as usize..rect.bottom as usize {
        let from = &target.bytes[y * target.stride + left..][..width];
        let to = &mut pixels[y * 4 * window.width() as usize + left..][..width];
        let pairs = to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0);
        match target.encoding.format {
            PixelFormat::Bgra8 => pairs.for_each(|(to, &[b, g, r, a])| *to = [r, g, b, a]),
            PixelFormat::Xrgb => pairs
                .for_each(|(to, &from)| *to = (u32::from_ne_bytes(from) << 8 | 0xff).to_be_bytes()),
            _ => to.copy_from_slice(from),
        }
    }
}

/// Finds the pixels of some tiles that are painted from a place on.
pub(crate) struct Overpaint<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) tiles: &'a Region,
    pub(crate) found: &'a mut Region,
    pub(crate) selected: &'a mut Vec<Selected>,
}

impl Overpaint<'_> {
    /// Adds the part of `rect` that lies in the tiles.
    pub(crate) fn add(&mut self, rect: PixelRect) {
        self.tiles.for_each_part(rect, |part| self.found.add(part));
    }

    /// Adds what a node paints from the place that these positions lead to.
    pub(crate) fn add_from(&mut self, id: NodeId, from: &[u32], parent: Placement) {
        let node = &self.scene.nodes[id];
        let bounds = self.tiles.bounds();
        let placement = parent.child(node.transform());
        let is_open = !from.is_empty() || (!node.is_isolated() && placement.level < DEEPEST);
        let Some(children) = node.as_group().filter(|_| is_open) else {
            return self.add(node.extent().pixels(parent.to_pixels(), 1.0, bounds));
        };
        let to_pixels = placement.to_pixels();
        let touches = |extent: &Extent| {
            extent.touches(to_pixels, 1.0, rect_of(bounds))
                && self.tiles.touches(extent.on_canvas(to_pixels, 1.0))
        };
        let mut positions = children.positions();
        positions.start = from.first().map_or(positions.start, |&first| first.min(positions.end));
        let start = self.selected.len();
        let share = self.tiles.area() as f64 / children.extent().on_canvas(to_pixels, 1.0).area();
        children.select(positions, share, touches, self.selected);
        for index in start..self.selected.len() {
            let child = self.selected[index];
            self.add_from(
                child.id,
                from.strip_prefix(&[child.position]).unwrap_or_default(),
                placement,
            );
        }
        self.selected.truncate(start);
    }
}
