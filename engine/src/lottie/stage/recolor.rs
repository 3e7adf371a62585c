//! A caller's colour, on its way to the parts that it is for.

use crate::Color;

#[derive(Clone, Copy)]
pub(crate) struct Recolor<'a> {
    name: &'a str,
    color: Color,
    is_named: bool,
}

impl<'a> Recolor<'a> {
    pub(crate) fn new(name: &'a str, color: Color) -> Self {
        Self { name, color, is_named: false }
    }

    /// For a part of this name, and all that lies in it.
    pub(super) fn within(self, name: &str) -> Self {
        Self { is_named: self.is_named || (name == self.name && !name.is_empty()), ..self }
    }

    /// For a matte, which the names around it do not stand for.
    pub(super) fn apart(self) -> Self {
        Self { is_named: false, ..self }
    }

    /// Puts the colour in `own` if it is for this part. Returns whether it is.
    pub(super) fn apply(self, own: &mut Option<Color>) -> bool {
        if self.is_named {
            *own = Some(self.color);
        }
        self.is_named
    }
}
