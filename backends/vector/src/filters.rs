//! A node's filters as graphs, and the part of one that only lies under its input.

use std::sync::Arc;

use runslice::filter::{
    self, BlendMode, Composite, CompositeOperator, EdgeMode, Flood, GaussianBlur, Input, Merge,
    Node, Offset, Primitive, Subregion,
};
use runslice::kurbo::Rect;
use runslice::{Error, NodeId, Scene};

use crate::geometry::content_bounds;

/// A filter's primitives and its region.
pub type Graph = filter::Filter<Arc<Scene>>;

/// Those of a node, in order. A pixel of the page is `pixel` long in its coordinates.
pub fn graphs(scene: &Scene, id: NodeId, pixel: f64) -> Result<Vec<Graph>, Error> {
    let filters = scene.node(id)?.filters();
    if filters.is_empty() {
        return Ok(Vec::new());
    }
    let content = content_bounds(scene, id, pixel)?.unwrap_or_default();
    let graphs = filters.iter().scan(content, |bounds, filter| {
        let graph = Arc::unwrap_or_clone(filter.graph(*bounds));
        *bounds = region_of(&graph);
        Some(graph)
    });
    Ok(graphs.collect())
}

/// The box that a graph reads and paints.
pub fn region_of(graph: &Graph) -> Rect {
    let filter::Rect { x, y, width, height } = graph.region;
    Rect::new(x.into(), y.into(), (x + width).into(), (y + height).into())
}

/// The same graph in the terms of SVG 1.1. A drop shadow becomes five primitives, and a primitive with the
/// wrong number of inputs the clear flood that it is drawn as.
pub fn plain_graph(graph: &Graph) -> Graph {
    let mut plain = Graph::new(graph.region);
    let mut results = Vec::new();
    for node in graph.nodes() {
        let renumbered = |&input: &Input| match input {
            Input::Result(index) => results[index],
            source => source,
        };
        let inputs = Vec::from_iter(node.inputs.iter().map(renumbered));
        if !takes(&node.primitive, inputs.len()) {
            let primitive = Primitive::Flood(Flood { opacity: 0.0, ..Flood::default() });
            results.push(plain.push(Node { primitive, inputs: Vec::new(), ..*node }));
            continue;
        }
        let Primitive::DropShadow(shadow) = node.primitive else {
            results.push(plain.push(Node { inputs, ..node.clone() }));
            continue;
        };
        let source = inputs[0];
        let mut push = |primitive, inputs: &[Input], subregion| {
            plain.push(Node { primitive, inputs: inputs.to_vec(), subregion, ..*node })
        };
        let (std_dev_x, std_dev_y) = (shadow.std_dev_x, shadow.std_dev_y);
        let blur = GaussianBlur { std_dev_x, std_dev_y, edge_mode: EdgeMode::None };
        let blurred = push(Primitive::GaussianBlur(blur), &[source], Subregion::default());
        let offset = Offset { dx: shadow.dx, dy: shadow.dy };
        let moved = push(Primitive::Offset(offset), &[blurred], Subregion::default());
        let flood = Flood { color: shadow.color, opacity: shadow.opacity };
        let ink = push(Primitive::Flood(flood), &[], Subregion::default());
        let inside = Composite { operator: CompositeOperator::In };
        let shade = push(Primitive::Composite(inside), &[ink, moved], Subregion::default());
        results.push(push(Primitive::Merge(Merge), &[shade, source], node.subregion));
    }
    plain
}

fn takes<I>(primitive: &Primitive<I>, inputs: usize) -> bool {
    match primitive {
        Primitive::Merge(_) => true,
        Primitive::Flood(_) | Primitive::Image(_) | Primitive::Turbulence(_) => inputs == 0,
        Primitive::Blend(_) | Primitive::Composite(_) | Primitive::DisplacementMap(_) => {
            inputs == 2
        }
        _ => inputs == 1,
    }
}

/// If a graph ends by laying its unchanged input over something, as shadows and glows do, the graph of that.
pub fn underlay(graph: &Graph) -> Option<Graph> {
    let graph = plain_graph(graph);
    let (last, others) = graph.nodes().split_last()?;
    let under = match (&last.primitive, &last.inputs[..]) {
        _ if last.subregion != Subregion::default() => return None,
        (Primitive::Merge(_), [under @ .., Input::SourceGraphic]) => under,
        (Primitive::Blend(blend), [Input::SourceGraphic, under @ ..])
            if blend.mode == BlendMode::Normal && !blend.no_composite =>
        {
            under
        }
        (
            Primitive::Composite(Composite { operator: CompositeOperator::Over }),
            [Input::SourceGraphic, under @ ..],
        ) => under,
        _ => return None,
    };
    let mut underlay = Graph::new(graph.region);
    for node in others {
        underlay.push(node.clone());
    }
    underlay.push(Node { primitive: Primitive::Merge(Merge), inputs: under.to_vec(), ..*last });
    Some(underlay)
}
