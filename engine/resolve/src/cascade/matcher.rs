//! Finds the rules that match an element.

use roxmltree::{Document, Node};
use selectors::matching::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches, matches_selector,
};
use selectors::parser::Selector;

use super::index::Index;
use super::subject::Subject;
use crate::budget::{Error, Task};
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
    caches: SelectorCaches,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        document: &Document<'_>,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let mut filed = Index::new();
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
            caches: SelectorCaches::default(),
        })
    }

    /// The strongest come first.
    pub(super) fn matches(
        &mut self,
        (node, is_html): (Node<'a, '_>, bool),
        environment: &Environment<'_>,
    ) -> Result<Vec<Match>, Error> {
        let (mut found, budget) = (Vec::new(), &environment.budget);
        if self.filed.is_empty() {
            return Ok(found);
        }
        let subject = Subject {
            node,
            identities: &self.identities,
            budget,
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
                environment.host.warn(place, message, &content.text);
            }
        }
        budget.charge(Task::Match, 1)?;
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup();
        Ok(found)
    }
}
