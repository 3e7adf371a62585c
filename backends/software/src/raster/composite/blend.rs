//! Closing a layer: blend modes, Porter-Duff operators and masks, by the formulas of
//! "Compositing and Blending Level 1".
//!
//! The floating-point paths use only operations that IEEE 754 defines exactly, and no fused ones,
//! so every SIMD level agrees.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};
use peniko::{BlendMode, Compose, Mix};

use crate::Premul;
use crate::raster::composite::layer::{Layer, LayerRef};
use crate::raster::simd::{Factor, fade, over, over_partly};

/// What makes a mask let things through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskKind {
    /// Its opacity.
    #[default]
    Alpha,
    /// Its opacity times the luminance of its sRGB values.
    Luminance,
    /// Its opacity times its luminance in linear light.
    LinearLuminance,
}

#[inline(always)]
pub(crate) fn composite<S: Simd>(
    simd: S,
    source: &Layer,
    backdrop: &mut LayerRef<'_>,
    opacity: u8,
    blend: BlendMode,
) {
    match (blend.mix, blend.compose, opacity) {
        (Mix::Normal, Compose::SrcOver, 255) => backdrop.combine(
            simd,
            source,
            #[inline(always)]
            |s: S::u32s, b| over(s, b),
        ),
        (Mix::Normal, Compose::SrcOver, _) => backdrop.combine(
            simd,
            source,
            #[inline(always)]
            |s: S::u32s, b| over_partly(s, b, Factor::splat(simd, opacity)),
        ),
        _ => backdrop.combine(
            simd,
            source,
            #[inline(always)]
            |s, b| blend_block(fade(s, Factor::splat(simd, opacity)), b, blend),
        ),
    }
}

#[inline(always)]
pub(crate) fn mask<S: Simd>(simd: S, mask: &Layer, content: &mut LayerRef<'_>, kind: MaskKind) {
    content.combine(
        simd,
        mask,
        #[inline(always)]
        |mask: u32x8<S>, pixels| {
            let shows = match kind {
                MaskKind::Alpha => mask >> 24,
                MaskKind::Luminance => luminance(mask),
                MaskKind::LinearLuminance => {
                    luminance(u32x8::load_array(simd, mask.map(to_linear)))
                }
            };
            fade(pixels, Factor::new(shows))
        },
    );
}

/// 0.2125 R + 0.7154 G + 0.0721 B. The channels are premultiplied, so it includes alpha.
#[inline(always)]
fn luminance<S: Simd>(pixels: u32x8<S>) -> u32x8<S> {
    ((pixels & 0xff) * 13926 + (pixels >> 8 & 0xff) * 46885 + (pixels >> 16 & 0xff) * 4725 + 0x8000)
        >> 16
}

fn to_linear(pixel: u32) -> u32 {
    // This cubic is within 0.002 of the sRGB transfer function.
    let decode = |channel: u8| {
        let c = f32::from(channel) / 255.0;
        (255.0 * c * (c * (c * 0.305_306 + 0.682_171) + 0.012_523) + 0.5) as u8
    };
    let [r, g, b, a] = Premul(pixel).to_straight();
    Premul::from_straight([decode(r), decode(g), decode(b), a]).0
}

type Rgb<S> = [f32x8<S>; 3];

/// Evaluates an expression for `$c` = 0, 1, 2. Unlike a closure, it is sure to be compiled with
/// the caller's SIMD level.
macro_rules! per_channel {
    ($c:ident => $value:expr) => {
        [
            {
                let $c = 0;
                $value
            },
            {
                let $c = 1;
                $value
            },
            {
                let $c = 2;
                $value
            },
        ]
    };
}

#[inline(always)]
fn blend_block<S: Simd>(source: u32x8<S>, backdrop: u32x8<S>, blend: BlendMode) -> u32x8<S> {
    let source_alpha = channel(source, 3);
    let backdrop_alpha = channel(backdrop, 3);
    let mut src: Rgb<S> = per_channel!(c => channel(source, c));
    let dst: Rgb<S> = per_channel!(c => channel(backdrop, c));
    if blend.mix != Mix::Normal {
        let cs = per_channel!(c => src[c] / source_alpha.max(1e-6));
        let cb = per_channel!(c => dst[c] / backdrop_alpha.max(1e-6));
        let mixed = mix(blend.mix, cs, cb);
        src = per_channel!(c => src[c] + (mixed[c] * source_alpha - src[c]) * backdrop_alpha);
    }
    let [(c_src, k_src), (c_dst, k_dst)] = weights(blend.compose);
    let of_src = backdrop_alpha * k_src + c_src;
    let of_dst = source_alpha * k_dst + c_dst;
    let alpha = to_byte(source_alpha * of_src + backdrop_alpha * of_dst);
    let [r, g, b] = per_channel!(c => to_byte(src[c] * of_src + dst[c] * of_dst).min(alpha));
    (r | g << 8 | b << 16 | alpha << 24).bitcast()
}

