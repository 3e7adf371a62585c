//! Colours, gradients and patterns.

use runslice::kurbo::{Affine, Point};
use runslice::peniko::GradientKind;
use runslice::{Color, Error, Extend, GradientPaint, Paint, Pattern};
use runslice_vector::{Coloring, Side, Sight, Stop, plain_stops};

use crate::builder::{Builder, Context, Key};
use crate::element::Element;
use crate::images::tiled;
use crate::numbers::{self, Precision};

/// The value of `fill` or `stroke`, and that of its opacity.
pub(crate) struct Written {
    pub(crate) value: String,
    pub(crate) opacity: f32,
}

impl Written {
    fn color(color: Color) -> Self {
        Self { value: numbers::hex(color), opacity: color.components[3] }
    }

    fn opaque(value: String) -> Self {
        Self { value, opacity: 1.0 }
    }
}

/// What SVG would need for a side's paint, and does not have.
pub(crate) fn lack(side: &Side) -> Option<&'static str> {
    match &side.paint {
        Paint::Solid(_) | Paint::Pattern(_) => None,
        Paint::Gradient(gradient) if is_expressible(gradient) => None,
        Paint::Gradient(gradient) => Some(match gradient.gradient().kind {
            GradientKind::Sweep(_) => "sweep gradients",
            _ => "radial gradients with such circles",
        }),
        Paint::Image(paint) => (paint.extend == Extend::Pad && !side.lies_on(paint))
            .then_some("images whose sides go on"),
        _ => Some("such paints"),
    }
}

pub(crate) fn is_expressible(paint: &GradientPaint) -> bool {
    match paint.gradient().kind {
        GradientKind::Linear(_) => true,
        GradientKind::Radial(cone) => (0.0..cone.end_radius).contains(&cone.start_radius),
        GradientKind::Sweep(_) => false,
    }
}

impl Builder<'_> {
    /// For an element in the coordinates of the side's path.
    pub(crate) fn paint(&mut self, side: &Side, context: &Context<'_>) -> Result<Written, Error> {
        let to_path = side.transform.inverse();
        let context = &context.under(side.transform);
        let none = Written::opaque("none".to_owned());
        let placement = match &side.paint {
            Paint::Gradient(gradient) => to_path * gradient.transform(),
            Paint::Image(image) => to_path * image.transform,
            Paint::Pattern(pattern) => to_path * pattern.transform,
            _ => Affine::IDENTITY,
        };
        Ok(match &side.paint {
            _ if !placement.inverse().is_finite() => none,
            Paint::Solid(color) if side.has_instance_color => {
                Written { value: "currentColor".to_owned(), opacity: color.components[3] }
            }
            Paint::Solid(color) => Written::color(context.coloring.tint.apply(*color)),
            Paint::Gradient(gradient) => {
                self.gradient(gradient, placement, context).unwrap_or(none)
            }
            Paint::Image(image) => Written::opaque(self.image_pattern(image, placement, context)?),
            Paint::Pattern(pattern) => Written {
                value: self.pattern(pattern, placement, context)?,
                opacity: pattern.opacity,
            },
            _ => none,
        })
    }

    fn gradient(
        &mut self,
        paint: &GradientPaint,
        placement: Affine,
        context: &Context<'_>,
    ) -> Option<Written> {
        let stops = plain_stops(paint, context.coloring.tint);
        let precision = Precision::of(context.sight.under(placement));
        let (mut element, size, farthest) = match paint.gradient().kind {
            GradientKind::Linear(line) if line.start != line.end && stops.len() > 1 => {
                let size = line.start.distance(line.end);
                let element = Element::new("linearGradient");
                let element =
                    with_point(element, ["x1", "y1"], line.start, precision.for_size(size));
                (
                    with_point(element, ["x2", "y2"], line.end, precision.for_size(size)),
                    size,
                    line.end,
                )
            }
            GradientKind::Radial(cone) if stops.len() > 1 => {
                let size = f64::from(cone.end_radius);
                let precision = precision.for_size(size);
                let mut element = with_point(
                    Element::new("radialGradient"),
                    ["cx", "cy"],
                    cone.end_center,
                    precision,
                )
                .with("r", precision.text(size))
                .with_any(
                    "fr",
                    (cone.start_radius > 0.0).then(|| precision.text(cone.start_radius.into())),
                );
                if cone.start_center != cone.end_center {
                    element = with_point(element, ["fx", "fy"], cone.start_center, precision);
                }
                (element, size, cone.end_center)
            }
            _ => return Some(Written::color(stops.last()?.color)),
        };
        let spread = match paint.gradient().extend {
            Extend::Pad => None,
            Extend::Repeat => Some("repeat"),
            Extend::Reflect => Some("reflect"),
        };
        let reach = spread.is_none().then(|| farthest.to_vec2().length() + 2.0 * size);
        element = element
            .with_any("gradientTransform", numbers::transform(placement, context.sight, reach))
            .with_any("spreadMethod", spread)
            .with("gradientUnits", "userSpaceOnUse");
        Some(Written::opaque(format!("url(#{})", self.define_gradient(element, &stops))))
    }

    /// It takes its stops from an earlier gradient that has them, and no attribute that it lacks.
    fn define_gradient(&mut self, element: Element, stops: &[Stop]) -> String {
        let stop = |stop: &Stop| {
            Element::new("stop")
                .with("offset", Precision::SHARE.text(stop.offset.into()))
                .with("stop-color", numbers::hex(stop.color))
                .with_any("stop-opacity", numbers::opacity(stop.color.components[3]))
        };
        let whole = element.clone().holding(stops.iter().map(stop));
        let mut kind = whole.clone();
        kind.attributes.iter_mut().for_each(|(_, value)| value.clear());
        let key = Key::Stops(kind);
        match self.known.get(&key) {
            Some(first) if !self.defs.has(&whole) => {
                self.defs.define(element.with("xlink:href", format!("#{first}")))
            }
            _ => {
                let id = self.defs.define(whole);
                self.known.insert(key, id.clone());
                id
            }
        }
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        placement: Affine,
        context: &Context<'_>,
    ) -> Result<String, Error> {
        let placement = placement.pre_translate(pattern.tile.origin().to_vec2());
        let transform = context.sight.transform * placement;
        let sight =
            Sight { transform, area: transform.transform_rect_bbox(pattern.tile.size().to_rect()) };
        let coloring = Coloring { instance: None, ..context.coloring };
        let content = Element::use_of(&self.scene_def(&pattern.content, sight, coloring)?);
        Ok(self.defs.url(tiled(pattern.tile.size(), placement, context).holding([content])))
    }
}

fn with_point(
    element: Element,
    [x, y]: [&'static str; 2],
    point: Point,
    precision: Precision,
) -> Element {
    element.with(x, precision.text(point.x)).with(y, precision.text(point.y))
}
