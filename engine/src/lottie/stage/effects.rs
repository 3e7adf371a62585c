//! A layer's effects as filters, which are those that lottie-web gives a browser.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use filtra::types::{self, ColorInterpolation, ColorMatrix, EdgeMode, Input, Primitive};
use kurbo::{Rect, Vec2};

use crate::lottie::model::{Effect, Shadow, opaque};
use crate::{Filter, Scene};

type Graph = types::Filter<Arc<Scene>>;

/// A blur's standard deviation for each unit of its blurriness, and a shadow's for each of its softness.
const BLUR_DEVIATION: f64 = 0.3;
const SHADOW_DEVIATION: f64 = 0.25;

/// Those for content that lies within `region`.
pub(super) fn filters(effects: &[Effect], frame: f64, mut region: Rect) -> Vec<Filter> {
    let each = |effect| {
        let filter = filter(effect, frame, region)?;
        region = filter.region_around(region);
        Some(filter)
    };
    effects.iter().filter_map(each).collect()
}

/// None if it changes nothing.
fn filter(effect: &Effect, frame: f64, content: Rect) -> Option<Filter> {
    use ColorInterpolation::{LinearRgb, Srgb};
    let graph_around = |margin: f64| {
        let Rect { x0, y0, x1, y1 } = content.inflate(margin, margin);
        Graph::new(types::Rect::from_ltrb(x0 as f32, y0 as f32, x1 as f32, y1 as f32))
    };
    let mut graph = graph_around(0.0);
    match effect {
        Effect::Fill { color, opacity } => {
            let rows = color.at(frame).map(|channel| [0.0, 0.0, 0.0, 0.0, channel]);
            push(&mut graph, matrix(rows, opacity.number(frame)), [Input::SourceGraphic], Srgb);
        }
        Effect::Tint { black, white, percentage } => {
            let share = Some(percentage.share(frame)).filter(|&it| it > 0.0)?;
            let mean = [1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0, 0.0];
            let gray =
                push(&mut graph, matrix([mean; 3], share), [Input::SourceGraphic], LinearRgb);
            let (black, white) = (black.at(frame), white.at(frame));
            let rows = std::array::from_fn(|at| [white[at] - black[at], 0.0, 0.0, 0.0, black[at]]);
            let tinted = push(&mut graph, matrix(rows, 1.0), [gray], Srgb);
            push(
                &mut graph,
                Primitive::Merge(types::Merge),
                [Input::SourceGraphic, gray, tinted],
                LinearRgb,
            );
        }
        Effect::Blur { blurriness, axes } => {
            let deviation =
                Some(BLUR_DEVIATION * blurriness.number(frame)).filter(|&it| it > 0.0)?;
            let unless =
                |code: f64| if axes.number(frame) == code { 0.0 } else { deviation as f32 };
            let blur = types::GaussianBlur {
                std_dev_x: unless(3.0),
                std_dev_y: unless(2.0),
                edge_mode: EdgeMode::None,
            };
            graph = graph_around(3.0 * deviation);
            push(&mut graph, Primitive::GaussianBlur(blur), [Input::SourceGraphic], LinearRgb);
        }
        Effect::Shadow(shadow) => return drop_shadow(shadow, frame),
    }
    Some(Filter::new(graph))
}

fn drop_shadow(shadow: &Shadow, frame: f64) -> Option<Filter> {
    let alpha = Some(shadow.opacity.number(frame) / 255.0).filter(|&it| it > 0.0)?.min(1.0);
    let color = opaque(shadow.color.at(frame)).with_alpha(alpha as f32);
    let Vec2 { x, y } =
        Vec2::from_angle(shadow.direction.angle(frame) - FRAC_PI_2) * shadow.distance.number(frame);
    let deviation = SHADOW_DEVIATION * shadow.softness.number(frame).max(0.0);
    Some(Filter::drop_shadow(x as f32, y as f32, deviation as f32, color))
}

/// From the rows for red, green and blue, and a factor for alpha.
fn matrix([red, green, blue]: [[f64; 5]; 3], alpha: f64) -> Primitive<Arc<Scene>> {
    let rows = [red, green, blue, [0.0, 0.0, 0.0, alpha, 0.0]];
    Primitive::ColorMatrix(ColorMatrix::Matrix(std::array::from_fn(|at| {
        rows.as_flattened()[at] as f32
    })))
}

fn push(
    graph: &mut Graph,
    primitive: Primitive<Arc<Scene>>,
    inputs: impl Into<Vec<Input>>,
    color_interpolation: ColorInterpolation,
) -> Input {
    graph.push(types::Node {
        primitive,
        inputs: inputs.into(),
        subregion: Default::default(),
        color_interpolation,
    })
}
