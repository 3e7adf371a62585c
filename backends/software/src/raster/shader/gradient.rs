//! Gradients: a parameter t for each pixel on full vectors, then a look-up in the ramp.

use alloc::sync::Arc;
use core::f32::consts::TAU;

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*};

use super::{Extend, Mapping};
use crate::raster::wide::{Block, LANES};
use crate::{Pixel, Premul};

/// How t follows from a point (x, y) of the gradient's own space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GradientShape {
    /// t = x.
    Linear,
    /// The largest t for which the point is on the circle about (t · `shift`, 0) with the radius
    /// `radius` + t · `growth`, if that is not negative. Where there is none, nothing is painted.
    Radial {
        /// How far the centre moves from t = 0 to t = 1.
        shift: f32,
        /// The radius at t = 0.
        radius: f32,
        /// How much the radius grows from t = 0 to t = 1.
        growth: f32,
    },
    /// t runs from 0 to 1 between two angles, in radians from the x axis towards the y axis.
    Sweep {
        /// The angle at t = 0.
        start: f32,
        /// The angle at t = 1.
        end: f32,
    },
}

impl GradientShape {
    pub(super) fn covers_plane(self) -> bool {
        match self {
            Self::Radial { shift, growth, .. } => {
                shift == 0.0 || shift.abs() < 0.999 * growth.abs()
            }
            Self::Linear | Self::Sweep { .. } => true,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Gradient {
    shape: GradientShape,
    origin: Pixel,
    start: [f32; 2],
    right: [f32; 2],
    down: [f32; 2],
    ramp: Arc<[Premul]>,
    extend: Extend,
}

impl Gradient {
    pub(super) fn new(
        shape: GradientShape,
        mapping: Mapping,
        ramp: Arc<[Premul]>,
        extend: Extend,
    ) -> Self {
        let [start, right, down] =
            [mapping.start, mapping.right, mapping.down].map(|v| v.map(|c| c as f32));
        Self { shape, origin: mapping.origin, start, right, down, ramp, extend }
    }

    #[inline(always)]
    pub(super) fn shade<S: Simd>(&self, simd: S, at: Pixel, colors: &mut [Block]) {
        let is_whole = self.shape.covers_plane();
        match self.shape {
            GradientShape::Linear => self.index(
                simd,
                at,
                colors,
                #[inline(always)]
                |x, _| (x, None),
            ),
            GradientShape::Radial { shift: 0.0, radius, growth } => {
                let (gain, bias) = (1.0 / growth, radius / growth);
                self.index(
                    simd,
                    at,
                    colors,
                    #[inline(always)]
                    |x, y| ((x * x + y * y).sqrt() * gain - bias, None),
                );
            }
            GradientShape::Radial { shift, radius, growth } => self.index(
                simd,
                at,
                colors,
                #[inline(always)]
                |x, y| {
                    let (t, is_painted) = between_circles(x, y, shift, radius, growth);
                    (t, (!is_whole).then_some(is_painted))
                },
            ),
            GradientShape::Sweep { start, end } => {
                let gain = 1.0 / (end - start);
                self.index(
                    simd,
                    at,
                    colors,
                    #[inline(always)]
                    |x, y| ((angle(x, y) - start) * gain, None),
                );
            }
        }
        if !(is_whole
            && (look_up::<256>(&self.ramp, colors) || look_up::<1024>(&self.ramp, colors)))
        {
            for color in colors.as_flattened_mut() {
                *color = self.ramp.get(*color as usize).map_or(0, |color| color.0);
            }
        }
    }

    /// Writes each pixel's place in the ramp, or a place beyond it. `t_at` gives t, and where there is one.
    #[inline(always)]
    fn index<S: Simd>(
        &self,
        simd: S,
        at: Pixel,
        slots: &mut [Block],
        t_at: impl Fn(f32x8<S>, f32x8<S>) -> (f32x8<S>, Option<mask32x8<S>>),
    ) {
        let Self { origin, start, right, down, extend, .. } = *self;
        let (row, last) =
            (at.y.wrapping_sub(origin.y) as f32, self.ramp.len().saturating_sub(1) as f32);
        let (x0, y0) = (start[0] + down[0] * row, start[1] + down[1] * row);
        // Whole numbers below 2^24, so counting them up in f32 is exact.
        let mut columns =
            f32x8::from_fn(simd, |lane| lane as f32) + at.x.wrapping_sub(origin.x) as f32;
        for block in slots {
            let (mut t, is_painted) = t_at(columns * right[0] + x0, columns * right[1] + y0);
            if extend != Extend::Pad {
                t = if extend == Extend::Repeat {
                    t - t.floor()
                } else {
                    (t - (t * 0.5 + 0.5).floor() * 2.0).abs()
                };
            }
            // NaN becomes slot 0: by `max` on some processors, and by the conversion on the others.
            let slot: i32x8<S> = (t * last + 0.5).max(0.0).min(last).to_int();
            *block = *is_painted
                .map_or(
                    slot,
                    #[inline(always)]
                    |mask| mask.select(slot, i32x8::splat(simd, -1)),
                )
                .cast_unsigned();
            columns += LANES as f32;
        }
    }
}

/// Replaces slots by their colours if the ramp has `N` of them, a length that needs no bounds check.
#[inline(always)]
fn look_up<const N: usize>(ramp: &[Premul], slots: &mut [Block]) -> bool {
    let Ok(ramp) = <&[Premul; N]>::try_from(ramp) else { return false };
    for block in slots {
        for slot in block {
            *slot = ramp[*slot as usize % N].0;
        }
    }
    true
}

/// Solves (x − t·shift)² + y² = (radius + t·growth)², which is a·t² − 2b·t + c = 0.
#[inline(always)]
fn between_circles<S: Simd>(
    x: f32x8<S>,
    y: f32x8<S>,
    shift: f32,
    radius: f32,
    growth: f32,
) -> (f32x8<S>, mask32x8<S>) {
    let a = shift * shift - growth * growth;
    let (b, c) = (x * shift + radius * growth, x * x + y * y - radius * radius);
    if a.abs() <= 1e-5 * shift * shift {
        let t = c / (b * 2.0);
        return (t, (t * growth + radius).simd_ge(0.0));
    }
    // Where there is no root this is NaN, and both comparisons fail.
    let (middle, reach) = (b * (1.0 / a), (b * b - c * a).sqrt() * (1.0 / a.abs()));
    let t =
        ((middle + reach) * growth + radius).simd_ge(0.0).select(middle + reach, middle - reach);
    (t, (t * growth + radius).simd_ge(0.0))
}

/// The angle of (x, y) in 0 to 2π, within 0.0001.
#[inline(always)]
fn angle<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> f32x8<S> {
    let is_steep = x.abs().simd_lt(y.abs());
    let ratio = is_steep.select(x / y, y / x).abs();
    let square = ratio * ratio;
    let angle =
        (((square * -0.038_993 + 0.146_277) * square - 0.321_182) * square + 0.999_215) * ratio;
    let angle = is_steep.select(-angle + TAU / 4.0, angle);
    let angle = x.simd_lt(0.0).select(-angle + TAU / 2.0, angle);
    y.simd_lt(0.0).select(-angle + TAU, angle)
}
