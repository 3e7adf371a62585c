//! Plans a side of a shape that is painted with a pattern.
//!
//! A small tile is drawn once at the size that it has on screen, and repeated as an image. Of a
//! large one few copies show, so each is drawn as the vectors that it is.

use kurbo::{Affine, Rect};
use peniko::{BlendMode, Extend};
use runslice_software::raster::{MaskKind, Sampling};

use super::steps::{Action, DrawState, PaintRef, PictureRequest, PictureSource, Side, UNIT_SQUARE};
use super::walk::Walker;
use crate::render::budget::Task;
use crate::scene::{bounding_box, rect_of};
use crate::{Clip, Error, NodeId, Pattern};

/// A tile of more pixels is drawn as vectors, unless it is so narrow that many copies show.
const LARGE_AREA: f64 = 1024.0 * 1024.0;
const NARROW_SIDE: f64 = 64.0;
const LONGEST_SIDE: f64 = 16384.0;

impl Walker<'_> {
    pub(super) fn pattern(
        &mut self,
        pattern: &Pattern,
        id: NodeId,
        side: Side,
        points: u32,
        state: &DrawState,
    ) -> Result<(), Error> {
        let size = pattern.tile.size();
        let opacity = (pattern.opacity * 255.0 + 0.5) as u8;
        let to_canvas = (state.placement.transform * pattern.transform)
            .pre_translate(pattern.tile.origin().to_vec2());
        let [a, b, c, d, ..] = to_canvas.as_coeffs();
        let (width, height) =
            (size.width * a.hypot(b) / self.samples(), size.height * c.hypot(d) / self.samples());
        if !(width.is_finite() && height.is_finite() && to_canvas.inverse().is_finite()) {
            return Ok(());
        }
        if width * height > LARGE_AREA && width.min(height) >= NARROW_SIDE {
            self.enclosed(Action::PushLayer, state, &mut |walker, state| {
                walker.vector_tiles(pattern, &state.with(to_canvas))
            })?;
            self.enclosed(Action::PushLayer, state, &mut |walker, state| {
                walker.push(Action::Side(id, side, PaintRef::Opaque), state, points);
                Ok(())
            })?;
            self.push(Action::PopMask(MaskKind::Alpha), state, 0);
            self.push(Action::PopLayer(opacity, BlendMode::default()), state, 0);
            return Ok(());
        }

        let [width, height] =
            [width, height].map(|side| side.round().clamp(1.0, LONGEST_SIDE) as u32);
        let to_texels = Affine::scale_non_uniform(
            f64::from(width) / size.width,
            f64::from(height) / size.height,
        );
        self.plan.scenes.push(pattern.content.clone());
        let picture = self.request(PictureRequest {
            scene: self.plan.scenes.len() as u32,
            source: PictureSource::Pattern(to_texels, (width, height)),
            to_canvas: to_canvas * to_texels.inverse(),
            sampling: Sampling::Bilinear,
            extend: Extend::Repeat,
            opacity,
            depth: self.context.depth,
            held_bytes: self.context.held_bytes,
        });
        self.push(Action::Side(id, side, PaintRef::Picture(picture)), state, points);
        Ok(())
    }

    /// Draws each tile in sight. `state` places the one at the origin.
    fn vector_tiles(&mut self, pattern: &Pattern, state: &DrawState) -> Result<(), Error> {
        let size = pattern.tile.size();
        let unit_to_tile = Affine::scale_non_uniform(size.width, size.height);
        let Rect { x0, y0, x1, y1 } = bounding_box(
            rect_of(state.local_scissor()),
            (state.placement.transform * unit_to_tile).inverse(),
        )
        .expand();
        self.context.charge(Task::PlanTiles((x1 - x0 + 1.0) * (y1 - y0 + 1.0)))?;
        // Whole pixels go to one tile or the next, so that no seam shows between them.
        let clip =
            Clip { is_aliased: true, ..Clip::new(UNIT_SQUARE.clone()).transform(unit_to_tile) };
        for (column, row) in (y0 as i64..y1 as i64)
            .flat_map(|row| (x0 as i64..x1 as i64).map(move |column| (column, row)))
        {
            let transform = state
                .placement
                .transform
                .pre_translate((column as f64 * size.width, row as f64 * size.height).into());
            self.clipped(&clip, &state.with(transform), &mut |walker, state| {
                walker.nested(&pattern.content, &DrawState { color: None, ..*state })
            })?;
        }
        Ok(())
    }
}
