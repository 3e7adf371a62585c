//! Finds the part of a kept filter result that changes inside the node have made wrong.
//!
//! That part is filtered with a margin, as a tile of a large region is. This is done only where such
//! a tile is known to come out as it does in the whole.

use filtra::types::{self, Primitive};
use kurbo::Rect;

use crate::render::plan::{FilterTile, Footprint};
use crate::scene::Extent;
use crate::{Filter, Scene};

/// The piece that brings `tile`, as drawn at a revision of its node, up to date. None if the changes
/// since are not all known, or if it takes most of the work of the whole.
pub(crate) fn patch(scene: &Scene, tile: &FilterTile, mut revision: u64) -> Option<FilterTile> {
    let node = &scene.nodes[tile.node];
    let mut input = Extent::EMPTY;
    for change in scene.journal.inside(tile.node) {
        if change.revisions[0] == revision && change.keeps_regions {
            revision = change.revisions[1];
            input = change.inputs.iter().fold(input, |all, reach| all.union(reach.clipped));
        }
    }
    let [filter] = node.filters() else { return None };
    let [x_scale, _, _, y_scale, ..] = tile.to_upright.as_coeffs();
    let footprint = Footprint::new(node.filters(), [x_scale, y_scale]);
    let changed = input.on_canvas(tile.to_upright, 1.0).inflate(footprint.margin, footprint.margin);
    if revision != node.revision || !(input.is_empty() || changed.is_finite()) {
        return None;
    }
    let kept = if input.is_empty() { Rect::ZERO } else { changed.expand().intersect(tile.kept) };
    let patch = FilterTile { worked: footprint.around(kept, tile.region), kept, ..*tile };
    let pays = 2.0 * patch.worked.area() < tile.worked.area();
    (kept.is_zero_area() || (pays && agrees(filter, tile, &patch))).then_some(patch)
}

/// Whether filtra does to each pixel in one piece what it does in the other.
fn agrees(filter: &Filter, tile: &FilterTile, patch: &FilterTile) -> bool {
    use Primitive::*;
    let graph = filter.graph(tile.bounds);
    // The others count from the piece's corner in `f32`, or read far away.
    let is_local = |node: &types::Node<_>| {
        matches!(
            node.primitive,
            Blend(_)
                | ColorMatrix(_)
                | ComponentTransfer(_)
                | Composite(_)
                | DropShadow(_)
                | Flood(_)
                | GaussianBlur(_)
                | Merge(_)
                | Morphology(_)
                | Offset(_)
        ) && node.subregion == types::Subregion::default()
    };
    // Where filtra takes the region to lie, within the piece.
    let region_in = |piece: &FilterTile| {
        let corner = piece.worked.origin().to_vec2();
        let types::Rect { x, y, width, height } = graph.region;
        let [x_scale, _, _, y_scale, dx, dy] =
            piece.to_upright.then_translate(-corner).as_coeffs().map(|it| it as f32);
        let [x0, x1] = [x, x + width].map(|x| f64::from(x * x_scale + dx));
        let [y0, y1] = [y, y + height].map(|y| f64::from(y * y_scale + dy));
        (Rect::new(x0, y0, x1, y1).expand() + corner).intersect(piece.worked)
    };
    let whole = region_in(tile);
    let part = region_in(patch);
    graph.nodes().iter().all(is_local)
        && tile.worked.contains_rect(patch.worked)
        && whole.origin() == tile.worked.origin()
        && whole.intersect(patch.worked) == part
}
