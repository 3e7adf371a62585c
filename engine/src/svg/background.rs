//! The root's CSS background.

use std::f32::consts::TAU;

use kurbo::{Point, Size};
use peniko::{ColorStop, Extend, Gradient};
use runslice_resolve::{Ramp, RampShape, Rgba};

use super::colors::color;
use crate::{Color, GradientPaint, Paint, Shape, Stroke};

/// From the bottom up. Those of the outermost file also cover the pixels that the page ends in, at any zoom.
pub(super) fn shapes(
    color: Option<[u8; 4]>,
    gradient: Option<&runslice_resolve::Gradient>,
    size: Size,
    is_outermost: bool,
) -> Vec<Shape> {
    let page = |paint: Paint, is_opaque: bool| {
        let page = Shape::new(size.to_rect()).fill(paint.clone());
        // Aliased, this stroke takes the pixels whose centres lie within half a pixel of the page.
        if is_outermost && is_opaque {
            page.stroke(Stroke::screen(1.001), paint).aliased()
        } else {
            page
        }
    };
    let color = color.map(|[red, green, blue, alpha]| {
        page(Color::from_rgb8(red, green, blue).into(), true).opacity(f32::from(alpha) / 255.0)
    });
    let ramp = gradient.and_then(|gradient| gradient.within(size.to_rect()));
    let gradient = ramp.map(|ramp| {
        page(paint(&ramp).into(), ramp.stops.iter().all(|(_, [.., alpha])| *alpha == 255))
    });
    color.into_iter().chain(gradient).collect()
}

pub(super) fn paint(ramp: &Ramp) -> GradientPaint {
    let [start, end] = ramp.span;
    let mut gradient = match ramp.shape {
        RampShape::Linear => Gradient::new_linear((f64::from(start), 0.0), (f64::from(end), 0.0)),
        RampShape::Radial => Gradient::new_two_point_radial(Point::ZERO, start, Point::ZERO, end),
        RampShape::Conic => Gradient::new_sweep(Point::ZERO, start * TAU, end * TAU),
    };
    gradient.extend = if ramp.repeats { Extend::Repeat } else { Extend::Pad };
    let stop = |&(at, levels): &(f32, [u8; 4])| ColorStop::from((at, color(Rgba(levels), 1.0)));
    gradient.stops.extend(ramp.stops.iter().map(stop));
    GradientPaint::new(gradient, ramp.transform)
}
