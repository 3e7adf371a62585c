//! From the scene's gradients and images to the backend's shaders.

use kurbo::{Affine, Point, Vec2};
use peniko::{Extend, GradientKind};
use runslice_software::Pixel;
use runslice_software::raster::{Bitmap, GradientShape, Mapping, Sampling, Shader};

use crate::{GradientPaint, ImagePaint};

/// The shader for a gradient on a shape with this transform, unless it paints nothing.
pub(crate) fn gradient(paint: &GradientPaint, transform: Affine) -> Option<Shader> {
    let mut extend = paint.gradient().extend;
    // `frame` takes the shape's own space, where sizes are near 1, to the gradient's coordinates.
    let frame = |origin: Point, axis: Vec2| {
        Affine::new([axis.x, axis.y, -axis.y, axis.x, origin.x, origin.y])
    };
    let (shape, frame) = match paint.gradient().kind {
        GradientKind::Linear(line) if line.start == line.end => {
            // SVG gives a gradient of no length its last colour.
            extend = Extend::Pad;
            (
                GradientShape::Sweep { start: -2.0, end: -1.0 },
                frame(line.start, Vec2::new(1.0, 0.0)),
            )
        }
        GradientKind::Linear(line) => {
            (GradientShape::Linear, frame(line.start, line.end - line.start))
        }
        GradientKind::Radial(cone) => {
            let axis = cone.end_center - cone.start_center;
            let radii = [cone.start_radius, cone.end_radius].map(f64::from);
            let size = axis.length().max(radii[0].abs()).max(radii[1].abs());
            let [shift, radius, mut growth] =
                [axis.length(), radii[0], radii[1] - radii[0]].map(|length| (length / size) as f32);
            if shift == 0.0 && growth == 0.0 {
                // Two equal circles are the limit of a thin ring: the first colour inside, the last outside.
                growth = 1e-6;
                extend = Extend::Pad;
            }
            let direction = if shift > 0.0 { axis.normalize() } else { Vec2::new(1.0, 0.0) };
            (
                GradientShape::Radial { shift, radius, growth },
                frame(cone.start_center, direction * size),
            )
        }
        GradientKind::Sweep(fan) => (
            GradientShape::Sweep { start: fan.start_angle, end: fan.end_angle },
            frame(fan.center, Vec2::new(1.0, 0.0)),
        ),
    };
    let to_canvas = transform * paint.transform() * frame;
    let [a, b, c, d, ..] = to_canvas.as_coeffs();
    let length = match shape {
        GradientShape::Sweep { .. } => f64::INFINITY,
        _ => (a * a + b * b).max(c * c + d * d).sqrt(),
    };
    let mapping = mapping(to_canvas)?;
    Some(match paint.stops(length) {
        Some(stops) => Shader::small_gradient(shape, mapping, stops),
        None => Shader::gradient(shape, mapping, paint.ramp(length), extend),
    })
}

/// The shader for an image whose pixels `to_canvas` places, unless it paints nothing.
pub(crate) fn image(paint: &ImagePaint, to_canvas: Affine, samples: f64) -> Option<Shader> {
    let Mapping { right, down, .. } = mapping(to_canvas)?;
    let spans = [0, 1].map(|axis| {
        if paint.sampling == Sampling::Nearest {
            1.0
        } else {
            (right[axis] * right[axis] + down[axis] * down[axis]).sqrt() * samples
        }
    });
    let level = paint.image.level(spans);
    let stretch = |full: u32, reduced: u32| f64::from(full) / f64::from(reduced);
    let stretch = Affine::scale_non_uniform(
        stretch(paint.image.width(), level.width()),
        stretch(paint.image.height(), level.height()),
    );
    bitmap(level, to_canvas * stretch, paint.sampling, paint.extend)
}

/// The shader for texels that `to_canvas` places.
pub(crate) fn bitmap(
    bitmap: Bitmap,
    to_canvas: Affine,
    sampling: Sampling,
    extend: Extend,
) -> Option<Shader> {
    let mut mapping = mapping(to_canvas)?;
    if extend != Extend::Pad {
        let periods = [bitmap.width(), bitmap.height()].map(|side| 2.0 * f64::from(side));
        mapping.start = [0, 1].map(|axis| mapping.start[axis].rem_euclid(periods[axis]));
    }
    Some(Shader::image(bitmap, mapping, sampling, extend))
}

/// The inverse of `to_canvas`, measured from the pixel nearest to where it puts the origin.
fn mapping(to_canvas: Affine) -> Option<Mapping> {
    const FAR: f64 = (1 << 20) as f64;
    let anchor = to_canvas.translation();
    let origin = Pixel { x: anchor.x.clamp(-FAR, FAR) as i32, y: anchor.y.clamp(-FAR, FAR) as i32 };
    let inverse = to_canvas.with_translation(Vec2::ZERO).inverse();
    let start =
        inverse * (Point::new(f64::from(origin.x) + 0.5, f64::from(origin.y) + 0.5) - anchor);
    let [a, b, c, d, ..] = inverse.as_coeffs();
    (inverse.is_finite() && start.is_finite()).then_some(Mapping {
        origin,
        start: [start.x, start.y],
        right: [a, b],
        down: [c, d],
    })
}
