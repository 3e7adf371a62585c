//! Exact bounds, worked out on request.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{Affine, PathEl, Rect, Shape as _, Vec2};

use crate::scene::{Content, Figure, bounding_box};
use crate::{Error, Node, NodeId, Path, Scene, StrokeWidth, geometry};

impl Scene {
    /// The box around all that a node draws, in scene coordinates, or `None` if it draws nothing.
    ///
    /// It follows curves and the outlines of strokes, and the node's own clips, masks and filters and
    /// those inside it. Strokes whose width counts pixels add nothing, since it depends on the view.
    pub fn bounds(&self, id: NodeId) -> Result<Option<Rect>, Error> {
        let node = self.node(id)?;
        let parent =
            node.parent().map_or(Ok(Affine::IDENTITY), |parent| self.scene_transform(parent))?;
        Ok(self.bounds_under(node, parent, &mut Nested::default()))
    }

    /// The same for what a node holds, in its own coordinates and before its own effects. That is what
    /// [`Filter::graph`](crate::Filter::graph) asks for.
    pub fn content_bounds(&self, id: NodeId) -> Result<Option<Rect>, Error> {
        Ok(self.content_bounds_under(self.node(id)?, Affine::IDENTITY, &mut Nested::default()))
    }

    /// As [`bounds`](Self::bounds) in a picture, and within the clips around the node too. Strokes that count pixels add half their width.
    pub(crate) fn bounds_in_view(&self, id: NodeId, view: Affine) -> Option<Rect> {
        let node = &self.nodes[id];
        let mut transform = view;
        let mut clips = Vec::new();
        for group in Vec::from_iter(self.lineage(id).skip(1)).into_iter().rev() {
            transform *= group.transform();
            clips.extend(group.clip().map(|it| tight_bounds(&it.path, transform * it.transform)));
        }
        let reach = match node.stroke().map(|(stroke, _)| stroke.width) {
            Some(StrokeWidth::Screen(width)) => width / 2.0,
            _ => 0.0,
        };
        let bounds = self.bounds_under(node, transform, &mut Nested::default())?;
        clips.into_iter().try_fold(bounds.inflate(reach, reach), overlap)
    }

    fn content_bounds_under(
        &self,
        node: &Node,
        transform: Affine,
        nested: &mut Nested,
    ) -> Option<Rect> {
        match &node.content {
            Content::Shape(figure) => figure_bounds(figure, transform),
            Content::Instances(copies) => {
                let of_copy = |&copy: &Affine| nested.bounds(&copies.content, transform * copy);
                copies.transforms.iter().filter_map(of_copy).reduce(|a, b| a.union(b))
            }
            Content::Group(children) => children
                .ids()
                .filter_map(|child| self.bounds_under(&self.nodes[child], transform, nested))
                .reduce(|a, b| a.union(b)),
        }
    }

    fn bounds_under(&self, node: &Node, parent: Affine, nested: &mut Nested) -> Option<Rect> {
        let transform = parent * node.transform();
        let bounds = match node.filters() {
            _ if !node.is_visible() => None,
            [_, ..] => {
                let extent = node.filtered(node.content_extent());
                (!extent.is_empty()).then(|| bounding_box(extent.rect, transform))
            }
            [] => self.content_bounds_under(node, transform, nested),
        };
        let glass = node.glass_box().filter(|_| node.is_visible()).map(|area| {
            node.path().map_or(bounding_box(area, transform), |it| tight_bounds(it, transform))
        });
        let bounds = bounds.into_iter().chain(glass).reduce(|a, b| a.union(b))?;
        let bounds = match node.mask().filter(|mask| !mask.is_inverted) {
            Some(mask) => overlap(bounds, nested.bounds(&mask.content, transform)?)?,
            None => bounds,
        };
        let Some(clip) = node.clip() else { return Some(bounds) };
        overlap(bounds, (transform * clip.transform * clip.path.to_bez_path()).bounding_box())
    }
}

/// Scenes in one another can show any number of nodes. Once so many were visited, the rest get a looser box.
const MOST_NESTED_NODES: usize = 2_000_000;

/// The bounds of the masks and instances that were met, since many may show one scene. They are known by its
/// address and the bits of their transform, less its translation.
#[derive(Default)]
struct Nested {
    known: HashMap<(usize, [u64; 6]), Option<Rect>>,
    nodes: usize,
}

impl Nested {
    fn bounds(&mut self, content: &Arc<Scene>, transform: Affine) -> Option<Rect> {
        let root = &content.nodes[content.root()];
        let linear = transform.with_translation(Vec2::ZERO);
        let key = (Arc::as_ptr(content).addr(), linear.as_coeffs().map(f64::to_bits));
        if !self.known.contains_key(&key) {
            if self.nodes > MOST_NESTED_NODES {
                let extent = Some(root.extent()).filter(|extent| !extent.is_empty())?;
                return Some(bounding_box(extent.rect, transform));
            }
            self.nodes += content.node_count();
            let bounds = content.bounds_under(root, linear, self);
            self.known.insert(key, bounds);
        }
        Some(self.known[&key]? + transform.translation())
    }
}

fn overlap(a: Rect, b: Rect) -> Option<Rect> {
    a.overlaps(b).then(|| a.intersect(b))
}

/// The bounding box of the transformed path. Its curves are solved only if a control point lies
/// outside the box of their ends, which in text and in rounded shapes is rare.
fn tight_bounds(path: &Path, transform: Affine) -> Rect {
    let mut ends = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);
    let mut controls = ends;
    let mut start = None;
    path.elements().for_each(|element| match transform * element {
        PathEl::MoveTo(to) => start = Some(to),
        element => {
            ends = start.take().map_or(ends, |start| ends.union_pt(start));
            ends = element.end_point().map_or(ends, |end| ends.union_pt(end));
            if let PathEl::CurveTo(first, second, _) = element {
                controls = controls.union_pt(first).union_pt(second);
            }
        }
    });
    if ends.x0 <= ends.x1 && ends.union(controls) == ends {
        return ends;
    }
    (transform * path.to_bez_path()).bounding_box()
}

fn figure_bounds(figure: &Figure, transform: Affine) -> Option<Rect> {
    if figure.extent().is_empty() {
        return None;
    }
    let path = tight_bounds(&figure.path, transform);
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
