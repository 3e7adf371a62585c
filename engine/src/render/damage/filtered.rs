//! How far a change inside a filtered group shows.

use kurbo::{Affine, Vec2};
use runslice_software::PixelRect;

use crate::Scene;
use crate::render::placement::Placement;
use crate::render::plan::Shadow;
use crate::render::view::PixelGrid;
use crate::scene::{Extent, Filtered};

/// The pixels of `area` that it can have changed, with the group where it is now. None if that
/// may be any of the group's.
///
/// If the group itself has changed since, that is another change, which covers all of it. At another scale it
/// may have been drawn in another way, and with ink that this change has taken away.
pub(super) fn changed(
    scene: &Scene,
    change: &Filtered,
    canvas: PixelGrid,
    area: PixelRect,
) -> Option<[PixelRect; 2]> {
    let filters = scene.nodes.get(change.group)?.filters();
    let shape = |transform: Affine| transform.with_translation(Vec2::ZERO);
    if shape(scene.scene_transform(change.group).ok()?) != shape(change.to_scene) {
        return None;
    }
    let placement = Placement::of(scene, Some(change.group), canvas);
    let (local, pixels) =
        match change.shadows.map(|shadow| Shadow::new(&shadow?, placement, canvas)) {
            [Some(before), Some(after)] if before == after => (0.0, 0.0),
            [None, None]
                if change.keeps_regions && runs_at_full_resolution(scene, change, placement) =>
            {
                // The tail of a blur reaches up to twice as far as what shows of it.
                let reaches = filters.iter().map(|filter| filter.reach());
                reaches
                    .fold((0.0, 4.0), |sum, reach| (sum.0 + 2.1 * reach.0, sum.1 + 2.0 * reach.1))
            }
            _ => return None,
        };
    // The filters count pixels along the group's own axes, and some use one radius for both.
    let [a, b, c, d, ..] = placement.to_pixels().as_coeffs();
    let margin = local * a.hypot(b).max(c.hypot(d)) + pixels;
    // Under a skew, what is round in those pixels reaches further, and so does a pen that counts them.
    let pad = change.inputs.iter().map(|input| input.unclipped.pad).fold(0.0, f32::max);
    let margin = if (b, c) == (0.0, 0.0) { margin } else { 2.0 * margin + f64::from(pad) };
    margin
        .is_finite()
        .then(|| change.inputs.map(|input| input.pixels(placement.to_pixels(), margin, area)))
}

/// A region that is too large may be filtered in coarser pixels, which reach farther.
fn runs_at_full_resolution(scene: &Scene, change: &Filtered, placement: Placement) -> bool {
    const SAFE_SIDE: f64 = 4000.0;
    let node = &scene.nodes[change.group];
    let content = node.content_extent().inflate(0.0, 2.0);
    let regions = node.filters().iter().filter_map(|filter| filter.region());
    let all = regions.fold(node.filtered(content).union(content), |all, region| {
        all.union(node.filtered(Extent::new(region)))
    });
    let [a, b, c, d, ..] = placement.to_pixels().as_coeffs();
    (all.rect.width() * a.hypot(b)).max(all.rect.height() * c.hypot(d)) + 2.0 * f64::from(all.pad)
        < SAFE_SIDE
}
