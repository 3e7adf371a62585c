//! Reads a point in a box, as shapes, gradients and masks give it.

use super::context::Context;
use super::length::Length;
use super::math::length;
use super::transform::origin;
use crate::value::Value;

/// It may be given by its distances from two sides.
pub(super) fn position(values: &[Value], context: &Context<'_>) -> Option<[Length; 2]> {
    let from = |side: &Value, offset: &Value, [near, far]: [&str; 2]| match length(offset, context)?
    {
        offset if side.is(near) => Some(offset),
        offset => side.is(far).then(|| Length::share(1.0) - offset),
    };
    let point = |[x_side, x]: [&Value; 2], [y_side, y]: [&Value; 2]| {
        Some([from(x_side, x, ["left", "right"])?, from(y_side, y, ["top", "bottom"])?])
    };
    match values {
        [a, b, c, d] => point([a, b], [c, d]).or_else(|| point([c, d], [a, b])),
        [_] | [_, _] => origin(values, context),
        _ => None,
    }
}
