//! Where a drawing's elements lie, by the measure that resvg prints.

use std::collections::HashSet;

use kurbo::{Affine, Rect, Shape};
use roxmltree::Document;

use crate::{Node, Scene, geometry};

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

struct Survey<'a> {
    scene: &'a Scene,
    /// The ids of the elements that resvg does not list.
    unlisted: HashSet<&'a str>,
    elements: Vec<(&'a str, Option<Rect>)>,
}

impl Boxes {
    pub(super) fn measure(scene: &Scene, xml: &Document<'_>) -> Self {
        let unlisted =
            xml.descendants().filter(|it| matches!(it.tag_name().name(), "svg" | "switch"));
        let unlisted = unlisted.filter_map(|it| it.attribute("id")).collect();
        let mut survey = Survey { scene, unlisted, elements: Vec::new() };
        // The shapes of the root are the page's background.
        let groups = scene.nodes[scene.root()]
            .children()
            .map(|id| &scene.nodes[id])
            .filter(|it| it.path().is_none());
        let drawing = union(groups.map(|group| survey.node(group, Affine::IDENTITY)));
        let elements =
            survey.elements.into_iter().filter_map(|(id, area)| Some((id.to_owned(), area?)));
        Self { drawing: drawing.filter(|it| it.area() > 0.0), elements: elements.collect() }
    }
}

impl<'a> Survey<'a> {
    /// Lists a node and all in it, and returns what it adds to the box of its group.
    fn node(&mut self, node: &'a Node, outer: Affine) -> Option<Rect> {
        let transform = outer * node.transform();
        let entry = node.name().filter(|id| !self.unlisted.contains(id)).map(|id| {
            self.elements.push((id, None));
            self.elements.len() - 1
        });
        let geometry = node.path().map(|path| (transform * path.to_bez_path()).bounding_box());
        let stroke = node
            .path()
            .zip(node.stroke())
            .and_then(|(path, (stroke, _))| geometry::stroke_bounds(path, stroke, transform));
        let scene = self.scene;
        let children =
            union(node.children().map(|child| self.node(&scene.nodes[child], transform)));
        let mut whole = union([geometry, stroke, children]);
        for filter in node.filters() {
            let content = whole.map(|it| transform.inverse().transform_rect_bbox(it));
            let region = filter.region().or(content.map(|it| filter.region_around(it)));
            whole = region.map(|it| transform.transform_rect_bbox(it));
        }
        if let Some(clip) = node.clip() {
            let inside = (transform * clip.transform * clip.path.to_bez_path()).bounding_box();
            whole = whole.filter(|it| it.overlaps(inside)).map(|it| it.intersect(inside));
        }
        #[cfg(feature = "text")]
        let geometry =
            geometry.or_else(|| Some(transform.transform_rect_bbox(node.text()?.bounds?)));
        entry.into_iter().for_each(|entry| self.elements[entry].1 = geometry.or(whole));
        whole
    }
}

fn union(boxes: impl IntoIterator<Item = Option<Rect>>) -> Option<Rect> {
    boxes.into_iter().flatten().reduce(|a, b| a.union(b))
}
