//! Shorthands, and other names for properties.

use super::property::Property::{self, *};
use crate::value::{self, Value, split};

/// How the parts of a value are shared out.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Each longhand gets all of it.
    Same,
    /// One part each, where those that are left out repeat the one opposite.
    Sides,
    /// Each part goes to the first longhand that takes it.
    AnyOrder,
    /// The same for the first three longhands, which the others repeat.
    Border,
    Background,
    Flex,
    Font,
    Mask,
    /// It names those that are on.
    Synthesis,
}

pub(super) fn shorthand(name: &str) -> Option<(Form, &'static [Property])> {
    #[rustfmt::skip]
    const BORDERS: [Property; 12] = [
        BorderTopWidth, BorderTopStyle, BorderTopColor,
        BorderRightWidth, BorderRightStyle, BorderRightColor,
        BorderBottomWidth, BorderBottomStyle, BorderBottomColor,
        BorderLeftWidth, BorderLeftStyle, BorderLeftColor,
    ];
    Some(match name {
        "marker" => (Form::Same, &[MarkerStart, MarkerMid, MarkerEnd]),
        "mask" => (
            Form::Mask,
            &[
                MaskImage,
                MaskPosition,
                MaskSize,
                MaskRepeat,
                MaskOrigin,
                MaskClip,
                MaskComposite,
                MaskMode,
            ],
        ),
        "white-space-collapse" => (Form::Same, &[WhiteSpace]),
        "word-wrap" => (Form::Same, &[OverflowWrap]),
        "font-width" => (Form::Same, &[FontStretch]),
        "font-variant" => (
            Form::AnyOrder,
            &[
                FontVariantCaps,
                FontVariantLigatures,
                FontVariantNumeric,
                FontVariantEastAsian,
                FontVariantPosition,
                FontVariantAlternates,
                FontVariantEmoji,
            ],
        ),
        "font-synthesis" => {
            (Form::Synthesis, &[FontSynthesisWeight, FontSynthesisStyle, FontSynthesisSmallCaps])
        }
        "overflow-x" | "overflow-y" => (Form::Same, &[Overflow]),
        "margin-block-start" => (Form::Same, &[MarginTop]),
        "margin-block-end" => (Form::Same, &[MarginBottom]),
        "margin-inline-start" => (Form::Same, &[MarginLeft]),
        "margin-inline-end" => (Form::Same, &[MarginRight]),
        "padding-inline-start" => (Form::Same, &[PaddingLeft]),
        "padding-inline-end" => (Form::Same, &[PaddingRight]),
        "inset" => (Form::Sides, &[Top, Right, Bottom, Left]),
        "margin" => (Form::Sides, &[MarginTop, MarginRight, MarginBottom, MarginLeft]),
        "margin-block" => (Form::Sides, &[MarginTop, MarginBottom]),
        "margin-inline" => (Form::Sides, &[MarginLeft, MarginRight]),
        "padding" => (Form::Sides, &[PaddingTop, PaddingRight, PaddingBottom, PaddingLeft]),
        "padding-block" => (Form::Sides, &[PaddingTop, PaddingBottom]),
        "padding-inline" => (Form::Sides, &[PaddingLeft, PaddingRight]),
        "gap" => (Form::Sides, &[RowGap, ColumnGap]),
        "place-content" => (Form::Sides, &[AlignContent, JustifyContent]),
        "border-width" => {
            (Form::Sides, &[BorderTopWidth, BorderRightWidth, BorderBottomWidth, BorderLeftWidth])
        }
        "border-style" => {
            (Form::Sides, &[BorderTopStyle, BorderRightStyle, BorderBottomStyle, BorderLeftStyle])
        }
        "border-color" => {
            (Form::Sides, &[BorderTopColor, BorderRightColor, BorderBottomColor, BorderLeftColor])
        }
        "border-radius" => (
            Form::Sides,
            &[
                BorderTopLeftRadius,
                BorderTopRightRadius,
                BorderBottomRightRadius,
                BorderBottomLeftRadius,
            ],
        ),
        "border" => (Form::Border, &BORDERS),
        "border-top" => (Form::Border, &BORDERS[..3]),
        "border-right" => (Form::Border, &BORDERS[3..6]),
        "border-bottom" => (Form::Border, &BORDERS[6..9]),
        "border-left" => (Form::Border, &BORDERS[9..]),
        "flex-flow" => (Form::AnyOrder, &[FlexDirection, FlexWrap]),
        "list-style" => (Form::AnyOrder, &[ListStyleType, ListStylePosition]),
        "text-decoration" => (
            Form::AnyOrder,
            &[
                TextDecorationLine,
                TextDecorationStyle,
                TextDecorationColor,
                TextDecorationThickness,
            ],
        ),
        "background" => (Form::Background, &[BackgroundColor, BackgroundImage]),
        "flex" => (Form::Flex, &[FlexGrow, FlexShrink, FlexBasis]),
        "font" => (
            Form::Font,
            &[
                FontStyle,
                FontVariantCaps,
                FontWeight,
                FontStretch,
                FontSize,
                LineHeight,
                FontFamily,
                // It resets these.
                FontSizeAdjust,
                FontKerning,
                FontOpticalSizing,
                FontFeatureSettings,
                FontVariationSettings,
                FontVariantLigatures,
                FontVariantNumeric,
                FontVariantEastAsian,
                FontVariantPosition,
                FontVariantAlternates,
                FontVariantEmoji,
            ],
        ),
        _ => return None,
    })
}

