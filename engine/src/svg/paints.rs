//! usvg's values as ours: geometry, pens, gradients and blend modes.

use kurbo::{Affine, PathEl, Point, Rect};
use peniko::color::ColorSpaceTag;
use peniko::{
    BlendMode, Color, ColorStop, Compose, Extend, Gradient, InterpolationAlphaSpace, Mix,
};
use runslice_resolve::NON_SCALING;
use usvg::tiny_skia_path::PathSegment;

use crate::{Cap, FillRule, GradientPaint, Join, Path, Sampling, Stroke};

pub(super) fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, kx, ky, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

pub(super) fn rect(rect: usvg::NonZeroRect) -> Rect {
    Rect::from_points(point(rect.left(), rect.top()), point(rect.right(), rect.bottom()))
}

pub(super) fn path(path: &usvg::Path) -> Path {
    elements(path).collect()
}

/// [`path`] for the outlines of text.
pub(super) fn lettering(path: &usvg::Path) -> Path {
    #[cfg(feature = "text")]
    return Path::packed(elements(path));
    #[cfg(not(feature = "text"))]
    self::path(path)
}

pub(super) fn elements(path: &usvg::Path) -> impl Iterator<Item = PathEl> + Clone {
    path.data().segments().map(|segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(point(to.x, to.y)),
        PathSegment::LineTo(to) => PathEl::LineTo(point(to.x, to.y)),
        PathSegment::QuadTo(a, to) => PathEl::QuadTo(point(a.x, a.y), point(to.x, to.y)),
        PathSegment::CubicTo(a, b, to) => {
            PathEl::CurveTo(point(a.x, a.y), point(b.x, b.y), point(to.x, to.y))
        }
        PathSegment::Close => PathEl::ClosePath,
    })
}

pub(super) fn rule(fill: &usvg::Fill) -> FillRule {
    if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero }
}

pub(super) fn color(color: usvg::Color, opacity: f32) -> Color {
    Color::from_rgb8(color.red, color.green, color.blue).with_alpha(opacity)
}

/// Only a resolved file marks the strokes that do not scale.
pub(super) fn stroke(stroke: &usvg::Stroke, is_resolved: bool) -> Stroke {
    let cap = match stroke.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        usvg::LineJoin::Miter => Join::Miter,
        usvg::LineJoin::MiterClip => Join::MiterClip,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    let (width, limit) = (stroke.width().get().into(), stroke.miterlimit().get());
    let solid = match limit - NON_SCALING {
        limit @ 0.0.. if is_resolved => Stroke::screen(width).miter_limit(limit.max(1.0).into()),
        _ => Stroke::new(width).miter_limit(limit.into()),
    };
    let solid = solid.cap(cap).join(join);
    match stroke.dasharray() {
        Some(lengths) => {
            solid.dashes(lengths.iter().map(|&length| length.into()), stroke.dashoffset().into())
        }
        None => solid,
    }
}

pub(super) fn linear(line: &usvg::LinearGradient, opacity: f32) -> GradientPaint {
    gradient(
        Gradient::new_linear(point(line.x1(), line.y1()), point(line.x2(), line.y2())),
        line,
        opacity,
    )
}

pub(super) fn radial(cone: &usvg::RadialGradient, opacity: f32) -> GradientPaint {
    let (focus, center) = (point(cone.fx(), cone.fy()), point(cone.cx(), cone.cy()));
    gradient(
        Gradient::new_two_point_radial(focus, cone.fr().get(), center, cone.r().get()),
        cone,
        opacity,
    )
}

fn gradient(mut gradient: Gradient, base: &usvg::BaseGradient, opacity: f32) -> GradientPaint {
    let mut offset = 0.0_f32;
    gradient.stops.extend(base.stops().iter().map(|stop| {
        offset = offset.max(stop.offset().get());
        ColorStop::from((offset, color(stop.color(), stop.opacity().get() * opacity)))
    }));
    gradient.extend = match base.spread_method() {
        usvg::SpreadMethod::Pad => Extend::Pad,
        usvg::SpreadMethod::Reflect => Extend::Reflect,
        usvg::SpreadMethod::Repeat => Extend::Repeat,
    };
    gradient.interpolation_alpha_space = InterpolationAlphaSpace::Unpremultiplied;
    if base.color_interpolation() == usvg::ColorInterpolation::LinearRGB {
        gradient.interpolation_cs = ColorSpaceTag::LinearSrgb;
    }
    GradientPaint::new(gradient, affine(base.transform()))
}

pub(super) fn sampling(rendering: usvg::ImageRendering) -> Sampling {
    use usvg::ImageRendering::*;
    match rendering {
        OptimizeQuality | HighQuality => Sampling::Bicubic,
        Smooth => Sampling::Bilinear,
        OptimizeSpeed | CrispEdges | Pixelated => Sampling::Nearest,
    }
}

pub(super) fn blend(mode: usvg::BlendMode) -> BlendMode {
    macro_rules! same_names {
        ($($name:ident)*) => {
            match mode {
                $(usvg::BlendMode::$name => Mix::$name.into(),)*
                usvg::BlendMode::PlusLighter => Compose::PlusLighter.into(),
            }
        };
    }
    same_names!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
}
