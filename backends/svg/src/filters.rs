//! Filter graphs, as `filter` elements.

use runslice::filter::{
    self, ColorInterpolation, ColorMatrix, CompositeOperator, EdgeMode, Input, LightSource,
    Primitive, TransferFunction,
};
use runslice::kurbo::{Affine, Rect};
use runslice::{Color, Error};
use runslice_vector::{Coloring, Graph, Sight, WarningKind, plain_graph};

use crate::builder::{Builder, Context};
use crate::element::Element;
use crate::numbers::{self, exact, exact_list};

impl Builder<'_> {
    /// The value of the `filter` attribute.
    pub(crate) fn filter(&mut self, graph: &Graph, context: &Context<'_>) -> Result<String, Error> {
        let graph = plain_graph(graph);
        let space = graph.nodes().first().map(|node| node.color_interpolation);
        let keyword = |space: ColorInterpolation| match space {
            ColorInterpolation::LinearRgb => "linearRGB",
            _ => "sRGB",
        };
        let mut element = Element {
            attributes: context.precision().rect(widened(graph.region)).into(),
            ..Element::new("filter")
        }
        .with("filterUnits", "userSpaceOnUse")
        .with_any(
            "color-interpolation-filters",
            space.map(keyword).filter(|&it| it != "linearRGB"),
        );
        for (index, (node, subregion)) in graph.nodes().iter().zip(graph.subregions()).enumerate() {
            let mut primitive = match &node.primitive {
                Primitive::Image(scene) => {
                    let area = widened(subregion);
                    let sight = context.sight.under(Affine::translate(area.origin().to_vec2()));
                    let area = context.sight.transform.transform_rect_bbox(area);
                    let id = self.scene_def(scene, Sight { area, ..sight }, Coloring::default())?;
                    Element::new("feImage").with("xlink:href", format!("#{id}"))
                }
                other => primitive(other),
            };
            if is_beyond_svg(&node.primitive) {
                let message =
                    "SVG's filters have no mirrored edges and no blend that does not composite";
                self.job.warn(
                    WarningKind::Changed,
                    format!("{message}, so the nearest setting stands in"),
                );
            }
            connect(&mut primitive, &graph, index);
            let filter::Subregion { x, y, width, height } = node.subregion;
            for (name, value) in [("x", x), ("y", y), ("width", width), ("height", height)] {
                primitive = primitive.with_any(name, value.map(exact));
            }
            let own = Some(keyword(node.color_interpolation))
                .filter(|&own| Some(own) != space.map(keyword));
            element.children.push(primitive.with_any("color-interpolation-filters", own));
        }
        Ok(self.defs.url(element))
    }
}

fn widened(filter::Rect { x, y, width, height }: filter::Rect) -> Rect {
    let size = (f64::from(width.max(0.0)), f64::from(height.max(0.0)));
    Rect::from_origin_size((f64::from(x), f64::from(y)), size)
}

fn is_beyond_svg<I>(primitive: &Primitive<I>) -> bool {
    match primitive {
        Primitive::Blend(blend) => blend.no_composite,
        Primitive::ConvolveMatrix(matrix) => matrix.edge_mode == EdgeMode::Mirror,
        Primitive::GaussianBlur(blur) => blur.edge_mode == EdgeMode::Mirror,
        _ => false,
    }
}

