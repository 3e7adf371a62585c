//! What a computed style says of text.

use std::sync::Arc;

use super::computed::{Computed, Style};
use super::links::FilterStep;
use super::property::Property::{self, *};
use super::rgba::Rgba;
use crate::font::{Font, Setting, Slant, Synthesis};
use crate::keywords::{self, LineStyle};
use crate::wording::TextStyle;

/// The keywords of the `font-variant` longhands, each with a feature that it turns on.
#[rustfmt::skip]
const TURNED_ON: [(&str, &[u8; 4]); 23] = [
    ("discretionary-ligatures", b"dlig"), ("historical-ligatures", b"hlig"), ("historical-forms", b"hist"),
    ("lining-nums", b"lnum"), ("oldstyle-nums", b"onum"), ("proportional-nums", b"pnum"),
    ("tabular-nums", b"tnum"), ("diagonal-fractions", b"frac"), ("stacked-fractions", b"afrc"),
    ("ordinal", b"ordn"), ("slashed-zero", b"zero"), ("sub", b"subs"), ("super", b"sups"),
    ("jis78", b"jp78"), ("jis83", b"jp83"), ("jis90", b"jp90"), ("jis04", b"jp04"),
    ("simplified", b"smpl"), ("traditional", b"trad"), ("full-width", b"fwid"),
    ("proportional-width", b"pwid"), ("ruby", b"ruby"), ("contextual", b"calt"),
];
/// The same for those that turn one off.
#[rustfmt::skip]
const TURNED_OFF: [(&str, &[u8; 4]); 6] = [
    ("no-common-ligatures", b"liga"), ("no-common-ligatures", b"clig"), ("no-contextual", b"calt"),
    ("none", b"liga"), ("none", b"clig"), ("none", b"calt"),
];
const VARIANTS: [Property; 5] = [
    FontVariantLigatures,
    FontVariantNumeric,
    FontVariantEastAsian,
    FontVariantPosition,
    FontVariantAlternates,
];

/// A line under, over or through text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decoration {
    /// How it is drawn.
    pub style: LineStyle,
    /// What it is in HTML. In SVG it is painted as the text is.
    pub color: Rgba,
    /// How thick it is.
    pub thickness: Thickness,
    /// How far an underline lies below the baseline, unless that is `auto`.
    pub offset: Option<f64>,
    /// Whether an underline lies below the descenders instead.
    pub is_under_all: bool,
    /// Whether it stops short of the letters that it would cross.
    pub skips_ink: bool,
}

/// `text-decoration-thickness`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thickness {
    /// A tenth of an em.
    Auto,
    /// That of the font's underline.
    FromFont,
    /// So many pixels.
    Fixed(f64),
}

/// An underline, an overline and a line through, as far as a text has them.
pub type Decorations = [Option<Decoration>; 3];

impl Style {
    pub(crate) fn font(&self) -> Font {
        let synthesizes = |property| self.keyword(property) != "none";
        Font {
            families: match self.get(FontFamily) {
                Some(Computed::Names(families)) => families.clone(),
                _ => Arc::default(),
            },
            weight: self.number(FontWeight).map_or(400, |weight| weight.round() as u16),
            width: self.number(FontStretch).map_or(100, |width| width.round() as u16),
            slant: match self.get(FontStyle) {
                Some(Computed::Keyword("italic")) => Slant::Italic,
                Some(Computed::Number(degrees)) if degrees.abs() >= 1.0 => {
                    Slant::Oblique(degrees.round() as i8)
                }
                _ => Slant::Upright,
            },
            synthesis: Synthesis {
                bold: synthesizes(FontSynthesisWeight),
                italic: synthesizes(FontSynthesisStyle),
                small_caps: synthesizes(FontSynthesisSmallCaps),
            },
            prefers_emoji: match self.keyword(FontVariantEmoji) {
                "emoji" => Some(true),
                "text" => Some(false),
                _ => None,
            },
        }
    }

