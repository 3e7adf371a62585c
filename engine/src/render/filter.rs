//! Plans a filtered node: its content is drawn upright off screen, run through filtra, and placed.
//!
//! A small region is filtered whole. A large one is cut along a grid that is fixed to the canvas,
//! and each tile in sight is filtered with a margin. Either way no pixel depends on the window.

use std::sync::Arc;

use filtra::cpu::{BufferPool, PixmapMut};
use filtra::types::{self, Primitive};
use kurbo::{Affine, Rect, Vec2};
use peniko::Extend;
use runslice_software::raster::Sampling;

use super::context::FrameContext;
use super::pictures::{Key, Pictures};
use super::plan::{Action, DrawState, Subject, Walker};
use super::shade;
use crate::scene::{Extent, bounding_box, rect_of};
use crate::{Error, Filter, Limit, Node, NodeId, Scene, View};

type Graph = types::Filter<Arc<Scene>>;

/// A region of up to this many pixels is not tiled.
const SMALL_AREA: f64 = 2048.0 * 2048.0;
/// A region that cannot be tiled is filtered at a lower resolution if it has more pixels.
const LARGEST_AREA: f64 = 4096.0 * 4096.0;
const LONGEST_SIDE: f64 = 32768.0;
const TILE: f64 = 1024.0;
/// Tiling pays while filters reach no farther than this, in pixels.
const WIDEST_MARGIN: f64 = 512.0;
/// Texels around a tile for bilinear sampling to read.
const BORDER: f64 = 2.0;

/// Where a node's filters run: a space in which its axes are upright.
struct Layout {
    /// From the node's coordinates to that space: a scale and a translation.
    to_upright: Affine,
    /// From there to the canvas.
    to_canvas: Affine,
    /// All the filters' regions, in whole pixels of that space. As in resvg, the corner rounds down
    /// and the size up.
    region: Rect,
    /// What each tile needs around it, if it is tiled.
    footprint: Option<Footprint>,
}

/// What filters must be given for a part of their region to come out as it does in the whole.
#[derive(Clone, Copy)]
struct Footprint {
    /// How far an input pixel can affect the output.
    margin: f64,
    /// filtra blurs on a pyramid of halved images that starts at its input's corner, so that corner
    /// must lie a multiple of the coarsest cell from the region's.
    cell: f64,
}

impl Footprint {
    /// `visible` is the margin that holds three deviations of each blur, and `scale` is in pixels.
    fn new(filters: &[Filter], visible: f64, scale: [f64; 2]) -> Self {
        let mut footprint = Self { margin: visible, cell: 1.0 };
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
        let (mut variance, mut cell) = ((deviation * deviation).min(1e22), 1.0);
        while variance > 3.999 {
            (variance, cell) = ((variance - 1.5) / 4.0, 2.0 * cell);
        }
        Self { margin: ((3.001 * variance.sqrt()).ceil() + 3.0) * cell, cell }
    }

    /// The part of `region` to filter so that `wanted` comes out right.
    fn around(self, wanted: Rect, region: Rect) -> Rect {
        let rect = wanted.inflate(self.margin, self.margin).intersect(region);
        let corner = ((rect.origin() - region.origin()) / self.cell).floor() * self.cell;
        Rect::from_points(region.origin() + corner, (rect.x1, rect.y1))
    }
}

