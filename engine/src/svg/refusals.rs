//! Files that are refused although they are good XML.

use roxmltree::{Document, Node};

use super::repair::Source;
use super::xml::is_svg;
use crate::Error;

/// Fails unless the document is an SVG whose coordinates are all numbers.
pub(super) fn refuse(document: &Document<'_>, source: &Source<'_>) -> Result<(), Error> {
    let root = document.root_element();
    match root.tag_name().name() {
        "svg" if is_svg(root) => {}
        "svg" => {
            return Err(source.error_at(
                root.range().start,
                "the <svg> element is not in the SVG namespace, http://www.w3.org/2000/svg",
            ));
        }
        name if name.eq_ignore_ascii_case("html") => {
            return Err(Error::malformed("this is an HTML page, not an SVG"));
        }
        name => {
            return Err(source.error_at(
                root.range().start,
                format!("this is not an SVG: its root element is <{name}>"),
            ));
        }
    }
    for element in root.descendants().filter(|&node| is_svg(node)) {
        match element.tag_name().name() {
            "path" => check_numbers(element, "d", source)?,
            "polygon" | "polyline" => check_numbers(element, "points", source)?,
            _ => {}
        }
    }
    Ok(())
}

/// A program that wrote NaN into a path had a fault, and half a chart would hide it.
fn check_numbers(element: Node<'_, '_>, attribute: &str, source: &Source<'_>) -> Result<(), Error> {
    let Some(attribute) = element.attribute_node(attribute) else { return Ok(()) };
    let data = attribute.value().as_bytes();
    // No command or number has an n, and each of these words does.
    if !(data.contains(&b'n') || data.contains(&b'N')) {
        return Ok(());
    }
    let found = data.windows(3).enumerate().find_map(|(at, word)| {
        match word.to_ascii_lowercase().as_slice() {
            b"nan" => Some((at, "NaN")),
            b"inf" => Some((at, "infinity")),
            _ => None,
        }
    });
    let Some((at, what)) = found else { return Ok(()) };
    // The range of the value is unreliable for attributes with very long names or spacing, and that of the whole is not.
    let start = (attribute.range().end - 1).saturating_sub(data.len()).max(attribute.range().start);
    Err(source.error_at(
        start + at,
        format!("a coordinate of this <{}> is {what}", element.tag_name().name()),
    ))
}
