//! The pixels around the pointer, enlarged, under the grid and the true paths.

use anyhow::Result;
use runslice::kurbo::{Affine, Line, Point, Rect, Vec2};
use runslice::{
    Clip, Color, Image, ImagePaint, PixelRect, Pixmap, Sampling, Scene, Shape, Stroke, View,
};

use super::overlay::Overlay;
use super::screen::over_backdrop;

/// Pixels shown on each side of the one under the pointer.
const RADIUS: i32 = 8;
/// The side of an enlarged pixel, in logical pixels.
const CELL: f64 = 16.0;
/// No more of the front shapes than this get their paths drawn.
const MOST_PATHS: usize = 64;

pub(super) fn build(
    overlay: &Overlay,
    picture: &Pixmap,
    (scene, view): (&Scene, &View),
    pointer: Point,
) -> Result<Vec<Shape>> {
    let (x, y) = (pointer.x.floor() as i32, pointer.y.floor() as i32);
    let area = PixelRect::new(x, y, x + 1, y + 1).inflate(RADIUS);
    let (cell, count) = ((CELL * overlay.scale()).round(), area.width());
    let (side, gap, label_height) = (cell * f64::from(count), 1.5 * cell, 1.5 * cell);
    // Below and right of the pointer, or on its other side where that would leave the window.
    let beside = |at: f64, room: f64| {
        if at + gap + side + 2.0 * label_height <= room {
            at + gap
        } else {
            (at - gap - side).max(0.0)
        }
    };
    let frame = Rect::from_origin_size(
        Point::new(
            beside(pointer.x, overlay.size().width),
            beside(pointer.y, overlay.size().height),
        )
        .round(),
        (side, side),
    );
    let from_cells = Affine::scale(cell).then_translate(frame.origin().to_vec2());

    let pixel = |x: i32, y: i32| picture.pixel(x as u32, y as u32).unwrap_or_default();
    let pixels = (area.top..area.bottom)
        .flat_map(|y| (area.left..area.right).map(move |x| over_backdrop(pixel(x, y), 255)));
    let image = ImagePaint::new(Image::from_pixels(pixels, count, count)?)
        .transform(from_cells)
        .sampling(Sampling::Nearest);
    let mut shapes = vec![
        Shape::new(Rect { y1: frame.y1 + label_height, ..frame }.inflate(2.0, 2.0))
            .fill(Color::BLACK),
        Shape::new(frame).fill(image),
    ];
    for at in (1..count).map(f64::from) {
        for line in
            [Line::new((at, 0.0), (at, count.into())), Line::new((0.0, at), (count.into(), at))]
        {
            shapes.push(
                Shape::new(from_cells * line)
                    .hairline(Color::from_rgba8(128, 128, 128, 120))
                    .aliased(),
            );
        }
    }
    let from_scene =
        from_cells.pre_translate(-Vec2::new(area.left.into(), area.top.into())) * view.transform;
    for id in scene.hit_rect(view, area).into_iter().take(MOST_PATHS) {
        let (Some(path), transform) =
            (scene.node(id)?.path(), from_scene * scene.scene_transform(id)?)
        else {
            continue;
        };
        if transform.inverse().is_finite() {
            let outline = Shape::new(path.clone())
                .transform(transform)
                .clip(Clip::new(frame).transform(transform.inverse()));
            shapes.push(
                outline
                    .stroke(Stroke::screen(1.5 * overlay.scale()), Color::from_rgb8(255, 0, 170)),
            );
        }
    }
    shapes.push(
        Shape::new(Rect::from_center_size(frame.center(), (cell, cell)))
            .stroke(2.0, Color::from_rgb8(0, 200, 255)),
    );
    let [r, g, b, a] = pixel(x, y).to_straight();
    let label = overlay.text(&format!("{x},{y}  #{r:02x}{g:02x}{b:02x}{a:02x}"));
    shapes.push(
        Shape::text(&label)
            .fill(Color::WHITE)
            .transform(Affine::translate((frame.x0 + cell / 2.0, frame.y1 + cell / 4.0))),
    );
    Ok(shapes)
}
