//! Builds a scene and saves it as `badge.png`.

use runslice::kurbo::{Affine, Circle, RoundedRect};
use runslice::{
    Cap, Color, Filter, Font, Gradient, Group, Join, Path, Pixmap, Renderer, Scene, Shape, Stroke,
    Text,
};

fn main() -> Result<(), runslice::Error> {
    let mut scene = Scene::new();
    let shadow = Filter::drop_shadow(0.0, 6.0, 8.0, Color::BLACK.with_alpha(0.4));
    let badge = scene.add(
        scene.root(),
        Group::new().transform(Affine::translate((30.0, 24.0))).filter(shadow),
    )?;

    let sea = Gradient::new_linear((0.0, 0.0), (340.0, 120.0))
        .with_stops([Color::from_rgb8(30, 110, 220), Color::from_rgb8(20, 180, 160)]);
    scene.add(badge, Shape::new(RoundedRect::new(0.0, 0.0, 340.0, 120.0, 24.0)).fill(sea))?;
    scene.add(
        badge,
        Shape::new(Circle::new((62.0, 60.0), 36.0)).fill(Color::WHITE.with_alpha(0.25)),
    )?;
    let tick = Path::polyline([(44.0, 61.0), (57.0, 74.0), (81.0, 46.0)]);
    scene.add(
        badge,
        Shape::new(tick).stroke(Stroke::new(8.0).cap(Cap::Round).join(Join::Round), Color::WHITE),
    )?;
    let words = Text::new("All clear", &Font::new(epaint_default_fonts::UBUNTU_LIGHT)?, 48.0);
    scene.add(
        badge,
        Shape::text(&words).fill(Color::WHITE).transform(Affine::translate((120.0, 32.0))),
    )?;

    let mut pixmap = Pixmap::new(400, 180)?;
    Renderer::new().render(&scene, &mut pixmap.target())?;
    pixmap.save_png("badge.png")?;
    println!("wrote badge.png");
    Ok(())
}
