//! What lines are made of: text with its white space collapsed, the spans that it lies in, and boxes.

use std::ops::Range;
use std::sync::Arc;

use crate::style::{Decorations, Property, Style};
use crate::wording::push_in_case;

const TAB: usize = 8;

/// What reaches text from the elements around it, though it is not inherited.
#[derive(Clone, Copy)]
pub(super) struct Dressing {
    pub(super) lines: Decorations,
    /// That of the inline elements.
    pub(super) opacity: f32,
}

impl Dressing {
    pub(super) const PLAIN: Self = Self { lines: [None; 3], opacity: 1.0 };

    pub(super) fn inside(mut self, style: &Style) -> Self {
        for (line, own) in self.lines.iter_mut().zip(style.decorations()) {
            *line = own.or(*line);
        }
        self
    }
}

/// An inline element. The first stands for the block.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) style: Arc<Style>,
    pub(super) parent: Option<usize>,
    pub(super) dressing: Dressing,
}

pub(super) enum Atom<B> {
    /// A box that stands in a line as a letter does.
    Box(B),
    /// A span's margin, which lies outside it, or its border and padding.
    Gap { width: f32, side: Side },
}

/// Which end of its span a gap lies at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Start,
    End,
}

pub(super) struct Paragraph<B> {
    pub(super) text: String,
    pub(super) spans: Vec<Span>,
    /// The span that each stretch of the text lies in.
    pub(super) pieces: Vec<(Range<usize>, usize)>,
    /// Each with its place in the text and its span.
    pub(super) atoms: Vec<(usize, usize, Atom<B>)>,
    /// The span that is open.
    pub(super) open: usize,
    /// The span of a space that counts only if more comes on its line.
    space: Option<usize>,
    /// How many characters and boxes have come since the last forced break.
    column: usize,
}

impl<B> Paragraph<B> {
    pub(super) fn new(style: Arc<Style>, dressing: Dressing) -> Self {
        Self::within(vec![Span { style, parent: None, dressing }])
    }

    /// In each of `spans`, which lie in each other.
    fn within(spans: Vec<Span>) -> Self {
        let (text, pieces, atoms) = Default::default();
        Self { text, open: spans.len() - 1, spans, pieces, atoms, space: None, column: 0 }
    }

    /// Ends it before a block, and starts the next one in the spans that are open. None if it has no lines.
    pub(super) fn take(&mut self) -> Option<Self> {
        let open = std::iter::successors(Some(self.open), |&span| self.spans[span].parent);
        let mut spans: Vec<_> = open.map(|span| self.spans[span].clone()).collect();
        spans.reverse();
        spans.iter_mut().enumerate().for_each(|(at, span)| span.parent = at.checked_sub(1));
        let mut done = std::mem::replace(self, Self::within(spans));
        let has_lines =
            !done.text.is_empty() || done.atoms.iter().any(|it| matches!(it.2, Atom::Box(_)));
        // A break at the very end starts no line.
        if done.column == 0 && done.text.ends_with('\n') {
            done.text.pop();
            let end = done.text.len();
            done.pieces.last_mut().into_iter().for_each(|(range, _)| range.end = end);
            done.atoms.iter_mut().for_each(|(at, ..)| *at = end.min(*at));
        }
        has_lines.then_some(done)
    }

    pub(super) fn enter(&mut self, style: Arc<Style>) {
        let mut dressing = self.spans[self.open].dressing.inside(&style);
        dressing.opacity *= style.number(Property::Opacity).unwrap_or(1.0);
        self.spans.push(Span { style, parent: Some(self.open), dressing });
        self.open = self.spans.len() - 1;
    }

    pub(super) fn leave(&mut self) {
        self.open = self.spans[self.open].parent.unwrap_or(0);
    }

    pub(super) fn add_text(&mut self, text: &str) {
        let style = self.spans[self.open].style.clone();
        let keeps_breaks =
            style.keeps_spaces() || style.keyword(Property::WhiteSpace) == "pre-line";
        for character in text.chars() {
            match character {
                '\n' if keeps_breaks => self.add_break(),
                '\t' if style.keeps_spaces() => {
                    (self.column % TAB..TAB).for_each(|_| self.push(' ', self.open))
                }
                _ if character.is_ascii_whitespace() && !style.keeps_spaces() => {
                    self.space = self.space.or(Some(self.open)).filter(|_| self.column > 0);
                }
                _ => {
                    self.settle_space();
                    self.push(character, self.open);
                }
            }
        }
    }

    pub(super) fn add_break(&mut self) {
        self.push('\n', self.open);
        (self.space, self.column) = (None, 0);
    }

    pub(super) fn add_box(&mut self, block: B) {
        self.settle_space();
        self.atoms.push((self.text.len(), self.open, Atom::Box(block)));
        self.column += 1;
    }

    pub(super) fn add_gap(&mut self, width: f32, side: Side) {
        if width != 0.0 {
            self.settle_space();
            self.atoms.push((self.text.len(), self.open, Atom::Gap { width, side }));
        }
    }

    fn settle_space(&mut self) {
        if let Some(span) = self.space.take() {
            self.push(' ', span);
        }
    }

    fn push(&mut self, character: char, span: usize) {
        let start = self.text.len();
        push_in_case(
            self.spans[span].style.typed(Property::TextTransform),
            character,
            &mut self.text,
        );
        let follows_atom = self.atoms.last().is_some_and(|(at, ..)| *at == start);
        match self.pieces.last_mut() {
            Some((range, last)) if *last == span && !follows_atom => range.end = self.text.len(),
            _ => self.pieces.push((start..self.text.len(), span)),
        }
        self.column += 1;
    }
}
