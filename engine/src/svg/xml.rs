//! Names and links in the XML of an SVG.

use roxmltree::Node;

pub(super) const SVG: &str = "http://www.w3.org/2000/svg";
pub(super) const XLINK: &str = "http://www.w3.org/1999/xlink";

pub(super) fn is_svg(element: Node<'_, '_>) -> bool {
    element.is_element() && matches!(element.tag_name().namespace(), None | Some(SVG))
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