/// Names the inputs of a graph's primitive, and its result if another asks for that by name.
fn connect(element: &mut Element, graph: &Graph, index: usize) {
    // None for the input that a primitive has if it names none.
    let name = |input: Input, user: usize| match input {
        Input::Result(source) => (source + 1 != user).then(|| format!("r{source}")),
        Input::SourceGraphic => (user > 0).then(|| "SourceGraphic".to_owned()),
        Input::SourceAlpha => Some("SourceAlpha".to_owned()),
    };
    let spelt = |input: Input| name(input, usize::MAX).unwrap_or_default();
    let node = &graph.nodes()[index];
    match (&node.primitive, &node.inputs[..]) {
        (_, []) => {}
        (Primitive::Merge(_), inputs) => {
            let layer = |&input: &Input| Element::new("feMergeNode").with("in", spelt(input));
            element.children.extend(inputs.iter().map(layer));
        }
        (_, [first, rest @ ..]) => {
            element.attributes.extend(name(*first, index).map(|it| ("in", it)));
            element.attributes.extend(rest.first().map(|&second| ("in2", spelt(second))));
        }
    }
    let asks_by_name = |(user, node): (usize, &filter::Node<_>)| {
        let is_implied = user == index + 1 && !matches!(node.primitive, Primitive::Merge(_));
        node.inputs.iter().skip(is_implied.into()).any(|&input| input == Input::Result(index))
    };
    if graph.nodes().iter().enumerate().skip(index + 1).any(asks_by_name) {
        element.set("result", format!("r{index}"));
    }
}

fn primitive<I>(primitive: &Primitive<I>) -> Element {
    let new = Element::new;
    match primitive {
        Primitive::Blend(blend) => new("feBlend").with("mode", blend.mode.keyword()),
        Primitive::ColorMatrix(matrix) => {
            let values = match *matrix {
                ColorMatrix::Matrix(values) => Some(exact_list(values)),
                ColorMatrix::Saturate(value) | ColorMatrix::HueRotate(value) => Some(exact(value)),
                ColorMatrix::LuminanceToAlpha => None,
            };
            new("feColorMatrix").with("type", matrix.keyword()).with_any("values", values)
        }
        Primitive::ComponentTransfer(it) => {
            let channels = [
                ("feFuncR", &it.red),
                ("feFuncG", &it.green),
                ("feFuncB", &it.blue),
                ("feFuncA", &it.alpha),
            ];
            new("feComponentTransfer")
                .holding(channels.into_iter().filter_map(|(name, it)| transfer(name, it)))
        }
        Primitive::Composite(composite) => {
            let element = new("feComposite").with("operator", composite.operator.keyword());
            match composite.operator {
                CompositeOperator::Arithmetic { k1, k2, k3, k4 } => {
                    with_numbers(element, [("k1", k1), ("k2", k2), ("k3", k3), ("k4", k4)])
                }
                _ => element,
            }
        }
        Primitive::ConvolveMatrix(it) => new("feConvolveMatrix")
            .with("order", format!("{} {}", it.order_x, it.order_y))
            .with("kernelMatrix", exact_list(it.kernel.iter().copied()))
            .with_any("divisor", it.divisor.map(exact))
            .with("bias", exact(it.bias))
            .with_any("targetX", it.target_x.map(|at| at.to_string()))
            .with_any("targetY", it.target_y.map(|at| at.to_string()))
            .with("edgeMode", edge_mode(it.edge_mode))
            .with_any("kernelUnitLength", it.kernel_unit_length.map(pair))
            .with("preserveAlpha", it.preserve_alpha.to_string()),
        Primitive::DiffuseLighting(it) => with_numbers(
            new("feDiffuseLighting"),
            [("surfaceScale", it.surface_scale), ("diffuseConstant", it.diffuse_constant)],
        )
        .with_any("kernelUnitLength", it.kernel_unit_length.map(pair))
        .with("lighting-color", hex(it.lighting_color))
        .holding([light(it.light_source)]),
        Primitive::SpecularLighting(it) => {
            let settings = [
                ("surfaceScale", it.surface_scale),
                ("specularConstant", it.specular_constant),
                ("specularExponent", it.specular_exponent),
            ];
            with_numbers(new("feSpecularLighting"), settings)
                .with_any("kernelUnitLength", it.kernel_unit_length.map(pair))
                .with("lighting-color", hex(it.lighting_color))
                .holding([light(it.light_source)])
        }
        Primitive::DisplacementMap(map) => new("feDisplacementMap")
            .with("scale", exact(map.scale))
            .with("xChannelSelector", map.x_channel.keyword())
            .with("yChannelSelector", map.y_channel.keyword()),
        Primitive::Flood(flood) => new("feFlood")
            .with("flood-color", hex(flood.color))
            .with_any("flood-opacity", numbers::opacity(flood.color.with_opacity(flood.opacity).a)),
        Primitive::GaussianBlur(blur) => new("feGaussianBlur")
            .with("stdDeviation", pair((blur.std_dev_x, blur.std_dev_y)))
            .with_any("edgeMode", Some(edge_mode(blur.edge_mode)).filter(|&it| it != "none")),
        Primitive::Merge(_) => new("feMerge"),
        Primitive::Morphology(it) => new("feMorphology")
            .with("operator", it.operator.keyword())
            .with("radius", pair((it.radius_x, it.radius_y))),
        Primitive::Offset(offset) => {
            with_numbers(new("feOffset"), [("dx", offset.dx), ("dy", offset.dy)])
        }
        Primitive::Tile(_) => new("feTile"),
        Primitive::Turbulence(noise) => new("feTurbulence")
            .with("type", noise.kind.keyword())
            .with("baseFrequency", pair((noise.base_frequency_x, noise.base_frequency_y)))
            .with("numOctaves", noise.num_octaves.to_string())
            .with("seed", exact(noise.seed))
            .with_any("stitchTiles", noise.stitch_tiles.then_some("stitch")),
        Primitive::DropShadow(_) | Primitive::Image(_) => unreachable!("the caller writes these"),
    }
}

