//! Sets a paragraph letter by letter, as lottie-web does: with no kerning, and no ligatures.

use std::collections::HashMap;

use kurbo::Affine;

use crate::Path;
use crate::lottie::model::{EM, Glyph, Paragraph, Unit, is_line_break, letters};

#[derive(Clone)]
pub(super) struct Letter {
    pub(super) outline: Path,
    pub(super) advance: f64,
    pub(super) is_space: bool,
    /// From its origin to the middle of what it turns with, and how wide that is.
    pub(super) pivot: f64,
    pub(super) span: f64,
    /// For each [`Unit`], how many come before it.
    pub(super) indices: [u32; 4],
}

#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) lines: Vec<Line>,
    /// How many of each [`Unit`] it has.
    pub(super) counts: [u32; 4],
}

#[derive(Clone, Default)]
pub(super) struct Line {
    pub(super) letters: Vec<Letter>,
    /// Where it starts, from the paragraph's origin.
    pub(super) left: f64,
    pub(super) baseline: f64,
}

impl Layout {
    /// `replaced` takes the place of its words, and may have letters that the file's glyphs lack.
    pub(super) fn new(paragraph: &Paragraph, replaced: Option<&str>, grouping: Unit) -> Self {
        let typeface = &paragraph.typeface;
        let takes_fonts = replaced.is_some() || typeface.embedded.is_empty();
        let scale = paragraph.size / EM;
        let mut known = HashMap::new();
        let sized = |letter: &str| {
            let embedded = typeface.embedded.get(letter).cloned();
            let glyph = embedded
                .or_else(|| typeface.glyph_from_font(Some(letter).filter(|_| takes_fonts)?));
            let Glyph { outline, advance } = glyph.unwrap_or_default();
            Letter {
                outline: outline.elements().map(|element| Affine::scale(scale) * element).collect(),
                advance: advance * scale,
                is_space: letter == " ",
                pivot: 0.0,
                span: 0.0,
                indices: [0; 4],
            }
        };
        let mut layout = Self::default();
        let all = Vec::from_iter(letters(replaced.unwrap_or(&paragraph.words)));
        for given in all.split(|letter| is_line_break(letter)) {
            let given = given
                .iter()
                .map(|&letter| known.entry(letter).or_insert_with(|| sized(letter)).clone());
            layout.add_wrapped(&Vec::from_iter(given), paragraph);
        }
        layout.place_lines(paragraph);
        layout.count_units();
        layout.lines.iter_mut().for_each(|line| line.find_pivots(grouping));
        layout
    }

    /// Breaks at the last space that fits, which is dropped, or else before the letter that does not.
    fn add_wrapped(&mut self, mut letters: &[Letter], paragraph: &Paragraph) {
        loop {
            let mut width = 0.0;
            let is_past = |letter: &Letter| {
                let end = width + letter.advance;
                width = end + paragraph.tracking;
                !letter.is_space && paragraph.wrap.is_some_and(|most| end > most)
            };
            let past = letters
                .iter()
                .position(is_past)
                .map(|it| it.max(1))
                .filter(|&it| it < letters.len());
            let space = past.and_then(|past| letters[..past].iter().rposition(|it| it.is_space));
            let (line, rest) = letters.split_at(space.or(past).unwrap_or(letters.len()));
            self.lines.push(Line { letters: line.to_vec(), ..Line::default() });
            if past.is_none() {
                return;
            }
            letters = &rest[usize::from(space.is_some())..];
        }
    }

    fn place_lines(&mut self, paragraph: &Paragraph) {
        for (number, line) in self.lines.iter_mut().enumerate() {
            let inked = line.letters.iter().rposition(|it| !it.is_space).map_or(0, |last| last + 1);
            let width: f64 =
                line.letters[..inked].iter().map(|it| it.advance + paragraph.tracking).sum();
            line.left = paragraph.justification
                * (paragraph.wrap.unwrap_or(0.0) - width + paragraph.tracking);
            // lottie-web sets all lines but the first one unit lower.
            line.baseline = number as f64 * paragraph.leading + f64::from(number > 0);
        }
    }

    fn count_units(&mut self) {
        let counts = &mut self.counts;
        for line in &mut self.lines {
            for letter in &mut line.letters {
                letter.indices = *counts;
                counts[Unit::Character as usize] += 1;
                counts[if letter.is_space { Unit::Word } else { Unit::CharacterButSpaces }
                    as usize] += 1;
            }
            counts[Unit::Word as usize] += 1;
            counts[Unit::Line as usize] += 1;
        }
    }
}

impl Line {
    fn find_pivots(&mut self, grouping: Unit) {
        let are_joined = |a: &Letter, b: &Letter| match grouping {
            Unit::Line => true,
            Unit::Word => !(a.is_space || b.is_space),
            Unit::Character | Unit::CharacterButSpaces => false,
        };
        for group in self.letters.chunk_by_mut(are_joined) {
            let span: f64 = group.iter().map(|it| it.advance).sum();
            let mut pivot = span / 2.0;
            for letter in group {
                letter.span = span;
                letter.pivot = pivot;
                pivot -= letter.advance;
            }
        }
    }
}
