//! Reads a basic shape and its reference box.

use super::basic_shape::{BasicShape, Form, Radius};
use super::context::Context;
use super::length::Length;
use super::math::{length, size};
use super::position::position;
use crate::keywords::{FillRule, ReferenceBox};
use crate::value::{Value, split, split_at_word};

const WHOLE: Length = Length::share(1.0);

pub(super) fn parse(values: &[Value], context: &Context<'_>) -> Option<BasicShape> {
    let (function, reference) = match values {
        [only] => match only.keyword() {
            Some(reference) => (None, reference),
            None => (Some(only), ReferenceBox::Stroke),
        },
        [function @ Value::Function(..), word] | [word, function] => {
            (Some(function), word.keyword()?)
        }
        _ => return None,
    };
    let Some(function) = function else {
        let form = Form::Inset { sides: Default::default(), corners: Default::default() };
        return Some(BasicShape { form, reference, rule: FillRule::NonZero });
    };
    let (name, arguments) = function.as_function()?;
    let (rule, arguments) = match arguments {
        [word, Value::Delim(','), rest @ ..] if let Some(rule) = word.keyword() => (rule, rest),
        _ => (FillRule::NonZero, arguments),
    };
    let form = match (name, arguments) {
        ("circle" | "ellipse", _) => round(name, arguments, context)?,
        ("inset" | "rect" | "xywh", _) => rectangle(name, arguments, context)?,
        ("polygon", _) => {
            let point = |values: &[Value]| match values {
                [x, y] => Some([length(x, context)?, length(y, context)?]),
                _ => None,
            };
            Form::Polygon(split(arguments, ',').map(point).collect::<Option<_>>()?)
        }
        ("path", [Value::Text(data)]) => Form::Path(data.clone()),
        _ => return None,
    };
    Some(BasicShape { form, reference, rule })
}

fn round(name: &str, arguments: &[Value], context: &Context<'_>) -> Option<Form> {
    let (radii, place) = split_at_word(arguments, "at");
    let center = place.map_or(Some([Length::share(0.5); 2]), |place| position(place, context))?;
    let radius = |value: &Value| match value.among("closest-side farthest-side") {
        Some("closest-side") => Some(Radius::ClosestSide),
        Some(_) => Some(Radius::FarthestSide),
        None => size(value, context).map(Radius::Length),
    };
    Some(match (name, radii) {
        ("circle", []) => Form::Circle { radius: Radius::ClosestSide, center },
        ("circle", [only]) => Form::Circle { radius: radius(only)?, center },
        ("ellipse", []) => Form::Ellipse { radii: [Radius::ClosestSide; 2], center },
        ("ellipse", [x, y]) => Form::Ellipse { radii: [radius(x)?, radius(y)?], center },
        _ => return None,
    })
}

fn rectangle(name: &str, arguments: &[Value], context: &Context<'_>) -> Option<Form> {
    let (lengths, rounding) = split_at_word(arguments, "round");
    let or_auto =
        |value: &Value, auto| if value.is("auto") { Some(auto) } else { length(value, context) };
    let sides = match (name, lengths) {
        ("inset", _) => four(lengths, |value| length(value, context))?,
        ("rect", [top, right, bottom, left]) => [
            or_auto(top, Length::default())?,
            WHOLE - or_auto(right, WHOLE)?,
            WHOLE - or_auto(bottom, WHOLE)?,
            or_auto(left, Length::default())?,
        ],
        ("xywh", [x, y, width, height]) => {
            let (x, y) = (length(x, context)?, length(y, context)?);
            [y, WHOLE - x - size(width, context)?, WHOLE - y - size(height, context)?, x]
        }
        _ => return None,
    };
    let Some(rounding) = rounding else {
        return Some(Form::Inset { sides, corners: Default::default() });
    };
    let mut axes = split(rounding, '/').map(|radii| four(radii, |value| size(value, context)));
    let across = axes.next()??;
    let down = axes.next().unwrap_or(Some(across))?;
    Some(Form::Inset { sides, corners: std::array::from_fn(|at| [across[at], down[at]]) })
}

/// One to four lengths, of which those that are left out repeat the one opposite.
fn four(values: &[Value], read: impl Fn(&Value) -> Option<Length>) -> Option<[Length; 4]> {
    match values.iter().map(read).collect::<Option<Vec<_>>>()?[..] {
        [a] => Some([a; 4]),
        [a, b] => Some([a, b, a, b]),
        [a, b, c] => Some([a, b, c, b]),
        [a, b, c, d] => Some([a, b, c, d]),
        _ => None,
    }
}
