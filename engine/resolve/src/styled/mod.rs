//! A styled document, as whoever draws it reads it: elements with typed properties and attributes.

mod attributes;
mod presentation;
mod properties;
mod shapes;

use std::cell::Cell;
use std::collections::HashMap;

use kurbo::{Affine, Rect};
use roxmltree::Node;

pub use self::attributes::{FromAttribute, Numbers, Orient, ViewBox};
pub use self::presentation::Presentation;
pub use self::properties::ClipPath;
use crate::bounds::Bounds;
use crate::cascade::{Item, Tree, link};
use crate::style::{Computed, Environment, Keyword, Property, Tag};

/// A document whose CSS is applied.
pub struct Styled<'a> {
    tree: &'a Tree<'a>,
    environment: &'a Environment<'a>,
    bounds: Bounds<'a>,
    /// The first item with each id.
    ids: HashMap<&'a str, usize>,
    steps: Cell<u64>,
}

impl<'a> Styled<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, environment: &'a Environment<'a>) -> Self {
        Self {
            tree,
            environment,
            bounds: Bounds::new(tree, environment),
            ids: tree.ids(),
            steps: Cell::new(0),
        }
    }

    /// How many bytes were read and elements were looked at since the last call. An element that is shown
    /// many times is read as often.
    pub fn take_steps(&self) -> u64 {
        self.steps.take()
    }

    fn count(&self, steps: usize) {
        self.steps.update(|before| before + steps as u64);
    }

    /// The outermost `svg`.
    pub fn root(&self) -> Element<'_> {
        Element { styled: self, index: 0 }
    }

    /// The first element with this `id`.
    pub fn by_id(&self, id: &str) -> Option<Element<'_>> {
        self.count(id.len());
        self.ids.get(id).map(|&index| Element { styled: self, index })
    }
}

/// An element with its computed style. One that a `use` shows may be a copy, with a style of its own.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    styled: &'a Styled<'a>,
    index: usize,
}

impl<'a> Element<'a> {
    fn item(self) -> &'a Item<'a> {
        &self.styled.tree.items[self.index]
    }

    fn at(self, index: usize) -> Self {
        self.styled.count(1);
        Self { index, ..self }
    }

    fn get(self, property: Property) -> Option<&'a Computed> {
        self.item().style.get(property)
    }

    /// A number that no other element or copy has.
    pub fn number(self) -> usize {
        self.index
    }

    /// Where it is written. Copies share that with their original.
    pub fn source(self) -> Node<'a, 'a> {
        self.item().node
    }

    /// None for an element that is not known.
    pub fn tag(self) -> Option<Tag> {
        Tag::named(self.item().name())
    }

    /// Its `id`.
    pub fn id(self) -> Option<&'a str> {
        self.text("id").filter(|id| !id.is_empty())
    }

    /// Its `href`.
    pub fn link(self) -> Option<&'a str> {
        link(self.source())
    }

    /// The elements in it.
    pub fn children(self) -> impl Iterator<Item = Self> + use<'a> {
        let children = self.styled.tree.children(self.index).map(move |index| self.at(index));
        children.filter(|child| child.source().is_element())
    }

    /// What a `use` shows.
    pub fn shown(self) -> Option<Self> {
        self.item().shown.map(|index| self.at(index))
    }

    /// All its transforms as one, about their origin. None if it has none, not even `none`.
    pub fn transform(self) -> Option<Affine> {
        let transform = self.styled.bounds.transform(self.index, 0);
        transform.or_else(|| self.get(Property::Transform).map(|_| Affine::IDENTITY))
    }

    /// About the box of its geometry, before its own transform.
    pub fn fill_box(self) -> Option<Rect> {
        self.styled.bounds.fill_box(self.index, 0)
    }
}
