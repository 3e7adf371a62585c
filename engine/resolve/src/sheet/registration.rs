//! `@property`.

use super::statements::{Statement, statements};
use crate::style::{Declaration, Origin};

/// What a style sheet says of a custom property.
pub(crate) struct Registration {
    pub(crate) initial: Option<Declaration>,
    pub(crate) inherits: bool,
    /// Whether its values have a type, so that an animation can mix them.
    pub(crate) is_typed: bool,
}

pub(super) fn parse(name: &str, block: &str) -> Registration {
    let mut registration = Registration { initial: None, inherits: true, is_typed: false };
    for (descriptor, text) in statements(block, true).filter_map(Statement::as_declaration) {
        match &*descriptor.to_ascii_lowercase() {
            "initial-value" => {
                registration.initial = Some(Declaration::new(name, text, Origin::Defaults))
            }
            "inherits" => registration.inherits = !text.trim().eq_ignore_ascii_case("false"),
            "syntax" => registration.is_typed = text.contains('<'),
            _ => {}
        }
    }
    registration
}
