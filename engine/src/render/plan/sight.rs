//! Tests whether extents can have ink in the pixels that are drawn.

use kurbo::{Affine, Rect};

use super::steps::DrawState;
use super::walk::Walker;
use crate::render::region::Region;
use crate::scene::{Extent, bounding_box, rect_of};

/// Those pixels, as a group sees them.
#[derive(Clone, Copy)]
pub(super) struct Sight<'a> {
    /// About how much of the group they take.
    pub(super) share: f64,
    transform: Affine,
    samples: f64,
    window: Rect,
    /// The window in the group's coordinates, which is quicker to compare with, if it has one.
    local: Option<Rect>,
    /// If it leaves much of its bounds out.
    region: Option<&'a Region>,
    to_pixels: Affine,
}

impl<'a> Walker<'a> {
    /// For the parts of `whole`.
    pub(super) fn sight(&self, whole: Extent, state: &DrawState) -> Sight<'a> {
        let window = rect_of(state.scissor);
        let samples = self.samples();
        let transform = state.placement.full();
        let drawn = self.region.area() as f64 * samples * samples;
        let is_sparse = self.region.area() < self.region.bounds().area() / 4 * 3;
        Sight {
            share: window.area().min(drawn)
                / bounding_box(whole.rect, transform).inflate(1.0, 1.0).area(),
            transform,
            samples,
            window,
            local: whole.local_window(transform, samples, window),
            region: is_sparse.then_some(self.region),
            to_pixels: state.placement.to_pixels(),
        }
    }
}

impl Sight<'_> {
    #[inline(always)]
    pub(super) fn shows(&self, extent: &Extent) -> bool {
        let rect = &extent.rect;
        let is_in_window = match self.local {
            Some(Rect { x0, y0, x1, y1 }) => {
                (rect.x0 <= x1) & (rect.x1 >= x0) & (rect.y0 <= y1) & (rect.y1 >= y0)
            }
            None => extent.touches(self.transform, self.samples, self.window),
        };
        is_in_window
            && self
                .region
                .is_none_or(|region| region.touches(extent.on_canvas(self.to_pixels, 1.0)))
    }
}
