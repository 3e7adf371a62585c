//! Filter primitives as filtra's, from their attributes.

use filtra::types::{
    self, ColorChannel, CompositeOperator, EdgeMode, LightSource, MorphologyOperator, Primitive,
    TransferFunction, TurbulenceType,
};
use kurbo::Rect;
use runslice_resolve::{BlendMode, Element, Numbers, Rgba, Tag};

/// None for an element that is no primitive, or is `feImage`. With `unit`, its lengths count in that box.
pub(super) fn read<I>(element: Element<'_>, unit: Option<Rect>) -> Option<Primitive<I>> {
    let unit = unit.unwrap_or(Rect::new(0.0, 0.0, 1.0, 1.0));
    let reader = Reader { element, unit };
    let number = |name, default| reader.number(name, default);
    element.refuse("kernelUnitLength");
    Some(match element.tag()? {
        Tag::FeBlend => Primitive::Blend(types::Blend {
            mode: blend_mode(element.attribute("mode").unwrap_or(BlendMode::Normal)),
            no_composite: element.text("no-composite").is_some(),
        }),
        Tag::FeColorMatrix => Primitive::ColorMatrix(reader.color_matrix()),
        Tag::FeComponentTransfer => {
            let function = |tag| {
                let last = element.children().filter(|child| child.tag() == Some(tag)).last();
                last.map_or(TransferFunction::Identity, |element| {
                    Reader { element, unit }.transfer_function()
                })
            };
            let [red, green, blue, alpha] =
                [Tag::FeFuncR, Tag::FeFuncG, Tag::FeFuncB, Tag::FeFuncA].map(function);
            Primitive::ComponentTransfer(types::ComponentTransfer { red, green, blue, alpha })
        }
        Tag::FeComposite => {
            Primitive::Composite(types::Composite { operator: reader.composite_operator() })
        }
        Tag::FeConvolveMatrix => Primitive::ConvolveMatrix(reader.convolve_matrix()),
        Tag::FeDiffuseLighting | Tag::FeSpecularLighting => reader.lighting(),
        Tag::FeDisplacementMap => {
            let channels = [
                ("R", ColorChannel::R),
                ("G", ColorChannel::G),
                ("B", ColorChannel::B),
                ("A", ColorChannel::A),
            ];
            let channel = |name| reader.choice(name, &channels).unwrap_or(ColorChannel::A);
            Primitive::DisplacementMap(types::DisplacementMap {
                scale: number("scale", 0.0) * reader.diagonal(),
                x_channel: channel("xChannelSelector"),
                y_channel: channel("yChannelSelector"),
            })
        }
        Tag::FeDropShadow => {
            let [dx, dy] = reader.scaled([number("dx", 2.0), number("dy", 2.0)]);
            let [std_dev_x, std_dev_y] = reader.lengths("stdDeviation", 2.0);
            let (own, opacity) = element.flood();
            Primitive::DropShadow(types::DropShadow {
                dx,
                dy,
                std_dev_x,
                std_dev_y,
                color: color(own),
                opacity,
            })
        }
        Tag::FeFlood => {
            let (own, opacity) = element.flood();
            Primitive::Flood(types::Flood { color: color(own), opacity })
        }
        Tag::FeGaussianBlur => {
            element.refuse("edgeMode");
            let [std_dev_x, std_dev_y] = reader.lengths("stdDeviation", 0.0);
            Primitive::GaussianBlur(types::GaussianBlur {
                std_dev_x,
                std_dev_y,
                edge_mode: EdgeMode::None,
            })
        }
        Tag::FeMerge => Primitive::Merge(types::Merge),
        Tag::FeMorphology => {
            let operators =
                [("erode", MorphologyOperator::Erode), ("dilate", MorphologyOperator::Dilate)];
            let operator =
                reader.choice("operator", &operators).unwrap_or(MorphologyOperator::Erode);
            let [radius_x, radius_y] = reader.lengths("radius", 0.0);
            Primitive::Morphology(types::Morphology { operator, radius_x, radius_y })
        }
        Tag::FeOffset => {
            let [dx, dy] = reader.scaled([number("dx", 0.0), number("dy", 0.0)]);
            Primitive::Offset(types::Offset { dx, dy })
        }
        Tag::FeTile => Primitive::Tile(types::Tile),
        Tag::FeTurbulence => Primitive::Turbulence(reader.turbulence()),
        _ => return None,
    })
}

