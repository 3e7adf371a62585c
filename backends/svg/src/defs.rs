//! The ids of a file, and what it defines once to refer to.

use std::collections::{HashMap, HashSet};

use runslice::{NodeId, Scene};

use crate::element::{Element, is_allowed};

pub(crate) struct Defs {
    /// Every name of the scene, and every id that was made up.
    taken: HashSet<String>,
    /// The ids that nodes have got.
    given: HashSet<String>,
    /// For each id that several nodes wanted, the last number that was put after it.
    suffixes: HashMap<String, usize>,
    made_up: usize,
    /// Each with its place in the file, and its id.
    elements: HashMap<Element, (usize, String)>,
}

impl Defs {
    pub(crate) fn new(scene: &Scene) -> Self {
        let names = scene.subtree(scene.root()).filter_map(|id| scene.node(id).ok()?.name());
        Self {
            taken: names.map(writable).collect(),
            given: HashSet::new(),
            suffixes: HashMap::new(),
            made_up: 0,
            elements: HashMap::new(),
        }
    }

    /// The node that [`Scene::find`] gives for a name has that as its id. Others get a number after it.
    pub(crate) fn id_of(&mut self, scene: &Scene, node: NodeId) -> Option<String> {
        let name = scene.node(node).ok()?.name().filter(|name| !name.is_empty())?;
        let id = writable(name);
        if scene.find(name) == Some(node) && self.given.insert(id.clone()) {
            return Some(id);
        }
        let suffix = self.suffixes.entry(id.clone()).or_insert(1);
        let mut candidates = std::iter::repeat_with(|| {
            *suffix += 1;
            format!("{id}-{suffix}")
        });
        candidates.find(|id| self.taken.insert(id.clone()))
    }

    /// Returns its id. Equal elements are written once.
    pub(crate) fn define(&mut self, element: Element) -> String {
        let place = self.elements.len();
        let new = || loop {
            self.made_up += 1;
            let id = letters(self.made_up);
            if self.taken.insert(id.clone()) {
                return (place, id);
            }
        };
        self.elements.entry(element).or_insert_with(new).1.clone()
    }

    pub(crate) fn has(&self, element: &Element) -> bool {
        self.elements.contains_key(element)
    }

    /// Defines it, and returns the value of a property that refers to it.
    pub(crate) fn url(&mut self, element: Element) -> String {
        format!("url(#{})", self.define(element))
    }

    /// None if nothing is defined.
    pub(crate) fn take(&mut self) -> Option<Element> {
        let mut all = Vec::from_iter(self.elements.drain());
        all.sort_unstable_by_key(|(_, (place, _))| *place);
        let named = all.into_iter().map(|(mut element, (_, id))| {
            element.attributes.insert(0, ("id", id));
            element
        });
        Some(Element::new("defs").holding(named)).filter(|defs| !defs.children.is_empty())
    }
}

fn writable(name: &str) -> String {
    name.replace(|character| !is_allowed(character), "\u{fffd}")
}

/// a to z, then aa and so on.
fn letters(mut number: usize) -> String {
    let mut text = String::new();
    while number > 0 {
        text.insert(0, char::from(b'a' + ((number - 1) % 26) as u8));
        number = (number - 1) / 26;
    }
    text
}
