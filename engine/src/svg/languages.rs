//! `systemLanguage`. usvg takes a tag that is the reader's, or the reader's with more after its first
//! part. This adds those in another case, and those that are the reader's with its end cut off.

use std::collections::HashMap;

use usvg::roxmltree::{Document, Node};

use super::xml::{self, Edit};

/// The tags of an element, if it has a condition on the language.
fn tags<'a>(element: Node<'a, '_>) -> Option<impl Iterator<Item = &'a str>> {
    Some(element.attribute("systemLanguage")?.split(',').map(str::trim))
}

/// Whether usvg lets `element` pass.
pub(super) fn passes(element: Node<'_, '_>, languages: &[String]) -> bool {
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

/// Adds the edits that make usvg take the elements that suit the reader and that it would refuse.
pub(super) fn widen(document: &Document<'_>, languages: &[String], edits: &mut Vec<Edit>) {
    // For a switch and a language, the distance of its nearest branch.
    let mut nearest = HashMap::new();
    for element in document.descendants().filter(|&node| !passes(node, languages)) {
        let switch = element.parent().filter(|parent| parent.has_tag_name("switch"));
        let mut suits = |language: &String| {
            let own = distance(element, language);
            let branches = |switch: Node<'_, '_>| {
                switch.children().filter_map(|branch| distance(branch, language)).min()
            };
            own.is_some()
                && switch.is_none_or(|switch| {
                    own == *nearest
                        .entry((switch.id(), language.clone()))
                        .or_insert_with(|| branches(switch))
                })
        };
        let is_plain = |language: &&String| {
            language.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'))
        };
        if let Some(language) = languages.iter().filter(is_plain).find(|language| suits(language))
            && let Some(attribute) = element.attribute_node("systemLanguage")
        {
            edits.push(xml::set(document, attribute, language));
        }
    }
}