    pub(crate) fn text_style(&self) -> TextStyle {
        TextStyle {
            font: self.font(),
            size: self.font_size().into(),
            size_adjust: match self.get(FontSizeAdjust) {
                Some(Computed::SizeAdjust(adjust)) => Some(*adjust),
                _ => None,
            },
            has_optical_size: self.keyword(FontOpticalSizing) != "none",
            variations: self.settings(FontVariationSettings).to_vec(),
            features: self.features(),
            caps: self.typed(FontVariantCaps),
            letter_spacing: self.in_ems(LetterSpacing).unwrap_or(0.0),
            word_spacing: self.in_ems(WordSpacing).unwrap_or(0.0),
            language: match self.get(Language) {
                Some(Computed::Names(tags)) => tags.first().cloned(),
                _ => None,
            },
            orientation: self.typed(TextOrientation).unwrap_or(keywords::TextOrientation::Mixed),
        }
    }

    /// In pixels, a length whose percentage is of the font's size.
    pub(crate) fn in_ems(&self, property: Property) -> Option<f64> {
        Some(self.length(property)?.resolve(self.font_size().into()))
    }

    fn settings(&self, property: Property) -> &[Setting] {
        if let Some(Computed::Settings(settings)) = self.get(property) { settings } else { &[] }
    }

    fn features(&self) -> Vec<Setting> {
        let mut features = Vec::new();
        let mut set = |tag: &[u8; 4], value| features.push(Setting { tag: *tag, value });
        for word in VARIANTS.into_iter().flat_map(|property| self.words(property)) {
            TURNED_ON.iter().filter(|it| it.0 == word).for_each(|it| set(it.1, 1.0));
            TURNED_OFF.iter().filter(|it| it.0 == word).for_each(|it| set(it.1, 0.0));
        }
        if self.keyword(FontKerning) == "none" {
            [b"kern", b"vkrn"].into_iter().for_each(|tag| set(tag, 0.0));
        }
        // Letters that are spaced out form no ligatures.
        if self.in_ems(LetterSpacing).is_some_and(|spacing| spacing != 0.0) {
            [b"liga", b"clig", b"dlig", b"hlig", b"calt"].into_iter().for_each(|it| set(it, 0.0));
        }
        features.extend(self.settings(FontFeatureSettings));
        features
    }

    /// The lines that it sets itself.
    pub(crate) fn decorations(&self) -> Decorations {
        if self.get(TextDecorationLine).is_none() {
            return [None; 3];
        }
        let decoration = || Decoration {
            style: self.typed(TextDecorationStyle).unwrap_or(LineStyle::Solid),
            color: self.color(TextDecorationColor).unwrap_or(self.text_color()),
            thickness: match self.in_ems(TextDecorationThickness) {
                Some(pixels) => Thickness::Fixed(pixels),
                None if self.keyword(TextDecorationThickness) == "from-font" => Thickness::FromFont,
                None => Thickness::Auto,
            },
            offset: self.in_ems(TextUnderlineOffset),
            is_under_all: self.has_word(TextUnderlinePosition, "under"),
            skips_ink: self.keyword(TextDecorationSkipInk) != "none",
        };
        ["underline", "overline", "line-through"]
            .map(|line| self.has_word(TextDecorationLine, line).then(decoration))
    }

    /// Drop shadows, of which the first lies on top.
    pub(crate) fn text_shadows(&self) -> &[FilterStep] {
        if let Some(Computed::Filters(shadows)) = self.get(TextShadow) { shadows } else { &[] }
    }

    pub(crate) fn is_rtl(&self) -> bool {
        self.keyword(Direction) == "rtl"
    }

    pub(crate) fn keeps_spaces(&self) -> bool {
        matches!(self.keyword(WhiteSpace), "pre" | "pre-wrap" | "break-spaces")
    }
}
