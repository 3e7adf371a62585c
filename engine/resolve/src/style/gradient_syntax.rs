//! Reads CSS's linear, radial and conic gradients.

use color::ColorSpaceTag as Space;
use kurbo::Vec2;

use super::color::stop;
use super::computed::Computed;
use super::context::Context;
use super::gradient::{Extent, Form, Gradient};
use super::length::Length;
use super::math::{angle, length, size};
use super::position::position;
use crate::keywords::Reach;
use crate::value::{Value, split, split_at_word};

pub(super) fn parse(value: &Value, context: &Context<'_>) -> Option<Gradient> {
    let (name, arguments) = value.as_function()?;
    let mut parts = split(arguments, ',').peekable();
    let head = parts.next_if(|part| part.first().is_some_and(|it| stop(it, context).is_none()));
    let (head, given_space) = without_space(head.unwrap_or_default())?;
    let kind = name.strip_prefix("repeating-").unwrap_or(name);
    let form = match kind {
        "linear-gradient" => linear(&head, context)?,
        "radial-gradient" => radial(&head, context)?,
        "conic-gradient" => conic(&head, context)?,
        _ => return None,
    };
    let offset = |place: &Value| match (form, place) {
        (Form::Conic { .. }, Value::Dimension(..)) => {
            Some(Length::share(f64::from(angle(place, context)?) / 360.0))
        }
        _ => length(place, context),
    };
    let mut stops = Vec::new();
    let mut space = Space::Srgb;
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
            stops.push((color, Some(offset(place)?)));
        }
    }
    let space = given_space.unwrap_or(space);
    (!stops.is_empty()).then_some(Gradient { form, stops, space, repeats: kind != name })
}

/// What is left of a gradient's first part without `in` and a colour space, and that space.
fn without_space(head: &[Value]) -> Option<(Vec<Value>, Option<Space>)> {
    const SPACES: [(&str, Space); 8] = [
        ("srgb", Space::Srgb),
        ("srgb-linear", Space::LinearSrgb),
        ("oklab", Space::Oklab),
        ("oklch", Space::Oklch),
        ("lab", Space::Lab),
        ("lch", Space::Lch),
        ("hsl", Space::Hsl),
        ("hwb", Space::Hwb),
    ];
    let (before, Some([name, after @ ..])) = split_at_word(head, "in") else {
        return Some((head.to_vec(), None));
    };
    let (_, space) = SPACES.into_iter().find(|(own, _)| name.is(own))?;
    Some(([before, after].concat(), Some(space)))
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

/// The values before `at`, and the point after it.
fn centered<'a>(head: &'a [Value], context: &Context<'_>) -> Option<(&'a [Value], [Length; 2])> {
    let (rest, place) = split_at_word(head, "at");
    Some((rest, position(place.unwrap_or(&[Value::Percent(0.5)]), context)?))
}

fn radial(head: &[Value], context: &Context<'_>) -> Option<Form> {
    let (rest, center) = centered(head, context)?;
    let is_circle = rest.iter().any(|it| it.is("circle"));
    let shaped = if is_circle { Extent::Circle } else { Extent::Ellipse };
    let sizes = Vec::from_iter(rest.iter().filter(|it| it.among("circle ellipse").is_none()));
    let extent = match sizes[..] {
        [] => shaped(Reach::FarthestCorner),
        [word @ Value::Ident(_)] => shaped(word.keyword()?),
        [radius] => Extent::Radii([size(radius, context).filter(|it| it.share == 0.0)?; 2]),
        [x, y] if !is_circle => Extent::Radii([size(x, context)?, size(y, context)?]),
        _ => return None,
    };
    Some(Form::Radial { extent, center })
}

fn conic(head: &[Value], context: &Context<'_>) -> Option<Form> {
    let (rest, center) = centered(head, context)?;
    let from = match rest {
        [] => 0.0,
        [word, turn] if word.is("from") => angle(turn, context)?,
        _ => return None,
    };
    Some(Form::Conic { from, center })
}
