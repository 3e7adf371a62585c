//! Searches through what a node holds, instances included.

use std::collections::HashSet;
use std::sync::Arc;

use runslice::{Node, NodeId, Scene};

/// The nodes in `id`, and those in the ones that `enters` lets in. A scene that has many instances comes once.
pub(crate) fn members<'a>(
    scene: &'a Scene,
    id: NodeId,
    enters: impl Fn(&Node) -> bool,
) -> impl Iterator<Item = &'a Node> {
    let mut seen = HashSet::new();
    let mut inside = move |scene: &'a Scene, node: &'a Node, pending: &mut Vec<_>| {
        pending.extend(node.children().map(|id| (scene, id)));
        let content = node.instance_content().filter(|it| seen.insert(Arc::as_ptr(it)));
        pending.extend(content.map(|content| (&**content, content.root())));
    };
    let mut pending = Vec::new();
    scene.node(id).into_iter().for_each(|node| inside(scene, node, &mut pending));
    std::iter::from_fn(move || {
        let (scene, id) = pending.pop()?;
        let node = scene.node(id).ok()?;
        if enters(node) {
            inside(scene, node, &mut pending);
        }
        Some(node)
    })
}

/// Whether `test` holds for anything that a node paints straight onto its layer.
pub fn any_inside(scene: &Scene, id: NodeId, test: impl Fn(&Node) -> bool) -> bool {
    let enters = |node: &Node| node.is_visible() && !node.is_isolated();
    members(scene, id, enters).any(|node| node.is_visible() && test(node))
}
