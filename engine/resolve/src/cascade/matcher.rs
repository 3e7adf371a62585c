//! Finds the rules that match an element.

use std::cell::Cell;

use roxmltree::{Document, Node, NodeId};
use selectors::matching::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches, matches_selector,
};
use selectors::parser::Selector;

use super::index::Index;
use super::subject::{Classes, Subject};
use crate::budget::{Error, Task};
use crate::host::Concern;
use crate::sheet::selector::Svg;
use crate::sheet::{Rule, Rules};
use crate::style::{Environment, Origin};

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
    filed: Index<'a, (&'a Selector<Svg>, Match)>,
    identities: Vec<u8>,
    classes: &'a Classes,
    caches: SelectorCaches,
    /// The top of the copy that is being styled.
    top: Option<NodeId>,
    /// Whether the last element's place in the tree was looked at.
    is_placed: Cell<bool>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        document: &Document<'_>,
        classes: &'a Classes,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let mut filed = Index::new(classes);
        for (index, rule) in rules.all.iter().enumerate() {
            environment.budget.charge(Task::Declare, rule.selectors.list.len())?;
            let rank = rule.layer.map(|layer| rules.ranks[layer as usize]);
            for selector in rule.selectors.list.slice() {
                let found = Match { rank, specificity: selector.specificity(), rule: index };
                filed.add(selector, (selector, found));
            }
        }
        let identities = vec![0; document.descendants().count()];
        Ok(Self {
            rules: &rules.all,
            filed,
            identities,
            classes,
            caches: SelectorCaches::default(),
            top: None,
            is_placed: Cell::new(false),
        })
    }

    /// From now on, selectors see nothing outside `top`.
    pub(super) fn confine_to(&mut self, top: Option<Node<'_, '_>>) {
        self.top = top.map(|top| top.id());
        self.caches = SelectorCaches::default();
    }

    /// Whether the last element might match other rules in another place.
    pub(super) fn take_is_placed(&self) -> bool {
        self.is_placed.take()
    }

    /// The strongest come first.
    pub(super) fn matches(
        &mut self,
        node: Node<'a, '_>,
        is_html: bool,
        environment: &Environment<'_>,
    ) -> Result<Vec<Match>, Error> {
        let mut found = Vec::new();
        let budget = &environment.budget;
        if self.filed.is_empty() {
            return Ok(found);
        }
        let subject = Subject {
            node,
            identities: &self.identities,
            classes: self.classes,
            budget,
            top: self.top,
            is_placed: &self.is_placed,
        };
        for (selector, candidate) in self.filed.candidates(node, budget)? {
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
                environment.host.warn(Concern::Unsupported, place, message, &content.text);
            }
        }
        budget.charge(Task::Match, 1)?;
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup();
        Ok(found)
    }
}
