//! `@keyframes` rules.

use std::sync::Arc;

use super::statements::{declarations, statements};
use crate::place::Place;
use crate::style::{Declaration, Origin};
use crate::value::{self, Value, split};

pub(crate) struct Keyframes {
    pub(crate) place: Place,
    /// Such a rule does not replace one that has no prefix.
    pub(super) is_prefixed: bool,
    /// In order of their offsets, which are from 0 to 1.
    pub(crate) frames: Vec<(f64, Arc<[Declaration]>)>,
}

pub(super) fn parse(block: &str, place: Place, is_prefixed: bool) -> Keyframes {
    let offset = |values: &[Value]| match values {
        [word] if word.is("from") => Some(0.0),
        [word] if word.is("to") => Some(1.0),
        // Rounded as it was written, so that a moment can fall on it exactly.
        [Value::Percent(share @ 0.0..=1.0)] => Some((*share * 1e7).round() / 1e7),
        _ => None,
    };
    let mut frames = Vec::new();
    for statement in statements(block, false) {
        let offsets: Option<Vec<f64>> =
            split(&value::parse(statement.head), ',').map(offset).collect();
        let origin = Origin::Rule(place.below(statement.line), 0);
        let shared: Arc<[_]> = declarations(statement.block.unwrap_or_default(), origin).into();
        frames.extend(offsets.into_iter().flatten().map(|offset| (offset, shared.clone())));
    }
    frames.sort_by(|a, b| a.0.total_cmp(&b.0));
    Keyframes { place, is_prefixed, frames }
}
