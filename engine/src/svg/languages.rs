//! `systemLanguage`. An element suits a reader if one of its tags is the reader's, in any case, or has more
//! after that, or is the reader's with its end cut off.

use std::collections::HashMap;

use roxmltree::{Node, NodeId};

/// The tags of an element, if it has a condition on the language.
fn tags<'a>(element: Node<'a, '_>) -> Option<impl Iterator<Item = &'a str>> {
    Some(element.attribute("systemLanguage")?.split(',').map(str::trim))
}

/// Whether an element has no condition, or is for one of the languages or a variety of it.
fn passes(element: Node<'_, '_>, languages: &[String]) -> bool {
    let is_read = |tag: &str| {
        languages.iter().any(|language| language == tag || tag.split('-').next() == Some(language))
    };
    tags(element).is_none_or(|mut tags| tags.any(is_read))
}

/// How many parts must be cut off `language` before it suits `element`, if any number will do.
fn distance(element: Node<'_, '_>, language: &str) -> Option<usize> {
    let distance_to = |tag: &str| {
        let (wanted, offered) = (language.split(['-', '_']), tag.split('-'));
        let is_akin = wanted.clone().zip(offered.clone()).all(|(a, b)| a.eq_ignore_ascii_case(b));
        is_akin.then(|| wanted.count().saturating_sub(offered.count()))
    };
    tags(element)?.filter_map(distance_to).min()
}

/// The reader's languages, best first.
pub(super) struct Languages<'a> {
    names: &'a [String],
    /// For a switch and the number of a language, the distance of its nearest branch.
    nearest: HashMap<(NodeId, usize), Option<usize>>,
}

impl<'a> Languages<'a> {
    pub(super) fn new(names: &'a [String]) -> Self {
        Self { names, nearest: HashMap::new() }
    }

    /// Whether an element has no condition on the language, or one that the reader meets.
    pub(super) fn passes(&mut self, element: Node<'_, '_>) -> bool {
        passes(element, self.names) || self.suiting(element).is_some()
    }

    /// The first language that `element` is for, with no other branch of its switch nearer to that.
    fn suiting(&mut self, element: Node<'_, '_>) -> Option<&'a String> {
        let switch = element.parent().filter(|parent| parent.has_tag_name("switch"));
        let suits = |&(number, language): &(usize, &String)| {
            let own = distance(element, language);
            let nearest = |switch: Node<'_, '_>| {
                switch.children().filter_map(|it| distance(it, language)).min()
            };
            own.is_some()
                && switch.is_none_or(|it| {
                    own == *self.nearest.entry((it.id(), number)).or_insert_with(|| nearest(it))
                })
        };
        self.names.iter().enumerate().find(suits).map(|(_, language)| language)
    }
}
