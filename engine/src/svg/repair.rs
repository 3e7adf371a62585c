//! Parses XML as people save it: mends what browsers and editors put up with, and reports any
//! other fault at its place in the file as saved.

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::{Document, ParsingOptions};

use super::entities::{self, Declared};
use super::xml;
use crate::error::printable;
use crate::{Error, Limit, Limits};

/// For comparing the names of two entities. That takes 4 ns, and is priced so that no file spends much
/// over a second on it.
const WORK_PER_COMPARISON: u64 = 25;

/// A part of the text, and what is to stand there instead.
type Edit = (Range<usize>, String);

self_cell::self_cell! {
    /// A parsed text.
    pub(super) struct Xml<'t> {
        owner: Source<'t>,
        #[covariant]
        dependent: Document,
    }
}

impl<'t> Xml<'t> {
    pub(super) fn document(&self) -> &Document<'_> {
        self.borrow_dependent()
    }

    pub(super) fn source(&self) -> &Source<'t> {
        self.borrow_owner()
    }
}

/// A text, and how to get back from places in it to places in the file.
pub(super) struct Source<'a> {
    saved: Cow<'a, str>,
    /// What is parsed instead, if anything was repaired.
    repaired: Option<String>,
    /// For each round of repairs, where each replacement ends: in the new text, and in the old.
    rounds: Vec<Vec<(usize, usize)>>,
}

impl Source<'_> {
    fn text(&self) -> &str {
        self.repaired.as_deref().unwrap_or(self.saved.trim_end_matches(['\0', '\x1a']))
    }

    /// An error at this offset of the parsed text.
    pub(super) fn error_at(&self, offset: usize, message: impl std::fmt::Display) -> Error {
        error_at(&self.saved, self.saved_offset(offset), message)
    }

    /// The line of the file, from 1, that has this offset of the parsed text.
    pub(super) fn line_at(&self, offset: usize) -> u32 {
        position(&self.saved, self.saved_offset(offset)).0
    }

    /// The offset in the text as it was given.
    fn saved_offset(&self, offset: usize) -> usize {
        self.rounds.iter().rev().fold(offset, |offset, ends| {
            let before = ends.partition_point(|&(new, _)| new <= offset);
            before.checked_sub(1).map_or(offset, |last| offset - ends[last].0 + ends[last].1)
        })
    }

    /// Applies `edits`, which are in order. Returns whether there were any.
    fn replace(&mut self, edits: Vec<Edit>) -> bool {
        if edits.is_empty() {
            return false;
        }
        let (mut text, mut ends, mut done) =
            (String::with_capacity(self.text().len()), Vec::new(), 0);
        for (range, replacement) in edits {
            text.extend([&self.text()[done..range.start], &replacement]);
            done = range.end;
            ends.push((text.len(), done));
        }
        self.repaired = Some(text + &self.text()[done..]);
        self.rounds.push(ends);
        true
    }

    fn explain(&self, error: &roxmltree::Error) -> Error {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        if let NoRootNode | UnclosedRootNode | UnexpectedEndOfStream = error {
            return self.error_at(self.text().len(), "the file ends before the drawing does");
        }
        let place = error.pos();
        let line: usize =
            self.text().split_inclusive('\n').take(place.row as usize - 1).map(str::len).sum();
        let column = self.text()[line..]
            .char_indices()
            .nth(place.col as usize - 1)
            .map_or(self.text().len() - line, |(at, _)| at);
        match self.text().trim_start().starts_with('<') {
            true => {
                self.error_at(line + column, error.to_string().replace(&format!(" at {place}"), ""))
            }
            false => self.error_at(line + column, "this is not an SVG: it does not start with '<'"),
        }
    }
}

pub(super) fn error_at(text: &str, offset: usize, message: impl std::fmt::Display) -> Error {
    let message = printable(&message.to_string());
    Error::Malformed { message, position: Some(position(text, offset)) }
}

/// The line and the column of an offset, both from 1.
fn position(text: &str, offset: usize) -> (u32, u32) {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
    (line as u32 + 1, column as u32 + 1)
}

