//! Computed values as animated ones, and back. An easing may overshoot, so on the way back values are
//! brought into their ranges.

use std::sync::Arc;

use kurbo::Affine;

use super::animated::{Animated, Kind};
use super::term::Term;
use super::{matrix, terms};
use crate::style::{self, Computed, Context, Length, Property, Rgba, Syntax};
use crate::value::Value;

pub(super) fn of_color(color: Rgba) -> Animated {
    Animated::single(Kind::Color, terms::channels(color))
}

/// `diagonal` is what the percentages of dashes are of.
pub(super) fn of_computed(property: Property, computed: &Computed, diagonal: f32) -> Animated {
    let numbers = |lengths: &[Length]| {
        Animated::single(
            Kind::Numbers,
            Vec::from_iter(lengths.iter().flat_map(|it| [it.px, it.share])),
        )
    };
    match (property, computed) {
        (_, Computed::Keyword("currentColor")) => Animated::CurrentColor,
        (Property::Filter | Property::TextShadow, Computed::Keyword(_)) => {
            Animated::Terms(Kind::Filters, Vec::new())
        }
        (Property::LetterSpacing | Property::WordSpacing, Computed::Keyword(_)) => {
            numbers(&[Length::default()])
        }
        (Property::TransformOrigin | Property::MaskPosition, Computed::Lengths(point)) => {
            numbers(point)
        }
        (_, Computed::Filters(steps)) if let Some(list) = terms::filters(steps) => {
            Animated::Terms(Kind::Filters, list)
        }
        (_, Computed::Path(segments)) => terms::path(segments.iter().copied()),
        (_, Computed::Number(number)) => Animated::single(Kind::Numbers, [f64::from(*number)]),
        (_, Computed::Length(length)) => numbers(&[*length]),
        (_, Computed::Lengths(all)) => Animated::single(
            Kind::Dashes,
            Vec::from_iter(all.iter().map(|it| it.resolve(diagonal.into()))),
        ),
        (_, Computed::Color(color)) => of_color(*color),
        (_, Computed::Wide(color)) => of_color(Rgba::from(**color)),
        _ => Animated::Whole(computed.clone()),
    }
}

/// None if the property takes no such value.
pub(crate) fn to_computed(property: Property, value: &Animated) -> Option<Computed> {
    let (kind, list) = match value {
        Animated::Whole(computed) => return Some(computed.clone()),
        Animated::Terms(kind, list) => (kind, list),
        _ => return None,
    };
    let numbers = list.first().map_or(&[][..], |term| &term.numbers);
    Some(match kind {
        Kind::Numbers => return of_numbers(property.syntax(), numbers),
        Kind::Dashes => {
            Computed::Lengths(numbers.iter().map(|dash| Length::px(dash.max(0.0))).collect())
        }
        Kind::Color => Computed::Color(terms::color(numbers.first_chunk()?)),
        Kind::Path => Computed::Path(list.iter().filter_map(terms::segment).collect()),
        Kind::Transform => Computed::Transform(Arc::new(to_matrix(value).into())),
        Kind::Filters => Computed::Filters(list.iter().filter_map(terms::filter_step).collect()),
    })
}

/// One that has overflowed flattens the plane.
pub(crate) fn to_matrix(value: &Animated) -> Affine {
    let matrix = matrix::of(value.terms());
    if matrix.as_coeffs().iter().all(|&it| (it as f32).is_finite()) {
        matrix
    } else {
        Affine::scale(0.0)
    }
}

fn of_numbers(syntax: Syntax, numbers: &[f64]) -> Option<Computed> {
    let number = |number: f64, least, most| Computed::Number((number as f32).clamp(least, most));
    Some(match (syntax, numbers) {
        (Syntax::Opacity, &[it]) => number(it, 0.0, 1.0),
        (Syntax::Number(least), &[it]) => number(it, least, f32::MAX),
        (Syntax::FontWeight, &[it]) => number(it, 1.0, 1000.0),
        (Syntax::FontStyle, &[it]) => number(it, -90.0, 90.0),
        (Syntax::FontStretch | Syntax::LineHeight, &[it]) => number(it, 0.0, f32::MAX),
        (Syntax::Offset(..), &[px, share]) => Computed::Length(Length { px, share }),
        (Syntax::Size(..) | Syntax::FontSize | Syntax::LineHeight, &[px, share]) => {
            let is_negative = px <= 0.0 && share <= 0.0;
            Computed::Length(if is_negative { Length::default() } else { Length { px, share } })
        }
        (Syntax::TransformOrigin | Syntax::Layers(_), &[x, across, y, down]) => Computed::Lengths(
            [Length { px: x, share: across }, Length { px: y, share: down }].into(),
        ),
        _ => return None,
    })
}

/// The value of a custom property that has a type. A quantity's term is named after its unit.
pub(super) fn of_typed(values: Arc<[Value]>, context: &Context<'_>) -> Animated {
    let quantity =
        |unit, amount: f64| Animated::Terms(Kind::Numbers, vec![Term::new(unit, [amount])]);
    match &values[..] {
        [Value::Percent(share)] => quantity("%", *share),
        [it] if let Some(number) = style::number(it, context) => quantity("number", number.into()),
        [it] if let Some(degrees) = style::angle(it, context) => quantity("deg", degrees.into()),
        [it] if let Some(Length { px, share: 0.0 }) = style::length(it, context) => {
            quantity("px", px)
        }
        [it] if let Some(color) = style::rgba(it, context) => of_color(color),
        _ => Animated::Tokens(values),
    }
}

/// What a custom property is set to.
pub(crate) fn to_values(value: &Animated) -> Vec<Value> {
    let of_term = |Term { name, numbers }: &Term| match (*name, &numbers[..]) {
        ("number", &[number]) => Value::Number(number),
        ("%", &[share]) => Value::Percent(share),
        (unit, &[amount]) => Value::Dimension(amount, unit.into()),
        (_, channels) => {
            let Rgba(bytes) = terms::color(channels.first_chunk().unwrap_or(&[0.0; 4]));
            Value::Hash(format!("{:08x}", u32::from_be_bytes(bytes)).into())
        }
    };
    match value {
        Animated::Tokens(values) => values.to_vec(),
        _ => value.terms().iter().map(of_term).collect(),
    }
}
