//! What Unicode's bidirectional algorithm needs before it runs, and the order that its levels give.

use crate::keywords::Bidi;
use crate::wording::TextSpan;

/// A text to analyse, with the control characters that its spans' `unicode-bidi` stands for.
pub struct BidiText<'a> {
    spans: &'a [TextSpan],
    text: String,
    count: usize,
    /// That of the last character.
    span: Option<usize>,
    /// Those around it that have controls, from the outside in.
    open: Vec<usize>,
}

impl<'a> BidiText<'a> {
    /// An empty one, for characters of these spans.
    pub fn new(spans: &'a [TextSpan]) -> Self {
        Self { spans, text: String::new(), count: 0, span: None, open: Vec::new() }
    }

    /// Adds a character that lies directly in a span. Returns how many are before it.
    pub fn push(&mut self, character: char, span: usize) -> usize {
        if self.span.replace(span) != Some(span) {
            let lineage = std::iter::successors(Some(span), |&span| self.spans[span].parent);
            let mut around =
                Vec::from_iter(lineage.filter(|&span| !self.controls(span)[0].is_empty()));
            around.reverse();
            let shared = self.open.iter().zip(&around).take_while(|(a, b)| a == b).count();
            let closing = self.open[shared..].iter().rev().map(|&span| self.controls(span)[1]);
            let opening = around[shared..].iter().map(|&span| self.controls(span)[0]);
            let controls = String::from_iter(closing.chain(opening));
            self.count += controls.chars().count();
            self.text += &controls;
            self.open = around;
        }
        self.text.push(character);
        self.count += 1;
        self.count - 1
    }

    /// All that was added.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn controls(&self, span: usize) -> [&'static str; 2] {
        let TextSpan { bidi, is_rtl, .. } = self.spans[span];
        bidi.map_or([""; 2], |bidi| controls(bidi, is_rtl))
    }
}

/// Those before a span, and those after it.
fn controls(bidi: Bidi, is_rtl: bool) -> [&'static str; 2] {
    let pick = |left_to_right, right_to_left| if is_rtl { right_to_left } else { left_to_right };
    match bidi {
        Bidi::Embed => [pick("\u{202a}", "\u{202b}"), "\u{202c}"],
        Bidi::Override => [pick("\u{202d}", "\u{202e}"), "\u{202c}"],
        Bidi::Isolate => [pick("\u{2066}", "\u{2067}"), "\u{2069}"],
        Bidi::IsolateOverride => [pick("\u{2068}\u{202d}", "\u{2068}\u{202e}"), "\u{202c}\u{2069}"],
        Bidi::Plaintext => ["\u{2068}", "\u{2069}"],
    }
}

/// Puts the runs of a line, which are in the order of reading, in order from left to right.
///
/// This is rule L2 of UAX #9.
pub fn reorder<T>(runs: &mut [T], level: impl Fn(&T) -> u8) {
    let highest = runs.iter().map(&level).max().unwrap_or(0);
    for least in (1..=highest).rev() {
        runs.split_mut(|run| level(run) < least).for_each(<[T]>::reverse);
    }
}
