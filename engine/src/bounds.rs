//! Exact bounds, worked out on request.

use kurbo::{Affine, Rect, Shape as _};

use crate::scene::{Content, Figure, bounding_box};
use crate::{Error, Node, NodeId, Scene, StrokeWidth, geometry};

impl Scene {
    /// The box around all that a node draws, in scene coordinates, or `None` if it draws nothing.
    ///
    /// It follows curves and the outlines of strokes, and the node's own clips and filters and those
    /// inside it. Strokes whose width counts pixels add nothing, since it depends on the view.
    pub fn bounds(&self, id: NodeId) -> Result<Option<Rect>, Error> {
        let node = self.node(id)?;
        let parent =
            node.parent().map_or(Ok(Affine::IDENTITY), |parent| self.scene_transform(parent))?;
        Ok(self.bounds_under(node, parent))
    }

    fn bounds_under(&self, node: &Node, parent: Affine) -> Option<Rect> {
        let transform = parent * node.transform();
        let bounds = match &node.content {
            _ if !node.is_visible() => None,
            _ if !node.filters().is_empty() => {
                let extent = node.filtered(self.exact_content_extent(node));
                (!extent.is_empty()).then(|| bounding_box(extent.rect, transform))
            }
            Content::Shape(figure) => figure_bounds(figure, transform),
            Content::Group(children) => children
                .ids()
                .filter_map(|child| self.bounds_under(&self.nodes[child], transform))
                .reduce(|a, b| a.union(b)),
        }?;
        let Some(clip) = node.clip() else { return Some(bounds) };
        let clip = (transform * clip.transform * clip.path.to_bez_path()).bounding_box();
        bounds.overlaps(clip).then(|| bounds.intersect(clip))
    }
}

fn figure_bounds(figure: &Figure, transform: Affine) -> Option<Rect> {
    if figure.extent().is_empty() {
        return None;
    }
    let path = (transform * figure.path.to_bez_path()).bounding_box();
    let stroke = figure
        .stroke
        .as_ref()
        .map(|(stroke, _)| stroke)
        .filter(|stroke| matches!(stroke.width, StrokeWidth::Local(_)));
    Some(
        stroke
            .and_then(|stroke| geometry::stroke_bounds(&figure.path, stroke, transform))
            .map_or(path, |ink| ink.union(path)),
    )
}
