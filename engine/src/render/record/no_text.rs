//! What stands for `text.rs` without that feature.

use kurbo::Affine;
use runslice_software::raster::CoverageMask;

use super::Recorder;
use super::shapes::PlacedShape;
use crate::geometry::Lift;
use crate::scene::Figure;

#[derive(Clone, Copy)]
pub(super) enum Lettering {}

impl Lettering {
    pub(super) fn lift(self) -> Lift {
        match self {}
    }

    pub(super) fn hinted(self, _: &Figure, _: Affine) -> Option<Box<Figure>> {
        match self {}
    }
}

impl Recorder<'_> {
    pub(super) fn lettering(&self, _: &PlacedShape<'_>) -> Option<Lettering> {
        None
    }

    pub(super) fn text_mask(
        &self,
        _: &Figure,
        _: Affine,
        lettering: Lettering,
    ) -> Option<CoverageMask> {
        match lettering {}
    }
}
