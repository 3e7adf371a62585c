//! The drawings that are timed. All are seeded, and 1920 × 1080 unless they say otherwise.

use std::f64::consts::TAU;
use std::ops::Range;
use std::path::Path as FilePath;

use anyhow::{Context, Result};
use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Line, Point, Rect, RoundedRect, Size, Vec2};
use runslice::svg::{Document, Options};
use runslice::{
    Antialias, Cap, Color, Font, Gradient, Group, Image, Join, Path, Scene, Shape, Stroke, Text,
    View,
};

pub(crate) const SCREEN: Size = Size::new(1920.0, 1080.0);

/// The colour of the strokes on a map.
pub(crate) const BORDER: Color = Color::from_rgb8(30, 30, 40);

pub(crate) struct Drawing {
    pub(crate) scene: Scene,
    pub(crate) view: View,
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Drawing {
    pub(crate) fn new(scene: Scene, size: Size) -> Self {
        Self {
            scene,
            view: View::new().background(Color::WHITE),
            width: size.width as u32,
            height: size.height as u32,
        }
    }

    pub(crate) fn of(
        count: usize,
        size: Size,
        mut shape: impl FnMut(&mut Rng) -> Shape,
    ) -> Result<Self> {
        let (mut scene, mut rng) = (Scene::new(), Rng::with_seed(1965));
        for _ in 0..count {
            scene.add(scene.root(), shape(&mut rng))?;
        }
        Ok(Self::new(scene, size))
    }

    pub(crate) fn antialias(self, antialias: Antialias) -> Self {
        Self { view: self.view.antialias(antialias), ..self }
    }

    /// The same picture with each side `factor` times as long.
    pub(crate) fn enlarged(self, factor: f64) -> Self {
        let [width, height] =
            [self.width, self.height].map(|side| (f64::from(side) * factor).round() as u32);
        Self {
            view: self.view.transform(self.view.transform.then_scale(factor)),
            width,
            height,
            ..self
        }
    }
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + rng.f64() * (high - low)
}

pub(crate) fn point_in(rng: &mut Rng, area: Rect) -> Point {
    Point::new(between(rng, area.x0, area.x1), between(rng, area.y0, area.y1))
}

pub(crate) fn color(rng: &mut Rng, alpha: u8) -> Color {
    Color::from_rgba8(rng.u8(..), rng.u8(..), rng.u8(..), alpha)
}

/// An SVG file at this width, and either this height or its own proportions.
pub(crate) fn svg(path: &FilePath, width: f64, height: Option<f64>) -> Result<Drawing> {
    let document =
        Document::open(path, &Options::default()).with_context(|| path.display().to_string())?;
    Ok(fitted(document, width, height))
}

/// With no height, the page's shape decides it.
pub(crate) fn fitted(
    Document { scene, size, .. }: Document,
    width: f64,
    height: Option<f64>,
) -> Drawing {
    let frame = Size::new(width, height.unwrap_or((width / size.aspect_ratio_width()).ceil()));
    let drawing = Drawing::new(scene, frame);
    Drawing { view: drawing.view.fit(size.to_rect(), frame.to_rect()), ..drawing }
}

/// An opaque polygon of 5 to 12 corners, somewhere in an area of this size.
pub(crate) fn polygon(rng: &mut Rng, size: Size, radii: Range<f64>) -> Shape {
    let (center, corners, radius, turn) = (
        point_in(rng, size.to_rect()),
        rng.u32(5..=12),
        between(rng, radii.start, radii.end),
        rng.f64(),
    );
    let corner = |index| {
        center
            + Vec2::from_angle(TAU * (f64::from(index) + turn) / f64::from(corners))
                * radius
                * between(rng, 0.7, 1.0)
    };
    Shape::new(Path::polygon((0..corners).map(corner))).fill(color(rng, 255))
}

/// Polygons of radius 3 to 10.
pub(crate) fn map(count: usize, size: Size, is_stroked: bool) -> Result<Drawing> {
    Drawing::of(count, size, |rng| {
        let shape = polygon(rng, size, 3.0..10.0);
        if is_stroked { shape.stroke(1.0, BORDER) } else { shape }
    })
}

/// 100,000 lines of one length at any angle, wholly on the screen.
pub(crate) fn segments(length: f64) -> Vec<(Line, Color)> {
    let mut rng = Rng::with_seed(1962);
    let mut segment = || {
        let half = Vec2::from_angle(rng.f64() * TAU) * length / 2.0;
        let center =
            point_in(&mut rng, SCREEN.to_rect().inflate(-half.x.abs() - 1.0, -half.y.abs() - 1.0));
        (Line::new(center - half, center + half), color(&mut rng, 255))
    };
    (0..100_000).map(|_| segment()).collect()
}

pub(crate) fn lines(length: f64) -> Result<Drawing> {
    let mut scene = Scene::new();
    for (line, color) in segments(length) {
        scene.add(scene.root(), Shape::new(line).stroke(1.0, color))?;
    }
    Ok(Drawing::new(scene, SCREEN))
}

pub(crate) fn polyline() -> Result<Drawing> {
    const POINTS: u32 = 1_000_000;
    Drawing::of(1, SCREEN, |rng| {
        let sample = |index| {
            let x = f64::from(index) / f64::from(POINTS);
            let noise = (0..4).map(|_| rng.f64() - 0.5).sum::<f64>();
            (x * SCREEN.width, 540.0 + 300.0 * (x * 20.0).sin() + 60.0 * noise)
        };
        Shape::new(Path::polyline((0..POINTS).map(sample)))
            .stroke(Stroke::new(1.0).join(Join::Bevel), Color::from_rgb8(20, 80, 180))
    })
}

pub(crate) fn circles() -> Result<Drawing> {
    Drawing::of(10_000, SCREEN, |rng| {
        Shape::new(Circle::new(point_in(rng, SCREEN.to_rect()), between(rng, 4.0, 64.0)))
            .fill(color(rng, 128))
    })
}

pub(crate) fn gradients(alpha: u8) -> Result<Drawing> {
    Drawing::of(1000, SCREEN, |rng| {
        let size = Size::new(between(rng, 256.0, 768.0), between(rng, 256.0, 768.0));
        let rect = Rect::from_origin_size(point_in(rng, (SCREEN - size).to_rect()), size);
        let gradient = match rng.bool() {
            true => Gradient::new_linear(rect.origin(), (rect.x1, rect.y1)),
            false => Gradient::new_radial(rect.center(), (size.max_side() / 2.0) as f32),
        };
        Shape::new(rect).fill(gradient.with_stops([
            color(rng, alpha),
            color(rng, alpha),
            color(rng, alpha),
        ]))
    })
}

/// A full page of 14 px text in three columns, a node to a line.
pub(crate) fn text() -> Result<Drawing> {
    let (font, mut line) = (Font::new(epaint_default_fonts::UBUNTU_LIGHT)?, 0);
    Drawing::of(3 * 59, SCREEN, |rng| {
        let words: String =
            (0..90).map(|_| if rng.u8(..6) == 0 { ' ' } else { rng.lowercase() }).collect();
        let corner = (16.0 + 632.0 * f64::from(line / 59), 8.0 + 18.0 * f64::from(line % 59));
        line += 1;
        Shape::text(&Text::new(words, &font, 14.0)).transform(Affine::translate(corner))
    })
}

/// A picture frame with a sun and a hill, in round 2 px strokes at 24 × 24.
pub(crate) fn icon() -> Result<Drawing> {
    let (mut scene, pen) = (Scene::new(), Stroke::new(2.0).cap(Cap::Round).join(Join::Round));
    let hill =
        Path::polyline([(4.0, 19.0), (10.0, 13.0), (13.0, 16.0), (17.0, 11.5), (21.0, 15.0)]);
    for path in [
        RoundedRect::new(3.0, 3.0, 21.0, 21.0, 2.5).into(),
        Circle::new((9.0, 8.5), 2.0).into(),
        hill,
    ] {
        scene.add(scene.root(), Shape::new(path).stroke(pen.clone(), Color::BLACK))?;
    }
    Ok(Drawing::new(scene, Size::new(24.0, 24.0)))
}

/// 200 copies of a 256 px image with soft corners, at 0.5 to 3 times its size; every other one is turned.
pub(crate) fn images() -> Result<Drawing> {
    let texel = |index: u32| {
        let at = Vec2::new(f64::from(index % 256), f64::from(index / 256));
        let wave =
            |phase: f64| 128.0 + 120.0 * (at.x / 9.0 + phase).sin() * (at.y / 13.0 + phase).cos();
        [wave(0.0), wave(1.0), wave(2.0), 8.0 * (170.0 - (at - Vec2::new(128.0, 128.0)).length())]
            .map(|channel| channel as u8)
    };
    let image = Image::from_rgba(&(0..256 * 256).flat_map(texel).collect::<Vec<u8>>(), 256, 256)?;
    Drawing::of(200, SCREEN, |rng| {
        let turn = Affine::rotate(if rng.bool() { rng.f64() * TAU } else { 0.0 })
            .pre_translate((-128.0, -128.0).into());
        Shape::image(image.clone()).transform(
            turn.then_scale(between(rng, 0.5, 3.0))
                .then_translate(point_in(rng, SCREEN.to_rect()).to_vec2()),
        )
    })
}

/// 500 rounded cards, each with stripes and a round badge that is clipped in turn.
pub(crate) fn clips() -> Result<Drawing> {
    let (mut scene, rng) = (Scene::new(), &mut Rng::with_seed(1977));
    for _ in 0..500 {
        let card = Rect::from_center_size(
            point_in(rng, SCREEN.to_rect()),
            (between(rng, 80.0, 320.0), between(rng, 60.0, 220.0)),
        );
        let outer = scene.add(scene.root(), Group::new().clip(card.to_rounded_rect(14.0)))?;
        scene.add(outer, Shape::new(card.inflate(8.0, 8.0)).fill(color(rng, 220)))?;
        let badge = Circle::new(point_in(rng, card), between(rng, 20.0, 60.0));
        let inner = scene.add(outer, Group::new().clip(badge))?;
        for (group, area) in
            [(outer, card), (inner, Rect::from_center_size(badge.center, (120.0, 120.0)))]
        {
            for _ in 0..4 {
                let corners = [(); 3].map(|()| point_in(rng, area.inflate(40.0, 40.0)));
                scene.add(group, Shape::new(Path::polygon(corners)).fill(color(rng, 200)))?;
            }
        }
    }
    Ok(Drawing::new(scene, SCREEN))
}
