//! From iced's plain values to runslice's. A scene refuses a number that is not finite, so none comes out.

use iced_graphics::core::gradient::ColorStop;
use iced_graphics::core::{self, Rectangle};
use runslice::kurbo::{Point, Rect};
use runslice::{Color, Gradient, Paint};

/// Beyond any window, and well within what `f64` holds to a fraction of a pixel.
const FAR: f64 = 1e9;
pub(crate) const EVERYWHERE: Rect = Rect::new(-FAR, -FAR, FAR, FAR);

/// What is not a number counts as 0.
pub(crate) fn number(value: f32) -> f64 {
    if value.is_nan() { 0.0 } else { f64::from(value).clamp(-FAR, FAR) }
}

/// From 0 to 1.
pub(crate) fn share(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
}

pub(crate) fn point(at: core::Point) -> Point {
    Point::new(number(at.x), number(at.y))
}

/// Its sides are in order.
pub(crate) fn rect(Rectangle { x, y, width, height }: Rectangle) -> Rect {
    let end = |start: f32, length: f32| match length {
        f32::INFINITY => FAR,
        _ => number(start) + number(length).max(0.0),
    };
    Rect::new(number(x), number(y), end(x, width), end(y, height))
}

/// With each side on the nearest border between pixels. Halves go the same way on both sides of zero.
pub(crate) fn snapped(rect: Rect) -> Rect {
    Rect::new(whole(rect.x0), whole(rect.y0), whole(rect.x1), whole(rect.y1))
}

pub(crate) fn whole(at: f64) -> f64 {
    (at + 0.5).floor()
}

pub(crate) fn color(core::Color { r, g, b, a }: core::Color) -> Color {
    Color::new([r, g, b, a].map(share))
}

pub(crate) fn gradient(start: core::Point, end: core::Point, stops: &[Option<ColorStop>]) -> Paint {
    let stops = stops.iter().flatten().map(|stop| (share(stop.offset), color(stop.color)));
    match Vec::from_iter(stops).as_slice() {
        [] => Color::TRANSPARENT.into(),
        stops => Gradient::new_linear(point(start), point(end)).with_stops(stops).into(),
    }
}
