//! The warnings about one file: each said once, with its first line and a count.

use std::cell::RefCell;
use std::fmt::{self, Display};

use crate::error::printable;

const MOST: usize = 100;
/// Of warnings that differ only in what they quote, the one after this many stands for the rest.
const MOST_ALIKE: usize = 5;

/// Something that was guessed, replaced or left out. It prints as its entry in a document's `warnings`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// The sentence, without its line and its count.
    pub message: String,
    /// The first line of the file that it applies to, from 1.
    pub line: Option<u32>,
    /// How often it applies.
    pub count: usize,
    /// The line of the caller's style sheet, if it applies to that.
    stylesheet_line: Option<u32>,
    /// Whether the count takes in other messages like it.
    has_others: bool,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// An element, a rule, a property or a value that is not read.
    Unsupported,
    /// A reference to an element that is missing, of the wrong kind, or a part of a loop.
    Link,
    /// Faulty coordinates, a number that is too large, or a box with no area.
    Geometry,
    /// A font or a character that is missing or cannot be read.
    Font,
    /// An image that cannot be read.
    Image,
    /// An animation that is not played.
    Animation,
    /// Anything else, such as a guessed encoding.
    Other,
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { message, count, .. } = self;
        let of_stylesheet =
            self.stylesheet_line.map(|line| format!("line {line} of the style sheet"));
        match (
            self.line.map(|line| format!("line {line}")).or(of_stylesheet),
            count,
            self.has_others,
        ) {
            (None, _, false) => f.write_str(message),
            (None, _, true) => write!(f, "{message} (and more like it)"),
            (Some(line), 1, false) => write!(f, "{message} ({line})"),
            (Some(line), 1, true) => write!(f, "{message} ({line}, and more like it)"),
            (Some(line), _, false) => write!(f, "{message} ({count} times, first on {line})"),
            (Some(line), _, true) => write!(f, "{message} ({count} like it, first on {line})"),
        }
    }
}

impl Warning {
    fn new(kind: WarningKind, message: String) -> Self {
        Self { kind, message, line: None, count: 1, stylesheet_line: None, has_others: false }
    }
}

/// Where something is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    /// This many lines below an offset of the parsed text.
    File { offset: usize, lines_below: u32 },
    /// This many lines below the start of the caller's style sheet.
    Stylesheet { lines_below: u32 },
}

#[derive(Debug)]
struct Entry {
    warning: Warning,
    /// The message without what it quotes.
    pattern: String,
    place: Option<Place>,
}

#[derive(Debug, Default)]
pub(crate) struct Warnings(RefCell<Vec<Entry>>);

impl Warnings {
    /// Counts one more case of `message`.
    pub(crate) fn add(&self, kind: WarningKind, place: Place, message: impl Display) {
        self.record(kind, message, 1, || Some(place));
    }

    /// For what may be found many times over in one place. `locate` is called only the first time.
    pub(crate) fn add_once(
        &self,
        kind: WarningKind,
        message: impl Display,
        locate: impl FnOnce() -> Option<Place>,
    ) {
        self.record(kind, message, 0, locate);
    }

    fn record(
        &self,
        kind: WarningKind,
        message: impl Display,
        repeats: usize,
        locate: impl FnOnce() -> Option<Place>,
    ) {
        let message = printable(&message.to_string());
        let mut entries = self.0.borrow_mut();
        if let Some(known) = entries.iter_mut().find(|entry| entry.warning.message == message) {
            known.warning.count += repeats;
            known.place = if repeats > 0 { known.place.min(locate()) } else { known.place };
            return;
        }
        let pattern: String = message.split('"').step_by(2).collect();
        if let Some(last) =
            entries.iter_mut().filter(|entry| entry.pattern == pattern).nth(MOST_ALIKE)
        {
            last.warning.count += repeats;
            last.warning.has_others = true;
        } else if entries.len() <= MOST {
            entries.push(Entry { warning: Warning::new(kind, message), pattern, place: locate() });
        }
    }

    /// The finished warnings, in the order of the file. `line_at` gives the line of an offset.
    pub(crate) fn take(&self, line_at: impl Fn(usize) -> u32) -> Vec<Warning> {
        let mut entries = self.0.take();
        let overflow = entries.split_off(entries.len().min(MOST));
        entries.sort_by_key(|entry| entry.place);
        let finish = |Entry { warning, place, .. }| match place {
            Some(Place::File { offset, lines_below }) => {
                Warning { line: Some(line_at(offset) + lines_below), ..warning }
            }
            Some(Place::Stylesheet { lines_below }) => {
                Warning { stylesheet_line: Some(1 + lines_below), ..warning }
            }
            None => warning,
        };
        let more = overflow
            .first()
            .map(|_| Warning::new(WarningKind::Other, "there are more warnings".to_owned()));
        entries.into_iter().map(finish).chain(more).collect()
    }
}

/// Text from a file, in quotes, on one line and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let words = text.split_ascii_whitespace().flat_map(|word| [" ", word]).skip(1);
    let mut characters = words.flat_map(str::chars).map(|c| if c == '"' { '\'' } else { c });
    let shown: String = characters.by_ref().take(LONGEST).collect();
    format!("\"{shown}{}\"", if characters.next().is_some() { "..." } else { "" })
}
