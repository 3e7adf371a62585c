//! Finds the rules that match an element. Each is filed under an id, a class or a name that its subject
//! must have, so an element is tried against only a few.

use std::collections::HashMap;

use roxmltree::{Document, Node};
use selectors::matching::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches, matches_selector,
};
use selectors::parser::{Component, Selector};

use super::subject::Subject;
use crate::budget::{Error, Task};
use crate::sheet::selector::Svg;
use crate::sheet::{Rule, Rules};
use crate::style::{Environment, Origin};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key<'a> {
    Id(&'a str),
    Class(&'a str),
    Name(&'a str),
    Any,
}

/// A rule that matches, with what decides between it and others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match {
    /// How many layers are weaker. None for the browser's own rules.
    pub(super) rank: Option<u32>,
    specificity: u32,
    pub(super) rule: usize,
}

pub(super) struct Matcher<'a> {
    rules: &'a [Rule],
    filed: HashMap<Key<'a>, Vec<(&'a Selector<Svg>, Match)>>,
    identities: Vec<u8>,
    caches: SelectorCaches,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        document: &Document<'_>,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let mut filed = HashMap::<_, Vec<_>>::new();
        for (index, rule) in rules.all.iter().enumerate() {
            environment.budget.charge(Task::Declare, rule.selectors.list.len())?;
            let rank = rule.layer.map(|layer| rules.ranks[layer as usize]);
            for selector in rule.selectors.list.slice() {
                let mut parts = selector.iter();
                if selector.has_pseudo_element() {
                    parts.by_ref().for_each(drop);
                    parts.next_sequence();
                }
                let found = Match { rank, specificity: selector.specificity(), rule: index };
                filed
                    .entry(parts.map(key).min().unwrap_or(Key::Any))
                    .or_default()
                    .push((selector, found));
            }
        }
        let identities = vec![0; document.descendants().count()];
        Ok(Self { rules: &rules.all, filed, identities, caches: SelectorCaches::default() })
    }

    /// The strongest come first.
    pub(super) fn matches(
        &mut self,
        (node, is_html): (Node<'_, '_>, bool),
        environment: &Environment<'_>,
    ) -> Result<Vec<Match>, Error> {
        let (mut found, budget) = (Vec::new(), &environment.budget);
        if self.filed.is_empty() {
            return Ok(found);
        }
        let classes = node.attribute("class").unwrap_or_default().split_ascii_whitespace();
        let others = [Key::Name(node.tag_name().name()), Key::Any];
        let keys = node.attribute("id").map(Key::Id).into_iter().chain(classes.map(Key::Class));
        let subject = Subject { node, identities: &self.identities, budget };
        for &(selector, candidate) in
            keys.chain(others).filter_map(|key| self.filed.get(&key)).flatten()
        {
            let (rule, is_pseudo) = (&self.rules[candidate.rule], selector.has_pseudo_element());
            budget
                .charge(Task::Match, 1 + rule.selectors.length / rule.selectors.list.len() / 32)?;
            if !is_html && (is_pseudo || candidate.rank.is_none()) {
                continue;
            }
            let mut context = MatchingContext::new(
                if is_pseudo {
                    MatchingMode::ForStatelessPseudoElement
                } else {
                    MatchingMode::Normal
                },
                None,
                &mut self.caches,
                QuirksMode::NoQuirks,
                NeedsSelectorFlags::No,
                MatchingForInvalidation::No,
            );
            if !matches_selector(selector, 0, None, subject, &mut context) {
                continue;
            }
            if !is_pseudo {
                found.push(candidate);
            } else if let Some(content) = rule.declarations.iter().find(|it| &*it.name == "content")
                && let Origin::Rule(place, _) = content.origin
            {
                let message = "the content {} of a pseudo-element is not supported, and is ignored";
                environment.host.warn(place, message, &content.text);
            }
        }
        budget.charge(Task::Match, 1)?;
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup();
        Ok(found)
    }
}

fn key(part: &Component<Svg>) -> Key<'_> {
    match part {
        Component::ID(id) => Key::Id(&id.0),
        Component::Class(class) => Key::Class(&class.0),
        Component::LocalName(local) => Key::Name(&local.name.0),
        // What `&` stands for, where that is one selector.
        Component::Is(list) if let [only] = list.slice() => {
            only.iter().map(key).min().unwrap_or(Key::Any)
        }
        _ => Key::Any,
    }
}
