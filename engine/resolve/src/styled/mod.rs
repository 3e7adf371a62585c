//! A styled document, as whoever draws it reads it: elements with typed properties and attributes.

mod attributes;
mod boxes;
mod masks;
mod presentation;
mod properties;
mod shapes;
mod text;

use std::cell::Cell;

use roxmltree::Node;

pub use self::attributes::{FromAttribute, Numbers, Orient, ViewBox};
pub(crate) use self::boxes::KnownBoxes;
pub use self::masks::{MaskLayer, MaskSource};
pub use self::presentation::Presentation;
pub use self::properties::ClipPath;
pub use self::text::TextContent;
use crate::cascade::{Item, Override, Tree, link};
use crate::keywords::Tag;
use crate::style::{Computed, Environment, Property};

/// A document whose CSS is applied.
pub struct Styled<'a> {
    pub(crate) tree: &'a Tree<'a>,
    pub(crate) environment: &'a Environment<'a>,
    boxes: &'a KnownBoxes,
    steps: Cell<u64>,
}

impl<'a> Styled<'a> {
    pub(crate) fn new(
        tree: &'a Tree<'a>,
        boxes: &'a KnownBoxes,
        environment: &'a Environment<'a>,
    ) -> Self {
        Self { tree, environment, boxes, steps: Cell::new(0) }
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
        self.numbered(0)
    }

    /// The element with this [`number`](Element::number).
    pub fn numbered(&self, number: usize) -> Element<'_> {
        Element { styled: self, index: number }
    }

    /// The first element with the `id` that follows the `#` of a link.
    pub fn by_id(&self, id: &str) -> Option<Element<'_>> {
        self.count(id.len());
        self.tree.linked(id).map(|index| self.numbered(index))
    }
}

/// An element with its computed style. One that a `use` shows may be a copy, with a style of its own.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub(crate) styled: &'a Styled<'a>,
    index: usize,
}

impl<'a> Element<'a> {
    pub(crate) fn item(self) -> &'a Item<'a> {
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
        self.item().tag
    }

    /// Its `id`.
    pub fn id(self) -> Option<&'a str> {
        self.text("id").filter(|id| !id.is_empty())
    }

    /// Its `href`.
    pub fn link(self) -> Option<&'a str> {
        self.item().animated("href").map(Override::text).or_else(|| link(self.source()))
    }

    /// The elements in it.
    pub fn children(self) -> impl Iterator<Item = Self> + use<'a> {
        let children = self.styled.tree.children(self.index).map(move |index| self.at(index));
        children.filter(|child| child.source().is_element())
    }

    /// Whether it lies directly in a shape, an image or a text, where a browser makes nothing of a resource.
    pub fn is_misplaced(self) -> bool {
        let outer = self.item().parent.and_then(|parent| self.at(parent).tag());
        outer.is_some_and(|tag| {
            tag.is_shape() || matches!(tag, Tag::Image | Tag::Text | Tag::TextPath | Tag::Tspan)
        })
    }

    /// What a `use` shows, unless an animation has changed its link.
    pub fn shown(self) -> Option<Self> {
        let shown = self.item().shown.filter(|_| self.item().animated("href").is_none());
        shown.map(|index| self.at(index))
    }
}
