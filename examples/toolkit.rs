//! Draws the toolkit's curves and a polygon on a small grid, and saves it enlarged, under the true
//! shapes, as `toolkit.png`.

use runslice::kurbo::{self, Affine, CubicBez, Line, QuadBez};
use runslice::{
    Color, FillRule, Image, ImagePaint, Path, Pixmap, Premul, Renderer, Sampling, Scene, Shape,
    Stroke, View,
};
use runslice_software::FixedPoint;
use runslice_software::toolkit::{Bezier, Ellipse, PolygonSpans, Surface};

const WIDTH: u32 = 84;
const HEIGHT: u32 = 22;
const ZOOM: u32 = 10;

fn main() -> Result<(), runslice::Error> {
    let (arch, knot) = ([(33, 19), (38, -14), (45, 19)], [(48, 19), (78, -3), (34, -3), (63, 19)]);
    let corners = [(67.2, 2.6), (82.4, 6.1), (74.5, 10.5), (80.7, 19.8), (68.9, 16.3)];

    let (mut pixels, blue) =
        ([Premul::WHITE; (WIDTH * HEIGHT) as usize], Premul::from_straight([150, 195, 250, 255]));
    let mut surface =
        Surface::new(&mut pixels, WIDTH, HEIGHT, WIDTH as usize).expect("the grid fits");
    surface.pixels(Ellipse::circle((10, 10), 8), blue);
    surface.spans(Ellipse::new((25, 10), 4, 9).spans(), blue);
    surface.pixels(Bezier::quadratic(arch), blue);
    surface.pixels(Bezier::cubic(knot), blue);
    let fixed = corners.map(|(x, y): (f64, f64)| {
        FixedPoint::new((x * 1024.0).round() as i32, (y * 1024.0).round() as i32)
    });
    surface.spans(PolygonSpans::new(&fixed, FillRule::NonZero), blue);

    let (mut scene, (width, height)) = (Scene::new(), (f64::from(WIDTH), f64::from(HEIGHT)));
    let image =
        ImagePaint::new(Image::from_pixels(pixels, WIDTH, HEIGHT)?).sampling(Sampling::Nearest);
    scene.add(scene.root(), Shape::new(kurbo::Rect::new(0.0, 0.0, width, height)).fill(image))?;
    for at in (1..WIDTH).map(f64::from) {
        for line in [Line::new((at, 0.0), (at, height)), Line::new((0.0, at), (width, at))] {
            scene.add(
                scene.root(),
                Shape::new(line).hairline(Color::from_rgb8(215, 215, 220)).aliased(),
            )?;
        }
    }
    let center = |(x, y): (i16, i16)| (f64::from(x) + 0.5, f64::from(y) + 0.5);
    let true_shapes = [
        kurbo::Circle::new(center((10, 10)), 8.0).into(),
        kurbo::Ellipse::new(center((25, 10)), (4.0, 9.0), 0.0).into(),
        QuadBez::new(center(arch[0]), center(arch[1]), center(arch[2])).into(),
        CubicBez::new(center(knot[0]), center(knot[1]), center(knot[2]), center(knot[3])).into(),
        Path::polygon(corners),
    ];
    for path in true_shapes {
        scene.add(
            scene.root(),
            Shape::new(path).stroke(Stroke::screen(1.5), Color::from_rgb8(200, 30, 50)),
        )?;
    }

    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(WIDTH * ZOOM, HEIGHT * ZOOM)?);
    renderer.set_view(View::new().transform(Affine::scale(ZOOM.into())));
    renderer.render(&scene, &mut pixmap.target())?;
    pixmap.save_png("toolkit.png")?;
    println!("wrote toolkit.png");
    Ok(())
}