impl Layout {
    fn new(filters: &[Filter], region: Rect, transform: Affine, samples: f64) -> Option<Self> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let (x_scale, y_scale) = (a.hypot(b), c.hypot(d));
        let turn = Affine::new([a / x_scale, b / x_scale, c / y_scale, d / y_scale, 0.0, 0.0]);
        let shift = (turn.inverse() * transform.translation().to_point()).to_vec2();
        let (reach, reach_pixels) = filters
            .iter()
            .map(Filter::reach)
            .fold((0.0, 0.0), |sum, reach| (sum.0 + reach.0, sum.1 + reach.1));
        std::iter::successors(Some(samples), |coarseness| Some(coarseness * 2.0)).take(64).find_map(
            |coarseness| {
                let to_upright = Affine::new(
                    [x_scale, 0.0, 0.0, y_scale, shift.x, shift.y].map(|value| value / coarseness),
                );
                let region = bounding_box(region, to_upright);
                let region = Rect::from_origin_size(region.origin().floor(), region.size().ceil());
                let margin = (reach * x_scale.max(y_scale) / coarseness + reach_pixels).ceil();
                let fits =
                    |area: f64| region.area() <= area && region.size().max_side() <= LONGEST_SIDE;
                let is_tiled = !fits(SMALL_AREA) && margin <= WIDEST_MARGIN;
                let is_exact = [region.x0, region.y0, region.x1, region.y1]
                    .iter()
                    .all(|side| side.abs() < 1e15);
                let layout = Self {
                    to_upright,
                    to_canvas: turn.then_scale(coarseness),
                    region,
                    footprint: is_tiled.then(|| {
                        Footprint::new(
                            filters,
                            margin,
                            [x_scale / coarseness, y_scale / coarseness],
                        )
                    }),
                };
                (is_exact && (is_tiled || fits(LARGEST_AREA))).then_some(layout)
            },
        )
    }
}

impl Walker<'_> {
    pub(super) fn filtered(
        &mut self,
        scene: &Scene,
        id: NodeId,
        state: DrawState,
    ) -> Result<(), Error> {
        let (node, samples, antialias) = (&scene.nodes[id], self.samples(), self.canvas.antialias);
        let (bounds, region) = regions(scene, node, state.transform, samples);
        let Some(layout) =
            region.and_then(|region| Layout::new(node.filters(), region, state.transform, samples))
        else {
            return Ok(());
        };
        // A transparent pixel all round lets the sides fade out where the result is resampled.
        let placed = layout.region.inflate(1.0, 1.0);
        let in_sight = bounding_box(rect_of(state.scissor), layout.to_canvas.inverse())
            .inflate(1.0, 1.0)
            .intersect(placed);
        if in_sight.is_zero_area() {
            return Ok(());
        }
        let grid = if layout.footprint.is_some() {
            in_sight.scale_from_origin(1.0 / TILE).expand()
        } else {
            Rect::new(0.0, 0.0, 1.0, 1.0)
        };
        let is_in_step = layout.to_canvas == Affine::scale(samples);
        for tile in (grid.y0 as i64..grid.y1 as i64)
            .flat_map(|row| (grid.x0 as i64..grid.x1 as i64).map(move |column| [column, row]))
        {
            let cell = Rect::from_origin_size(
                (tile[0] as f64 * TILE, tile[1] as f64 * TILE),
                (TILE, TILE),
            );
            let core = layout.footprint.map_or(placed, |_| cell.intersect(placed));
            let kept = core.inflate(BORDER, BORDER).intersect(placed);
            let worked = layout
                .footprint
                .map_or(layout.region, |footprint| footprint.around(kept, layout.region));
            let key = Key::new(scene, id, antialias, layout.to_upright, tile);
            let size = (kept.width() as u32, kept.height() as u32);
            let bitmap = self.pictures.get_or_draw(
                self.context,
                (key, node.revision),
                size,
                |pictures, context| {
                    let view = View::new()
                        .transform(layout.to_upright.then_translate(-worked.origin().to_vec2()))
                        .antialias(antialias);
                    let pixels = run(
                        pictures,
                        context,
                        (scene, id),
                        bounds,
                        view,
                        (worked.width() as u32, worked.height() as u32),
                    )?;
                    Ok(crop(&pixels, worked, kept))
                },
            )?;
            let sampling = if is_in_step { Sampling::Nearest } else { Sampling::Bilinear };
            let to_canvas = layout.to_canvas.pre_translate(kept.origin().to_vec2());
            if let Some(shader) =
                bitmap.and_then(|bitmap| shade::bitmap(bitmap, to_canvas, sampling, Extend::Pad))
            {
                let transform = layout.to_canvas * Affine::map_unit_square(core);
                self.push(
                    Action::Picture(self.plan.shaders.len() as u32),
                    DrawState { transform, ..state },
                    4,
                );
                self.plan.shaders.push(shader);
            }
        }
        Ok(())
    }
}

