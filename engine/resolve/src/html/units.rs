//! A paragraph as the units that lines are filled with: clusters of characters, boxes and gaps, each with
//! its width, its direction, and whether a line may end before it.

use std::ops::Range;

use parlance::WordBreak;
use parley_engine::break_overrides::CHROMIUM_LINE_BREAK_OVERRIDE;
use parley_engine::{Analysis, AnalysisOptions, Analyzer, BaseDirection, LineBreakConfig};

use super::paragraph::{Atom, Paragraph, Side, Span};
use crate::bidi::BidiText;
use crate::host::Host;
use crate::style::{Property, Style};
use crate::wording::{Piece, TextSpan, Wording};

/// It stands for a box while the text is analysed.
const OBJECT: char = '\u{fffc}';

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Letter,
    /// One that takes no room at the end of a wrapped line.
    Space,
    /// A forced end of the line.
    Break,
    /// The atom with this number, whose width depends on the room that there is.
    Atom(usize),
}

#[derive(Clone)]
pub(super) struct Unit {
    pub(super) kind: Kind,
    /// Of the paragraph's text. An atom has none.
    pub(super) bytes: Range<usize>,
    pub(super) span: usize,
    pub(super) width: f32,
    /// Odd for right to left.
    pub(super) level: u8,
    pub(super) may_start_line: bool,
}

pub(super) fn wraps(style: &Style) -> bool {
    !matches!(style.keyword(Property::WhiteSpace), "nowrap" | "pre")
}

/// In the order of reading.
pub(super) fn of<B>(paragraph: &Paragraph<B>, host: &dyn Host) -> Vec<Unit> {
    let wording = wording(paragraph);
    let advances = if paragraph.text.is_empty() { Vec::new() } else { host.advances(&wording) };
    let characters = characters(paragraph, &advances);
    let is_gap = |unit: &Unit| side_of(paragraph, unit).is_some();
    let mut analysed = BidiText::new(&wording.spans);
    let mut breaking = Breaking::default();
    let mut places = Vec::new();
    for unit in characters.iter().filter(|unit| !is_gap(unit)) {
        let character = paragraph.text[unit.bytes.clone()].chars().next().unwrap_or(OBJECT);
        places.push(analysed.push(character, unit.span));
        let end = analysed.text().len();
        breaking.add(end - character.len_utf8()..end, &paragraph.spans[unit.span].style);
    }
    let analysis = breaking.analyse(analysed.text(), wording.spans[0].is_rtl);
    let mut places = places.into_iter();
    let mut units = Vec::<Unit>::with_capacity(characters.len());
    for mut unit in characters {
        let Some(place) = (!is_gap(&unit)).then(|| places.next()).flatten() else {
            unit.level = units.last().map_or(analysis.paragraph_level().to_u8(), |last| last.level);
            units.push(unit);
            continue;
        };
        let info = analysis.char_info()[place];
        if let Some(last) =
            units.last_mut().filter(|it| it.kind == Kind::Letter && it.span == unit.span)
            && unit.kind == Kind::Letter
            && !info.is_grapheme_start()
        {
            last.bytes.end = unit.bytes.end;
            last.width += unit.width;
            continue;
        }
        unit.level = analysis.bidi_levels().get(place).map_or(0, |level| level.to_u8());
        // The gaps at the start of a span go with what follows them.
        let opening =
            units.iter().rev().take_while(|it| side_of(paragraph, it) == Some(Side::Start)).count();
        let first = units.len() - opening;
        units[first..].iter_mut().for_each(|gap| gap.level = unit.level);
        let follows_wrapping =
            units[..first].last().is_some_and(|last| wraps(&paragraph.spans[last.span].style));
        units.push(unit);
        units[first].may_start_line = info.is_soft_wrap_opportunity() && follows_wrapping;
    }
    units
}

