//! From a declared value to a computed one, by its property's grammar.

use super::color::{rgba, stop};
use super::computed::{Computed, STRETCHES, Transform};
use super::context::Context;
use super::length::Length;
use super::links::{Adjustment, FilterStep, Link, Paint};
use super::math::{angle, factor, length, number, size};
use super::property::{Output, Property, Syntax};
use super::transform;
use super::{basic_shape_syntax, gradient_syntax};
use crate::value::{self, Value, family_name, split};

const ALIGNMENTS: &str = "auto normal stretch start end flex-start flex-end self-start self-end left \
    right center baseline space-between space-around space-evenly";
/// The sizes of text that have names, where `medium` is 16.
const FONT_SIZES: [(&str, f32); 8] = [
    ("xx-small", 9.0),
    ("x-small", 10.0),
    ("small", 13.0),
    ("medium", 16.0),
    ("large", 18.0),
    ("x-large", 24.0),
    ("xx-large", 32.0),
    ("xxx-large", 48.0),
];

/// None if the value is invalid.
pub(super) fn compute(
    property: Property,
    values: &[Value],
    context: &Context<'_>,
) -> Option<Computed> {
    let is_of_svg = matches!(property.output(), Output::Attribute | Output::Geometry(_))
        && property >= Property::Fill
        && !matches!(property, Property::Width | Property::Height | Property::Filter);
    let context = &Context {
        takes_numbers: context.takes_numbers || is_of_svg,
        basis: property.axis().of(context.around.viewport),
        ..*context
    };
    let text = |text: String| Computed::Text(text.into());
    let placed = |transform: Option<Transform>| Some(Computed::Transform(transform?.into()));
    let none = values.len() == 1 && values[0].is("none");
    use Syntax as S;
    match (property.syntax(), values) {
        (_, []) => None,
        (S::Paint | S::Link | S::Clip | S::Filters | S::Image | S::Sizes | S::Path, _)
        | (S::Transform | S::Translate | S::Rotate | S::Scale, _)
            if none =>
        {
            Some(Computed::Keyword("none"))
        }
        (S::Word(words) | S::Only(words), [word]) => {
            Some(Computed::Keyword(match word.among(words)? {
                "preserve" => "pre-wrap",
                "preserve-breaks" => "pre-line",
                word => word,
            }))
        }
        (S::Words(words), _) => joined(values.iter().map(|it| it.among(words)), " ").map(text),
        (S::Alignment, [word]) => word.among(ALIGNMENTS).map(Computed::Keyword),
        (S::Alignment, [way, word]) => {
            way.among("safe unsafe first last").and(word.among(ALIGNMENTS)).map(Computed::Keyword)
        }
        (S::Offset(_, words) | S::Size(_, words), [word @ Value::Ident(_)]) => {
            word.among(words).map(Computed::Keyword)
        }
        (S::Offset(..), [value]) => length(value, context).map(Computed::Length),
        (S::Size(..), [value]) => size(value, context).map(Computed::Length),
        (S::Sizes, _) => {
            let sizes = split(values, ',').flatten().map(|value| size(value, context));
            sizes.collect::<Option<_>>().map(Computed::Lengths)
        }
        (S::Number(least), [value]) => {
            number(value, context).filter(|&it| it >= least).map(Computed::Number)
        }
        (S::Opacity, [value]) => Some(Computed::Number(factor(value, context)?.clamp(0.0, 1.0))),
        (S::Paint | S::Link | S::Clip, [Value::Url(url)]) => {
            Some(Computed::Link(Link { url: url.clone(), fallback: None }.into()))
        }
        (S::Paint, [Value::Url(url), fallback]) => {
            let fallback = match fallback.among("none currentColor") {
                Some("none") => Paint::None,
                Some(_) => Paint::CurrentColor,
                None => Paint::Color(rgba(fallback, context)?),
            };
            Some(Computed::Link(Link { url: url.clone(), fallback: Some(fallback) }.into()))
        }
        (S::Clip, _) => Some(Computed::Shape(basic_shape_syntax::parse(values, context)?.into())),
        (S::Paint, [word]) if word.is("context-fill") || word.is("context-stroke") => {
            word.among("context-fill context-stroke").map(Computed::Keyword)
        }
        // It is inherited as a keyword, and means the colour of each element that takes it.
        (S::Paint | S::Color, [word]) if word.is("currentcolor") && property != Property::Color => {
            Some(Computed::Keyword("currentColor"))
        }
        (S::Color, [value]) if property == Property::StopColor => stop(value, context),
        (S::Paint | S::Color, [value]) => rgba(value, context).map(Computed::Color),
        (S::Filters, _) => values
            .iter()
            .map(|it| filter(it, context))
            .collect::<Option<_>>()
            .map(Computed::Filters),
        (S::Image, [value]) => {
            Some(Computed::Gradient(gradient_syntax::parse(value, context)?.into()))
        }
        (S::FontFamily, _) => joined(split(values, ',').map(family), ",").map(text),
        (S::FontSize, [value]) => Some(Computed::Length(Length::px(font_size(value, context)?))),
        (S::FontStretch, [value]) => font_stretch(value).map(Computed::Keyword),
        (S::FontStyle, [word]) => word.among("normal italic oblique").map(Computed::Keyword),
        (S::FontStyle, [word, slant]) => {
            angle(slant, context).and(word.among("oblique")).map(Computed::Keyword)
        }
        (S::FontWeight, [value]) => font_weight(value, context).map(Computed::Number),
        (S::FontVariations | S::LineHeight, [word]) if word.is("normal") => {
            Some(Computed::Keyword("normal"))
        }
        (S::FontVariations, _) => {
            let setting = |part: &[Value]| match part {
                [Value::Text(tag), value] => Some(format!("'{tag}' {}", number(value, context)?)),
                _ => None,
            };
            joined(split(values, ',').map(setting), ",").map(text)
        }
        (S::LineHeight, [value]) => match number(value, context) {
            Some(factor) => (factor >= 0.0).then_some(Computed::Number(factor)),
            None => {
                let height = size(value, context)?.of(context.inherited().font_size());
                Some(Computed::Length(Length::px(height)))
            }
        },
        (S::Path, [value]) => match value.as_function()? {
            ("path", [Value::Text(data)]) => Some(Computed::Text(data.clone())),
            _ => None,
        },
        (S::Transform, _) => placed(transform::list(values, context)),
        (S::Translate | S::Rotate | S::Scale, _) => {
            placed(transform::single(property.name(), values, context))
        }
        (S::TransformOrigin, _) => {
            Some(Computed::Lengths(transform::origin(values, context)?.into()))
        }
        _ => None,
    }
}

