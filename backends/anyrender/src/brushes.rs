//! From anyrender's brushes and pens to runslice's.

use anyrender::PaintRef;
use runslice::kurbo::{self, Affine};
use runslice::peniko::{Fill, ImageAlphaType, ImageData, ImageFormat, ImageQuality};
use runslice::{
    Extend, FillRule, Gradient, GradientPaint, Image, ImagePaint, Join, Paint, Premul, Sampling,
    Stroke,
};

use crate::recent::Recent;

/// By the id of the bytes, the size, and whether they are BGRA and premultiplied.
pub(crate) type Images = Recent<(u64, [u32; 2], [bool; 2]), Option<Image>>;

/// The paint, and the opacity to draw it with.
pub(crate) fn paint(
    brush: PaintRef<'_>,
    transform: Option<Affine>,
    images: &mut Images,
) -> Option<(Paint, f32)> {
    let transform = transform.unwrap_or_default();
    match brush {
        PaintRef::Solid(color) => Some((color.into(), 1.0)),
        PaintRef::Gradient(gradient) => {
            Some((GradientPaint::new(in_order(gradient), transform).into(), 1.0))
        }
        PaintRef::Image(brush) => {
            let sampler = brush.sampler;
            let sampling = match sampler.quality {
                ImageQuality::Low => Sampling::Nearest,
                ImageQuality::Medium => Sampling::Bilinear,
                ImageQuality::High => Sampling::Bicubic,
            };
            let extend =
                if sampler.x_extend == Extend::Pad { sampler.y_extend } else { sampler.x_extend };
            let paint = ImagePaint::new(image(brush.image, images)?);
            Some((
                paint.transform(transform).sampling(sampling).extend(extend).into(),
                sampler.alpha,
            ))
        }
        PaintRef::Resource(_) | PaintRef::Custom(_) => None,
    }
}

/// With each stop within 0 to 1, and not before the one before it, as CSS has them.
fn in_order(gradient: &Gradient) -> Gradient {
    let (mut gradient, mut least) = (gradient.clone(), 0.0_f32);
    for stop in gradient.stops.iter_mut() {
        least = least.max(stop.offset).min(1.0);
        stop.offset = least;
    }
    gradient
}

fn image(data: &ImageData, images: &mut Images) -> Option<Image> {
    let ImageData { width, height, .. } = *data;
    let (is_bgra, is_premultiplied) =
        (data.format == ImageFormat::Bgra8, data.alpha_type == ImageAlphaType::AlphaPremultiplied);
    images.get((data.data.id(), [width, height], [is_bgra, is_premultiplied]), || {
        let pixels = data.data.data().as_chunks().0.iter().map(|&[r, g, b, a]| {
            let rgba = if is_bgra { [b, g, r, a] } else { [r, g, b, a] };
            if is_premultiplied { Premul::from_rgba8(rgba) } else { Premul::from_straight(rgba) }
        });
        Image::from_pixels(
            pixels.take((width as usize).saturating_mul(height as usize)),
            width,
            height,
        )
        .ok()
    })
}

pub(crate) fn rule(fill: Fill) -> FillRule {
    match fill {
        Fill::NonZero => FillRule::NonZero,
        Fill::EvenOdd => FillRule::EvenOdd,
    }
}

/// None if its two ends have different caps.
pub(crate) fn stroke(style: &kurbo::Stroke) -> Option<Stroke> {
    let join = match style.join {
        kurbo::Join::Bevel => Join::Bevel,
        kurbo::Join::Miter => Join::Miter,
        kurbo::Join::Round => Join::Round,
    };
    let stroke = Stroke::new(style.width)
        .cap(style.start_cap)
        .join(join)
        .miter_limit(style.miter_limit.max(1.0));
    (style.start_cap == style.end_cap)
        .then(|| stroke.dashes(style.dash_pattern.iter().copied(), style.dash_offset))
}
