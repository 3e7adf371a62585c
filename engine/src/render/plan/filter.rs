//! Plans a filtered node: its content is drawn upright off screen, run through filtra, and placed.

use kurbo::{Affine, Rect};
use peniko::Extend;
use runslice_software::raster::Sampling;

use super::filter_layout::{BORDER, FilterTile, Layout, regions};
use super::steps::{Action, DrawState, PictureRequest, PictureSource};
use super::walk::Walker;
use crate::scene::{bounding_box, rect_of};
use crate::{Error, NodeId, Scene};

impl Walker<'_> {
    #[inline(never)]
    pub(super) fn filtered(
        &mut self,
        scene: &Scene,
        id: NodeId,
        state: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        let samples = self.samples();
        let (bounds, region) = regions(node, state.placement.transform, samples);
        let crop = node.filter_crop();
        let Some(layout) = region.and_then(|region| {
            Layout::new(node.filters(), region, crop, state.placement.transform, samples)
        }) else {
            return Ok(());
        };
        // A transparent pixel all round lets the sides fade out where the result is resampled.
        let placed = layout.region.inflate(1.0, 1.0);
        let in_sight = bounding_box(rect_of(state.local_scissor()), layout.to_canvas.inverse())
            .inflate(1.0, 1.0)
            .intersect(placed);
        if in_sight.is_zero_area() {
            return Ok(());
        }
        let grid = if layout.footprint.is_some() {
            in_sight.scale_from_origin(1.0 / layout.tile).expand()
        } else {
            Rect::new(0.0, 0.0, 1.0, 1.0)
        };
        let is_in_step = layout.to_canvas == Affine::scale(samples);
        for tile in (grid.y0 as i64..grid.y1 as i64)
            .flat_map(|row| (grid.x0 as i64..grid.x1 as i64).map(move |column| [column, row]))
        {
            let cell = Rect::from_origin_size(
                (tile[0] as f64 * layout.tile, tile[1] as f64 * layout.tile),
                (layout.tile, layout.tile),
            );
            let core = layout.footprint.map_or(placed, |_| cell.intersect(placed));
            let kept = core.inflate(BORDER, BORDER).intersect(placed);
            let worked = layout
                .footprint
                .map_or(layout.region, |footprint| footprint.around(kept, layout.region));
            let to_upright = layout.to_upright;
            let tile = FilterTile {
                node: id,
                color: state.color,
                to_upright,
                region: layout.region,
                bounds,
                worked,
                kept,
            };
            let picture = self.request(PictureRequest {
                scene: state.scene,
                source: PictureSource::Filter(tile),
                to_canvas: layout.to_canvas.pre_translate(kept.origin().to_vec2()),
                sampling: if is_in_step { Sampling::Nearest } else { Sampling::Bilinear },
                extend: Extend::Pad,
                opacity: u8::MAX,
                depth: self.context.depth,
                held_bytes: self.context.held_bytes,
            });
            let transform = layout.to_canvas * Affine::map_unit_square(core);
            self.push(Action::Picture(picture), &state.with(transform), 4);
        }
        Ok(())
    }
}
