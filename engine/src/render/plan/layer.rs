//! Plans a group whose layer is kept as pictures.
//!
//! The group is drawn on a transparent layer in any case, so a copy of that layer gives the same
//! bytes. It is cut along a grid of local pixels, which a move by whole pixels leaves as it is.

use kurbo::Affine;
use peniko::Extend;
use runslice_software::PixelRect;
use runslice_software::raster::Sampling;

use super::steps::{Action, DrawState, PictureRequest, PictureSource};
use super::walk::Walker;
use crate::NodeId;
use crate::scene::rect_of;

const TILE: i32 = 256;

impl Walker<'_> {
    #[inline(never)]
    pub(super) fn kept_layer(&mut self, id: NodeId, state: &DrawState) {
        let shown = state.local_scissor();
        let tiles = |from: i32, to: i32| (from.div_euclid(TILE) * TILE..to).step_by(TILE as usize);
        for top in tiles(shown.top, shown.bottom) {
            for left in tiles(shown.left, shown.right) {
                let tile = PixelRect::new(left, top, left + TILE, top + TILE);
                let offset = state.placement.offset;
                if !self.region.touches(rect_of(tile.translate(offset.x, offset.y))) {
                    continue;
                }
                let picture = self.request(PictureRequest {
                    scene: state.scene,
                    source: PictureSource::Layer(id, state.placement, tile),
                    to_canvas: Affine::translate(rect_of(tile).origin().to_vec2()),
                    sampling: Sampling::Nearest,
                    extend: Extend::Pad,
                    opacity: u8::MAX,
                    depth: self.context.depth,
                    held_bytes: self.context.held_bytes,
                });
                self.push(
                    Action::Picture(picture),
                    &state.with(Affine::map_unit_square(rect_of(tile))),
                    4,
                );
            }
        }
    }
}