/// What a property is where nothing sets it.
pub(crate) fn initial(property: Property, context: &Context<'_>) -> Option<Computed> {
    let text = match (property, property.syntax()) {
        _ if !property.initial().is_empty() => property.initial(),
        (Property::Display, _) => "inline",
        (Property::LightingColor, _) => "white",
        (_, Syntax::Color) => "black",
        (_, Syntax::Opacity) => "1",
        (_, Syntax::Offset(..) | Syntax::Size(..)) => "0",
        _ => "none",
    };
    compute(property, &value::parse(text), context)
}

fn joined(parts: impl Iterator<Item = Option<impl Into<String>>>, between: &str) -> Option<String> {
    Some(parts.map(|part| part.map(Into::into)).collect::<Option<Vec<_>>>()?.join(between))
}

/// usvg reads no escapes.
fn quoted(text: &str) -> Option<String> {
    ['\'', '"'].into_iter().find(|&quote| !text.contains(quote)).map(|it| format!("{it}{text}{it}"))
}

fn family(values: &[Value]) -> Option<String> {
    match values {
        [word] if let Some(generic) = word.among("serif sans-serif cursive fantasy monospace") => {
            Some(generic.to_owned())
        }
        _ => quoted(&family_name(values)?),
    }
}

/// The context still has the parent's size.
fn font_size(value: &Value, context: &Context<'_>) -> Option<f32> {
    let inherited = || context.inherited().font_size();
    if let Some((_, size)) = FONT_SIZES.iter().find(|(name, _)| value.is(name)) {
        return Some(size * context.around.environment.options.font_size / 16.0);
    }
    match value.among("larger smaller") {
        Some("larger") => Some(inherited() * 1.2),
        Some(_) => Some(inherited() / 1.2),
        None => match size(value, &Context { basis: context.style.font_size(), ..*context })? {
            Length { px, share: 0.0 } => Some(px as f32),
            length => Some(length.of(inherited()).max(0.0)),
        },
    }
}

