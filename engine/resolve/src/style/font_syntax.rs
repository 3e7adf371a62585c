//! Reads the values that `@font-face` shares with the properties of fonts.

use std::sync::Arc;

use crate::font::Setting;
use crate::value::{Value, family_name, split};

/// The slant of an italic, and of an oblique face that gives none.
pub(crate) const USUAL_SLANT: f32 = 14.0;

const WIDTHS: [(&str, f32); 9] = [
    ("ultra-condensed", 50.0),
    ("extra-condensed", 62.5),
    ("condensed", 75.0),
    ("semi-condensed", 87.5),
    ("normal", 100.0),
    ("semi-expanded", 112.5),
    ("expanded", 125.0),
    ("extra-expanded", 150.0),
    ("ultra-expanded", 200.0),
];

pub(super) fn families(values: &[Value]) -> Option<Arc<[Arc<str>]>> {
    split(values, ',').map(|name| family_name(name).map(Arc::from)).collect()
}

/// In percent.
pub(crate) fn width(value: &Value) -> Option<f32> {
    match value {
        Value::Percent(share @ 0.0..) => Some(100.0 * *share as f32),
        _ => WIDTHS.iter().find(|(name, _)| value.is(name)).map(|&(_, percent)| percent),
    }
}

/// A list of features or of axes. `number` reads a value.
pub(crate) fn settings(
    values: &[Value],
    number: impl Fn(&Value) -> Option<f32>,
) -> Option<Vec<Setting>> {
    let setting = |part: &[Value]| {
        let (Value::Text(tag), rest) = part.split_first()? else { return None };
        let value = match rest {
            [] => 1.0,
            [word] if word.is("on") => 1.0,
            [word] if word.is("off") => 0.0,
            [value] => number(value)?,
            _ => return None,
        };
        Some(Setting { tag: tag.as_bytes().try_into().ok()?, value })
    };
    match values {
        [word] if word.is("normal") => Some(Vec::new()),
        _ => split(values, ',').map(setting).collect(),
    }
}
