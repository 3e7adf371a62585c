//! How a part of a text differs from the rest.

use crate::Paint;

/// Changes for a part of a [`Text`](super::Text). What it does not set stays as it is.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Span {
    pub(super) setting: Setting,
    pub(super) paint: Option<Paint>,
}

/// All of a span that a layout depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub(super) families: Option<String>,
    /// The bits of an `f64`.
    pub(super) size: Option<u64>,
    pub(super) weight: Option<u16>,
    /// The bits of an `f64`.
    pub(super) letter_spacing: Option<u64>,
    /// Each OpenType tag with its value.
    pub(super) features: Vec<([u8; 4], u16)>,
    pub(super) is_italic: bool,
    pub(super) is_underlined: bool,
    pub(super) is_struck: bool,
    pub(super) has_paint: bool,
}

impl Span {
    /// A span that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets it in other families of the text's fonts, listed as for [`Font::named`](super::Font::named).
    pub fn family(mut self, list: impl Into<String>) -> Self {
        self.setting.families = Some(list.into());
        self
    }

    /// Sets the units to the em.
    pub fn size(mut self, size: f64) -> Self {
        self.setting.size = Some(size.to_bits());
        self
    }

    /// Sets the weight, where 400 is regular and 700 bold. A family with no bold face is thickened.
    pub fn weight(mut self, weight: u16) -> Self {
        self.setting.weight = Some(weight);
        self
    }

    /// Makes it italic. A family with no such face is slanted.
    pub fn italic(mut self) -> Self {
        self.setting.is_italic = true;
        self
    }

    /// Adds this many units after each letter, or with a negative number takes them away. As in CSS, that turns off
    /// the ligatures which a script can do without.
    pub fn letter_spacing(mut self, units: f64) -> Self {
        self.setting.letter_spacing = Some(units.to_bits());
        self
    }

    /// Sets an OpenType feature, if the font has it: 0 is off and 1 is on. `feature(*b"tnum", 1)` gives all figures one width.
    ///
    /// Where spans overlap, only the features of the last one that has any apply.
    pub fn feature(mut self, tag: [u8; 4], value: u16) -> Self {
        self.setting.features.retain(|(known, _)| *known != tag);
        self.setting.features.push((tag, value));
        self
    }

    /// Draws a line under it.
    pub fn underline(mut self) -> Self {
        self.setting.is_underlined = true;
        self
    }

    /// Draws a line through it.
    pub fn strikethrough(mut self) -> Self {
        self.setting.is_struck = true;
        self
    }

    /// Gives it a paint of its own, in the text's coordinates.
    pub fn paint(mut self, paint: impl Into<Paint>) -> Self {
        (self.paint, self.setting.has_paint) = (Some(paint.into()), true);
        self
    }
}
