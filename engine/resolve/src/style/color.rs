//! Colours of levels 4 and 5. What lies outside sRGB is clipped to it, as in browsers.

use color::{ColorSpaceTag as Space, DynamicColor, Flags, HueDirection, Missing};

use super::computed::Computed;
use super::context::Context;
use super::math::{Calculator, Kind, factor};
use super::rgba::Rgba;
use crate::value::{Value, singles, split};

/// The system's colours, in a light scheme and in a dark one.
const SYSTEM: [(&str, [&str; 2]); 14] = [
    ("accentcolor", ["#0075ff", "#0075ff"]),
    ("accentcolortext", ["#fff", "#fff"]),
    ("canvas", ["#fff", "#121212"]),
    ("canvastext", ["#000", "#fff"]),
    ("linktext", ["#00e", "#9e9eff"]),
    ("visitedtext", ["#551a8b", "#d0adf0"]),
    ("activetext", ["#f00", "#f00"]),
    ("graytext", ["#808080", "#808080"]),
    ("buttonface", ["#efefef", "#6b6b6b"]),
    ("buttontext", ["#000", "#fff"]),
    ("field", ["#fff", "#3b3b3b"]),
    ("fieldtext", ["#000", "#fff"]),
    ("mark", ["#ff0", "#ff0"]),
    ("marktext", ["#000", "#000"]),
];

