//! Draws one mesh of abutting triangles in `area` and in `seamless` mode, and saves the two
//! side by side as `seams.png`.

use runslice::kurbo::{Affine, Point};
use runslice::{
    Antialias, Backend, Color, Font, Image, Path, Pixmap, Renderer, Scene, Shape, Text, View,
};

const SIZE: (u32, u32) = (390, 220);

fn corner(column: i32, row: i32) -> Point {
    let (x, y) = (f64::from(column), f64::from(row));
    Point::new(
        30.0 * x + 9.0 * (2.3 * x + 1.7 * y).sin(),
        30.0 * y + 9.0 * (1.3 * x - 2.9 * y).cos(),
    )
}

fn main() -> Result<(), runslice::Error> {
    let mut mesh = Scene::new();
    for (x, y) in (-1..9).flat_map(|row| (-1..15).map(move |column| (column, row))) {
        for apex in [corner(x + 1, y), corner(x, y + 1)] {
            let depth = (apex.distance(Point::new(120.0, 80.0)) / 330.0).min(1.0) as f32;
            let color =
                Color::from_rgb8(30, 120, 150).lerp_rect(Color::from_rgb8(30, 20, 70), depth);
            mesh.add(
                mesh.root(),
                Shape::new(Path::polygon([corner(x, y), apex, corner(x + 1, y + 1)])).fill(color),
            )?;
        }
    }

    let (font, mut renderer, mut sheet) =
        (Font::new(epaint_default_fonts::HACK_REGULAR)?, Renderer::new(), Scene::new());
    let white = View::new().background(Color::WHITE);
    for (name, antialias, left) in
        [("area", Antialias::Area, 0.0), ("seamless", Antialias::Seamless, 410.0)]
    {
        let mut panel = Pixmap::new(SIZE.0, SIZE.1)?;
        renderer.draw(&mesh, &white.antialias(antialias), &mut panel.target())?;
        let image = Image::from_pixels(panel.pixels(), SIZE.0, SIZE.1)?;
        sheet.add(sheet.root(), Shape::image(image).transform(Affine::translate((left, 24.0))))?;
        sheet.add(
            sheet.root(),
            Shape::text(&Text::new(format!("--antialias {name}"), &font, 14.0))
                .transform(Affine::translate((left, 3.0))),
        )?;
    }
    let mut pixmap = Pixmap::new(800, SIZE.1 + 24)?;
    renderer.draw(&sheet, &white, &mut pixmap.target())?;
    pixmap.save_png("seams.png")?;
    println!("wrote seams.png");
    Ok(())
}
