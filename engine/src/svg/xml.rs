//! Questions about a file's XML that several passes ask, answered as usvg answers them.

use std::collections::HashMap;
use std::ops::Range;

use usvg::roxmltree::{Attribute, Document, Node};

pub(super) const SVG: &str = "http://www.w3.org/2000/svg";
pub(super) const XLINK: &str = "http://www.w3.org/1999/xlink";

/// A part of the text, and what is to stand there instead.
pub(super) type Edit = (Range<usize>, String);

pub(super) type Ids<'a, 'input> = HashMap<&'a str, Node<'a, 'input>>;

pub(super) fn is_svg(element: Node<'_, '_>) -> bool {
    element.is_element() && matches!(element.tag_name().namespace(), None | Some(SVG))
}

/// The first element with each id.
pub(super) fn ids<'a, 'input>(document: &'a Document<'input>) -> Ids<'a, 'input> {
    let named = document.descendants().rev();
    named.filter_map(|element| Some((element.attribute("id")?, element))).collect()
}

/// An element's link. `href` wins over `xlink:href`.
pub(super) fn href<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    [None, Some(XLINK)].into_iter().find_map(|namespace| {
        let mut attributes = element.attributes();
        attributes
            .find(|it| it.name() == "href" && it.namespace() == namespace)
            .map(|it| it.value())
    })
}

/// An edit that gives an attribute another value, which must need no escapes.
pub(super) fn set(document: &Document<'_>, attribute: Attribute<'_, '_>, value: &str) -> Edit {
    // Inside an entity's declaration only one kind of quote will do, so it keeps its own.
    let range = attribute.range();
    let quote = &document.input_text()[range.end - 1..range.end];
    (range, format!("{}={quote}{value}{quote}", attribute.name()))
}
