//! The warnings about one file: each said once, with its first line and a count.

use std::fmt::{Display, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use usvg::roxmltree::Node;

use crate::error::printable;

const MOST: usize = 100;
/// Of warnings that differ only in what they quote, the one after this many stands for the rest.
const MOST_ALIKE: usize = 5;

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// A line of the file, from 1.
    Line(u32),
    /// This many lines below an offset of the parsed text.
    File { offset: usize, lines_below: u32 },
    /// This many lines below the start of the caller's style sheet.
    Stylesheet { lines_below: u32 },
}

impl Place {
    pub(super) fn at(offset: usize) -> Self {
        Self::File { offset, lines_below: 0 }
    }

    pub(super) fn of(node: Node<'_, '_>) -> Self {
        Self::at(node.range().start)
    }
}

impl From<runslice_resolve::Place> for Place {
    fn from(runslice_resolve::Place { offset, lines_below }: runslice_resolve::Place) -> Self {
        offset.map_or(Self::Stylesheet { lines_below }, |offset| Self::File { offset, lines_below })
    }
}

#[derive(Debug)]
struct Entry {
    message: String,
    /// The message without what it quotes.
    kind: String,
    place: Option<Place>,
    count: usize,
    /// Whether the count takes in other messages of its kind.
    has_others: bool,
}

#[derive(Debug, Default)]
pub(super) struct Warnings(Mutex<Vec<Entry>>);

impl Warnings {
    /// Counts one more case of `message`.
    pub(super) fn add(&self, place: Place, message: impl Display) {
        self.record(message, 1, || Some(place));
    }

    /// For what may be found many times over in one place. `locate` is called only the first time.
    pub(super) fn add_once(&self, message: impl Display, locate: impl FnOnce() -> Option<Place>) {
        self.record(message, 0, locate);
    }

    fn record(
        &self,
        message: impl Display,
        repeats: usize,
        locate: impl FnOnce() -> Option<Place>,
    ) {
        let (message, mut entries) = (printable(&message.to_string()), self.entries());
        if let Some(known) = entries.iter_mut().find(|entry| entry.message == message) {
            known.count += repeats;
            known.place = if repeats > 0 { known.place.min(locate()) } else { known.place };
            return;
        }
        let kind: String = message.split('"').step_by(2).collect();
        if let Some(last) = entries.iter_mut().filter(|entry| entry.kind == kind).nth(MOST_ALIKE) {
            (last.count, last.has_others) = (last.count + repeats, true);
        } else if entries.len() <= MOST {
            entries.push(Entry { message, kind, place: locate(), count: 1, has_others: false });
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries().len()
    }

    /// Takes back all but the first `len`.
    pub(super) fn truncate(&self, len: usize) {
        self.entries().truncate(len);
    }

    /// Turns the offsets so far into lines, before another text is parsed.
    pub(super) fn settle(&self, line_at: impl Fn(usize) -> u32) {
        let mut entries = self.entries();
        let kept = entries.len().min(MOST);
        entries[..kept].sort_by_key(|entry| entry.place);
        for Entry { place, .. } in entries.iter_mut() {
            if let Some(Place::File { offset, lines_below }) = *place {
                *place = Some(Place::Line(line_at(offset) + lines_below));
            }
        }
    }

    /// The finished warnings, in the order of the file. `line_at` gives the line of an offset.
    pub(super) fn take(&self, line_at: impl Fn(usize) -> u32) -> Vec<String> {
        self.settle(line_at);
        let mut entries = std::mem::take(&mut *self.entries());
        let overflow = entries.split_off(entries.len().min(MOST));
        entries.sort_by_key(|entry| entry.place);
        let finish = |Entry { mut message, place, count, has_others, .. }| {
            let line = place.and_then(|place| match place {
                Place::Line(line) => Some(format!("line {line}")),
                Place::File { .. } => None,
                Place::Stylesheet { lines_below } => {
                    Some(format!("line {} of the style sheet", 1 + lines_below))
                }
            });
            // Writing to a string cannot fail.
            _ = match (line, count, has_others) {
                (None, _, false) => Ok(()),
                (None, _, true) => write!(message, " (and more like it)"),
                (Some(line), 1, false) => write!(message, " ({line})"),
                (Some(line), 1, true) => write!(message, " ({line}, and more like it)"),
                (Some(line), _, false) => write!(message, " ({count} times, first on {line})"),
                (Some(line), _, true) => write!(message, " ({count} like it, first on {line})"),
            };
            message
        };
        let more = overflow.first().map(|_| "there are more warnings".to_owned());
        entries.into_iter().map(finish).chain(more).collect()
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Text from a file, in quotes, on one line and cut short.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let words = text.split_ascii_whitespace().flat_map(|word| [" ", word]).skip(1);
    let mut characters = words.flat_map(str::chars).map(|c| if c == '"' { '\'' } else { c });
    let shown: String = characters.by_ref().take(LONGEST).collect();
    format!("\"{shown}{}\"", if characters.next().is_some() { "..." } else { "" })
}