fn transfer(name: &'static str, function: &TransferFunction) -> Option<Element> {
    let element = Element::new(name).with("type", function.keyword());
    Some(match *function {
        TransferFunction::Identity => return None,
        TransferFunction::Table(ref values) | TransferFunction::Discrete(ref values) => {
            element.with("tableValues", exact_list(values.iter().copied()))
        }
        TransferFunction::Linear { slope, intercept } => {
            with_numbers(element, [("slope", slope), ("intercept", intercept)])
        }
        TransferFunction::Gamma { amplitude, exponent, offset } => with_numbers(
            element,
            [("amplitude", amplitude), ("exponent", exponent), ("offset", offset)],
        ),
    })
}

fn light(source: LightSource) -> Element {
    match source {
        LightSource::Distant(it) => with_numbers(
            Element::new("feDistantLight"),
            [("azimuth", it.azimuth), ("elevation", it.elevation)],
        ),
        LightSource::Point(it) => {
            with_numbers(Element::new("fePointLight"), [("x", it.x), ("y", it.y), ("z", it.z)])
        }
        LightSource::Spot(it) => {
            let element =
                with_numbers(Element::new("feSpotLight"), [("x", it.x), ("y", it.y), ("z", it.z)]);
            let aim = [
                ("pointsAtX", it.points_at_x),
                ("pointsAtY", it.points_at_y),
                ("pointsAtZ", it.points_at_z),
            ];
            with_numbers(element, aim)
                .with("specularExponent", exact(it.specular_exponent))
                .with_any("limitingConeAngle", it.limiting_cone_angle.map(exact))
        }
    }
}

fn with_numbers<const N: usize>(element: Element, numbers: [(&'static str, f32); N]) -> Element {
    numbers.into_iter().fold(element, |element, (name, value)| element.with(name, exact(value)))
}

fn pair((x, y): (f32, f32)) -> String {
    if x == y { exact(x) } else { exact_list([x, y]) }
}

fn edge_mode(mode: EdgeMode) -> &'static str {
    if mode == EdgeMode::Mirror { EdgeMode::Duplicate } else { mode }.keyword()
}

fn hex(filter::Color { r, g, b, .. }: filter::Color) -> String {
    numbers::hex(Color::new([r, g, b, 1.0]))
}
