//! Finds a shape's outlines in the cache, or else makes them.

use kurbo::Affine;
use runslice_software::PixelRect;
use runslice_software::raster::{CoverageMask, Outline};

use super::Recorder;
use super::shapes::PlacedShape;
use crate::geometry::{Fill, Geometry, fill_outline};
use crate::render::kept::outlines::Entry;
use crate::render::placement::Placement;
use crate::render::plan::DrawState;
use crate::scene::{Figure, rect_of};
use crate::{Antialias, Paint, Path};

impl Recorder<'_> {
    #[inline(always)]
    pub(super) fn geometry(&mut self, shape: &PlacedShape<'_>) -> Geometry {
        let PlacedShape { id: node, figure, placement, state, .. } = *shape;
        let is_cached = state.is_cached;
        let outline_revision = figure.outline_revision;
        let transform = placement.transform;
        if is_cached {
            let just_traced =
                self.fresh.last().filter(|entry| entry.node == node).map(|entry| entry.geometry);
            if let Some(geometry) = just_traced.or_else(|| {
                self.cache.get(node, outline_revision, transform, shape.local_scissor())
            }) {
                return geometry;
            }
        }
        let in_sight = self.look_from(placement);
        self.cull.take_skipped();
        let antialias = self.request.canvas.antialias_for(figure.is_aliased);
        let may_mask = figure.path.has_curves() || figure.path.is_text();
        let mask = if may_mask && antialias == Antialias::Area {
            self.mask(figure, transform, !is_cached || figure.path.is_shared())
        } else {
            None
        };
        let is_traced = figure.fill.is_some() && mask.is_none();
        let mut geometry = self.tracer.trace(
            figure,
            is_traced,
            transform,
            antialias,
            &self.cull,
            self.list.outlines(),
        );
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
    fn mask(
        &mut self,
        figure: &Figure,
        transform: Affine,
        may_recur: bool,
    ) -> Option<CoverageMask> {
        let (Some(Paint::Solid(_)), None) = (&figure.fill, &figure.stroke) else { return None };
        let stencil = &mut self.masks.stencil;
        let outlines = self.list.outlines();
        #[cfg(feature = "text")]
        if figure.path.is_text() {
            let text =
                (figure.rule == runslice_software::FillRule::NonZero).then_some(&figure.path)?;
            return self.masks.glyphs.text(text, transform, stencil, &self.cull, outlines);
        }
        let figure = may_recur.then_some(figure)?;
        self.masks.shapes.get(figure, transform, stencil, &self.cull, outlines)
    }
}