fn font_stretch(value: &Value) -> Option<&'static str> {
    const SHARES: [f64; 9] = [0.5, 0.625, 0.75, 0.875, 1.0, 1.125, 1.25, 1.5, 2.0];
    let Value::Percent(share) = value else { return value.among(STRETCHES) };
    let named = STRETCHES.split(' ').zip(SHARES.map(|own| (own - share).abs()));
    named.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(name, _)| name)
}

fn font_weight(value: &Value, context: &Context<'_>) -> Option<f32> {
    let inherited = || context.inherited().number(Property::FontWeight).unwrap_or(400.0);
    Some(match value.among("normal bold bolder lighter") {
        Some("normal") => 400.0,
        Some("bold") => 700.0,
        Some("bolder") => match inherited() {
            ..350.0 => 400.0,
            ..550.0 => 700.0,
            weight => weight.max(900.0),
        },
        Some(_) => match inherited() {
            750.0.. => 700.0,
            550.0.. => 400.0,
            weight => weight.min(100.0),
        },
        None => number(value, context).filter(|weight| (1.0..=1000.0).contains(weight))?,
    })
}

fn filter(value: &Value, context: &Context<'_>) -> Option<FilterStep> {
    if let Value::Url(url) = value {
        return Some(FilterStep::Link(Link { url: url.clone(), fallback: None }));
    }
    let (name, arguments) = value.as_function()?;
    let adjustment =
        Adjustment::ALL.into_iter().find(|(_, own)| *own == name).map(|(kind, _)| kind);
    let pixels = |value| length(value, context).filter(|it| it.share == 0.0).map(Length::fixed);
    Some(match (name, arguments) {
        (_, []) if let Some(kind) = adjustment => FilterStep::Adjust(kind, 1.0),
        (_, [amount]) if let Some(kind) = adjustment => {
            FilterStep::Adjust(kind, factor(amount, context).filter(|&it| it >= 0.0)?)
        }
        ("blur", []) => FilterStep::Blur(0.0),
        ("blur", [radius]) => FilterStep::Blur(pixels(radius).filter(|&it| it >= 0.0)?),
        ("hue-rotate", []) => FilterStep::HueRotate(0.0),
        ("hue-rotate", [turn]) => FilterStep::HueRotate(angle(turn, context)?),
        ("drop-shadow", [first, .., last]) => {
            let (color, lengths) = match (rgba(first, context), rgba(last, context)) {
                (Some(color), _) => (color, &arguments[1..]),
                (None, Some(color)) => (color, &arguments[..arguments.len() - 1]),
                (None, None) => (context.inherited().text_color(), arguments),
            };
            match lengths.iter().map(pixels).collect::<Option<Vec<_>>>()?[..] {
                [x, y] => FilterStep::DropShadow { color, offset: [x, y], deviation: 0.0 },
                [x, y, deviation] if deviation >= 0.0 => {
                    FilterStep::DropShadow { color, offset: [x, y], deviation }
                }
                _ => return None,
            }
        }
        _ => return None,
    })
}
