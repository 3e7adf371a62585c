//! Fills and strokes as paints.

use kurbo::Vec2;
use peniko::{ColorStop, InterpolationAlphaSpace};

use super::meter::Meter;
use crate::lottie::model::{Ink, Pen, Ramp, Style, opaque};
use crate::{Color, Edit, Error, Gradient, Paint, Stroke};

/// A highlight lies at most this far out, as a share of the radius.
const FARTHEST_HIGHLIGHT: f64 = 0.99;

/// `replaced` takes the place of its colour.
pub(super) fn paint(
    style: &Style,
    replaced: Option<Color>,
    frame: f64,
    shape: &mut Edit<'_>,
    meter: &mut Meter<'_>,
) -> Result<(), Error> {
    let paint: Paint = match &style.ink {
        Ink::Solid { color, .. } => replaced.unwrap_or_else(|| opaque(color.at(frame))).into(),
        Ink::Gradient(ramp) => gradient(ramp, frame, meter)?,
    };
    match &style.pen {
        Some(pen) => {
            meter.add(pen.dashes.len())?;
            shape.set_stroke(stroke(pen, frame), paint)?
        }
        None => shape.set_fill(paint)?,
    };
    Ok(())
}

fn stroke(pen: &Pen, frame: f64) -> Stroke {
    let limit = if pen.miter_limit >= 1.0 { pen.miter_limit } else { 4.0 };
    let solid = Stroke::new(pen.width.number(frame).max(0.0))
        .cap(pen.cap)
        .join(pen.join)
        .miter_limit(limit);
    let lengths = pen.dashes.iter().map(|length| length.number(frame));
    match pen.dashes.is_empty() || lengths.clone().any(|length| length < 0.0) {
        true => solid,
        false => solid.dashes(lengths, pen.dash_offset.number(frame)),
    }
}

fn gradient(ramp: &Ramp, frame: f64, meter: &mut Meter<'_>) -> Result<Paint, Error> {
    let numbers = ramp.stops.at(frame);
    meter.add_path(numbers.len())?;
    let (colors, alphas) = numbers.split_at(ramp.color_count.min(numbers.len() / 4) * 4);
    let stops = merged(&in_order(colors), &in_order(alphas));
    let (start, end) = (ramp.start.point(frame), ramp.end.point(frame));
    if start == end || stops.is_empty() {
        return Ok(stops
            .last()
            .map_or(Color::TRANSPARENT, |last| last.color.to_alpha_color())
            .into());
    }
    let gradient = match &ramp.highlight {
        None => Gradient::new_linear(start, end),
        Some(highlight) => {
            let radius = start.distance(end);
            let share = (highlight.length.number(frame) / 100.0)
                .clamp(-FARTHEST_HIGHLIGHT, FARTHEST_HIGHLIGHT);
            let outward = Vec2::from_angle((end - start).atan2() + highlight.angle.angle(frame));
            Gradient::new_two_point_radial(
                start + outward * radius * share,
                0.0,
                start,
                radius as f32,
            )
        }
    };
    Ok(gradient
        .with_stops(&stops[..])
        .with_interpolation_alpha_space(InterpolationAlphaSpace::Unpremultiplied)
        .into())
}

/// Stops that each start with an offset, which is made to lie in 0 to 1 and never to fall.
fn in_order<const N: usize>(numbers: &[f64]) -> Vec<[f64; N]> {
    let mut stops = numbers.as_chunks::<N>().0.to_vec();
    let mut least = 0.0;
    for stop in &mut stops {
        least = stop[0].clamp(least, 1.0);
        stop[0] = least;
    }
    stops
}

/// A stop wherever either list has one.
fn merged(colors: &[[f64; 4]], alphas: &[[f64; 2]]) -> Vec<ColorStop> {
    let mut stops = Vec::new();
    let (mut next_color, mut next_alpha) = (0, 0);
    while !colors.is_empty() {
        let color_at = colors.get(next_color).map(|it| it[0]);
        let alpha_at = alphas.get(next_alpha).map(|it| it[0]);
        let Some(offset) = color_at.into_iter().chain(alpha_at).reduce(f64::min) else { break };
        let [_, red, green, blue] = before(colors, next_color, offset);
        let [_, alpha] =
            if alphas.is_empty() { [1.0; 2] } else { before(alphas, next_alpha, offset) };
        stops.push(
            (offset as f32, opaque([red, green, blue]).with_alpha(alpha.clamp(0.0, 1.0) as f32))
                .into(),
        );
        next_color += usize::from(color_at == Some(offset));
        next_alpha += usize::from(alpha_at == Some(offset));
    }
    stops
}

/// The value at an offset that lies at or before the stop `next`, and not before the one that precedes it.
fn before<const N: usize>(stops: &[[f64; N]], next: usize, offset: f64) -> [f64; N] {
    let (from, to) = (stops[next.saturating_sub(1)], stops[next.min(stops.len() - 1)]);
    if offset >= to[0] || from[0] == to[0] {
        return to;
    }
    let share = (offset - from[0]) / (to[0] - from[0]);
    std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share)
}
