//! runslice's values as tiny-skia's.

use runslice::kurbo::{Affine, PathEl, Point};
use runslice::peniko::color::{ColorSpaceTag, Srgb};
use runslice::peniko::{GradientKind, InterpolationAlphaSpace};
use runslice::{
    BlendMode, Cap, Color, Compose, Extend, FillRule, GradientPaint, Join, Mix, Path, Sampling,
    Stroke, StrokeWidth,
};
use tiny_skia as sk;

/// The same transform in `f32`.
pub fn transform(transform: Affine) -> sk::Transform {
    let [a, b, c, d, e, f] = transform.as_coeffs().map(|value| value as f32);
    sk::Transform::from_row(a, b, c, d, e, f)
}

fn point(point: Point) -> sk::Point {
    sk::Point::from_xy(point.x as f32, point.y as f32)
}

/// The path after `transform`, unless tiny-skia finds it empty or too large.
pub fn path(path: &Path, transform: Affine) -> Option<sk::Path> {
    let mut builder = sk::PathBuilder::new();
    for element in path.elements() {
        match transform * element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(a, to) => {
                builder.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32)
            }
            PathEl::CurveTo(a, b, to) => builder.cubic_to(
                a.x as f32,
                a.y as f32,
                b.x as f32,
                b.y as f32,
                to.x as f32,
                to.y as f32,
            ),
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

/// The same fill rule.
pub fn rule(rule: FillRule) -> sk::FillRule {
    if rule == FillRule::EvenOdd { sk::FillRule::EvenOdd } else { sk::FillRule::Winding }
}

/// The same colour, within sRGB.
pub fn color(color: Color) -> sk::Color {
    let [r, g, b, a] = color.components.map(|channel| channel.clamp(0.0, 1.0));
    sk::Color::from_rgba(r, g, b, a).unwrap_or(sk::Color::TRANSPARENT)
}

/// The same pen. Its width is taken as it is, whatever it counts.
pub fn stroke(stroke: &Stroke) -> sk::Stroke {
    let dash = stroke.dash_pattern().map(|(lengths, offset)| {
        (lengths.iter().map(|&length| length as f32).collect(), offset as f32)
    });
    sk::Stroke {
        width: if let StrokeWidth::Local(width) | StrokeWidth::Screen(width) = stroke.width {
            width as f32
        } else {
            1.0
        },
        miter_limit: stroke.miter_limit as f32,
        line_cap: match stroke.cap {
            Cap::Butt => sk::LineCap::Butt,
            Cap::Square => sk::LineCap::Square,
            Cap::Round => sk::LineCap::Round,
        },
        line_join: match stroke.join {
            Join::MiterClip => sk::LineJoin::MiterClip,
            Join::Round => sk::LineJoin::Round,
            Join::Bevel => sk::LineJoin::Bevel,
            _ => sk::LineJoin::Miter,
        },
        dash: dash.and_then(|(lengths, offset)| sk::StrokeDash::new(lengths, offset)),
    }
}

/// The same way of extending.
pub fn spread(extend: Extend) -> sk::SpreadMode {
    match extend {
        Extend::Pad => sk::SpreadMode::Pad,
        Extend::Repeat => sk::SpreadMode::Repeat,
        Extend::Reflect => sk::SpreadMode::Reflect,
    }
}

/// The same sampling.
pub fn quality(sampling: Sampling) -> sk::FilterQuality {
    match sampling {
        Sampling::Nearest => sk::FilterQuality::Nearest,
        Sampling::Bicubic => sk::FilterQuality::Bicubic,
        _ => sk::FilterQuality::Bilinear,
    }
}

/// The same gradient, with `outer` applied after its own transform.
pub fn gradient(paint: &GradientPaint, outer: Affine) -> Option<sk::Shader<'static>> {
    let gradient = paint.gradient();
    let mut stops: Vec<(f32, Color)> = gradient
        .stops
        .iter()
        .map(|stop| (stop.offset, stop.color.to_alpha_color::<Srgb>()))
        .collect();
    // tiny-skia mixes plain sRGB values, so any other way is approximated by more stops.
    let fades = stops.windows(2).any(|pair| pair[0].1.components[3] != pair[1].1.components[3]);
    if gradient.interpolation_cs != ColorSpaceTag::Srgb
        || (fades && gradient.interpolation_alpha_space == InterpolationAlphaSpace::Premultiplied)
    {
        stops = (0..=255).map(|step| step as f32 / 255.0).map(|t| (t, paint.color_at(t))).collect();
    }
    let stops = stops
        .into_iter()
        .map(|(offset, stop)| sk::GradientStop::new(offset, color(stop)))
        .collect();
    let (mode, transform) = (spread(gradient.extend), transform(outer * paint.transform()));
    match gradient.kind {
        GradientKind::Linear(line) => {
            sk::LinearGradient::new(point(line.start), point(line.end), stops, mode, transform)
        }
        GradientKind::Radial(cone) => sk::RadialGradient::new(
            point(cone.start_center),
            cone.start_radius,
            point(cone.end_center),
            cone.end_radius,
            stops,
            mode,
            transform,
        ),
        GradientKind::Sweep(fan) => sk::SweepGradient::new(
            point(fan.center),
            fan.start_angle.to_degrees(),
            fan.end_angle.to_degrees(),
            stops,
            mode,
            transform,
        ),
    }
}

/// The same blend mode or operator. tiny-skia cannot have both at once, and then the operator counts.
pub fn blend(blend: BlendMode) -> sk::BlendMode {
    use sk::BlendMode as To;
    macro_rules! same_names {
        ($($name:ident)*) => {
            match blend.mix {
                Mix::Normal => To::SourceOver,
                $(Mix::$name => To::$name,)*
            }
        };
    }
    match blend.compose {
        Compose::SrcOver => {
            same_names!(Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
        }
        Compose::Clear => To::Clear,
        Compose::Copy => To::Source,
        Compose::Dest => To::Destination,
        Compose::DestOver => To::DestinationOver,
        Compose::SrcIn => To::SourceIn,
        Compose::DestIn => To::DestinationIn,
        Compose::SrcOut => To::SourceOut,
        Compose::DestOut => To::DestinationOut,
        Compose::SrcAtop => To::SourceAtop,
        Compose::DestAtop => To::DestinationAtop,
        Compose::Xor => To::Xor,
        Compose::Plus | Compose::PlusLighter => To::Plus,
    }
}
