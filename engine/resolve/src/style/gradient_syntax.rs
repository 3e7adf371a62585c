//! Reads `linear-gradient()` and `radial-gradient()`.

use color::ColorSpaceTag as Space;
use kurbo::Vec2;

use super::color::stop;
use super::computed::Computed;
use super::context::Context;
use super::gradient::{Form, Gradient};
use super::math::{angle, length};
use super::transform::origin;
use crate::value::{Value, split};

const EXTENTS: &str = "closest-side closest-corner farthest-side farthest-corner";

pub(super) fn parse(value: &Value, context: &Context<'_>) -> Option<Gradient> {
    let (name, arguments) = value.as_function()?;
    let mut parts = split(arguments, ',').peekable();
    let head = parts.next_if(|part| part.first().is_some_and(|it| stop(it, context).is_none()));
    let form = match name {
        "linear-gradient" => linear(head.unwrap_or_default(), context)?,
        "radial-gradient" => radial(head.unwrap_or_default(), context)?,
        _ => return None,
    };
    let (mut stops, mut space) = (Vec::new(), Space::Srgb);
    for part in parts {
        let (color, places) = part.split_first().filter(|(_, places)| places.len() <= 2)?;
        let color = match stop(color, context)? {
            Computed::Color(color) => color.into(),
            Computed::Wide(color) => {
                space = Space::Oklab;
                *color
            }
            _ => return None,
        };
        stops.extend(places.is_empty().then_some((color, None)));
        for place in places {
            stops.push((color, Some(length(place, context)?)));
        }
    }
    (!stops.is_empty()).then_some(Gradient { form, stops, space })
}

fn linear(head: &[Value], context: &Context<'_>) -> Option<Form> {
    let side = |word: &Value| {
        word.among("left right top bottom").map(|word| match word {
            "left" => Vec2::new(-1.0, 0.0),
            "right" => Vec2::new(1.0, 0.0),
            "top" => Vec2::new(0.0, -1.0),
            _ => Vec2::new(0.0, 1.0),
        })
    };
    match head {
        [] => Some(Form::Angle(180.0)),
        [turn] => angle(turn, context).map(Form::Angle),
        [to, sides @ ..] if to.is("to") => {
            sides.iter().map(side).sum::<Option<_>>().map(Form::Towards)
        }
        _ => None,
    }
}

fn radial(head: &[Value], context: &Context<'_>) -> Option<Form> {
    let mut parts = head.splitn(2, |it| it.is("at"));
    let (words, place) = (parts.next()?, parts.next().unwrap_or(&[Value::Percent(0.5)]));
    let (mut is_circle, mut extent) = (false, "farthest-corner");
    for word in words {
        match word.among("circle ellipse") {
            Some(shape) => is_circle = shape == "circle",
            None => extent = word.among(EXTENTS)?,
        }
    }
    Some(Form::Radial { is_circle, extent, center: origin(place, context)? })
}