/// A channel's name in a relative colour, and the number that 100% is. A hue has none.
type Channel = (&'static str, Option<f32>);

pub(crate) fn rgba(value: &Value, context: &Context<'_>) -> Option<Rgba> {
    color(value, context).map(Rgba::from)
}

/// The colour of a gradient's stop. One that CSS 3 could not write is kept as it is.
pub(super) fn stop(value: &Value, context: &Context<'_>) -> Option<Computed> {
    let color = color(value, context)?;
    Some(match value.as_function() {
        Some(("rgb" | "rgba" | "hsl" | "hsla" | "hwb" | "light-dark", [first, ..]))
            if !first.is("from") =>
        {
            Computed::Color(color.into())
        }
        Some(_) => Computed::Wide(color.into()),
        None => Computed::Color(color.into()),
    })
}

fn color(value: &Value, context: &Context<'_>) -> Option<DynamicColor> {
    let text = match value {
        Value::Hash(digits) => &format!("#{digits}"),
        _ if value.is("currentcolor") => return Some(context.inherited().text_color().into()),
        Value::Ident(name) => match SYSTEM.iter().find(|(system, _)| value.is(system)) {
            Some((_, colors)) => colors[usize::from(context.is_dark())],
            // The colour crate knows only one of the two spellings.
            None => &name.to_ascii_lowercase().replace("grey", "gray"),
        },
        Value::Function(name, arguments) => return function(name, arguments, context),
        _ => return None,
    };
    color::parse_color(text).ok()
}

fn function(name: &str, arguments: &[Value], context: &Context<'_>) -> Option<DynamicColor> {
    let (origin, rest) = match arguments {
        [from, origin, rest @ ..] if from.is("from") => (Some(color(origin, context)?), rest),
        _ => (None, arguments),
    };
    let all = |names: [&'static str; 3], full: f32| names.map(|name| (name, Some(full)));
    let (hue, hundred, one) = (("h", None), Some(100.0), Some(1.0));
    let (space, channels, rest): (_, [Channel; 3], _) = match name {
        "rgb" | "rgba" => (Space::Srgb, all(["r", "g", "b"], 255.0), rest),
        "hsl" | "hsla" => (Space::Hsl, [hue, ("s", hundred), ("l", hundred)], rest),
        "hwb" => (Space::Hwb, [hue, ("w", hundred), ("b", hundred)], rest),
        "lab" => (Space::Lab, [("l", hundred), ("a", Some(125.0)), ("b", Some(125.0))], rest),
        "lch" => (Space::Lch, [("l", hundred), ("c", Some(150.0)), hue], rest),
        "oklab" => (Space::Oklab, [("l", one), ("a", Some(0.4)), ("b", Some(0.4))], rest),
        "oklch" => (Space::Oklch, [("l", one), ("c", Some(0.4)), hue], rest),
        "color" => match space(rest.first()?)? {
            xyz @ (Space::XyzD50 | Space::XyzD65) => (xyz, all(["x", "y", "z"], 1.0), &rest[1..]),
            rgb => (rgb, all(["r", "g", "b"], 1.0), &rest[1..]),
        },
        "color-mix" => return mix(arguments, context),
        "light-dark" => {
            let [light, dark] = singles(arguments)?[..] else { return None };
            return Some(
                [color(light, context)?, color(dark, context)?][usize::from(context.is_dark())],
            );
        }
        _ => return None,
    };
    // With commas, the channels of `rgb()` are all numbers or all percentages.
    if let (Space::Srgb, Some([a, b, c, ..])) = (space, singles(rest).as_deref()) {
        let has = |test: fn(&Value) -> bool| [a, b, c].into_iter().any(|it| test(it));
        if has(|it| matches!(it, Value::Number(_))) && has(|it| matches!(it, Value::Percent(_))) {
            return None;
        }
    }
    let mut color = from_channels((space, channels), origin, rest, context)?;
    if origin.is_none() {
        let [a, b, c, _] = &mut color.components;
        match name {
            "rgb" | "rgba" => [a, b, c].into_iter().for_each(|it| *it = it.clamp(0.0, 1.0)),
            "hsl" | "hsla" => [b, c].into_iter().for_each(|it| *it = it.clamp(0.0, 100.0)),
            "lab" | "oklab" => *a = a.clamp(0.0, channels[0].1?),
            "lch" | "oklch" => (*a, *b) = (a.clamp(0.0, channels[0].1?), b.max(0.0)),
            _ => {}
        }
    }
    Some(color)
}

fn from_channels(
    (space, channels): (Space, [Channel; 3]),
    origin: Option<DynamicColor>,
    arguments: &[Value],
    context: &Context<'_>,
) -> Option<DynamicColor> {
    let values = match arguments {
        [a, b, c] if *b != Value::Delim(',') => vec![a, b, c],
        [a, b, c, Value::Delim('/'), alpha] => vec![a, b, c, alpha],
        _ => singles(arguments).filter(|values| matches!(values.len(), 3 | 4))?,
    };
    let channels = [channels[0], channels[1], channels[2], ("alpha", Some(1.0))];
    // Only `rgb()` counts in other units than the colour does.
    let unit = |index: usize| if channels[index].1 == Some(255.0) { 255.0 } else { 1.0 };
    let origin = origin.map(|origin| origin.convert(space).components);
    let names =
        origin.map(|own| [0, 1, 2, 3].map(|at| (channels[at].0, f64::from(own[at] * unit(at)))));
    let calculator = Calculator { context, names: names.as_ref().map_or(&[], |names| names) };
    let (mut components, mut missing) = (origin.unwrap_or([1.0; 4]), Missing::default());
    for (index, value) in values.into_iter().enumerate() {
        components[index] = if value.is("none") {
            missing.insert(index);
            0.0
        } else {
            let it = calculator.quantity(value)?;
            match (it.kind, channels[index].1) {
                (Kind::Number | Kind::Angle, None) => it.amount.rem_euclid(360.0) as f32,
                (Kind::Number | Kind::Percent, Some(full)) => {
                    (it.amount + it.share * f64::from(full)) as f32 / unit(index)
                }
                _ => return None,
            }
        };
    }
    components[3] = components[3].clamp(0.0, 1.0);
    Some(DynamicColor { cs: space, flags: Flags::from_missing(missing), components })
}

fn space(value: &Value) -> Option<Space> {
    match value {
        _ if value.is("hsl") => Some(Space::Hsl),
        _ if value.is("hwb") => Some(Space::Hwb),
        _ if value.is("rec2020") => Some(Space::Rec2020),
        Value::Ident(name) => name.parse().ok(),
        _ => None,
    }
}

fn mix(arguments: &[Value], context: &Context<'_>) -> Option<DynamicColor> {
    let parts: Vec<_> = split(arguments, ',').collect();
    let (space, way, first, second) = match parts[..] {
        [[word, name, way @ ..], first, second] if word.is("in") => {
            (space(name)?, way, first, second)
        }
        [first, second] => (Space::Oklab, &[][..], first, second),
        _ => return None,
    };
    let way = match way {
        [] => HueDirection::Shorter,
        [way, hue] if hue.is("hue") => match way.among("shorter longer increasing decreasing")? {
            "longer" => HueDirection::Longer,
            "increasing" => HueDirection::Increasing,
            "decreasing" => HueDirection::Decreasing,
            _ => HueDirection::Shorter,
        },
        _ => return None,
    };
    let ingredient = |part: &[Value]| match part {
        [alone] => Some((color(alone, context)?, None)),
        [a, b] => [(a, b), (b, a)].into_iter().find_map(|(own, share)| {
            let share = factor(share, context).filter(|share| (0.0..=1.0).contains(share))?;
            Some((color(own, context)?, Some(share)))
        }),
        _ => None,
    };
    let ((first, of_first), (second, of_second)) = (ingredient(first)?, ingredient(second)?);
    let of_first = of_first.unwrap_or(1.0 - of_second.unwrap_or(0.5));
    let of_second = of_second.unwrap_or(1.0 - of_first);
    let total = Some(of_first + of_second).filter(|&total| total > 0.0)?;
    Some(
        first
            .interpolate(second, space, way)
            .eval(of_second / total)
            .multiply_alpha(total.min(1.0)),
    )
}
