//! Matching a selector against an element as usvg does, within a bound on the time that it takes.

use std::cell::Cell;

use simplecss::{AttributeOperator, PseudoClass};
use usvg::roxmltree::Node;

/// An element for selectors to match, which loses its relatives once matching has taken too long.
pub(super) struct Styled<'a, 'input> {
    pub(super) element: Node<'a, 'input>,
    pub(super) matches_left: &'a Cell<u64>,
}

impl<'a, 'input> Styled<'a, 'input> {
    fn step_to(&self, element: Option<Node<'a, 'input>>) -> Option<Self> {
        self.matches_left.set(self.matches_left.get().checked_sub(1)?);
        Some(Self { element: element?, matches_left: self.matches_left })
    }
}

impl simplecss::Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.step_to(self.element.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step_to(self.element.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.element.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.element.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.element.prev_sibling_element().is_none()
    }
}
