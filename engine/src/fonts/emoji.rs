//! Which clusters of characters are drawn as emoji, by the rules of UTS #51.

use std::ops::Range;

use icu_properties::CodePointSetData;
use icu_properties::props::{Emoji, EmojiPresentation};

const JOINER: char = '\u{200d}';
const AS_TEXT: char = '\u{fe0e}';
pub(crate) const AS_EMOJI: char = '\u{fe0f}';
const KEYCAP: char = '\u{20e3}';

/// How a character that has two looks is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Look {
    Text,
    Emoji,
}

/// The look that a cluster asks for, if any. `preferred` is for one that has no selector.
pub(crate) fn look_of(cluster: &str, preferred: Option<Look>) -> Option<Look> {
    let first =
        cluster.chars().next().filter(|&it| CodePointSetData::new::<Emoji>().contains(it))?;
    let rest = &cluster[first.len_utf8()..];
    match rest.chars().next() {
        Some(AS_TEXT) => Some(Look::Text),
        Some(JOINER) | None if first.is_ascii() => None,
        Some(next) if continues(next) => Some(Look::Emoji),
        _ => preferred.or(CodePointSetData::new::<EmojiPresentation>()
            .contains(first)
            .then_some(Look::Emoji)),
    }
}

/// The bytes of each emoji in a text.
pub(crate) fn all_in(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut characters = text.char_indices().peekable();
    let is_start = |&(at, it): &(usize, char)| {
        let next = text[at + it.len_utf8()..].chars().next().map_or(0, char::len_utf8);
        let pair = &text[at..at + it.len_utf8() + next];
        let may_be_one = !it.is_ascii() || pair.ends_with([AS_EMOJI, KEYCAP]);
        may_be_one && look_of(pair, None) == Some(Look::Emoji)
    };
    std::iter::from_fn(move || {
        let (start, mut last) = characters.find(is_start)?;
        while let Some((_, next)) = characters.next_if(|&(_, it)| last == JOINER || continues(it)) {
            last = next;
        }
        Some(start..characters.peek().map_or(text.len(), |&(at, _)| at))
    })
}

/// A joiner, a selector, a keycap, a skin tone, a flag's letter or a tag.
fn continues(character: char) -> bool {
    matches!(character, JOINER | AS_EMOJI | KEYCAP | '\u{1f3fb}'..='\u{1f3ff}' | '\u{1f1e6}'..='\u{1f1ff}' | '\u{e0020}'..='\u{e007f}')
}
