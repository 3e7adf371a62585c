//! Where the glyphs of a text come from: the file, or a font.

use std::collections::HashMap;
#[cfg(feature = "text")]
use std::sync::OnceLock;

use crate::Path;
#[cfg(feature = "text")]
use crate::{Font, Fonts, Span, Text};

/// The size that glyphs and their measures are given at.
pub(crate) const EM: f64 = 100.0;

#[derive(Clone, Default)]
pub(crate) struct Glyph {
    /// It starts at the origin, on the baseline.
    pub(crate) outline: Path,
    pub(crate) advance: f64,
}

#[derive(Default)]
pub(crate) struct Typeface {
    pub(crate) family: String,
    pub(crate) ascent: f64,
    /// By the letters that they show.
    pub(crate) embedded: HashMap<String, Glyph>,
    #[cfg(feature = "text")]
    pub(crate) style: Span,
    #[cfg(feature = "text")]
    pub(crate) fonts: Fonts,
    /// That of a file which it names, or else what `fonts` has for it, once that is needed.
    #[cfg(feature = "text")]
    pub(crate) font: OnceLock<Option<Font>>,
    #[cfg(feature = "text")]
    pub(crate) has_own_font: bool,
}

impl Typeface {
    #[cfg_attr(not(feature = "text"), expect(clippy::needless_update))]
    pub(crate) fn new(family: String, ascent: f64, embedded: HashMap<String, Glyph>) -> Self {
        Self { family, ascent, embedded, ..Self::default() }
    }
}

#[cfg(feature = "text")]
impl Typeface {
    fn font(&self) -> Option<&Font> {
        let default = self.fonts.default_family.as_deref().unwrap_or_default();
        self.font
            .get_or_init(|| Font::named(&self.fonts, &format!("{}, {default}", self.family)).ok())
            .as_ref()
    }

    /// Whether another font stands in for it.
    pub(crate) fn is_missing(&self) -> bool {
        let is_known =
            |name: &str| self.fonts.loaded().family(&name.trim().to_lowercase()).is_some();
        !(self.has_own_font || self.family.split(',').any(is_known))
    }

    pub(crate) fn glyph_from_font(&self, letter: &str) -> Option<Glyph> {
        let font = self.font()?;
        let set = |words: &str| Text::new(words, font, EM).span(.., self.style.clone());
        if letter == " " {
            // A space at the end of a line takes no room.
            return Some(Glyph {
                advance: set("| |").measure().width - set("||").measure().width,
                ..Glyph::default()
            });
        }
        let text = set(letter);
        let to_baseline = kurbo::Affine::translate((0.0, -text.baseline()));
        let outline = text.to_path().elements().map(|element| to_baseline * element).collect();
        Some(Glyph { outline, advance: text.measure().width })
    }
}

#[cfg(not(feature = "text"))]
impl Typeface {
    pub(crate) fn is_missing(&self) -> bool {
        true
    }

    pub(crate) fn glyph_from_font(&self, _: &str) -> Option<Glyph> {
        None
    }
}

/// The letters of some words: each a character, with the marks and the other characters that join it.
pub(crate) fn letters(mut words: &str) -> impl Iterator<Item = &str> {
    const JOINER: char = '\u{200d}';
    let clings = |it| matches!(it, JOINER | '\u{300}'..='\u{36f}' | '\u{fe00}'..='\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}');
    std::iter::from_fn(move || {
        let mut last = words.chars().next()?;
        let mut rest = words.char_indices().skip(1);
        let next = rest.find(|&(_, it)| {
            let before = std::mem::replace(&mut last, it);
            !(clings(it) || before == JOINER || (before, it) == ('\r', '\n'))
        });
        let letter;
        (letter, words) = words.split_at(next.map_or(words.len(), |(at, _)| at));
        Some(letter)
    })
}

pub(crate) fn is_line_break(letter: &str) -> bool {
    letter.starts_with(['\r', '\n', '\u{3}'])
}
