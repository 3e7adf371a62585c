//! From a declared value to a computed one, by its property's grammar.

use super::color::{rgba, stop};
use super::computed::{Computed, Transform};
use super::context::Context;
use super::length::Length;
use super::links::{Adjustment, FilterStep, Link, Paint};
use super::math::{angle, factor, length, number, size};
use super::property::{Property, Setter, Syntax};
use super::transform;
use super::{basic_shape_syntax, font_syntax, gradient_syntax, mask_syntax};
use crate::font::SizeAdjust;
use crate::value::{self, Value, split};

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
    let is_of_svg = property.setter() != Setter::Css
        && !property.is_tracked()
        && !matches!(property, Property::Width | Property::Height | Property::Filter)
        && !matches!(property, Property::Transform | Property::TransformOrigin);
    let context = &Context {
        takes_numbers: context.takes_numbers || is_of_svg,
        basis: property.axis().of(context.around.viewport),
        ..*context
    };
    let placed = |transform: Option<Transform>| Some(Computed::Transform(transform?.into()));
    let none = values.len() == 1 && values[0].is("none");
    use Syntax as S;
    match (property.syntax(), values) {
        (_, []) => None,
        (S::Paint | S::Link | S::Clip | S::Filters | S::Image | S::Sizes | S::Path, _)
        | (S::Transform | S::Translate | S::Rotate | S::Scale, _)
        | (S::Shadows | S::FontSizeAdjust, _)
            if none =>
        {
            Some(Computed::Keyword("none"))
        }
        (_, [word]) if property == Property::DominantBaseline && word.is("no-change") => {
            Some(context.inherited().get(property).cloned().unwrap_or(Computed::Keyword("auto")))
        }
        (S::Word(words) | S::Only(words), [word]) => {
            Some(Computed::Keyword(match word.among(words)? {
                "preserve" => "pre-wrap",
                "preserve-breaks" => "pre-line",
                word => word,
            }))
        }
        (S::Words(words), _) => {
            let words: Vec<_> = values.iter().map(|it| it.among(words)).collect::<Option<_>>()?;
            Some(Computed::Words(words.join(" ").into()))
        }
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
        (S::Layers(syntax), _) => mask_syntax::parse(syntax, values, context),
        (S::Shadows, _) => {
            let shadows = split(values, ',').map(|it| shadow(it, 0.5, context));
            shadows.collect::<Option<_>>().map(Computed::Filters)
        }
        (S::Names, _) => font_syntax::families(values).map(Computed::Names),
        (S::FontSizeAdjust, _) => size_adjust(values, context),
        (S::FontSize, [value]) => Some(Computed::Length(Length::px(font_size(value, context)?))),
        (S::FontStretch, [value]) => font_syntax::width(value).map(Computed::Number),
        (S::FontStyle, [word]) if word.is("oblique") => {
            Some(Computed::Number(font_syntax::USUAL_SLANT))
        }
        (S::FontStyle, [word]) => word.among("normal italic").map(Computed::Keyword),
        (S::FontStyle, [word, slant]) if word.is("oblique") => {
            angle(slant, context).filter(|it| it.abs() <= 90.0).map(Computed::Number)
        }
        (S::FontWeight, [value]) => font_weight(value, context).map(Computed::Number),
        (S::LineHeight, [word]) if word.is("normal") => Some(Computed::Keyword("normal")),
        (S::Settings, _) => font_syntax::settings(values, |it| number(it, context))
            .map(|settings| Computed::Settings(settings.into())),
        (S::LineHeight, [value]) => match number(value, context) {
            Some(factor) => (factor >= 0.0).then_some(Computed::Number(factor)),
            None => {
                let height = size(value, context)?.of(context.inherited().font_size());
                Some(Computed::Length(Length::px(height)))
            }
        },
        (S::Path, [value]) => match value.as_function()? {
            ("path", [Value::Text(data)]) => {
                let segments = svgtypes::PathParser::from(&**data).map_while(Result::ok);
                Some(Computed::Path(segments.collect()))
            }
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

/// `from-font` leaves the first choice of face as it is, and so is taken for `none`.
fn size_adjust(values: &[Value], context: &Context<'_>) -> Option<Computed> {
    let (measure, value) = match values {
        [value] => ("ex-height", value),
        [word, value] => (word.among("ex-height cap-height ch-width ic-width ic-height")?, value),
        _ => return None,
    };
    if value.is("from-font") {
        return Some(Computed::Keyword("none"));
    }
    let share = number(value, context).filter(|&it| it >= 0.0)?;
    Some(Computed::SizeAdjust(match measure {
        "ex-height" => SizeAdjust::XHeight(share),
        "cap-height" => SizeAdjust::CapHeight(share),
        "ch-width" => SizeAdjust::Zero(share),
        _ => SizeAdjust::Ideograph(share),
    }))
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
    Some(match (name, arguments) {
        (_, []) if let Some(kind) = adjustment => FilterStep::Adjust(kind, 1.0),
        (_, [amount]) if let Some(kind) = adjustment => {
            FilterStep::Adjust(kind, factor(amount, context).filter(|&it| it >= 0.0)?)
        }
        ("blur", []) => FilterStep::Blur(0.0),
        ("blur", [radius]) => FilterStep::Blur(pixels(radius, context).filter(|&it| it >= 0.0)?),
        ("hue-rotate", []) => FilterStep::HueRotate(0.0),
        ("hue-rotate", [turn]) => FilterStep::HueRotate(angle(turn, context)?),
        ("drop-shadow", _) => shadow(arguments, 1.0, context)?,
        _ => return None,
    })
}

/// Its third length times `blur_scale` is the deviation of its blur.
fn shadow(values: &[Value], blur_scale: f32, context: &Context<'_>) -> Option<FilterStep> {
    let (color, lengths) = match (rgba(values.first()?, context), rgba(values.last()?, context)) {
        (Some(color), _) => (color, &values[1..]),
        (None, Some(color)) => (color, &values[..values.len() - 1]),
        (None, None) => (context.inherited().text_color(), values),
    };
    let lengths: Vec<_> = lengths.iter().map(|it| pixels(it, context)).collect::<Option<_>>()?;
    let (offset, blur) = match lengths[..] {
        [x, y] => ([x, y], 0.0),
        [x, y, blur] if blur >= 0.0 => ([x, y], blur),
        _ => return None,
    };
    Some(FilterStep::DropShadow { color, offset, deviation: blur * blur_scale })
}

fn pixels(value: &Value, context: &Context<'_>) -> Option<f32> {
    length(value, context).filter(|it| it.share == 0.0).map(Length::fixed)
}
