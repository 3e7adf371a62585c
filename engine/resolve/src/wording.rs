//! A text before it is laid out: its characters, the spans that they lie in, and where they are put.

use std::ops::Range;
use std::sync::Arc;

use crate::font::{Font, Setting, SizeAdjust};
use crate::keywords::{Baseline, Bidi, Caps, TextAnchor, TextCase, TextOrientation};
use crate::measured::MeasuredPath;

/// All that turns characters into glyphs and advances. Text of one style is shaped as one.
#[derive(Clone, Debug, PartialEq)]
pub struct TextStyle {
    /// What picks its faces.
    pub font: Font,
    /// Pixels to the em.
    pub size: f64,
    /// `font-size-adjust`.
    pub size_adjust: Option<SizeAdjust>,
    /// Whether a face's optical size follows `size`.
    pub has_optical_size: bool,
    /// `font-variation-settings`.
    pub variations: Vec<Setting>,
    /// From all properties but `font-variant-caps`. A later one wins.
    pub features: Vec<Setting>,
    /// `font-variant-caps`, unless it is `normal`.
    pub caps: Option<Caps>,
    /// What follows each cluster, in pixels.
    pub letter_spacing: f64,
    /// The same for each space.
    pub word_spacing: f64,
    /// As a tag of BCP 47.
    pub language: Option<Arc<str>>,
    /// How its characters stand in a vertical line.
    pub orientation: TextOrientation,
}

/// The content of a `text` element, or a piece of an HTML label.
#[derive(Clone, Debug)]
pub struct Wording {
    /// With its white space collapsed.
    pub text: String,
    /// Each comes before those in it. The first holds all.
    pub spans: Vec<TextSpan>,
    /// In order. There is at least one.
    pub pieces: Vec<Piece>,
    /// In order.
    pub positions: Vec<Position>,
    /// Whether its lines run down.
    pub is_vertical: bool,
}

/// A `text`, or an element in one.
#[derive(Clone, Debug)]
pub struct TextSpan {
    /// The number of the span that it lies in.
    pub parent: Option<usize>,
    /// Of all that it holds.
    pub bytes: Range<usize>,
    /// That of its own characters.
    pub style: Arc<TextStyle>,
    /// Whether its `direction` is right to left.
    pub is_rtl: bool,
    /// `unicode-bidi`, unless it is `normal`.
    pub bidi: Option<Bidi>,
    /// That of each chunk which starts in it.
    pub anchor: TextAnchor,
    /// Which baseline of its font lies on the line.
    pub baseline: Baseline,
    /// How far it and those around it are shifted up.
    pub rise: f64,
    /// `text-transform`, which is already applied.
    pub case: Option<TextCase>,
    /// The length that it is fitted to.
    pub length: Option<TextLength>,
    /// The path that it runs along, or one around it does.
    pub track: Option<Arc<Track>>,
}

/// Characters that lie directly in one span. They start where the piece before ends.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// A byte of the text.
    pub end: usize,
    /// The span's number.
    pub span: usize,
}

/// What the lists of `x`, `y`, `dx`, `dy` and `rotate` say of one character.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    /// Its first byte.
    pub at: usize,
    /// Its x and y.
    pub absolute: [Option<f64>; 2],
    /// How far it and those after it are moved.
    pub relative: [f64; 2],
    /// In radians.
    pub rotation: f64,
}

/// `textLength`.
#[derive(Clone, Copy, Debug)]
pub struct TextLength {
    /// In pixels.
    pub length: f64,
    /// Whether the glyphs are stretched, and not only the gaps between them.
    pub stretches_glyphs: bool,
}

/// The path of a `textPath`.
#[derive(Debug)]
pub struct Track {
    /// In the text's coordinates.
    pub path: MeasuredPath,
    /// The distance at which the text starts.
    pub start: f64,
}

impl TextSpan {
    /// One that runs from left to right on its alphabetic baseline.
    pub fn plain(style: Arc<TextStyle>, bytes: Range<usize>) -> Self {
        Self {
            parent: None,
            bytes,
            style,
            is_rtl: false,
            bidi: None,
            anchor: TextAnchor::Start,
            baseline: Baseline::Alphabetic,
            rise: 0.0,
            case: None,
            length: None,
            track: None,
        }
    }
}

impl Wording {
    /// A text of one span, at the origin.
    pub fn plain(text: String, style: Arc<TextStyle>) -> Self {
        Self {
            spans: vec![TextSpan::plain(style, 0..text.len())],
            pieces: vec![Piece { end: text.len(), span: 0 }],
            positions: Vec::new(),
            is_vertical: false,
            text,
        }
    }

    /// The number of the span that a byte lies directly in. Past the end it is the last one's.
    pub fn span_at(&self, byte: usize) -> usize {
        let index = self.pieces.partition_point(|piece| piece.end <= byte);
        self.pieces[index.min(self.pieces.len() - 1)].span
    }

    /// A span's number, and those of the spans around it.
    pub fn lineage(&self, span: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span), |&span| self.spans[span].parent)
    }

    /// Frees the room that it has to grow in.
    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.spans.shrink_to_fit();
        self.pieces.shrink_to_fit();
        self.positions.shrink_to_fit();
    }

    /// Those of some bytes.
    pub fn positions_in(&self, bytes: &Range<usize>) -> &[Position] {
        let first_from = |byte| self.positions.partition_point(|it| it.at < byte);
        &self.positions[first_from(bytes.start)..first_from(bytes.end)]
    }
}

/// Appends a character to `text` in a case.
pub fn push_in_case(case: Option<TextCase>, character: char, text: &mut String) {
    let is_in_word = || text.ends_with(|it: char| it.is_alphanumeric() || "'’_".contains(it));
    match case {
        Some(TextCase::Upper) => text.extend(character.to_uppercase()),
        Some(TextCase::Title) if !is_in_word() => text.extend(character.to_uppercase()),
        Some(TextCase::Lower) => text.extend(character.to_lowercase()),
        _ => text.push(character),
    }
}
