//! A property and its value, as written.

use std::sync::Arc;

use crate::place::Place;
use crate::value::{self, Value};

/// Where a declaration is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// In the browser's own rules for HTML.
    Defaults,
    /// In an attribute that has the property's name, or in one of HTML's that stand for a style.
    Attribute,
    /// In a `style` attribute.
    Inline,
    /// In a rule of the cascade layer with this number.
    Rule(Place, u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    /// In lower case, unless it is a custom property.
    pub(crate) name: Arc<str>,
    pub(crate) values: Arc<[Value]>,
    /// The start of the value, for a warning.
    pub(crate) text: Box<str>,
    pub(crate) origin: Origin,
    pub(crate) is_important: bool,
    pub(super) has_variables: bool,
    /// How many parts the value has, at any depth.
    pub(super) size: usize,
}

impl Declaration {
    pub(crate) fn new(name: &str, text: &str, origin: Origin) -> Self {
        let mut values = value::parse(text);
        let is_important = origin != Origin::Attribute
            && matches!(&values[..], [.., Value::Delim('!'), word] if word.is("important"));
        values.truncate(values.len() - 2 * usize::from(is_important));
        let text = if is_important { text.rsplit_once('!').unwrap_or_default().0 } else { text };
        let text = text.trim();
        Self::of_values(name, values, &text[..text.floor_char_boundary(200)], origin, is_important)
    }

    pub(crate) fn of_values(
        name: &str,
        values: Vec<Value>,
        text: &str,
        origin: Origin,
        is_important: bool,
    ) -> Self {
        let (size, has_variables) = measure(&values);
        let name = if name.starts_with("--") {
            name.into()
        } else {
            standard_name(&name.to_ascii_lowercase()).into()
        };
        Self {
            name,
            values: values.into(),
            text: text.into(),
            origin,
            is_important,
            has_variables,
            size,
        }
    }

    pub(crate) fn is_custom(&self) -> bool {
        self.name.starts_with("--")
    }
}

/// Browsers still take these with a prefix.
fn standard_name(name: &str) -> &str {
    let is_alias = |rest: &&str| {
        matches!(*rest, "transform" | "transform-origin" | "filter" | "clip-path")
            || rest.starts_with("mask")
            || rest.starts_with("animation")
    };
    name.strip_prefix("-webkit-").filter(is_alias).unwrap_or(name)
}

/// How many parts there are, and whether any is a `var()` or an `env()`.
fn measure(values: &[Value]) -> (usize, bool) {
    let functions = values.iter().filter_map(Value::as_function);
    functions.fold((values.len(), false), |(size, has_variables), (name, arguments)| {
        let inner = measure(arguments);
        (size + inner.0, has_variables || inner.1 || matches!(name, "var" | "env"))
    })
}
