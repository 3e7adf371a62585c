//! Cuts a text down to its most lines.

use std::ops::Range;

use super::Text;

/// What shows of a text that has too many lines.
pub(super) struct Elided {
    /// The start of the string, and the ellipsis.
    pub(super) text: Text,
    /// How many bytes that start has.
    pub(super) kept: usize,
}

impl Text {
    /// None if all of it shows.
    pub(super) fn elided(&self) -> Option<Elided> {
        let most = self.max_lines?;
        let layout = self.layout();
        let [last, next] = [layout.get(most - 1)?, layout.get(most)?];
        let start = last.text_range().start;

        // A word that went to the next line may still have room for its first letters.
        let mut cuts = vec![start];
        for cluster in
            [last, next].iter().flat_map(|line| line.runs()).flat_map(|run| run.clusters())
        {
            cuts.push(cluster.text_range().start);
        }
        let paragraph_end = self.string[start..].find(is_line_break).map(|at| start + at);
        cuts.extend(paragraph_end);
        cuts.retain(|&cut| paragraph_end.is_none_or(|end| cut <= end));
        cuts.sort_unstable();
        cuts.dedup();

        let cut_at = |cut: usize| self.cut_at(start + self.string[start..cut].trim_end().len());
        let fitting = cuts.partition_point(|&cut| cut_at(cut).text.layout().len() <= most);
        // Where not even the ellipsis fits, it is left out too.
        Some(match fitting.checked_sub(1) {
            Some(best) => cut_at(cuts[best]),
            None => Self { ellipsis: "".into(), ..self.clone() }.cut_at(start),
        })
    }

    /// The ellipsis has the style of the character before it.
    fn cut_at(&self, kept: usize) -> Elided {
        let string = [&self.string[..kept], &self.ellipsis].concat();
        let last = kept.saturating_sub(1);
        let cut = |range: &Range<usize>| match range.contains(&last) {
            true => range.start..string.len(),
            false => range.start.min(kept)..range.end.min(kept),
        };
        let spans = self.spans.iter().map(|(range, span)| (cut(range), span.clone())).collect();
        let text = Self {
            string,
            font: self.font.clone(),
            max_lines: None,
            ellipsis: "".into(),
            spans,
            track: self.track.clone(),
            ..*self
        };
        Elided { text, kept }
    }
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
