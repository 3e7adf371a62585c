//! A text's words as a program reads and replaces them.

use std::ops::Range;

use crate::wording::{Piece, Position, TextSpan, Wording, push_in_case};

impl Wording {
    /// Its characters, with a line break where it goes on at the start of another line.
    pub fn words(&self) -> String {
        let lines = self.lines();
        if let [_] = lines[..] {
            return self.text.clone();
        }
        Vec::from_iter(lines.into_iter().map(|line| self.text[line].trim_end_matches(' ')))
            .join("\n")
    }

    /// The same text with other words. Each of their lines takes the style and the place that the
    /// same line has here. Further lines follow at the distance between the last two, or else at 1.2 em.
    #[must_use]
    pub fn with_words(&self, words: &str) -> Self {
        let lines = self.lines();
        let starts = self.line_starts(&lines);
        let across = usize::from(!self.is_vertical);
        let step = self.line_step();
        let mut new = Self {
            text: String::new(),
            spans: self.spans.clone(),
            pieces: Vec::new(),
            positions: Vec::new(),
            ..*self
        };
        new.spans.iter_mut().for_each(|span| span.bytes = 0..0);
        for (number, line) in words.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
            let model = number.min(lines.len() - 1);
            let span = self.first_span(&lines[model]);
            let mut start = starts[model];
            start[across] += step * (number - model) as f64;
            let at = new.text.len();
            for character in line.chars() {
                let character = if character.is_ascii_whitespace() { ' ' } else { character };
                push_in_case(self.spans[span].case, character, &mut new.text);
            }
            for span in self.lineage(span) {
                let TextSpan { bytes, .. } = &mut new.spans[span];
                *bytes = if Range::is_empty(bytes) { at } else { bytes.start }..new.text.len();
            }
            new.pieces.push(Piece { end: new.text.len(), span });
            let mut position = Position { at, absolute: start.map(Some), ..Position::default() };
            // Across a path, only what is relative counts.
            if self.spans[span].track.is_some() {
                position.absolute[across] = None;
                position.relative[across] = start[across];
            }
            new.positions.push(position);
        }
        new.pieces.extend(new.text.is_empty().then_some(Piece { end: 0, span: 0 }));
        new
    }

    /// The span of the first character that is no space.
    pub fn main_span(&self) -> usize {
        self.first_span(&(0..self.text.len()))
    }

    /// How far a further line lies across from the last.
    pub fn line_step(&self) -> f64 {
        let lines = self.lines();
        let across = usize::from(!self.is_vertical);
        match self.line_starts(&lines)[..] {
            [.., before, last] => last[across] - before[across],
            _ if self.is_vertical => -1.2 * self.spans[self.first_span(&lines[0])].style.size,
            _ => 1.2 * self.spans[self.first_span(&lines[0])].style.size,
        }
    }

    /// The point that its first line is anchored at.
    pub fn anchor(&self) -> [f64; 2] {
        self.line_starts(&self.lines()[..1])[0]
    }

    fn first_span(&self, bytes: &Range<usize>) -> usize {
        self.span_at(bytes.start + self.text[bytes.clone()].find(|it| it != ' ').unwrap_or(0))
    }

    /// There is at least one. A line starts where a span puts its first character at a place of its own,
    /// which is off the line before it.
    fn lines(&self) -> Vec<Range<usize>> {
        let across = usize::from(!self.is_vertical);
        let mut starts = vec![0];
        let mut level = 0.0;
        for position in &self.positions {
            let own = position.absolute[across].unwrap_or(level) + position.relative[across];
            let starts_piece =
                || self.pieces.binary_search_by_key(&position.at, |piece| piece.end).is_ok();
            if position.absolute[1 - across].is_some() && own != level && starts_piece() {
                starts.push(position.at);
            }
            level = own;
        }
        starts.dedup();
        starts.push(self.text.len());
        starts.array_windows().map(|&[start, end]| start..end).collect()
    }

    fn line_starts(&self, lines: &[Range<usize>]) -> Vec<[f64; 2]> {
        let mut place = [0.0; 2];
        let mut positions = self.positions.iter().peekable();
        let start = |line: &Range<usize>| {
            while let Some(position) = positions.next_if(|it| it.at <= line.start) {
                place = [0, 1].map(|axis| {
                    position.absolute[axis].unwrap_or(place[axis]) + position.relative[axis]
                });
            }
            place
        };
        lines.iter().map(start).collect()
    }
}
