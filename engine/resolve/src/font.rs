//! What text asks of a font, and what a font tells.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::place::Place;

/// All that picks a face for a character.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Font {
    /// In order of preference. Empty if it names none.
    pub families: Arc<[Arc<str>]>,
    /// From 1 to 1000.
    pub weight: u16,
    /// In percent of the normal width.
    pub width: u16,
    /// How it leans.
    pub slant: Slant,
    /// What may be made up where no face has it.
    pub synthesis: Synthesis,
    /// Whether a character that has both looks is drawn as an emoji, if the style says.
    pub prefers_emoji: Option<bool>,
}

/// `font-style`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slant {
    /// Not at all.
    Upright,
    /// With letters of their own.
    Italic,
    /// By so many degrees, clockwise.
    Oblique(i8),
}

/// `font-synthesis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Synthesis {
    /// Thickened outlines.
    pub bold: bool,
    /// Slanted outlines.
    pub italic: bool,
    /// Capitals of a smaller size.
    pub small_caps: bool,
}

/// An OpenType feature or an axis, with its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// Its name.
    pub tag: [u8; 4],
    /// For a feature, 0 is off.
    pub value: f32,
}

/// `font-size-adjust`: the size changes until a measure of each face is this share of the size asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SizeAdjust {
    /// The height of an x.
    XHeight(f32),
    /// That of a capital.
    CapHeight(f32),
    /// The advance of the digit 0.
    Zero(f32),
    /// That of an ideograph.
    Ideograph(f32),
}

/// A face's measures, in ems. All are positive.
#[derive(Clone, Copy, Debug)]
pub struct Metrics {
    /// Above the baseline.
    pub ascent: f32,
    /// Below it.
    pub descent: f32,
    /// Between two lines.
    pub line_gap: f32,
    /// The height of an x.
    pub x_height: f32,
    /// That of a capital.
    pub cap_height: f32,
    /// The advance of the digit 0.
    pub zero: f32,
}

impl Default for Metrics {
    /// For where there is no font.
    fn default() -> Self {
        Self { ascent: 0.9, descent: 0.2, line_gap: 0.0, x_height: 0.5, cap_height: 0.7, zero: 0.5 }
    }
}

/// An `@font-face` rule.
#[derive(Clone, Debug)]
pub struct FontFace {
    /// The family that it is a face of.
    pub family: String,
    /// Where to look for it, in order.
    pub sources: Vec<FontSource>,
    /// The weights that it serves, if it says.
    pub weights: Option<RangeInclusive<u16>>,
    /// The same for widths, in percent.
    pub widths: Option<RangeInclusive<u16>>,
    /// The same for slants, in degrees. An italic has 14.
    pub slants: Option<RangeInclusive<i8>>,
    /// The characters that it serves. Empty for all.
    pub characters: Vec<RangeInclusive<u32>>,
    /// Those that are on or off unless a text says otherwise.
    pub features: Vec<Setting>,
    /// The same for its axes.
    pub variations: Vec<Setting>,
    /// What its glyphs and its measures are scaled by.
    pub scale: f32,
    /// In ems, in place of its own.
    pub ascent: Option<f32>,
    /// The same.
    pub descent: Option<f32>,
    /// The same.
    pub line_gap: Option<f32>,
    /// Where the rule is.
    pub place: Place,
}

/// Where a font may be.
#[derive(Clone, Debug)]
pub enum FontSource {
    /// In a data URL or a file.
    Url(String),
    /// Among the installed fonts, by its full or PostScript name.
    Local(String),
}
