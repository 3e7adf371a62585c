//! Keeping one element of a drawing.

use roxmltree::Document;

use super::drawings::Drawing;
use super::options::Options;
use crate::Error;
use crate::import::warnings::quoted;

/// Removes all but the element that the options ask for, if they do. Its node holds all that it draws.
pub(super) fn keep(
    Drawing { scene, size, .. }: &mut Drawing,
    xml: &Document<'_>,
    options: &Options,
) -> Result<(), Error> {
    let Some(id) = options.element.as_deref() else { return Ok(()) };
    if xml.root_element().attribute("id") == Some(id) {
        return scene.edit(scene.root())?.set_clip(Some(size.to_rect().into())).map(drop);
    }
    let missing = || Error::malformed(format!("nothing that is drawn has the id {}", quoted(id)));
    let mut branch = scene.find(id).ok_or_else(missing)?;
    while let Some(parent) = scene.node(branch)?.parent() {
        let siblings: Vec<_> = scene.node(parent)?.children().collect();
        for sibling in siblings.into_iter().filter(|&sibling| sibling != branch) {
            scene.remove(sibling)?;
        }
        branch = parent;
    }
    Ok(())
}
