//! Where a node's filters run, and in what pieces.
//!
//! A region is first cropped to what the content can reach, if that is a small part of it.
//! A small region is filtered whole. A large one is cut along a grid that is fixed to the canvas,
//! and each tile in sight is filtered with a margin. Either way no pixel depends on the window.

use kurbo::{Affine, Rect};

use crate::scene::{Extent, bounding_box};
use crate::{Color, Filter, Node, NodeId};

/// A region of up to this many tiles' worth of pixels is not tiled.
const FEW_TILES: f64 = 4.0;
/// A region that cannot be tiled is filtered at a lower resolution if it has more pixels.
const LARGEST_AREA: f64 = 4096.0 * 4096.0;
const LONGEST_SIDE: f64 = 32768.0;
const TILE: f64 = 1024.0;
/// Filters that reach only a few pixels get tiles whose buffers stay in the cache and are soon reused.
const SMALL_TILE: f64 = 256.0;
const NARROW_MARGIN: f64 = 8.0;
/// Tiling pays while filters reach no farther than this, in pixels.
const WIDEST_MARGIN: f64 = 512.0;
/// Texels around a tile for bilinear sampling to read.
pub(super) const BORDER: f64 = 2.0;

/// Where a node's filters run: a space in which its axes are upright.
pub(super) struct Layout {
    /// From the node's coordinates to that space: a scale and a translation.
    pub(super) to_upright: Affine,
    /// From there to the canvas.
    pub(super) to_canvas: Affine,
    /// All the filters' regions, in whole pixels of that space.
    pub(super) region: Rect,
    /// The side of a tile.
    pub(super) tile: f64,
    /// What each tile needs around it, if it is tiled.
    pub(super) footprint: Option<Footprint>,
}

/// What filters must be given for a part of their region to come out as it does in the whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    /// How far an input pixel can affect the output.
    pub(crate) margin: f64,
    /// filtra blurs on a pyramid of halved images that starts at its input's corner, so that corner
    /// must lie a multiple of the coarsest cell from the region's.
    cell: f64,
}

impl Footprint {
    /// That of filters which run at this many pixels to a unit, along x and y.
    pub(crate) fn new(filters: &[Filter], scale: [f64; 2]) -> Self {
        let mut footprint = Self { margin: visible_reach(filters, scale), cell: 1.0 };
        for blur in filters.iter().flat_map(Filter::blurs) {
            let deviations = [0, 1].map(|axis| f64::from(blur[axis].max(0.0)) * scale[axis]);
            let [x, y] = deviations.map(Self::of_blur);
            let counted = 3.0 * deviations[0].max(deviations[1]);
            footprint.margin += (x.margin.max(y.margin) - counted).max(0.0).ceil();
            footprint.cell = footprint.cell.max(x.cell).max(y.cell);
        }
        footprint
    }

    /// filtra halves until a variance of 4 is left, and blurs that out to three deviations. Halving
    /// and doubling back reach three cells more. It counts in `f32`, so this leans to one level more.
    fn of_blur(deviation: f64) -> Self {
        let mut variance = (deviation * deviation).min(1e22);
        let mut cell = 1.0;
        while variance > 3.999 {
            variance = (variance - 1.5) / 4.0;
            cell *= 2.0;
        }
        Self { margin: ((3.001 * variance.sqrt()).ceil() + 3.0) * cell, cell }
    }

    /// The part of `region` to filter so that all which `ink` can affect comes out right.
    fn crop(self, ink: Rect, region: Rect) -> Rect {
        let affected = ink.expand().inflate(self.margin, self.margin).intersect(region);
        if affected.is_zero_area() { affected } else { self.around(affected, region) }
    }

    /// The part of `region` to filter so that `wanted` comes out right.
    pub(crate) fn around(self, wanted: Rect, region: Rect) -> Rect {
        let rect = wanted.inflate(self.margin, self.margin).intersect(region);
        let corner = ((rect.origin() - region.origin()) / self.cell).floor() * self.cell;
        Rect::from_points(region.origin() + corner, (rect.x1, rect.y1))
    }
}

/// The margin in pixels that holds three deviations of each blur.
fn visible_reach(filters: &[Filter], scale: [f64; 2]) -> f64 {
    let reaches = filters.iter().map(Filter::reach);
    let (local, pixels) = reaches.fold((0.0, 0.0), |sum, reach| (sum.0 + reach.0, sum.1 + reach.1));
    (local * scale[0].max(scale[1]) + pixels).ceil()
}

