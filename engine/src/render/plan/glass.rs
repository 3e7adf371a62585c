//! Plans a backdrop filter: what is behind the node is drawn again off screen, filtered, and placed.

use kurbo::{Affine, Vec2};
use peniko::Extend;
use runslice_software::raster::Sampling;
use runslice_software::{Pixel, PixelRect, Premul};

use super::glass_layout::{BackdropRoot, GlassLayout, GlassTile};
use super::steps::{Action, DrawState, PictureRequest, PictureSource};
use super::walk::Walker;
use crate::scene::{pixels_of, rect_of};
use crate::{Clip, Error, NodeId, Scene};

impl Walker<'_> {
    /// Notes that the walk enters a group. Returns whether glass in it sees no farther.
    #[inline(never)]
    pub(super) fn enter_backdrop_root(
        &mut self,
        scene: &Scene,
        group: NodeId,
        state: &DrawState,
    ) -> bool {
        let node = &scene.nodes[group];
        let is_root = node.is_isolated() || node.parent().is_none();
        let sees_background = state.scene == 0 && !node.is_isolated();
        self.plan.backdrop_roots.extend(is_root.then_some(BackdropRoot {
            group,
            placement: state.placement,
            background: if sees_background { self.background } else { Premul::TRANSPARENT },
        }));
        is_root
    }

    /// Draws all that is painted in `root` before `glass`, with none of the clips around that.
    pub(super) fn behind(
        &mut self,
        scene: &Scene,
        glass: NodeId,
        root: BackdropRoot,
        mut state: DrawState,
    ) -> Result<(), Error> {
        self.plan.backdrop_roots.push(root);
        state.placement = root.placement;
        let mut group = &scene.nodes[root.group];
        let way = scene.lineage(glass).take_while(|node| !std::ptr::eq(*node, group));
        for node in Vec::from_iter(way).into_iter().rev() {
            let Some(children) = group.as_group() else { break };
            self.visit()?;
            self.children(scene, children, &[], node.position, &state)?;
            state.placement = state.placement.child(node.transform());
            group = node;
        }
        Ok(())
    }

    /// Draws the filtered backdrop of a node that is glass.
    #[inline(never)]
    pub(super) fn glass(
        &mut self,
        scene: &Scene,
        id: NodeId,
        state: &DrawState,
    ) -> Result<(), Error> {
        let node = &scene.nodes[id];
        // The root has only the background behind it.
        let background = if state.scene == 0 { self.background } else { Premul::TRANSPARENT };
        let own = BackdropRoot { group: id, placement: state.placement, background };
        let root = node.parent().and(self.plan.backdrop_roots.last().copied()).unwrap_or(own);
        let Some(layout) = GlassLayout::new(node, state.placement, self.samples()) else {
            return Ok(());
        };
        let area = match node.path() {
            Some(path) => Some(Clip::new(path.clone()).rule(node.fill_rule())),
            None => node.glass_box().filter(|_| node.is_glass_around_content()).map(Clip::new),
        };
        let mut tiles = |walker: &mut Self, state: &DrawState| {
            walker.glass_tiles(id, root, layout, state);
            walker.check_size()
        };
        match area.map(|area| Clip { is_aliased: node.is_aliased(), ..area }) {
            Some(area) => self.clipped(&area, state, &mut tiles),
            None => tiles(self, state),
        }
    }

    fn glass_tiles(
        &mut self,
        node: NodeId,
        mut root: BackdropRoot,
        layout: GlassLayout,
        state: &DrawState,
    ) {
        let offset = state.placement.offset;
        let samples = self.canvas.samples();
        let mut shift = Pixel { x: offset.x / samples, y: offset.y / samples };
        let to_pixels = Affine::scale(layout.coarseness)
            .then_translate(Vec2::new(shift.x.into(), shift.y.into()));
        let is_coarse = layout.coarseness > 1.0;
        if is_coarse {
            root.placement = root.placement.shrunk(offset, layout.coarseness);
            shift = Pixel::default();
        }
        let to_canvas = Affine::scale(self.samples() * layout.coarseness);
        let in_sight = to_canvas.inverse().transform_rect_bbox(rect_of(state.local_scissor()));
        let GlassLayout { area, tile, .. } = layout;
        let shown = pixels_of(in_sight, area);
        if shown.is_empty() {
            return;
        }
        let starts = |origin: i32, from: i32, to: i32| {
            (from - (from - origin) % tile..to).step_by(tile as usize)
        };
        for top in starts(area.top, shown.top, shown.bottom) {
            for left in starts(area.left, shown.left, shown.right) {
                let core = PixelRect::new(left, top, left + tile, top + tile).intersect(area);
                if !self.region.touches(to_pixels.transform_rect_bbox(rect_of(core))) {
                    continue;
                }
                // Bilinear sampling reads a texel more.
                let kept = core.inflate(is_coarse.into()).intersect(area);
                let tile = GlassTile { node, root, shift, color: state.color, layout, kept };
                let picture = self.request(PictureRequest {
                    scene: state.scene,
                    source: PictureSource::Glass(tile),
                    to_canvas: to_canvas.pre_translate(rect_of(kept).origin().to_vec2()),
                    sampling: if is_coarse { Sampling::Bilinear } else { Sampling::Nearest },
                    extend: Extend::Pad,
                    opacity: u8::MAX,
                    depth: self.context.depth,
                    held_bytes: self.context.held_bytes,
                });
                let transform = to_canvas * Affine::map_unit_square(rect_of(core));
                self.push(Action::Picture(picture), &state.with(transform), 4);
            }
        }
    }
}