fn side_of<B>(paragraph: &Paragraph<B>, unit: &Unit) -> Option<Side> {
    let Kind::Atom(number) = unit.kind else { return None };
    if let Atom::Gap { side, .. } = paragraph.atoms[number].2 { Some(side) } else { None }
}

fn wording<B>(paragraph: &Paragraph<B>) -> Wording {
    let span = |Span { style, parent, .. }: &Span| TextSpan {
        parent: *parent,
        is_rtl: style.is_rtl(),
        bidi: parent.and(style.typed(Property::UnicodeBidi)),
        ..TextSpan::plain(style.text_style().into(), 0..paragraph.text.len())
    };
    Wording {
        text: paragraph.text.clone(),
        spans: paragraph.spans.iter().map(span).collect(),
        pieces: paragraph
            .pieces
            .iter()
            .map(|(bytes, span)| Piece { end: bytes.end, span: *span })
            .collect(),
        positions: Vec::new(),
        is_vertical: false,
    }
}

/// A unit for each character and each atom.
fn characters<B>(paragraph: &Paragraph<B>, advances: &[f32]) -> Vec<Unit> {
    let unit = |kind, bytes, span, width| Unit {
        kind,
        bytes,
        span,
        width,
        level: 0,
        may_start_line: false,
    };
    let of_atom = |(number, &(at, span, _)): (usize, &(usize, usize, Atom<B>))| {
        unit(Kind::Atom(number), at..at, span, 0.0)
    };
    let mut atoms = paragraph.atoms.iter().enumerate().map(of_atom).peekable();
    let mut units = Vec::with_capacity(paragraph.text.len() + paragraph.atoms.len());
    for (bytes, span) in &paragraph.pieces {
        let spaces_hang = !matches!(
            paragraph.spans[*span].style.keyword(Property::WhiteSpace),
            "pre" | "break-spaces"
        );
        for (at, character) in paragraph.text[bytes.clone()].char_indices() {
            let at = bytes.start + at;
            units.extend(std::iter::from_fn(|| atoms.next_if(|atom| atom.bytes.start <= at)));
            let kind = match character {
                '\n' => Kind::Break,
                ' ' | '\u{3000}' if spaces_hang => Kind::Space,
                _ => Kind::Letter,
            };
            let width = advances.get(at).filter(|_| kind != Kind::Break).copied().unwrap_or(0.0);
            units.push(unit(kind, at..at + character.len_utf8(), *span, width));
        }
    }
    units.extend(atoms);
    units
}

/// Where the rules for breaking lines are not the usual ones.
#[derive(Default)]
struct Breaking {
    words: Vec<(Range<usize>, LineBreakConfig)>,
    spaces: Vec<Range<usize>>,
}

impl Breaking {
    fn add(&mut self, bytes: Range<usize>, style: &Style) {
        if style.keyword(Property::WhiteSpace) == "break-spaces" {
            let start = self
                .spaces
                .pop_if(|last| last.end == bytes.start)
                .map_or(bytes.start, |it| it.start);
            self.spaces.push(start..bytes.end);
        }
        let word_break = match style.keyword(Property::WordBreak) {
            "break-all" => WordBreak::BreakAll,
            "keep-all" => WordBreak::KeepAll,
            _ => return,
        };
        let config = LineBreakConfig { word_break, ..LineBreakConfig::default() };
        let last = self.words.pop_if(|(last, own)| last.end == bytes.start && *own == config);
        self.words.push((last.map_or(bytes.start, |(last, _)| last.start)..bytes.end, config));
    }

    fn analyse(&self, text: &str, is_rtl: bool) -> Analysis {
        let options = AnalysisOptions {
            base_direction: if is_rtl { BaseDirection::Rtl } else { BaseDirection::Ltr },
            line_break: &self.words,
            break_spaces: &self.spaces,
            line_break_override: Some(CHROMIUM_LINE_BREAK_OVERRIDE),
        };
        let mut analysis = Analysis::new();
        Analyzer::new().analyze(text, &options, &mut analysis);
        analysis
    }
}
