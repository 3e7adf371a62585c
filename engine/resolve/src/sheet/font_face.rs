//! `@font-face`.

use cssparser::{ParseError, Parser, UnicodeRange};

use super::statements::{Statement, statements};
use crate::host::{FontFace, FontSource, Place};
use crate::value::{self, Value, family_name, split};

/// None if it lacks a family or a source, as browsers then ignore it.
pub(super) fn parse(block: &str, place: Place) -> Option<FontFace> {
    let (family, sources, characters) = Default::default();
    let mut face = FontFace { family, sources, weights: None, is_italic: false, characters, place };
    for (name, text) in statements(block, true).filter_map(Statement::as_declaration) {
        let values = value::parse(text);
        match &*name.to_ascii_lowercase() {
            "font-family" => face.family = family_name(&values).unwrap_or_default(),
            "src" => face.sources = split(&values, ',').filter_map(source).collect(),
            "font-style" => {
                face.is_italic = values.first().and_then(|it| it.among("italic oblique")).is_some();
            }
            "font-weight" => {
                let ends = values.first().and_then(weight).zip(values.last().and_then(weight));
                face.weights = ends.map(|(from, to)| from.min(to)..=from.max(to));
            }
            "unicode-range" => {
                let range = |parser: &mut Parser<'_>| {
                    let UnicodeRange { start, end } = UnicodeRange::parse(parser)?;
                    Ok::<_, ParseError<()>>(start..=end)
                };
                face.characters =
                    Parser::new(text).parse_comma_separated(range).unwrap_or_default();
            }
            _ => {}
        }
    }
    (!face.family.is_empty() && !face.sources.is_empty()).then_some(face)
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
