//! Patterns and repeated images. A few tiles are each painted, and many make a tiling pattern.

use std::sync::Arc;

use pdf_writer::types::{ColorSpaceOperand, PaintType, TilingType};
use pdf_writer::{Filter, Finish, Name, Ref};
use runslice::kurbo::{Affine, Size, Vec2};
use runslice::{Error, Extend, ImagePaint, Pattern};
use runslice_vector::{Coloring, Sight, Tint, scale_of};

use crate::builder::{Builder, Compositing, Context, Key};
use crate::file::{deflated, matrix, real, rectangle};
use crate::images::{Stored, outline_of};
use crate::stream::{Kind, Stream};
use crate::wash::Wash;

/// Readers draw a tiling pattern's cell as pixels, which are rounded and may be coarse.
const FEW_TILES: f64 = 64.0;

impl Builder<'_> {
    /// Paints all of the clip.
    pub(crate) fn pattern(
        &mut self,
        pattern: &Pattern,
        wash: Wash,
        tint: Tint,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        // The tile is drawn upright, at about the size that it has on the page.
        let [a, b, c, d, ..] = wash.transform.as_coeffs();
        let to_cell = Affine::scale_non_uniform(a.hypot(b), -c.hypot(d));
        let cell = to_cell.transform_rect_bbox(pattern.tile.size().to_rect());
        let key = Key::Tile {
            address: Arc::as_ptr(&pattern.content).addr(),
            tint,
            transform: to_cell.as_coeffs().map(f64::to_bits),
            size: [cell.width(), cell.height()].map(f64::to_bits),
        };
        let form = self.once(key, |builder| {
            let to_page = builder.to_points.inverse();
            let sight =
                Sight { transform: to_page * to_cell, area: to_page.transform_rect_bbox(cell) };
            let mut tile = Box::new(Stream::new(cell));
            let coloring = Coloring { instance: None, tint };
            builder.scene(&Context::nested(&pattern.content, sight, coloring), &mut tile)?;
            Ok(builder.form(&tile, cell))
        })?;
        let part = Stored { object: form, transform: to_cell.inverse() };
        self.tiles(
            &[part],
            pattern.tile.size(),
            Wash { alpha: wash.alpha * pattern.opacity, ..wash },
            stream,
        );
        Ok(())
    }

    /// The same.
    pub(crate) fn repeated_image(
        &mut self,
        paint: &ImagePaint,
        wash: Wash,
        tint: Tint,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let image = self.stored(paint, tint)?;
        let size = outline_of(&paint.image).size();
        let flip_x = Affine::new([-1.0, 0.0, 0.0, 1.0, 2.0 * size.width, 0.0]);
        let flip_y = Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 2.0 * size.height]);
        let mirrored = [Affine::IDENTITY, flip_x, flip_y, flip_x * flip_y]
            .map(|flip| Stored { transform: flip * image.transform, ..image });
        match paint.extend {
            Extend::Reflect => self.tiles(&mirrored, size * 2.0, wash, stream),
            _ => self.tiles(&[image], size, wash, stream),
        }
        Ok(())
    }

    /// The first tile has `parts`, and reaches from the paint's origin to `size`.
    fn tiles(&mut self, parts: &[Stored], size: Size, wash: Wash, stream: &mut Stream) {
        let in_tiles = Affine::scale_non_uniform(1.0 / size.width, 1.0 / size.height);
        let grid = in_tiles.transform_rect_bbox(wash.reach()).expand();
        let mut layer = stream.sibling();
        layer.note_ink(wash.area);
        if grid.area() <= FEW_TILES {
            for row in grid.y0 as i64..grid.y1 as i64 {
                for column in grid.x0 as i64..grid.x1 as i64 {
                    let corner = Vec2::new(column as f64 * size.width, row as f64 * size.height);
                    let placement = wash.transform.pre_translate(corner);
                    parts.iter().for_each(|part| {
                        layer.paint_object(part.object, placement * part.transform)
                    });
                }
            }
        } else {
            // Starting from a tile in sight keeps the numbers small.
            let corner = Vec2::new(grid.x0 * size.width, grid.y0 * size.height);
            let pattern = self.tiling(parts, size, wash.transform.pre_translate(corner));
            let name = layer.name(Kind::Pattern, pattern);
            layer.content.set_fill_color_space(ColorSpaceOperand::Pattern);
            layer.content.set_fill_pattern([], Name(name.as_bytes()));
            layer.rect(wash.area).fill_nonzero();
        }
        self.lay(&layer, Compositing::faded(wash.alpha), wash.area, stream);
    }

    fn tiling(&mut self, parts: &[Stored], size: Size, transform: Affine) -> Ref {
        let scale = scale_of(transform);
        let cell = (size * scale).to_rect();
        let mut content = Stream::new(cell);
        parts
            .iter()
            .for_each(|part| content.paint_object(part.object, part.transform.then_scale(scale)));
        let object = self.file.reserve();
        let data = deflated(content.content.as_bytes());
        let mut pattern = self.file.pdf.tiling_pattern(object, &data);
        pattern.paint_type(PaintType::Colored).tiling_type(TilingType::NoDistortion);
        pattern.bbox(rectangle(cell)).x_step(real(cell.width())).y_step(real(cell.height()));
        pattern.matrix(matrix(transform.pre_scale(1.0 / scale))).filter(Filter::FlateDecode);
        content.list_resources(pattern.resources());
        pattern.finish();
        object
    }
}
