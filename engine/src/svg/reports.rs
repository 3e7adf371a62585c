//! Warnings about elements. Each is given once for an element, however often that is shown, and only
//! if it is shown at all.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;

use roxmltree::{Document, Node, NodeId};

use crate::import::warnings::{Place, WarningKind, Warnings};

/// A declaration that was skipped.
struct Held {
    element: NodeId,
    /// Its place in a style sheet, if it has one.
    rule: Option<Place>,
    message: String,
}

pub(super) struct Reports<'a> {
    document: &'a Document<'a>,
    warnings: &'a Warnings,
    /// By the number of each node of the XML.
    is_shown: RefCell<Vec<bool>>,
    held: RefCell<Vec<Held>>,
    said: RefCell<HashSet<(NodeId, String)>>,
}

impl<'a> Reports<'a> {
    pub(super) fn new(document: &'a Document<'a>, warnings: &'a Warnings) -> Self {
        let is_shown = RefCell::new(vec![false; document.descendants().count()]);
        Self { document, warnings, is_shown, held: RefCell::default(), said: RefCell::default() }
    }

    /// Notes that an element takes part in the picture. Returns whether that is new.
    pub(super) fn show(&self, element: Node<'_, '_>) -> bool {
        !std::mem::replace(&mut self.is_shown.borrow_mut()[element.id().get_usize()], true)
    }

    pub(super) fn warn(&self, kind: WarningKind, element: Node<'_, '_>, message: impl Display) {
        let message = message.to_string();
        if self.said.borrow_mut().insert((element.id(), message.clone())) {
            self.warnings.add(kind, Place::of(element), message);
        }
    }

    /// A warning that starts with the element's name.
    pub(super) fn warn_of(&self, kind: WarningKind, element: Node<'_, '_>, fault: impl Display) {
        self.warn(kind, element, format_args!("<{:.80}> {fault}", element.tag_name().name()));
    }

    /// A warning of what is not supported, which ends with it.
    pub(super) fn warn_on(&self, element: Node<'_, '_>, message: &str) {
        self.warn(
            WarningKind::Unsupported,
            element,
            format_args!("{message} on <{:.80}>", element.tag_name().name()),
        );
    }

    /// Keeps a warning about a declaration until it is known whether the element is shown.
    pub(super) fn hold(&self, element: Node<'_, '_>, rule: Option<Place>, message: String) {
        self.held.borrow_mut().push(Held { element: element.id(), rule, message });
    }

    /// Gives those of them that matter.
    pub(super) fn finish(&self) {
        for Held { element, rule, message } in self.held.take() {
            match (self.document.get_node(element), rule) {
                _ if !self.is_shown.borrow()[element.get_usize()] => {}
                (Some(element), None) => self.warn_on(element, &message),
                _ => self.warnings.add_once(WarningKind::Unsupported, message, || rule),
            }
        }
    }
}
