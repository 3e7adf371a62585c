//! `@font-face`.

use std::ops::RangeInclusive;

use cssparser::{ParseError, Parser, UnicodeRange};

use super::statements::{Statement, statements};
use crate::font::{FontFace, FontSource};
use crate::place::Place;
use crate::style::font_syntax::{USUAL_SLANT, settings, width};
use crate::value::{self, Value, family_name, split};

/// None if it lacks a family or a source, as browsers then ignore it.
pub(super) fn parse(block: &str, place: Place) -> Option<FontFace> {
    let mut face = FontFace {
        family: String::new(),
        sources: Vec::new(),
        weights: None,
        widths: None,
        slants: None,
        characters: Vec::new(),
        features: Vec::new(),
        variations: Vec::new(),
        scale: 1.0,
        ascent: None,
        descent: None,
        line_gap: None,
        place,
    };
    for (name, text) in statements(block, true).filter_map(Statement::as_declaration) {
        let values = value::parse(text);
        let listed = || settings(&values, number).unwrap_or_default();
        match &*name.to_ascii_lowercase() {
            "font-family" => face.family = family_name(&values).unwrap_or_default(),
            "src" => face.sources = split(&values, ',').filter_map(source).collect(),
            "font-weight" => face.weights = range(&values, weight),
            "font-stretch" | "font-width" => {
                face.widths = range(&values, |it| Some(width(it)?.round() as u16));
            }
            "font-style" => face.slants = slants(&values),
            "unicode-range" => face.characters = characters(text),
            "font-feature-settings" => face.features = listed(),
            "font-variation-settings" => face.variations = listed(),
            "size-adjust" => face.scale = share(&values).unwrap_or(1.0),
            "ascent-override" => face.ascent = share(&values),
            "descent-override" => face.descent = share(&values),
            "line-gap-override" => face.line_gap = share(&values),
            _ => {}
        }
    }
    (!face.family.is_empty() && !face.sources.is_empty()).then_some(face)
}

/// From the least to the greatest of one or two values.
fn range<T: Ord + Copy>(
    values: &[Value],
    read: impl Fn(&Value) -> Option<T>,
) -> Option<RangeInclusive<T>> {
    let (from, to) = (read(values.first()?)?, read(values.last()?)?);
    Some(from.min(to)..=from.max(to))
}

fn slants(values: &[Value]) -> Option<RangeInclusive<i8>> {
    let degrees = |value: &Value| match value {
        Value::Dimension(degrees, unit) if &**unit == "deg" => Some(degrees.round() as i8),
        _ => None,
    };
    let usual = USUAL_SLANT as i8;
    match values.first()?.among("normal italic oblique")? {
        "normal" => Some(0..=0),
        _ => range(&values[1..], degrees).or(Some(usual..=usual)),
    }
}

fn characters(text: &str) -> Vec<RangeInclusive<u32>> {
    let range = |parser: &mut Parser<'_>| {
        let UnicodeRange { start, end } = UnicodeRange::parse(parser)?;
        Ok::<_, ParseError<()>>(start..=end)
    };
    Parser::new(text).parse_comma_separated(range).unwrap_or_default()
}

fn number(value: &Value) -> Option<f32> {
    if let Value::Number(number) = value { Some(*number as f32) } else { None }
}

fn share(values: &[Value]) -> Option<f32> {
    if let [Value::Percent(share @ 0.0..1e6)] = values { Some(*share as f32) } else { None }
}

fn source(values: &[Value]) -> Option<FontSource> {
    let is_obsolete = |value: &Value| match value.as_function() {
        Some(("format", name)) => {
            matches!(family_name(name).as_deref(), Some("svg" | "embedded-opentype"))
        }
        _ => false,
    };
    match values.first().filter(|_| !values.iter().any(is_obsolete))? {
        Value::Url(link) => Some(FontSource::Url(link.to_string())),
        Value::Function(name, font) if &**name == "local" => {
            family_name(font).map(FontSource::Local)
        }
        _ => None,
    }
}

fn weight(value: &Value) -> Option<u16> {
    match value {
        Value::Number(weight) => Some(*weight as u16),
        _ => value.among("normal bold").map(|word| if word == "bold" { 700 } else { 400 }),
    }
}