/// The weights of source and backdrop, each as (c, k) for c + k · the other's alpha.
#[inline(always)]
fn weights(compose: Compose) -> [(f32, f32); 2] {
    let none = (0.0, 0.0);
    let all = (1.0, 0.0);
    let inside = (0.0, 1.0);
    let outside = (1.0, -1.0);
    match compose {
        Compose::Clear => [none, none],
        Compose::Copy => [all, none],
        Compose::Dest => [none, all],
        Compose::SrcOver => [all, outside],
        Compose::DestOver => [outside, all],
        Compose::SrcIn => [inside, none],
        Compose::DestIn => [none, inside],
        Compose::SrcOut => [outside, none],
        Compose::DestOut => [none, outside],
        Compose::SrcAtop => [inside, outside],
        Compose::DestAtop => [outside, inside],
        Compose::Xor => [outside, outside],
        Compose::Plus | Compose::PlusLighter => [all, all],
    }
}

#[inline(always)]
fn channel<S: Simd>(pixels: u32x8<S>, index: u32) -> f32x8<S> {
    (pixels >> (8 * index) & 0xff).bitcast::<i32x8<S>>().to_float::<f32x8<S>>() / 255.0
}

#[inline(always)]
fn to_byte<S: Simd>(value: f32x8<S>) -> i32x8<S> {
    (value.max(0.0).min(1.0) * 255.0 + 0.5).to_int()
}

/// B(backdrop, source), on colours that are not premultiplied.
#[inline(always)]
fn mix<S: Simd>(mix: Mix, s: Rgb<S>, b: Rgb<S>) -> Rgb<S> {
    let one = f32x8::splat(s[0].token(), 1.0);
    match mix {
        Mix::Normal => s,
        Mix::Multiply => per_channel!(c => s[c] * b[c]),
        Mix::Screen => per_channel!(c => s[c] + b[c] - s[c] * b[c]),
        Mix::Overlay => per_channel!(c => hard_light(b[c], s[c])),
        Mix::Darken => per_channel!(c => s[c].min(b[c])),
        Mix::Lighten => per_channel!(c => s[c].max(b[c])),
        Mix::ColorDodge => per_channel!(c => (b[c] / (one - s[c]).max(1e-6)).min(1.0)),
        Mix::ColorBurn => per_channel!(c => one - ((one - b[c]) / s[c].max(1e-6)).min(1.0)),
        Mix::HardLight => per_channel!(c => hard_light(s[c], b[c])),
        Mix::SoftLight => per_channel!(c => soft_light(s[c], b[c])),
        Mix::Difference => per_channel!(c => (s[c] - b[c]).abs()),
        Mix::Exclusion => per_channel!(c => s[c] + b[c] - s[c] * b[c] * 2.0),
        Mix::Hue => with_luminosity(with_saturation(s, b), b),
        Mix::Saturation => with_luminosity(with_saturation(b, s), b),
        Mix::Color => with_luminosity(s, b),
        Mix::Luminosity => with_luminosity(b, s),
    }
}

#[inline(always)]
fn hard_light<S: Simd>(s: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let lift = s * 2.0 - 1.0;
    s.simd_le(0.5).select(s * b * 2.0, b + lift - b * lift)
}

#[inline(always)]
fn soft_light<S: Simd>(s: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let lighter = b.simd_le(0.25).select(((b * 16.0 - 12.0) * b + 4.0) * b, b.sqrt());
    b + (s * 2.0 - 1.0) * s.simd_le(0.5).select(b - b * b, lighter - b)
}

#[inline(always)]
fn extremes<S: Simd>([r, g, b]: Rgb<S>) -> (f32x8<S>, f32x8<S>) {
    (r.min(g).min(b), r.max(g).max(b))
}

#[inline(always)]
fn luminosity<S: Simd>([r, g, b]: Rgb<S>) -> f32x8<S> {
    r * 0.3 + g * 0.59 + b * 0.11
}

#[inline(always)]
fn with_saturation<S: Simd>(color: Rgb<S>, model: Rgb<S>) -> Rgb<S> {
    let ((low, high), (model_low, model_high)) = (extremes(color), extremes(model));
    let gain = (model_high - model_low) / (high - low).max(1e-6);
    per_channel!(c => (color[c] - low) * gain)
}

#[inline(always)]
fn with_luminosity<S: Simd>(color: Rgb<S>, model: Rgb<S>) -> Rgb<S> {
    let own = luminosity(color);
    let wanted = luminosity(model);
    let (low, high) = extremes(color);
    // Pull the channels towards grey, just enough to keep them all within 0 and 1.
    let room =
        (wanted / (own - low).max(1e-6)).min((-wanted + 1.0) / (high - own).max(1e-6)).min(1.0);
    per_channel!(c => wanted + (color[c] - own) * room)
}
