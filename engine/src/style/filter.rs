//! Filter effects, and how far each one reaches.

use std::sync::Arc;

use filtra::types::{self, FilterFunction, Primitive};
use kurbo::{Rect, Vec2};
use peniko::Color;

use super::filter_ink;
use crate::error::{require, require_finite};
use crate::{Error, Scene};

type Graph = types::Filter<Arc<Scene>>;

/// An effect on a node's pixels, with lengths in that node's coordinates.
///
/// ```
/// use runslice::filter::FilterFunction;
/// use runslice::{Color, Filter, Group};
///
/// let faded = Group::new()
///     .filter(Filter::css(FilterFunction::Sepia(0.8)))
///     .filter(Filter::drop_shadow(2.0, 3.0, 4.0, Color::BLACK.with_alpha(0.5)));
/// ```
#[derive(Clone, Debug)]
pub struct Filter(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Graph(Arc<Graph>),
    Function(FilterFunction),
}

impl Filter {
    /// A graph of SVG filter primitives. An image primitive draws its scene with the origin at the
    /// top left corner of its subregion.
    pub fn new(graph: types::Filter<Arc<Scene>>) -> Self {
        Self(Kind::Graph(Arc::new(graph)))
    }

    /// A CSS filter function. Its region follows the node's bounds.
    pub fn css(function: FilterFunction) -> Self {
        Self(Kind::Function(function))
    }

    /// A Gaussian blur with this standard deviation.
    pub fn blur(deviation: f32) -> Self {
        Self::css(FilterFunction::Blur(deviation))
    }

    /// A shadow behind the node, moved by `dx`, `dy` and blurred with this standard deviation.
    pub fn drop_shadow(dx: f32, dy: f32, deviation: f32, color: Color) -> Self {
        let [r, g, b, a] = color.components;
        let color = types::Color { r, g, b, a };
        Self::css(FilterFunction::DropShadow { dx, dy, std_dev: deviation, color })
    }

    /// The filter as a graph, for content that lies within `content`.
    pub fn graph(&self, content: Rect) -> Arc<types::Filter<Arc<Scene>>> {
        match &self.0 {
            Kind::Graph(graph) => graph.clone(),
            Kind::Function(function) => {
                let mut graph = Graph::from_functions(&[*function], narrow(content));
                // A shadow is blurred before it is moved, so it needs room on both sides.
                if let FilterFunction::DropShadow { .. } = function {
                    graph.region = narrow(self.region_around(content));
                }
                Arc::new(graph)
            }
        }
    }

    /// The region of a graph, which is its own whatever the content.
    pub(crate) fn region(&self) -> Option<Rect> {
        let Kind::Graph(graph) = &self.0 else { return None };
        let types::Rect { x, y, width, height } = graph.region;
        Some(Rect::from_origin_size(
            (f64::from(x), f64::from(y)),
            (f64::from(width), f64::from(height)),
        ))
    }

    /// The region, for content that lies within `content`.
    pub(crate) fn region_around(&self, content: Rect) -> Rect {
        self.region().unwrap_or_else(|| content.inflate(self.reach().0, self.reach().0))
    }

    /// How far a pixel of the input can affect the output: in local units, and beyond that in pixels.
    pub(crate) fn reach(&self) -> (f64, f64) {
        let graph = match &self.0 {
            Kind::Graph(graph) => graph,
            Kind::Function(FilterFunction::Blur(deviation)) => {
                return (3.0 * f64::from(deviation.abs()), 4.0);
            }
            Kind::Function(FilterFunction::DropShadow { dx, dy, std_dev, .. }) => {
                return (f64::from(dx.abs().max(dy.abs())) + 3.0 * f64::from(std_dev.abs()), 4.0);
            }
            Kind::Function(_) => return (0.0, 0.0),
        };
        let larger = |a: f32, b: f32| f64::from(a.abs().max(b.abs()));
        let reaches = graph.nodes().iter().map(|node| match &node.primitive {
            Primitive::GaussianBlur(blur) => (3.0 * larger(blur.std_dev_x, blur.std_dev_y), 4.0),
            Primitive::DropShadow(shadow) => (
                larger(shadow.dx, shadow.dy) + 3.0 * larger(shadow.std_dev_x, shadow.std_dev_y),
                4.0,
            ),
            Primitive::Offset(offset) => (larger(offset.dx, offset.dy), 1.0),
            Primitive::Morphology(morphology) => {
                (larger(morphology.radius_x, morphology.radius_y), 1.0)
            }
            Primitive::DisplacementMap(map) => (larger(map.scale, 0.0) / 2.0, 1.0),
            Primitive::DiffuseLighting(_) | Primitive::SpecularLighting(_) => (0.0, 1.0),
            Primitive::ConvolveMatrix(matrix) if matrix.edge_mode != types::EdgeMode::Wrap => {
                (0.0, matrix.order_x.max(matrix.order_y).into())
            }
            Primitive::ConvolveMatrix(_) | Primitive::Tile(_) => (f64::INFINITY, 0.0),
            Primitive::Turbulence(noise) if noise.stitch_tiles => (f64::INFINITY, 0.0),
            _ => (0.0, 0.0),
        });
        reaches.fold((0.0, 0.0), |sum, reach| (sum.0 + reach.0, sum.1 + reach.1))
    }

