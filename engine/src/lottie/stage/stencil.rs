//! The drawing of a matte or of masks, which cuts a node.

use std::sync::{Arc, LazyLock};

use kurbo::Affine;

use crate::{Clip, Error, Mask, MaskKind, NodeId, Path, Scene};

static NOWHERE: LazyLock<Path> = LazyLock::new(Path::default);

#[derive(Clone)]
pub(super) struct Stencil {
    id: NodeId,
    mask: Mask,
}

impl Stencil {
    /// It sets that node's clip and its mask.
    pub(super) fn new(id: NodeId, drawing: Scene, kind: MaskKind, is_inverted: bool) -> Self {
        Self { id, mask: Mask { content: Arc::new(drawing), kind, is_inverted } }
    }

    pub(super) fn redraw(
        &mut self,
        scene: &mut Scene,
        draw: impl FnOnce(&mut Scene) -> Result<(), Error>,
    ) -> Result<(), Error> {
        scene.edit_mask(self.id, &mut self.mask.content, draw)?;
        let is_plain = self.mask.kind == MaskKind::Alpha && !self.mask.is_inverted;
        let mut edit = scene.edit(self.id)?;
        // One is set before the other goes, so that the node keeps its room for them.
        match is_plain.then(|| as_clip(&self.mask.content)).flatten() {
            Some(clip) => edit.set_clip(Some(clip))?.set_mask(None)?,
            None => edit.set_mask(Some(self.mask.clone()))?.set_clip(None)?,
        };
        Ok(())
    }
}

/// The clip that does what a drawing's alpha would, if it shows at most one opaque fill. That needs no layers.
fn as_clip(drawing: &Scene) -> Option<Clip> {
    if drawing.extent().is_empty() {
        return Some(Clip::new(NOWHERE.clone()));
    }
    let mut node = &drawing.nodes[drawing.root()];
    let mut transform = Affine::IDENTITY;
    while !node.is_isolated() && node.clip().is_none() {
        transform *= node.transform();
        if let Some(path) = node.path() {
            let is_plain =
                node.fill()?.is_opaque() && node.stroke().is_none() && transform.is_finite();
            return is_plain
                .then(|| Clip::new(path.clone()).rule(node.fill_rule()).transform(transform));
        }
        let mut shown =
            node.children().map(|id| &drawing.nodes[id]).filter(|it| !it.extent().is_empty());
        node = shown.next().filter(|_| shown.next().is_none())?;
    }
    None
}
