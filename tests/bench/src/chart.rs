//! The results as a bar chart, drawn by the engine.

use std::path::Path;

use anyhow::Result;
use runslice::kurbo::{Affine, Line, Point, Rect};
use runslice::png::{Compression, Encoder};
use runslice::{Color, Font, Renderer, Scene, Shape, Text, View};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 150.0;
const TOP: f64 = 56.0;
const PITCH: f64 = 20.0;
/// The axis is logarithmic, from ¼ to 64.
const OCTAVES: std::ops::RangeInclusive<i32> = -2..=6;

/// Each bar is a row's name and its ratio.
pub(crate) fn save(path: &Path, bars: &[(String, f64)]) -> Result<()> {
    let (font, mut scene) = (Font::new(epaint_default_fonts::HACK_REGULAR)?, Scene::new());
    let (first, last) = (f64::from(*OCTAVES.start()), f64::from(*OCTAVES.end()));
    let x_of = |ratio: f64| {
        LEFT + (ratio.log2().clamp(first, last) - first) / (last - first) * (WIDTH - LEFT - 70.0)
    };
    let bottom = TOP + PITCH * bars.len() as f64;
    // `anchor` is how much of the text lies left of the point.
    let label = |words: &str, at: Point, anchor: f64| {
        let text = Text::new(words, &font, 12.0);
        Shape::text(&text)
            .transform(Affine::translate((at.x - anchor * text.measure().width, at.y)))
    };

    let mut shapes = vec![label("Times as fast as the fastest peer", Point::new(LEFT, 8.0), 0.0)];
    for ratio in OCTAVES.map(|octave| 2_f64.powi(octave)) {
        shapes.push(
            Shape::new(Line::new((x_of(ratio), TOP - 4.0), (x_of(ratio), bottom)))
                .hairline(Color::from_rgb8(215, 217, 222))
                .aliased(),
        );
        shapes.push(label(&format!("{ratio}×"), Point::new(x_of(ratio), TOP - 22.0), 0.5));
    }
    for ((name, ratio), row) in bars.iter().zip(0..) {
        let y = TOP + PITCH * f64::from(row);
        let color = if *ratio >= 1.0 {
            Color::from_rgb8(52, 120, 210)
        } else {
            Color::from_rgb8(226, 130, 40)
        };
        shapes.push(
            Shape::new(Rect::new(x_of(1.0), y + 2.0, x_of(*ratio), y + PITCH - 4.0)).fill(color),
        );
        shapes.push(label(name, Point::new(LEFT - 12.0, y + 2.0), 1.0));
        shapes.push(label(
            &format!("{ratio:.1}×"),
            Point::new(x_of(ratio.max(1.0)) + 6.0, y + 2.0),
            0.0,
        ));
    }
    for shape in shapes {
        scene.add(scene.root(), shape)?;
    }
    let mut renderer = Renderer::new();
    renderer.set_view(View::new().background(Color::WHITE));
    let encoder = Encoder::new().compression(Compression::Small);
    Ok(encoder.render(
        &mut renderer,
        &scene,
        WIDTH as u32,
        bottom as u32 + 8,
        std::fs::File::create(path)?,
    )?)
}
