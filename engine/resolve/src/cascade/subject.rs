//! An element as selectors see it.

use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::{NS_XML_URI, Node, NodeId};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::{Element, OpaqueElement};

use crate::budget::{Budget, Task};
use crate::sheet::selector::{Name, PseudoClass, Svg};

/// The classes that animations give elements in place of their own.
pub(super) type Classes = HashMap<NodeId, String>;

pub(super) fn classes_of<'a>(element: Node<'a, '_>, animated: &'a Classes) -> &'a str {
    let animated = animated.get(&element.id()).map(String::as_str);
    animated.or_else(|| element.attribute("class")).unwrap_or_default()
}

/// It loses its relatives once the budget is spent.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) node: Node<'a, 'a>,
    /// A byte for each node, whose address tells it from the others.
    pub(super) identities: &'a [u8],
    pub(super) classes: &'a Classes,
    pub(super) budget: &'a Budget,
    /// The top of the copy that it is in, which has no parent and no siblings.
    pub(super) top: Option<NodeId>,
    /// Set once a selector asks where an element stands.
    pub(super) is_placed: &'a Cell<bool>,
}

impl std::fmt::Debug for Subject<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.node.fmt(f)
    }
}

impl<'a> Subject<'a> {
    /// The first element among some nodes.
    fn first(&self, nodes: impl Iterator<Item = Node<'a, 'a>>) -> Option<Self> {
        let mut nodes = nodes.take_while(|_| self.pays_for(0));
        Some(Self { node: nodes.find(Node::is_element)?, ..*self })
    }

    /// The same among nodes outside this one.
    fn first_outside(&self, nodes: impl Iterator<Item = Node<'a, 'a>>) -> Option<Self> {
        self.is_placed.set(true);
        if self.top == Some(self.node.id()) { None } else { self.first(nodes) }
    }

    /// Counts a step that reads this many bytes.
    fn pays_for(&self, bytes: usize) -> bool {
        self.budget.charge(Task::Match, 1 + bytes / 32 + self.node.attributes().len() / 16).is_ok()
    }

    fn inherited(&self, find: impl Fn(Node<'a, 'a>) -> Option<&'a str>) -> Option<String> {
        let mut ancestors = self.node.ancestors().take_while(|_| self.pays_for(0));
        ancestors.find_map(find).map(str::to_ascii_lowercase)
    }
}

impl Element for Subject<'_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(&self.identities[self.node.id().get_usize()])
    }

    fn parent_element(&self) -> Option<Self> {
        self.first_outside(self.node.parent().into_iter())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.first_outside(self.node.prev_siblings().skip(1))
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.first_outside(self.node.next_siblings().skip(1))
    }

    fn first_element_child(&self) -> Option<Self> {
        self.first(self.node.children())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.pays_for(0) && self.node.tag_name().name() == name
    }

    fn has_namespace(&self, namespace: &str) -> bool {
        self.node.tag_name().namespace().unwrap_or_default() == namespace
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.node.tag_name() == other.node.tag_name()
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        let is_in = |own: Option<&str>| match namespace {
            NamespaceConstraint::Any => true,
            NamespaceConstraint::Specific(url) => own.unwrap_or_default() == &*url.0,
        };
        let mut named =
            self.node.attributes().filter(|it| it.name() == &*name.0 && is_in(it.namespace()));
        self.pays_for(0)
            && named.any(|it| self.pays_for(it.value().len()) && test.eval_str(it.value()))
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.pays_for(0) && self.node.attribute("id") == Some(&*id.0)
    }

    fn has_class(&self, class: &Name, _: CaseSensitivity) -> bool {
        let classes = classes_of(self.node, self.classes);
        self.pays_for(classes.len()) && classes.split_ascii_whitespace().any(|own| own == &*class.0)
    }

    fn match_non_ts_pseudo_class(
        &self,
        class: &PseudoClass,
        _: &mut MatchingContext<'_, Svg>,
    ) -> bool {
        match class {
            PseudoClass::Always => true,
            PseudoClass::Never => false,

            PseudoClass::Lang(wanted) => {
                let own = self
                    .inherited(|it| it.attribute((NS_XML_URI, "lang")).or(it.attribute("lang")));
                let rest = own.as_ref().and_then(|own| own.strip_prefix(wanted));
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            }
            PseudoClass::Dir(wanted) => {
                self.inherited(|it| it.attribute("dir")).as_deref().unwrap_or("ltr") == wanted
            }
        }
    }

    fn is_empty(&self) -> bool {
        let mut children = self.node.children().take_while(|_| self.pays_for(0));
        !children.any(|child| child.is_element() || child.is_text())
    }

    fn is_root(&self) -> bool {
        self.node.parent().is_some_and(|parent| parent.is_root())
    }

    // There are no links, shadow trees, pseudo-elements or later changes.

    fn is_link(&self) -> bool {
        false
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<'_, Svg>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