type Accepts<'a> = &'a dyn Fn(Property, &[Value]) -> bool;

/// The value of each longhand, which is empty for its initial one. None if `values` are invalid.
pub(super) fn expand(
    (form, longhands): (Form, &[Property]),
    values: &[Value],
    accepts: Accepts<'_>,
) -> Option<Vec<Vec<Value>>> {
    let parts = match form {
        _ if values.is_empty() => return None,
        Form::Same => vec![values.to_vec(); longhands.len()],
        Form::Sides => {
            // Corners are drawn as circles, so their heights are left out.
            let values = split(values, '/').next().filter(|it| it.len() <= longhands.len())?;
            let part = |side: usize| {
                let places = [side, side.saturating_sub(2), 0];
                places.into_iter().find_map(|at| Some(vec![values.get(at)?.clone()]))
            };
            (0..longhands.len()).map(part).collect::<Option<_>>()?
        }
        Form::AnyOrder => in_any_order(longhands, values, accepts)?,
        Form::Border => {
            let side = in_any_order(&longhands[..3], values, accepts)?;
            side.into_iter().cycle().take(longhands.len()).collect()
        }
        Form::Background => return background(values, accepts),
        Form::Flex => flex(values)?,
        Form::Mask => mask(longhands, values, accepts)?,
        Form::Synthesis => synthesis(values)?,
        Form::Font => font(longhands, values, accepts)?,
    };
    let is_valid = |(&longhand, part): (_, &Vec<_>)| part.is_empty() || accepts(longhand, part);
    longhands.iter().zip(&parts).all(is_valid).then_some(parts)
}

fn in_any_order(
    longhands: &[Property],
    values: &[Value],
    accepts: Accepts<'_>,
) -> Option<Vec<Vec<Value>>> {
    let mut parts = vec![Vec::new(); longhands.len()];
    for value in (values.len() <= 8).then_some(values)? {
        let with_it = |part: &[Value]| [part, std::slice::from_ref(value)].concat();
        let at = (0..parts.len()).find(|&at| accepts(longhands[at], &with_it(&parts[at])))?;
        parts[at].push(value.clone());
    }
    Some(parts)
}

/// An image is passed on whether or not it can be drawn, so that the colour under it holds.
fn background(values: &[Value], accepts: Accepts<'_>) -> Option<Vec<Vec<Value>>> {
    const PLACING: &str = "none repeat no-repeat repeat-x repeat-y space round left right top bottom \
        center cover contain auto scroll fixed local border-box padding-box content-box";
    let (mut color, mut image) = (Vec::new(), Vec::new());
    for value in values {
        match value {
            _ if accepts(BackgroundColor, std::slice::from_ref(value)) => {
                color = vec![value.clone()]
            }
            Value::Url(_) | Value::Function(..) => image.push(value.clone()),
            Value::Ident(_) | Value::Hash(_) => _ = value.among(PLACING)?,
            _ => {}
        }
    }
    Some(vec![color, image])
}