    /// Whether all its ink lies within its [`reach`](Self::reach) of the content's.
    pub(crate) fn stays_near_content(&self) -> bool {
        match &self.0 {
            Kind::Graph(graph) => self.reach().0.is_finite() && filter_ink::keeps_clear(graph),
            Kind::Function(_) => true,
        }
    }

    /// The offset, the deviation and the colour, if it is just a drop shadow.
    pub(crate) fn as_drop_shadow(&self) -> Option<(Vec2, f64, Color)> {
        let Kind::Function(FilterFunction::DropShadow { dx, dy, std_dev, color }) = self.0 else {
            return None;
        };
        let color = Color::new([color.r, color.g, color.b, color.a]);
        Some((Vec2::new(dx.into(), dy.into()), std_dev.into(), color))
    }

    /// The deviation, if it is just a blur.
    pub(crate) fn as_blur(&self) -> Option<f64> {
        let Kind::Function(FilterFunction::Blur(deviation)) = self.0 else { return None };
        Some(deviation.into())
    }

    /// Whether it is known to do what `other` does.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Kind::Graph(a), Kind::Graph(b)) => Arc::ptr_eq(a, b),
            (Kind::Function(a), Kind::Function(b)) => a == b,
            _ => false,
        }
    }

    /// The standard deviations, along x and y, of each blur in it.
    pub(crate) fn blurs(&self) -> impl Iterator<Item = [f32; 2]> + '_ {
        let (own, nodes) = match &self.0 {
            Kind::Graph(graph) => (None, graph.nodes()),
            Kind::Function(
                FilterFunction::Blur(std_dev) | FilterFunction::DropShadow { std_dev, .. },
            ) => (Some([*std_dev; 2]), &[][..]),
            Kind::Function(_) => (None, &[][..]),
        };
        own.into_iter().chain(nodes.iter().filter_map(|node| match &node.primitive {
            Primitive::GaussianBlur(blur) => Some([blur.std_dev_x, blur.std_dev_y]),
            Primitive::DropShadow(shadow) => Some([shadow.std_dev_x, shadow.std_dev_y]),
            _ => None,
        }))
    }

    /// The scenes of its image primitives.
    pub(crate) fn scenes(&self) -> impl Iterator<Item = &Arc<Scene>> {
        let nodes = if let Kind::Graph(graph) = &self.0 { graph.nodes() } else { &[] };
        nodes.iter().filter_map(|node| {
            if let Primitive::Image(scene) = &node.primitive { Some(scene) } else { None }
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        use FilterFunction::*;
        match (&self.0, self.region()) {
            (_, Some(region)) => require_finite(
                "a filter region's coordinate",
                [region.x0, region.y0, region.x1, region.y1],
            ),
            (Kind::Function(DropShadow { dx, dy, std_dev, .. }), _) => {
                require_finite("a drop shadow's length", [*dx, *dy, *std_dev].map(f64::from))
            }
            (Kind::Function(HueRotate(angle)), _) => {
                require_finite("a hue rotation", [f64::from(*angle)])
            }
            (
                Kind::Function(
                    Blur(amount) | Brightness(amount) | Contrast(amount) | Grayscale(amount)
                    | Invert(amount) | Opacity(amount) | Saturate(amount) | Sepia(amount),
                ),
                _,
            ) => require(
                amount.is_finite() && *amount >= 0.0,
                "a filter's amount",
                f64::from(*amount),
                "finite and not negative",
            ),
            (Kind::Graph(_), None) => Ok(()),
        }
    }
}

fn narrow(Rect { x0, y0, x1, y1 }: Rect) -> types::Rect {
    types::Rect::from_ltrb(x0 as f32, y0 as f32, x1 as f32, y1 as f32)
}
