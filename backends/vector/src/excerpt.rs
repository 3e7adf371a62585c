//! The parts of a scene that are drawn as pixels, each as a scene of its own.

use std::collections::HashSet;

use runslice::kurbo::{Affine, Rect};
use runslice::{Color, Compose, Error, Filter, Group, Node, NodeId, Order, Scene, Shape};

use crate::geometry::{control_box, ink_bounds};
use crate::members::any_inside;

/// A part of a scene.
#[derive(Debug)]
pub struct Excerpt {
    pub(crate) scene: Scene,
    pub(crate) background: Color,
    /// None if it may reach anywhere.
    pub(crate) bounds: Option<Rect>,
}

impl Excerpt {
    /// All of a nested scene.
    pub fn whole(scene: &Scene) -> Self {
        Self { scene: scene.clone(), background: Color::TRANSPARENT, bounds: None }
    }

    /// What a node holds, through `filters`, in its own coordinates. A pixel of the page is `pixel` long there.
    pub fn content(
        source: &Scene,
        id: NodeId,
        filters: &[Filter],
        pixel: f64,
    ) -> Result<Self, Error> {
        let mut scene = Scene::new();
        let copy = scene.copy_from(source, id, scene.root(), Order::Front)?.root;
        let mut edit = scene.edit(copy)?;
        edit.set_transform(Affine::IDENTITY)?.set_opacity(1.0)?.set_visible(true);
        edit.set_clip(None)?.set_mask(None)?.set_backdrop_filters([])?.set_blend(Compose::SrcOver);
        edit.set_isolated(true).set_filters(filters.iter().cloned())?;
        let bounds = Some(ink_bounds(&scene, copy, pixel)?.unwrap_or_default());
        Ok(Self { scene, background: Color::TRANSPARENT, bounds })
    }

    /// The copies of an isolated node of instances, if they have a Porter-Duff operator and so erase each other.
    pub fn of_erasing_copies(
        source: &Scene,
        id: NodeId,
        pixel: f64,
    ) -> Result<Option<Self>, Error> {
        let erases = any_inside(source, id, has_operator);
        erases.then(|| Self::content(source, id, &[], pixel)).transpose()
    }

    /// A node's filtered backdrop, in its own coordinates. `background` lies behind the scene.
    pub fn backdrop(source: &Scene, id: NodeId, background: Color) -> Result<Self, Error> {
        let node = source.node(id)?;
        let bounds = match (node.path(), node.clip()) {
            (Some(path), _) => control_box(path, Affine::IDENTITY),
            (None, Some(clip)) => control_box(&clip.path, clip.transform),
            (None, None) => source.content_bounds(id)?,
        };
        let bounds = bounds.unwrap_or_default();
        let is_isolated = |&group: &NodeId| source.node(group).is_ok_and(Node::is_isolated);
        let root = lineage(source, id).skip(1).find(is_isolated);
        let mut scene = Scene::new();
        let mut parent = scene.root();
        let mut to_root = Affine::IDENTITY;
        for member in way_down(source, root, id) {
            copy_earlier(source, member, &mut scene, parent)?;
            let transform = source.node(member)?.transform();
            parent = scene.add(parent, Group::new().transform(transform))?;
            to_root *= transform;
        }
        let glass = match node.path() {
            Some(path) => Node::from(Shape::new(path.clone()).fill_rule(node.fill_rule())),
            None => Group::new().into(),
        };
        let glass = scene.add(parent, glass)?;
        // It takes the place of all that it has seen.
        let mut edit = scene.edit(glass)?;
        edit.set_backdrop_filters(node.backdrop_filters().iter().cloned())?
            .set_blend(Compose::Copy);
        edit.set_clip(node.path().is_none().then(|| bounds.into()))?;
        let from_root = Some(to_root.inverse()).filter(Affine::is_finite);
        scene.edit(scene.root())?.set_transform(from_root.unwrap_or_default())?;
        Ok(Self {
            scene,
            background: if root.is_some() { Color::TRANSPARENT } else { background },
            bounds: Some(if from_root.is_some() { bounds } else { Rect::ZERO }),
        })
    }
}

/// What a layer holds up to its last node with a Porter-Duff operator, which neither format has.
#[derive(Debug)]
pub struct Prefix {
    /// In the coordinates of the layer's group, or of the scene.
    pub excerpt: Excerpt,
    /// The nodes that it stands in for, with all that they hold.
    pub nodes: HashSet<NodeId>,
}

impl Prefix {
    /// That of an isolated group, or else of the whole scene on its background. None if there is no such node.
    #[inline(never)]
    pub fn of(
        source: &Scene,
        group: Option<NodeId>,
        background: Color,
    ) -> Result<Option<Box<Self>>, Error> {
        let members = match group {
            Some(group) => Vec::from_iter(source.node(group)?.children()),
            None => vec![source.root()],
        };
        let Some(last) = last_operator(source, members) else { return Ok(None) };
        let mut scene = Scene::new();
        let mut parent = scene.root();
        let mut nodes = HashSet::from([last]);
        for member in way_down(source, group, last) {
            nodes.extend(copy_earlier(source, member, &mut scene, parent)?);
            parent = match member == last {
                true => scene.copy_from(source, last, parent, Order::Front)?.root,
                false => scene.add(parent, source.node(member)?.clone())?,
            };
        }
        Ok(Some(Self { excerpt: Excerpt { scene, background, bounds: None }, nodes }.into()))
    }
}

/// The last of these nodes, or of those that they paint on the same layer, that has an operator.
fn last_operator(scene: &Scene, mut pending: Vec<NodeId>) -> Option<NodeId> {
    while let Some(id) = pending.pop() {
        let Some(node) = scene.node(id).ok().filter(|node| node.is_visible()) else { continue };
        let copies_erase =
            || node.instance_content().is_some() && any_inside(scene, id, has_operator);
        if has_operator(node) || (!node.is_isolated() && copies_erase()) {
            return Some(id);
        }
        pending.extend(node.children().filter(|_| !node.is_isolated()));
    }
    None
}

fn has_operator(node: &Node) -> bool {
    node.blend().compose != Compose::SrcOver
}

fn lineage(scene: &Scene, id: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(id), |&id| scene.node(id).ok()?.parent())
}

/// From just inside `group`, or else from the root, to `id`.
fn way_down(scene: &Scene, group: Option<NodeId>, id: NodeId) -> impl Iterator<Item = NodeId> {
    Vec::from_iter(lineage(scene, id).take_while(|&id| Some(id) != group)).into_iter().rev()
}

/// Copies the siblings behind a node, and returns them.
fn copy_earlier(
    source: &Scene,
    id: NodeId,
    scene: &mut Scene,
    parent: NodeId,
) -> Result<Vec<NodeId>, Error> {
    let Some(group) = source.node(id)?.parent() else { return Ok(Vec::new()) };
    let earlier = Vec::from_iter(source.node(group)?.children().take_while(|&it| it != id));
    for &sibling in &earlier {
        scene.copy_from(source, sibling, parent, Order::Front)?;
    }
    Ok(earlier)
}
