//! Selectors, as the selectors crate parses them for a still picture.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use cssparser::{ParseError, Parser, ToCss};
use precomputed_hash::PrecomputedHash;
use selectors::parser::{NonTSPseudoClass, ParseRelative, PseudoElement, SelectorParseErrorKind};
use selectors::{SelectorImpl, SelectorList};

use crate::budget::Error;
use crate::value::Value;

/// Matching recurses for each part.
const MOST_PARTS: usize = 512;
const LONGEST: usize = 1 << 22;
const TOO_LONG: Error = Error::Bound(
    "a CSS selector has over 512 parts, or over 4 MiB with the rules around it put in",
);

/// States that no element of a still picture is in. In a picture nothing is a link.
const STATES: &str = "active autofill checked default disabled enabled focus focus-visible focus-within \
    fullscreen hover in-range indeterminate invalid modal open optional out-of-range placeholder-shown \
    popover-open read-write required target user-invalid user-valid valid visited host link any-link";

#[derive(Clone, Debug)]
pub(crate) struct Svg;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(crate) Arc<str>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PseudoClass {
    Always,
    Never,
    Lang(String),
    Dir(String),
}

impl SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = str;
    type BorrowedLocalName = str;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = Name;
}

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

/// Only a Bloom filter of ancestors would use it.
impl PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl PseudoElement for Name {
    fn accepts_state_pseudo_classes(&self) -> bool {
        true
    }
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, ":{self:?}")
    }
}

impl NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        *self == Self::Never
    }
}

/// A sheet's namespaces by their prefixes. The default one has an empty prefix.
#[derive(Default)]
pub(super) struct Namespaces(HashMap<Name, Name>);

impl Namespaces {
    pub(super) fn declare(&mut self, prelude: &[Value]) {
        let (prefix, rest) = match prelude {
            [Value::Ident(prefix), rest @ ..] => (prefix.clone(), rest),
            _ => (Arc::default(), prelude),
        };
        if let [Value::Url(url) | Value::Text(url)] = rest {
            self.0.insert(Name(prefix), Name(url.clone()));
        }
    }
}

type Parsed<T> = Result<T, ParseError<SelectorParseErrorKind>>;

impl<'i> selectors::Parser<'i> for Namespaces {
    type Impl = Svg;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Parsed<PseudoClass> {
        match &*name.to_ascii_lowercase() {
            "defined" | "read-only" => Ok(PseudoClass::Always),
            name if STATES.split(' ').any(|state| state == name) => Ok(PseudoClass::Never),
            _ => Err(ParseError::unexpected_token()),
        }
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        parser: &mut Parser<'i>,
        _: bool,
    ) -> Parsed<PseudoClass> {
        let argument = parser.expect_ident_or_string()?.to_ascii_lowercase();
        match &*name.to_ascii_lowercase() {
            "lang" => Ok(PseudoClass::Lang(argument)),
            "dir" => Ok(PseudoClass::Dir(argument)),
            _ => Err(ParseError::unexpected_token()),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> Parsed<Name> {
        Ok(name.into())
    }

    fn default_namespace(&self) -> Option<Name> {
        self.0.get("").cloned()
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        self.0.get(prefix).cloned()
    }
}

#[derive(Clone)]
pub(crate) struct Selectors {
    pub(crate) list: SelectorList<Svg>,
    /// A bound on their length with each `&` written out, which is what matching may go through.
    pub(crate) length: usize,
}

impl Selectors {
    /// None if they are invalid.
    pub(super) fn parse(
        text: &str,
        outer: Option<&Self>,
        namespaces: &Namespaces,
    ) -> Result<Option<Self>, Error> {
        let relative = if outer.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
        let mut parser = Parser::new(text);
        parser.set_nested_block_limit(16);
        let parsed =
            parser.parse_entirely(|parser| SelectorList::parse(namespaces, parser, relative));
        let Ok(list) = parsed else { return Ok(None) };
        let uses = list.len().max(text.matches('&').count());
        let length = text.len() + outer.map_or(0, |outer| outer.length.saturating_mul(uses));
        let parts = |selector: &str| selector.matches([' ', '>', '+', '~', '\n', '\t']).count();
        if length > LONGEST || text.split(',').any(|selector| parts(selector.trim()) > MOST_PARTS) {
            return Err(TOO_LONG);
        }
        let list = outer.map_or(list.clone(), |outer| list.replace_parent_selector(&outer.list));
        Ok(Some(Self { list, length }))
    }
}