/// The pixels that a region touches. Its numbers were `f32`s, so a sliver of a pixel does not count.
fn whole_pixels(region: Rect) -> Rect {
    const SLIVER: f64 = 1e-3;
    let corner = region.origin().floor();
    let far = |side: f64, start: f64| (side - SLIVER).ceil().max(start);
    Rect::from_points(corner, (far(region.x1, corner.x), far(region.y1, corner.y)))
}

impl Layout {
    /// `crop` is the node's [`Node::filter_crop`].
    pub(super) fn new(
        filters: &[Filter],
        region: Rect,
        crop: Option<Extent>,
        transform: Affine,
        samples: f64,
    ) -> Option<Self> {
        if crop.is_some_and(|content| content.is_empty()) {
            return None;
        }
        let [a, b, c, d, ..] = transform.as_coeffs();
        let x_scale = a.hypot(b);
        let y_scale = c.hypot(d);
        let turn = Affine::new([a / x_scale, b / x_scale, c / y_scale, d / y_scale, 0.0, 0.0]);
        let shift = (turn.inverse() * transform.translation().to_point()).to_vec2();
        std::iter::successors(Some(samples), |coarseness| Some(coarseness * 2.0))
            .take(64)
            .find_map(|coarseness| {
                let to_upright = Affine::new(
                    [x_scale, 0.0, 0.0, y_scale, shift.x, shift.y].map(|value| value / coarseness),
                );
                let region = whole_pixels(bounding_box(region, to_upright));
                let scale = [x_scale / coarseness, y_scale / coarseness];
                let region = match crop {
                    Some(content) => Footprint::new(filters, scale)
                        .crop(content.on_canvas(to_upright, 1.0), region),
                    None => region,
                };
                let fits =
                    |area: f64| region.area() <= area && region.size().max_side() <= LONGEST_SIDE;
                let reach = visible_reach(filters, scale);
                // The sides of turned tiles cut through pixels, and faintly show.
                let is_narrow = reach <= NARROW_MARGIN && turn == Affine::IDENTITY;
                let tile = if is_narrow { SMALL_TILE } else { TILE };
                let is_tiled = !fits(FEW_TILES * tile * tile) && reach <= WIDEST_MARGIN;
                let is_exact = [region.x0, region.y0, region.x1, region.y1]
                    .iter()
                    .all(|side| side.abs() < 1e15);
                let layout = Self {
                    to_upright,
                    to_canvas: turn.then_scale(coarseness),
                    region,
                    tile,
                    footprint: is_tiled.then(|| Footprint::new(filters, scale)),
                };
                (is_exact && (is_tiled || fits(LARGEST_AREA))).then_some(layout)
            })
            .filter(|layout| !layout.region.is_zero_area())
    }
}

/// One piece of a filtered node. Its rectangles are whole pixels of the upright space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FilterTile {
    pub(crate) node: NodeId,
    /// See [`DrawState::color`](super::DrawState::color).
    pub(crate) color: Option<Color>,
    pub(crate) to_upright: Affine,
    /// All of the filters' regions.
    pub(crate) region: Rect,
    /// The bounds of the first filter's content, in the node's coordinates.
    pub(crate) bounds: Rect,
    /// What is filtered, and the part of that which comes out right.
    pub(crate) worked: Rect,
    pub(crate) kept: Rect,
}

/// The bounds that the first filter's content has, and the union of all the filters' regions.
pub(super) fn regions(node: &Node, transform: Affine, samples: f64) -> (Rect, Option<Rect>) {
    let needs_bounds = node.filters().first().is_some_and(|filter| filter.region().is_none());
    let content = if needs_bounds { node.content_extent() } else { Extent::new(Rect::ZERO) };
    if content.is_empty() {
        return (
            Rect::ZERO,
            node.filters().iter().filter_map(Filter::region).reduce(|a, b| a.union(b)),
        );
    }
    let [a, b, c, d, ..] = transform.as_coeffs();
    // A blend that reaches everywhere has no ink beyond its geometry.
    let pad = (if content.pad.is_finite() { f64::from(content.pad) } else { 0.0 } + 1.0) * samples;
    let bounds = content.rect.inflate(pad / a.hypot(b), pad / c.hypot(d));
    let regions = node.filters().iter().scan(bounds, |bounds, filter| {
        *bounds = filter.region_around(*bounds);
        Some(*bounds)
    });
    (bounds, regions.chain(needs_bounds.then_some(bounds)).reduce(|a, b| a.union(b)))
}
