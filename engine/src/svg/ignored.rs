//! Which of the things that are not read would have shown in a browser, and so get a warning.

use roxmltree::{Document, Node};
use runslice_resolve::is_property;

use crate::import::warnings::{Place, WarningKind, Warnings, quoted};

/// Properties, and families of them, that lay out HTML, answer a pointer, or are an editor's own.
/// An `animation` is reported at its `@keyframes`.
#[rustfmt::skip]
const INERT_IN_SVG: &[&str] = &[
    "align", "animation", "block-progression", "border", "bottom", "box", "clear", "color-profile",
    "color-rendering", "color-scheme", "contain", "content", "cursor", "enable-background", "flex", "float",
    "gap", "glyph-orientation", "inline-size", "justify", "kerning", "left", "line", "list-style", "margin",
    "max", "min", "outline", "padding", "pointer-events", "position", "right", "shape-inside", "shape-margin",
    "shape-padding", "shape-subtract", "solid", "text-align", "text-indent", "text-overflow", "top",
    "touch-action", "transition", "user-select", "vertical-align", "will-change", "word-break", "word-wrap",
    "overflow-wrap", "z-index",
];

#[rustfmt::skip]
const INERT_IN_HTML: &[&str] = &[
    "animation", "contain", "content", "cursor", "outline", "pointer-events", "resize", "text-size-adjust",
    "touch-action", "transition", "user-select", "will-change", "z-index",
];

/// Whether a browser would show a declaration on this element.
pub(super) fn would_show(element: Node<'_, '_>, name: &str, value: &str) -> bool {
    let is_in = |family: &str| {
        name.strip_prefix(family).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let is_among =
        |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(value.trim()));
    // These ask for what is drawn anyway.
    let is_neutral = is_among(&["none", "normal", "auto", "initial", "inherit", "unset", "0"]);
    if name.starts_with('-') {
        return false;
    }
    if element.ancestors().skip(1).any(|it| it.has_tag_name("foreignObject")) {
        return !(is_neutral
            || is_among(&["static", "wrap"])
            || INERT_IN_HTML.iter().any(|it| is_in(it)));
    }
    let holds_text = || {
        element
            .descendants()
            .any(|it| it.is_text() && it.ancestors().any(|it| it.has_tag_name("text")))
    };
    match name {
        _ if INERT_IN_SVG.iter().any(|it| is_in(it)) || (is_neutral && !is_property(name)) => false,
        // The size of an `svg` in CSS is a matter of the page around it.
        "width" | "height" => !element.has_tag_name("svg"),
        _ if is_in("background") => element.parent_element().is_none(),
        _ if is_in("text") || is_in("font") || is_in("white-space") => holds_text(),
        _ => true,
    }
}

pub(super) fn unsupported(name: &str, value: &str) -> String {
    format!("{name:.80} {} is not supported, and is ignored", quoted(value))
}

pub(super) fn warn_of_linked_sheets(document: &Document<'_>, warnings: &Warnings) {
    for node in document.descendants() {
        let warn = |message| warnings.add(WarningKind::Unsupported, Place::of(node), message);
        if node.has_tag_name("link") && node.attribute("rel") == Some("stylesheet") {
            warn("<link> to a style sheet is not supported, and is ignored");
        } else if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
            warn("<?xml-stylesheet?> is not supported, and is ignored");
        }
    }
}
