//! Where a backdrop filter runs, and in what pieces.
//!
//! Its box is cut along a grid that starts at the box's corner, and each tile in sight is filtered with a
//! margin. So no pixel depends on the window. A filter that reaches far runs on coarser pixels.

use kurbo::{Affine, Rect};
use runslice_software::{Pixel, PixelRect, Premul};

use super::filter_layout::Footprint;
use crate::render::placement::Placement;
use crate::scene::{bounding_box, pixels_of, rect_of};
use crate::{Color, Node, NodeId};

const WIDEST_MARGIN: f64 = 256.0;
const SMALLEST_TILE: u32 = 128;
/// A filter that can read anywhere gets one tile, of at most this side.
const LARGEST_TILE: u32 = 2048;
/// No window reaches so far.
const ANYWHERE: PixelRect = PixelRect::EMPTY.inflate(1 << 22);

/// The group in which glass sees what is behind it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BackdropRoot {
    pub(crate) group: NodeId,
    pub(crate) placement: Placement,
    pub(crate) background: Premul,
}

/// Its rectangles count the filter's pixels, from the origin of the glass's local samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GlassLayout {
    /// The pixels of the picture along the side of one of the filter's.
    pub(crate) coarseness: f64,
    /// From the node's coordinates to the filter's pixels, as if the node were turned upright about its middle.
    pub(crate) to_upright: Affine,
    /// What is read, and painted.
    pub(crate) area: PixelRect,
    pub(super) footprint: Footprint,
    pub(super) tile: i32,
}

/// One piece of a filtered backdrop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GlassTile {
    pub(crate) node: NodeId,
    /// Placed so that it is drawn in the filter's pixels, and this far from where the layout counts them.
    pub(crate) root: BackdropRoot,
    pub(crate) shift: Pixel,
    /// See [`DrawState::color`](super::DrawState::color).
    pub(crate) color: Option<Color>,
    pub(crate) layout: GlassLayout,
    /// The part that is wanted.
    pub(crate) kept: PixelRect,
}

impl GlassLayout {
    /// None if the node has no glass that shows.
    pub(crate) fn new(node: &Node, placement: Placement, samples: f64) -> Option<Self> {
        let glass = node.glass_box()?;
        let at_coarseness = |coarseness: f64| {
            let to_pixels = placement.transform.then_scale(1.0 / (samples * coarseness));
            let [a, b, c, d, ..] = to_pixels.as_coeffs();
            let scale = [a.hypot(b), c.hypot(d)];
            let area = pixels_of(bounding_box(glass, to_pixels), ANYWHERE);
            let mut footprint = Footprint::new(node.backdrop_filters(), scale);
            let mut tile = (3.0 * footprint.margin) as u32;
            if !footprint.margin.is_finite() && area.width().max(area.height()) <= LARGEST_TILE {
                footprint.margin = 0.0;
                tile = LARGEST_TILE;
            }
            (footprint.margin <= WIDEST_MARGIN).then(|| Self {
                coarseness,
                to_upright: Affine::scale_non_uniform(scale[0], scale[1])
                    .pre_translate(-glass.center().to_vec2())
                    .then_translate((to_pixels * glass.center()).to_vec2()),
                area,
                footprint,
                tile: tile.max(SMALLEST_TILE).next_power_of_two() as i32,
            })
        };
        let layout = (0..16).find_map(|level| at_coarseness(f64::from(1 << level)))?;
        (!layout.area.is_empty() && layout.to_upright.inverse().is_finite()).then_some(layout)
    }

    /// How far a pixel of the backdrop can affect the result, in the filter's pixels.
    pub(crate) fn margin(&self) -> i32 {
        if self.tile == LARGEST_TILE as i32 { self.tile } else { self.footprint.margin as i32 }
    }

    /// What must be filtered for `kept` to come out right. It may reach beyond the area.
    pub(crate) fn around(&self, kept: PixelRect) -> PixelRect {
        let margin = self.footprint.margin;
        let mirrored: Rect = rect_of(self.area).inflate(margin, margin);
        pixels_of(self.footprint.around(rect_of(kept), mirrored), ANYWHERE.inflate(1 << 10))
    }
}
