//! The attributes that stand for declarations.

use roxmltree::{NS_XML_URI, Node};

use crate::style::{Declaration, Origin, Property};
use crate::value::Value;

/// The strongest come first.
pub(super) fn of_svg(element: Node<'_, '_>) -> Vec<Declaration> {
    let tag = element.tag_name().name();
    let hint = |attribute: roxmltree::Attribute<'_, '_>| {
        let (name, value) = match (attribute.namespace(), attribute.name(), attribute.value()) {
            (Some(NS_XML_URI), "space", "preserve") => ("white-space", "pre"),
            (Some(NS_XML_URI), "space", _) => ("white-space", "normal"),
            (Some(NS_XML_URI) | None, "lang", tag) => return Some(language(tag)),
            (None, "kerning", "0") => ("font-kerning", "none"),
            (None, name @ ("text-decoration" | "font-variant" | "mask"), value) => (name, value),
            (None, name, value) => (Property::of_attribute(name, tag)?.name(), value),
            _ => return None,
        };
        (!value.trim().is_empty()).then(|| Declaration::new(name, value, Origin::Attribute))
    };
    element.attributes().filter_map(hint).collect()
}

fn language(tag: &str) -> Declaration {
    let name = Property::Language.name();
    Declaration::of_values(name, vec![Value::Text(tag.into())], tag, Origin::Attribute, false)
}

/// The same for HTML's older attributes.
pub(super) fn of_html(element: Node<'_, '_>) -> Vec<Declaration> {
    let (tag, mut hints) = (element.tag_name().name(), Vec::new());
    let mut add =
        |name: &str, value: &str| hints.push(Declaration::new(name, value, Origin::Attribute));
    let number = |text: &str| text.trim().trim_end_matches("px").parse::<i16>().ok();
    let is_cell = matches!(tag, "td" | "th");
    if let Some(table) = element.ancestors().take(4).find(|it| is_cell && it.has_tag_name("table"))
    {
        table.attribute("cellpadding").inspect(|padding| add("padding", padding));
        if table.attribute("border").is_some_and(|width| number(width) != Some(0)) {
            add("border", "1px inset");
            table
                .attribute("bordercolor")
                .inspect(|color| add("border", &format!("1px solid {color}")));
        }
    }
    for attribute in element.attributes() {
        let value = attribute.value();
        match (tag, attribute.name()) {
            (_, "dir") if value != "auto" => add("direction", value),
            (_, "bgcolor") => add("background-color", value),
            (_, "valign") => add("vertical-align", value),
            ("table" | "hr", "align") => add(
                "margin-inline",
                match value {
                    "center" => "auto",
                    "right" => "auto 0",
                    _ => "0 auto",
                },
            ),
            ("img", "align") => add("vertical-align", value),
            ("p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6", "align") => add("text-align", value),
            (_, "align") if value == "justify" => add("text-align", value),
            (_, "align") => {
                add("text-align", &format!("-webkit-{}", value.replace("middle", "center")))
            }
            ("img" | "table" | "td" | "th" | "tr" | "hr", side @ ("width" | "height")) => {
                add(side, value)
            }
            ("td" | "th", "nowrap") => add("white-space", "nowrap"),
            ("table", "cellspacing") => add("border-spacing", value),
            ("table", "bordercolor") => add("border-color", value),
            ("table", "border") => {
                add("border-width", &number(value).unwrap_or(1).to_string());
                add(
                    "border-style",
                    if element.has_attribute("bordercolor") { "solid" } else { "outset" },
                );
            }
            ("hr", "size") => match number(value) {
                Some(size @ 2..) => add("height", &(size - 2).to_string()),
                _ => add("border-bottom-width", "0"),
            },
            ("hr", name @ ("color" | "noshade")) => {
                let color = if name == "color" { value } else { "gray" };
                add("border-style", "solid");
                ["border-color", "background-color"].into_iter().for_each(|name| add(name, color));
            }
            ("font", "color") => add("color", value),
            ("font", "face") => add("font-family", value),
            ("font", "size") if let Some(size) = number(value) => {
                const SIZES: [&str; 7] =
                    ["x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large"];
                let size = i32::from(size) + if value.starts_with(['+', '-']) { 3 } else { 0 };
                add("font-size", SIZES[size.clamp(1, 7) as usize - 1]);
            }
            ("ol" | "ul" | "li", "type") => add(
                "list-style-type",
                match value {
                    "1" => "decimal",
                    "a" => "lower-alpha",
                    "A" => "upper-alpha",
                    "i" => "lower-roman",
                    "I" => "upper-roman",
                    other => other,
                },
            ),
            _ => {}
        }
    }
    hints.extend(element.attribute("lang").map(language));
    hints.reverse();
    hints
}
