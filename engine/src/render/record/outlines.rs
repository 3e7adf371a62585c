//! Finds a shape's outlines in the cache, or else makes them.

use kurbo::Affine;
use runslice_software::PixelRect;
use runslice_software::raster::{CoverageMask, Outline};

use super::Recorder;
use crate::geometry::{Fill, Geometry, fill_outline};
use crate::render::budget::Task;
use crate::render::kept::outlines::Entry;
use crate::render::plan::DrawState;
use crate::scene::{Figure, rect_of};
use crate::style::premultiply;
use crate::{Antialias, NodeId, Paint, Path};

impl Recorder<'_> {
    #[inline(always)]
    pub(super) fn geometry(
        &mut self,
        node: NodeId,
        figure: &Figure,
        state: &DrawState,
    ) -> Geometry {
        let (is_cached, outline_revision) = (state.is_cached, figure.outline_revision);
        let transform = state.placement.transform;
        if is_cached {
            let just_traced =
                self.fresh.last().filter(|entry| entry.node == node).map(|entry| entry.geometry);
            if let Some(geometry) = just_traced.or_else(|| {
                self.cache.get(node, outline_revision, transform, state.local_scissor())
            }) {
                return geometry;
            }
        }
        let in_sight = self.look_from(state);
        self.cull.take_skipped();
        let antialias = self.request.canvas.antialias_for(figure.is_aliased);
        let may_mask = figure.path.has_curves() || figure.path.is_text();
        let mask = if may_mask && antialias == Antialias::Area {
            self.mask(figure, transform)
        } else {
            None
        };
        let is_traced = figure.fill.is_some() && mask.is_none();
        let mut geometry = self.tracer.trace(
            (figure, is_traced),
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

    /// Records one of a swarm of tiny shapes, which needs no outline. Returns whether it is one.
    #[inline(always)]
    pub(super) fn swarm_member(
        &mut self,
        figure: &Figure,
        transform: Affine,
        opacity: f32,
    ) -> bool {
        let (Some(Paint::Solid(color)), None, false) =
            (&figure.fill, &figure.stroke, figure.is_aliased)
        else {
            return false;
        };
        let tools = (&mut self.masks.stencil, &mut *self.tracer);
        let mask =
            self.masks.swarms.get((figure, transform), tools, &self.cull, self.list.outlines());
        if let Some(mask) = mask {
            self.work += Task::Mask(mask.bounds()).work();
            self.masks_painted += 1;
            self.list.fill_mask(mask, premultiply(*color, opacity));
        }
        mask.is_some()
    }

    /// An outline that is not cached.
    pub(super) fn passing_outline(&mut self, path: &Path, state: &DrawState) -> Outline {
        self.look_from(state);
        fill_outline(path, state.placement.transform, &self.cull, self.list.outlines())
    }

    /// Makes tracing skip what is out of sight in this state. Returns the local samples in sight.
    #[inline(always)]
    fn look_from(&mut self, state: &DrawState) -> PixelRect {
        let in_sight = state.placement.to_local(self.request.traced_area());
        self.cull.set_rect(rect_of(in_sight));
        in_sight
    }

    /// The mask of an anti-aliased shape, if it is to have one.
    fn mask(&mut self, figure: &Figure, transform: Affine) -> Option<CoverageMask> {
        let (Some(Paint::Solid(_)), None) = (&figure.fill, &figure.stroke) else { return None };
        let (stencil, outlines) = (&mut self.masks.stencil, self.list.outlines());
        #[cfg(feature = "text")]
        if figure.path.is_text() {
            let text = (figure.rule == runslice_software::FillRule::NonZero)
                .then_some((&figure.path, transform))?;
            return self.masks.glyphs.text(text, stencil, &self.cull, outlines);
        }
        let shape = figure.path.is_shared().then_some((figure, transform))?;
        self.masks.swarms.count(figure, transform);
        self.masks.shapes.get(shape, (stencil, self.tracer), &self.cull, outlines)
    }
}
