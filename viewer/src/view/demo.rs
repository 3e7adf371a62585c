//! The scene that shows when there is no file: an orrery on a fan of hairlines.

use std::f64::consts::TAU;

use anyhow::Result;
use runslice::kurbo::{Affine, Circle, Line, Point, Size, Vec2};
use runslice::{Cap, Color, Filter, Font, Gradient, Group, NodeId, Scene, Shape, Stroke, Text};

pub(super) const PAGE: Size = Size::new(800.0, 600.0);

/// The groups that turn, each with its turns a second.
pub(super) struct Orbits(Vec<(NodeId, f64)>);

pub(super) fn build(font: &Font) -> Result<(Scene, Orbits)> {
    let mut scene = Scene::new();
    let sky = Gradient::new_linear((0.0, 0.0), (0.0, PAGE.height))
        .with_stops([Color::from_rgb8(14, 18, 44), Color::from_rgb8(44, 28, 72)]);
    scene.add(scene.root(), Shape::new(PAGE.to_rect()).fill(sky).name("sky"))?;
    let system =
        scene.add(scene.root(), Group::new().transform(Affine::translate((400.0, 310.0))))?;
    for ray in 0..120 {
        let way = Vec2::from_angle(TAU * f64::from(ray) / 120.0);
        let line = Line::new(
            (way * 52.0).to_point(),
            (way * if ray % 5 == 0 { 280.0 } else { 90.0 }).to_point(),
        );
        scene.add(
            system,
            Shape::new(line)
                .hairline(Color::from_rgba8(255, 200, 120, 70))
                .name(&format!("ray-{ray}")),
        )?;
    }
    let sun = Gradient::new_radial((-12.0, -12.0), 60.0)
        .with_stops([Color::from_rgb8(255, 244, 190), Color::from_rgb8(250, 150, 40)]);
    let glow = Filter::drop_shadow(0.0, 0.0, 14.0, Color::from_rgb8(255, 170, 60));
    scene.add(
        system,
        Shape::new(Circle::new(Point::ZERO, 42.0)).fill(sun).filter(glow).name("sun"),
    )?;

    let mut orbits = Vec::new();
    let planets = [
        ("ember", 115.0, 9.0, [240, 110, 80]),
        ("moss", 165.0, 15.0, [90, 200, 140]),
        ("tide", 230.0, 21.0, [90, 160, 250]),
    ];
    for (name, distance, radius, [r, g, b]) in planets {
        let dotted = Stroke::new(2.0).cap(Cap::Round).dashes([0.0, 9.0], 0.0);
        scene.add(
            system,
            Shape::new(Circle::new(Point::ZERO, distance))
                .stroke(dotted, Color::from_rgba8(255, 255, 255, 110)),
        )?;
        let arm = scene.add(system, Group::new())?;
        let planet = scene.add(arm, Group::new().transform(Affine::translate((distance, 0.0))))?;
        let lit = Gradient::new_radial((-radius, 0.0), 2.2 * radius as f32)
            .with_stops([Color::from_rgb8(r, g, b), Color::from_rgb8(r / 4, g / 4, b / 3)]);
        scene.add(planet, Shape::new(Circle::new(Point::ZERO, radius)).fill(lit).name(name))?;
        let moon = scene.add(
            planet,
            Shape::new(Circle::new((radius + 10.0, 0.0), 3.0))
                .fill(Color::WHITE)
                .name(&format!("{name}-moon")),
        )?;
        orbits.extend([(arm, 160.0 / distance.powf(1.5)), (moon, 6.0 / radius)]);
    }
    for (words, size, y) in [
        ("runslice", 30.0, 18.0),
        ("Drop an SVG here, or press d to see what each frame redraws.", 13.0, 574.0),
    ] {
        scene.add(
            scene.root(),
            Shape::text(&Text::new(words, font, size))
                .fill(Color::WHITE)
                .transform(Affine::translate((22.0, y))),
        )?;
    }
    Ok((scene, Orbits(orbits)))
}

impl Orbits {
    pub(super) fn pose(&self, scene: &mut Scene, seconds: f64) -> Result<()> {
        for &(id, speed) in &self.0 {
            scene.edit(id)?.set_transform(Affine::rotate(TAU * speed * (seconds + 20.0)))?;
        }
        Ok(())
    }
}
