//! Keeping one element of a drawing.
//!
//! usvg puts a shape's markers beside it and its effects around it, in groups with no id, and drops
//! the ids of `svg` and `switch`. The group of a `use` has its id and holds all that its target draws.
//! So a `use` of the element is added to the resolved file as its last sibling, where it inherits the
//! same, and only that is kept.

use kurbo::Size;
use usvg::roxmltree::{Document, Node};

use super::warnings::quoted;
use super::xml::{self, Edit};
use crate::{Error, Scene};

/// The ids of the added `use`, and of a target whose own cannot stand in a link.
const STAND_IN: &str = "\u{f8ff}stand-in";
const TARGET: &str = "\u{f8ff}target";

pub(super) struct Element<'a> {
    id: &'a str,
    /// The name of the node to keep, or none for the whole scene.
    kept: Option<&'a str>,
    /// Whether it is one branch of the `switch` that is kept, and must be the chosen one.
    is_branch: bool,
}

impl<'a> Element<'a> {
    /// For a scene in which the node of that name holds all that the element draws.
    pub(super) fn named(document: &Document<'_>, id: &'a str) -> Self {
        let is_root = document.root_element().attribute("id") == Some(id);
        Self { id, kept: (!is_root).then_some(id), is_branch: false }
    }

    /// Adds the edits that let [`isolate`](Self::isolate) find all of the element `id`.
    pub(super) fn mark(document: &Document<'_>, id: &'a str, edits: &mut Vec<Edit>) -> Self {
        let by_own_id = Self { id, kept: Some(id), is_branch: false };
        let Some(element) = document.descendants().find(|node| node.attribute("id") == Some(id))
        else {
            return by_own_id;
        };
        let is_branch =
            |node: &Node<'_, '_>| node.parent().is_some_and(|it| it.has_tag_name("switch"));
        let target = element.ancestors().find(|node| !is_branch(node)).unwrap_or(element);
        let Some(parent) = target.parent_element() else { return Self { kept: None, ..by_own_id } };
        let text = document.input_text();
        let is_in_entity = target.range().start < document.root_element().range().start;
        let end_tag = text[..parent.range().end].rfind("</").filter(|_| !is_in_entity);
        let Some(end_tag) =
            end_tag.filter(|_| !matches!(element.tag_name().name(), "g" | "a" | "use"))
        else {
            return by_own_id;
        };

        let link = match target.attribute_node("id") {
            Some(own) if !own.value().contains(char::is_whitespace) => own.value(),
            Some(own) => {
                edits.push(xml::set(document, own, TARGET));
                TARGET
            }
            None => {
                let start = target.range().start;
                let name = text[start..].find(|c: char| c.is_whitespace() || c == '>');
                let at = start + name.unwrap_or(0);
                edits.push((at..at, format!(" id='{TARGET}'")));
                TARGET
            }
        };
        let link = html_escape::encode_quoted_attribute(link);
        let stand_in = format!("<use xmlns='{}' id='{STAND_IN}' href='#{link}'/>", xml::SVG);
        edits.push((end_tag..end_tag, stand_in));
        let keeps_id = !matches!(element.tag_name().name(), "svg" | "switch");
        Self { id, kept: Some(STAND_IN), is_branch: target != element && keeps_id }
    }

    /// Removes all but the element from the scene of a page of this size.
    pub(super) fn isolate(&self, scene: &mut Scene, page: Size) -> Result<(), Error> {
        let Some(name) = self.kept else {
            return scene.edit(scene.root())?.set_clip(Some(page.to_rect().into())).map(drop);
        };
        let kept = scene.find(name).filter(|_| !self.is_branch || scene.find(self.id).is_some());
        let kept = kept.ok_or_else(|| {
            Error::malformed(format!("nothing that is drawn has the id {}", quoted(self.id)))
        })?;
        let mut branch = kept;
        while let Some(parent) = scene.node(branch)?.parent() {
            let siblings: Vec<_> = scene.node(parent)?.children().collect();
            for sibling in siblings.into_iter().filter(|&sibling| sibling != branch) {
                scene.remove(sibling)?;
            }
            branch = parent;
        }
        scene.edit(kept)?.set_name(Some(self.id));
        Ok(())
    }
}
