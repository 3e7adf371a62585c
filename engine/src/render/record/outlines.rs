//! Finds a shape's outlines in the cache, or else makes them.

use kurbo::Affine;
use runslice_software::PixelRect;
use runslice_software::raster::{CoverageMask, Outline};

use super::Recorder;
use super::shapes::PlacedShape;
use super::text::Lettering;
use crate::geometry::{Fill, Geometry, Lift, fill_outline};
use crate::render::kept::outlines::Entry;
use crate::render::placement::Placement;
use crate::render::plan::DrawState;
use crate::scene::{Figure, rect_of};
use crate::{Antialias, Path};

impl Recorder<'_> {
    #[inline(always)]
    pub(super) fn geometry(&mut self, shape: &PlacedShape<'_>) -> Geometry {
        let PlacedShape { id: node, figure, placement, state, .. } = *shape;
        let is_cached = state.is_cached;
        let outline_revision = figure.outline_revision;
        let transform = placement.transform;
        let lettering = self.lettering(shape);
        let lift = lettering.map_or_else(Lift::default, Lettering::lift);
        if is_cached {
            let just_traced =
                self.fresh.last().filter(|entry| entry.node == node).map(|entry| entry.geometry);
            let known = just_traced.or_else(|| {
                self.cache.get(node, outline_revision, transform, shape.local_scissor())
            });
            if let Some(geometry) = known.filter(|it| it.lift == lift) {
                return geometry;
            }
        }
        let in_sight = self.look_from(placement);
        self.cull.take_skipped();
        let antialias = self.request.canvas.antialias_for(figure.is_aliased);
        let mask = match lettering {
            Some(lettering) => self.text_mask(figure, transform, lettering),
            None if figure.path.has_curves() && antialias == Antialias::Area => {
                self.shape_mask(figure, transform, !is_cached || figure.path.is_shared())
            }
            None => None,
        };
        let hinted =
            lettering.filter(|_| mask.is_none()).and_then(|it| it.hinted(figure, transform));
        let is_traced = figure.fill.is_some() && mask.is_none();
        let mut geometry = self.tracer.trace(
            hinted.as_deref().unwrap_or(figure),
            is_traced,
            transform,
            antialias,
            &self.cull,
            self.list.outlines(),
        );
        geometry.lift = lift;
        if let Some(mask) = mask {
            geometry.fill = Fill::Mask(mask);
        }
        if is_cached {
            let cull = if self.cull.take_skipped() {
                in_sight
            } else {
                PixelRect::EMPTY.inflate(i32::MAX)
            };
            self.fresh.push(Entry { node, outline_revision, transform, cull, geometry });
        } else {
            self.uncached += 1;
        }
        geometry
    }

    /// An outline that is not cached.
    pub(super) fn passing_outline(&mut self, path: &Path, state: &DrawState) -> Outline {
        self.look_from(state.placement);
        fill_outline(path, state.placement.transform, &self.cull, self.list.outlines())
    }

    /// Makes tracing skip what is out of sight from here. Returns the local samples in sight.
    #[inline(always)]
    fn look_from(&mut self, placement: Placement) -> PixelRect {
        let in_sight = placement.to_local(self.request.traced_area());
        self.cull.set_rect(rect_of(in_sight));
        in_sight
    }

    /// The mask of an anti-aliased shape, if it is to have one.
    fn shape_mask(
        &mut self,
        figure: &Figure,
        transform: Affine,
        may_recur: bool,
    ) -> Option<CoverageMask> {
        let figure = (may_recur && figure.is_plain_fill()).then_some(figure)?;
        let stencil = &mut self.masks.stencil;
        self.masks.shapes.get(figure, transform, stencil, &self.cull, self.list.outlines())
    }
}
