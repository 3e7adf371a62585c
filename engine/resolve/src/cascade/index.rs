//! Files selectors under what their subject must have, and under what one of its ancestors must, so that
//! an element is tried against only a few.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;
use selectors::attr::{AttrSelectorOperator, ParsedCaseSensitivity};
use selectors::parser::{Combinator, Component, Selector};

use super::subject::{Classes, classes_of};
use crate::budget::{Budget, Error, Task};
use crate::sheet::selector::Svg;

/// Something that an element has. The rarer kinds come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key<'a> {
    Id(&'a str),
    Attribute { name: &'a str, value: &'a str },
    Class(&'a str),
    Name(&'a str),
    Any,
}

pub(super) struct Index<'a, T> {
    /// By the key of the subject, and then by that of an ancestor.
    filed: HashMap<Key<'a>, HashMap<Key<'a>, Vec<T>>>,
    /// The attributes that are a part of any key.
    attributes: HashSet<&'a str>,
    classes: &'a Classes,
}

impl<'a, T: Copy> Index<'a, T> {
    pub(super) fn new(classes: &'a Classes) -> Self {
        Self { filed: HashMap::new(), attributes: HashSet::new(), classes }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.filed.is_empty()
    }

    pub(super) fn add(&mut self, selector: &'a Selector<Svg>, entry: T) {
        let mut parts = selector.iter();
        if selector.has_pseudo_element() {
            parts.by_ref().for_each(drop);
            parts.next_sequence();
        }
        let subject = rarest(parts.by_ref());
        let mut ancestor = Key::Any;
        while let Some(combinator) = parts.next_sequence() {
            let key = rarest(parts.by_ref());
            if matches!(combinator, Combinator::Child | Combinator::Descendant) {
                ancestor = ancestor.min(key);
            }
        }
        for key in [subject, ancestor] {
            if let Key::Attribute { name, .. } = key {
                self.attributes.insert(name);
            }
        }
        self.filed.entry(subject).or_default().entry(ancestor).or_default().push(entry);
    }

    /// The entries of all selectors that may match an element.
    pub(super) fn candidates(
        &self,
        element: Node<'a, '_>,
        budget: &Budget,
    ) -> Result<Vec<T>, Error> {
        /// Up to so many ancestors' keys, it is quicker to try all their selectors than to look for them.
        const FEW: usize = 4;
        let mut found = Vec::new();
        let mut around = Vec::new();
        for by_ancestor in self.keys(element).filter_map(|key| self.filed.get(&key)) {
            if by_ancestor.len() <= FEW {
                found.extend(by_ancestor.values().flatten());
                continue;
            }
            if around.is_empty() {
                around.extend(element.ancestors().skip(1).flat_map(|ancestor| self.keys(ancestor)));
                budget.charge(Task::Match, around.len())?;
                around.sort_unstable();
                around.dedup();
            }
            budget.charge(Task::Match, around.len())?;
            found.extend(around.iter().filter_map(|key| by_ancestor.get(key)).flatten());
        }
        Ok(found)
    }

    fn keys(&self, element: Node<'a, '_>) -> impl Iterator<Item = Key<'a>> {
        let id = element.attribute("id").map(Key::Id);
        let classes = classes_of(element, self.classes).split_ascii_whitespace();
        let attributes = element.attributes().filter(|it| self.attributes.contains(it.name()));
        id.into_iter()
            .chain(attributes.map(|it| Key::Attribute { name: it.name(), value: it.value() }))
            .chain(classes.map(Key::Class))
            .chain([Key::Name(element.tag_name().name()), Key::Any])
    }
}

fn rarest<'a>(parts: impl Iterator<Item = &'a Component<Svg>>) -> Key<'a> {
    parts.map(key).min().unwrap_or(Key::Any)
}

fn key(part: &Component<Svg>) -> Key<'_> {
    match part {
        Component::ID(id) => Key::Id(&id.0),
        Component::Class(class) => Key::Class(&class.0),
        Component::LocalName(local) => Key::Name(&local.name.0),
        Component::AttributeInNoNamespace {
            local_name,
            operator: AttrSelectorOperator::Equal,
            value,
            case_sensitivity,
        } if *case_sensitivity != ParsedCaseSensitivity::AsciiCaseInsensitive => {
            Key::Attribute { name: &local_name.0, value: &value.0 }
        }
        // What `&` stands for, where that is one selector.
        Component::Is(list) if let [only] = list.slice() => rarest(only.iter()),
        _ => Key::Any,
    }
}
