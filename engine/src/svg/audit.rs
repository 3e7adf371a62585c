//! Finds what usvg would pass over in silence: numbers that are not numbers, and features that a
//! static renderer leaves out.

use usvg::roxmltree::{Document, Node};

use super::Warnings;
use super::repair::Source;
use crate::Error;

pub(super) fn is_svg(element: Node<'_, '_>) -> bool {
    element.is_element()
        && matches!(element.tag_name().namespace(), None | Some("http://www.w3.org/2000/svg"))
}

pub(super) fn audit(
    document: &Document<'_>,
    source: &Source<'_>,
    warnings: &Warnings,
) -> Result<(), Error> {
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
            name @ ("path" | "polygon" | "polyline") => {
                check_numbers(element, if name == "path" { "d" } else { "points" }, source)?
            }
            "animate" | "animateColor" | "animateMotion" | "animateTransform" | "set" => {
                warnings.add("animation is not supported, and is ignored")
            }
            name @ ("script" | "flowRoot" | "font" | "meshgradient" | "hatch" | "video") => {
                warnings.add(format!("<{name}> is not supported, and is ignored"));
            }
            "foreignObject"
                if !element.parent().is_some_and(|parent| parent.has_tag_name("switch")) =>
            {
                warnings.add("<foreignObject> is not supported, and is ignored");
            }
            "text" if !cfg!(feature = "text") => warnings
                .add("text is not drawn, because runslice was built without its `text` feature"),
            _ => {}
        }
        let styles = [
            element.attribute("vector-effect"),
            element.attribute("style"),
            element.text().filter(|_| element.has_tag_name("style")),
        ];
        if styles.into_iter().flatten().any(|style| style.contains("non-scaling-stroke")) {
            warnings.add("vector-effect is not supported, so those strokes scale with the drawing");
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