pub(super) fn parse<'t>(saved: Cow<'t, str>, limits: &Limits) -> Result<Xml<'t>, Error> {
    const MOST_ROUNDS: usize = 12;
    let expansion = Declared::by(&saved).cost_of(&saved);
    limits.check(Limit::UnpackedBytes, expansion.bytes)?;
    // The parser compares each attribute of an element with all the others.
    let attributes =
        saved.split('<').filter(|tag| tag.len() > 4096).map(|tag| tag.matches('=').count() as u64);
    let work =
        attributes.fold(0, |work: u64, count| work.saturating_add(count.saturating_mul(8 * count)));
    limits.check_as(Limit::Work, work, "units of work on elements with very many attributes")?;
    // The declaration is of no more use, and XML allows it at the very start only.
    let misplaced = declaration(&saved).filter(|range| range.start > 0);
    let mut source = Source { saved, repaired: None, rounds: Vec::new() };
    source.replace(Vec::from_iter(misplaced.map(|range| (range, String::new()))));
    // Text, comments and white space are nodes too.
    let nodes_limit = limits
        .get(Limit::Nodes)
        .saturating_mul(4)
        .saturating_add(16)
        .try_into()
        .unwrap_or(u32::MAX);
    let mut entity_work: u64 = 0;
    loop {
        entity_work =
            entity_work.saturating_add(expansion.comparisons.saturating_mul(WORK_PER_COMPARISON));
        limits.check_as(Limit::Work, entity_work, "units of work on XML entities")?;
        let parsed = Xml::try_new_or_recover(source, |source| {
            Document::parse_with_options(
                source.text(),
                ParsingOptions { allow_dtd: true, nodes_limit, ..Default::default() },
            )
        });
        let error;
        (source, error) = match parsed {
            Ok(xml) => return Ok(xml),
            Err(failed) => failed,
        };
        let edits = match &error {
            roxmltree::Error::NodesLimitReached => return Err(limits.error(Limit::Nodes)),
            roxmltree::Error::UnknownEntityReference(..) => {
                html_entities(source.text(), &Declared::by(&source.saved))
            }
            roxmltree::Error::UnknownNamespace(prefix, _) => {
                Vec::from_iter(namespace(source.text(), prefix))
            }
            _ => Vec::new(),
        };
        if source.rounds.len() >= MOST_ROUNDS || !source.replace(edits) {
            return Err(source.explain(&error));
        }
    }
}

/// Where the XML declaration is, if only white space and comments come before it.
pub(super) fn declaration(text: &str) -> Option<Range<usize>> {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let start = text.len() - rest.len();
    rest.strip_prefix("<?xml").filter(|rest| rest.starts_with(char::is_whitespace))?;
    Some(start..start + rest.find("?>")? + 2)
}

/// The places of `needle` outside comments and CDATA sections.
fn outside_literals<'a>(text: &'a str, needle: &'a str) -> impl Iterator<Item = usize> + 'a {
    let mut literals = text.match_indices("<!").map(|(at, _)| at).peekable();
    let mut literal_end = 0;
    text.match_indices(needle).map(|(at, _)| at).filter(move |&at| {
        while let Some(start) = literals.next_if(|&start| start < at) {
            let closer = [("<!--", "-->"), ("<![CDATA[", "]]>")]
                .into_iter()
                .find(|(opener, _)| text[start..].starts_with(opener));
            if let Some((_, closer)) = closer.filter(|_| start >= literal_end) {
                literal_end = text[start..].find(closer).map_or(text.len(), |end| start + end);
            }
        }
        at >= literal_end
    })
}

/// Edits that turn HTML's named entities into numbers, where the file does not declare them itself.
fn html_entities(text: &str, declared: &Declared<'_>) -> Vec<Edit> {
    let edit_at = |at: usize| {
        let name = entities::name_at(&text[at..]).filter(|name| {
            !declared.has(name) && !["amp", "lt", "gt", "quot", "apos"].contains(name)
        })?;
        let characters = entities::of_html(name)?;
        Some((
            at..at + name.len() + 2,
            characters.chars().map(|c| format!("&#{};", u32::from(c))).collect(),
        ))
    };
    outside_literals(text, "&").filter_map(edit_at).collect()
}

/// An edit that declares `prefix` on the root element.
fn namespace(text: &str, prefix: &str) -> Option<Edit> {
    let root =
        outside_literals(text, "<").find(|&at| text[at + 1..].starts_with(char::is_alphabetic))?;
    let at = root + text[root..].find(|c: char| c.is_whitespace() || matches!(c, '/' | '>'))?;
    let uri = match prefix {
        "xlink" => xml::XLINK,
        "svg" => xml::SVG,
        other => other,
    };
    Some((at..at, format!(" xmlns:{prefix}=\"{uri}\"")))
}