/// The bounds that the first filter's content has, and the union of all the filters' regions.
fn regions(scene: &Scene, node: &Node, transform: Affine, samples: f64) -> (Rect, Option<Rect>) {
    let needs_bounds = node.filters().first().is_some_and(|filter| filter.region().is_none());
    let content =
        if needs_bounds { scene.exact_content_extent(node) } else { Extent::new(Rect::ZERO) };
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

/// Draws a node's content and filters it.
fn run(
    pictures: &mut Pictures,
    context: FrameContext<'_>,
    (scene, id): (&Scene, NodeId),
    mut bounds: Rect,
    view: View,
    (width, height): (u32, u32),
) -> Result<Vec<u8>, Error> {
    let area = u64::from(width) * u64::from(height);
    context.check_memory(4 * area)?;
    let mut pixels = vec![0; 4 * area as usize];
    let context = FrameContext { held_bytes: context.held_bytes + 4 * area, ..context };
    pictures.draw(context, scene, Subject::ContentOf(id), view, &mut pixels, width)?;

    let [x_scale, _, _, y_scale, x, y] = view.transform.as_coeffs();
    let transform = filtra::Transform::new(x_scale as f32, y_scale as f32, x as f32, y as f32);
    for filter in scene.nodes[id].filters() {
        let graph = filter.graph(bounds);
        bounds = filter.region_around(bounds);
        context.spend(
            Limit::Work,
            cost(&graph, x_scale.max(y_scale), width.max(height)).saturating_mul(area.max(256)),
        )?;
        let plan = filtra::Plan::new(&graph, transform, width, height);
        let bytes = plan.buffer_size().saturating_mul(4 * plan.buffer_count() as u64);
        context.check_memory(bytes)?;
        let (context, mut result) =
            (FrameContext { held_bytes: context.held_bytes + bytes, ..context }, Ok(()));
        plan.apply(
            PixmapMut::from_data(&mut pixels, width, height),
            &mut BufferPool::new(0),
            |image, subregion, rect, data| {
                let corner = Vec2::new(subregion.x.into(), subregion.y.into());
                let transform = view
                    .transform
                    .pre_translate(corner)
                    .then_translate(Vec2::new(-f64::from(rect.x0), -f64::from(rect.y0)));
                if result.is_ok() {
                    result = pictures.draw(
                        context,
                        image,
                        Subject::Scene,
                        view.transform(transform),
                        data,
                        rect.width(),
                    );
                }
            },
        );
        result?;
    }
    Ok(pixels)
}

/// Units of work for each pixel.
fn cost(graph: &Graph, scale: f64, longest_side: u32) -> u64 {
    let costs = graph.nodes().iter().map(|node| match &node.primitive {
        Primitive::ConvolveMatrix(matrix) => 8 + matrix.kernel.len() as u64,
        Primitive::Turbulence(noise) => 8 + 12 * u64::from(noise.num_octaves.unsigned_abs()),
        Primitive::Morphology(window) => {
            8 + (f64::from(window.radius_x.max(window.radius_y)) * scale).min(longest_side.into())
                as u64
                / 16
        }
        Primitive::DiffuseLighting(_) | Primitive::SpecularLighting(_) => 16,
        Primitive::GaussianBlur(_) | Primitive::DropShadow(_) => 10,
        _ => 3 + node.inputs.len() as u64,
    });
    costs.fold(1, u64::saturating_add)
}

/// The pixels of `kept`, from the RGBA pixels of `whole`; transparent where it has none.
fn crop(pixels: &[u8], whole: Rect, kept: Rect) -> Vec<u8> {
    let (shared, mut cropped) = (whole.intersect(kept), vec![0; 4 * kept.area() as usize]);
    let length = 4 * shared.width() as usize;
    for row in 0..shared.height() as usize {
        let start_in = |rect: Rect| {
            4 * ((row + (shared.y0 - rect.y0) as usize) * rect.width() as usize
                + (shared.x0 - rect.x0) as usize)
        };
        cropped[start_in(kept)..][..length].copy_from_slice(&pixels[start_in(whole)..][..length]);
    }
    cropped
}
