//! Where a drawing's elements lie, by the measure that resvg prints.

use kurbo::Rect;

/// Bounding boxes on the page, in pixels.
///
/// That of a shape or a text is the box of its geometry. That of a group takes in its strokes and
/// filter regions, less what its clip hides. [`Scene::bounds`](crate::Scene::bounds) measures ink.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Boxes {
    /// The whole drawing's, as for a group, unless it is empty.
    pub drawing: Option<Rect>,
    /// Each `id` of a shape, text, image, `g` or `use` with its box, in the order of drawing.
    pub elements: Vec<(String, Rect)>,
}

impl Boxes {
    pub(super) fn measure(tree: &usvg::Tree) -> Self {
        let drawing = tree.root().abs_layer_bounding_box().map(|area| rect(area.to_rect()));
        let mut boxes = Self { drawing, elements: Vec::new() };
        boxes.add_children(tree.root());
        boxes
    }

    fn add_children(&mut self, group: &usvg::Group) {
        for child in group.children() {
            if !child.id().is_empty() {
                let layer = child.abs_layer_bounding_box().map(|area| area.to_rect());
                let area = layer.or_else(|| child.abs_bounding_box());
                self.elements.extend(area.map(|area| (child.id().to_owned(), rect(area))));
            }
            if let usvg::Node::Group(inner) = child {
                self.add_children(inner);
            }
        }
    }
}

fn rect(area: usvg::Rect) -> Rect {
    let [x, y, width, height] = [area.x(), area.y(), area.width(), area.height()].map(f64::from);
    Rect::new(x, y, x + width, y + height)
}