pub(super) fn color(color: Rgba) -> types::Color {
    let [red, green, blue, alpha] = color.components();
    types::Color::new(red, green, blue, alpha)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    element: Element<'a>,
    unit: Rect,
}

impl Reader<'_> {
    fn number(self, name: &str, default: f32) -> f32 {
        self.element.attribute(name).unwrap_or(default)
    }

    fn numbers(self, name: &str) -> Vec<f32> {
        self.element.attribute(name).map(|Numbers(numbers)| numbers).unwrap_or_default()
    }

    fn choice<T: Clone>(self, name: &str, choices: &[(&str, T)]) -> Option<T> {
        let find =
            |text| choices.iter().find(|(word, _)| *word == text).map(|(_, value)| value.clone());
        self.element.attribute_with(name, find)
    }

    fn scaled(self, [x, y]: [f32; 2]) -> [f32; 2] {
        [x * self.unit.width() as f32, y * self.unit.height() as f32]
    }

    /// One length for each axis.
    fn lengths(self, name: &str, default: f32) -> [f32; 2] {
        self.scaled(self.element.attribute(name).unwrap_or([default; 2]))
    }

    /// The unit of a length that has no direction.
    fn diagonal(self) -> f32 {
        (self.unit.size().to_vec2().length_squared() / 2.0).sqrt() as f32
    }

    fn color_matrix(self) -> types::ColorMatrix {
        use types::ColorMatrix::*;
        let values = self.numbers("values");
        match (self.element.text("type"), &values[..]) {
            (Some("saturate"), &[amount]) => Saturate(amount),
            (Some("hueRotate"), &[degrees]) => HueRotate(degrees),
            (Some("luminanceToAlpha"), _) => LuminanceToAlpha,
            (Some("saturate" | "hueRotate"), _) => Default::default(),
            _ => values.try_into().map(Matrix).unwrap_or_default(),
        }
    }

    fn transfer_function(self) -> TransferFunction {
        let number = |name, default| self.number(name, default);
        match self.element.text("type") {
            Some("table") => TransferFunction::Table(self.numbers("tableValues")),
            Some("discrete") => TransferFunction::Discrete(self.numbers("tableValues")),
            Some("linear") => TransferFunction::Linear {
                slope: number("slope", 1.0),
                intercept: number("intercept", 0.0),
            },
            Some("gamma") => TransferFunction::Gamma {
                amplitude: number("amplitude", 1.0),
                exponent: number("exponent", 1.0),
                offset: number("offset", 0.0),
            },
            _ => TransferFunction::Identity,
        }
    }

    fn composite_operator(self) -> CompositeOperator {
        use CompositeOperator::*;
        let [k1, k2, k3, k4] = ["k1", "k2", "k3", "k4"].map(|name| self.number(name, 0.0));
        let operators = [Over, In, Out, Atop, Xor, Lighter, Arithmetic { k1, k2, k3, k4 }];
        self.choice("operator", &operators.map(|it| (it.keyword(), it))).unwrap_or(Over)
    }

    fn convolve_matrix(self) -> types::ConvolveMatrix {
        let [order_x, order_y] =
            self.element.attribute::<[f32; 2]>("order").unwrap_or([3.0; 2]).map(|it| it as u32);
        let target = |name| self.element.attribute(name).map(|it: f32| it as i32);
        let modes = [
            ("duplicate", EdgeMode::Duplicate),
            ("wrap", EdgeMode::Wrap),
            ("none", EdgeMode::None),
        ];
        types::ConvolveMatrix {
            order_x,
            order_y,
            kernel: self.numbers("kernelMatrix"),
            divisor: self.element.attribute("divisor"),
            bias: self.number("bias", 0.0),
            target_x: target("targetX"),
            target_y: target("targetY"),
            edge_mode: self.choice("edgeMode", &modes).unwrap_or(EdgeMode::Duplicate),
            kernel_unit_length: None,
            preserve_alpha: self.element.text("preserveAlpha") == Some("true"),
        }
    }

    /// With no light, it is transparent.
    fn lighting<I>(self) -> Primitive<I> {
        let light = self.element.children().find_map(|element| Self { element, ..self }.light());
        let Some(light) = light else {
            return Primitive::Flood(types::Flood {
                color: types::Color::TRANSPARENT,
                opacity: 0.0,
            });
        };
        let surface_scale = self.number("surfaceScale", 1.0);
        let lighting_color = color(self.element.lighting_color());
        if self.element.tag() == Some(Tag::FeDiffuseLighting) {
            let diffuse_constant = self.number("diffuseConstant", 1.0).max(0.0);
            let defaults = types::DiffuseLighting::new(light);
            return Primitive::DiffuseLighting(types::DiffuseLighting {
                surface_scale,
                diffuse_constant,
                lighting_color,
                ..defaults
            });
        }
        Primitive::SpecularLighting(types::SpecularLighting {
            surface_scale,
            specular_constant: self.number("specularConstant", 1.0).max(0.0),
            specular_exponent: self.number("specularExponent", 1.0).clamp(1.0, 128.0),
            lighting_color,
            ..types::SpecularLighting::new(light)
        })
    }

    fn light(self) -> Option<LightSource> {
        let point = |names: [&str; 3]| {
            let [x, y, z] = names.map(|name| self.number(name, 0.0));
            let [x, y] = self.scaled([x, y]);
            [x + self.unit.x0 as f32, y + self.unit.y0 as f32, z * self.diagonal()]
        };
        let [x, y, z] = point(["x", "y", "z"]);
        Some(match self.element.tag()? {
            Tag::FeDistantLight => LightSource::Distant(types::DistantLight {
                azimuth: self.number("azimuth", 0.0),
                elevation: self.number("elevation", 0.0),
            }),
            Tag::FePointLight => LightSource::Point(types::PointLight { x, y, z }),
            Tag::FeSpotLight => {
                let [points_at_x, points_at_y, points_at_z] =
                    point(["pointsAtX", "pointsAtY", "pointsAtZ"]);
                LightSource::Spot(types::SpotLight {
                    x,
                    y,
                    z,
                    points_at_x,
                    points_at_y,
                    points_at_z,
                    specular_exponent: self.number("specularExponent", 1.0).clamp(1.0, 128.0),
                    limiting_cone_angle: self.element.attribute("limitingConeAngle"),
                })
            }
            _ => return None,
        })
    }

    fn turbulence(self) -> types::Turbulence {
        let [base_frequency_x, base_frequency_y] =
            self.element.attribute("baseFrequency").unwrap_or([0.0; 2]);
        let kinds = [TurbulenceType::FractalNoise, TurbulenceType::Turbulence];
        types::Turbulence {
            base_frequency_x,
            base_frequency_y,
            num_octaves: self.number("numOctaves", 1.0) as i32,
            seed: self.number("seed", 0.0),
            stitch_tiles: self.element.text("stitchTiles") == Some("stitch"),
            kind: self
                .choice("type", &kinds.map(|it| (it.keyword(), it)))
                .unwrap_or(TurbulenceType::Turbulence),
        }
    }
}

fn blend_mode(mode: BlendMode) -> types::BlendMode {
    macro_rules! same_names {
        ($($name:ident)*) => {
            match mode {
                $(BlendMode::$name => types::BlendMode::$name,)*
                BlendMode::PlusLighter => types::BlendMode::Normal,
            }
        };
    }
    same_names!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
}