fn mask(longhands: &[Property], values: &[Value], accepts: Accepts<'_>) -> Option<Vec<Vec<Value>>> {
    let mut lists = vec![Vec::new(); longhands.len()];
    for layer in split(values, ',') {
        for ((list, longhand), part) in
            lists.iter_mut().zip(longhands).zip(mask_layer(longhands, layer, accepts)?)
        {
            list.extend((!list.is_empty()).then_some(Value::Delim(',')));
            list.extend(if part.is_empty() {
                value::parse(longhand.initial())
            } else {
                part.to_vec()
            });
        }
    }
    Some(lists)
}

/// Each longhand takes as many values as it can. The size follows a slash, and a single box serves twice.
fn mask_layer<'a>(
    longhands: &[Property],
    mut values: &'a [Value],
    accepts: Accepts<'_>,
) -> Option<Vec<&'a [Value]>> {
    let mut parts = vec![&values[..0]; longhands.len()];
    while let [first, rest @ ..] = values {
        let is_size = *first == Value::Delim('/');
        values = if is_size { rest } else { values };
        let mut free = (0..parts.len())
            .filter(|&at| parts[at].is_empty() && (longhands[at] == MaskSize) == is_size);
        let longest = |at: usize| {
            (1..=values.len().min(4)).rfind(|&count| accepts(longhands[at], &values[..count]))
        };
        let (at, count) = free.find_map(|at| Some((at, longest(at)?)))?;
        (parts[at], values) = values.split_at(count);
    }
    let [origin, clip] =
        [MaskOrigin, MaskClip].map(|it| longhands.iter().position(|&own| own == it));
    if parts[clip?].is_empty() {
        parts[clip?] = parts[origin?];
    }
    Some(parts)
}

fn synthesis(values: &[Value]) -> Option<Vec<Vec<Value>>> {
    let words = values.iter().map(|it| it.among("none weight style small-caps position"));
    let words: Vec<_> = words.collect::<Option<_>>()?;
    let switch = |word| if words.contains(&word) { "auto" } else { "none" };
    Some(["weight", "style", "small-caps"].map(|it| vec![Value::Ident(switch(it).into())]).into())
}

fn flex(values: &[Value]) -> Option<Vec<Vec<Value>>> {
    let (zero, one, nothing) = (&Value::Number(0.0), &Value::Number(1.0), &Value::Percent(0.0));
    let parts = match values {
        [word] if word.is("none") => [zero, zero, &Value::Ident("auto".into())],
        [grow @ Value::Number(_)] => [grow, one, nothing],
        [basis] => [one, one, basis],
        [grow, shrink @ Value::Number(_)] => [grow, shrink, nothing],
        [grow, basis] => [grow, one, basis],
        [grow, shrink, basis] => [grow, shrink, basis],
        _ => return None,
    };
    Some(parts.map(|part| vec![part.clone()]).into())
}

fn font(longhands: &[Property], values: &[Value], accepts: Accepts<'_>) -> Option<Vec<Vec<Value>>> {
    // A bare number is a weight if another size follows.
    let is_size = |at: usize| values.get(at..=at).is_some_and(|it| accepts(FontSize, it));
    let size = (0..6)
        .filter(|&at| is_size(at))
        .find(|&at| !matches!(values[at], Value::Number(_)) || !(at + 1..6).any(is_size))?;
    let before: Vec<_> = values[..size].iter().filter(|it| !it.is("normal")).cloned().collect();
    let (height, families) = match &values[size + 1..] {
        [Value::Delim('/'), height, families @ ..] => (vec![height.clone()], families),
        families => (Vec::new(), families),
    };
    let mut parts =
        in_any_order(&longhands[..4], &before, accepts).filter(|_| !families.is_empty())?;
    parts.extend([vec![values[size].clone()], height, families.to_vec()]);
    parts.resize(longhands.len(), Vec::new());
    Some(parts)
}
