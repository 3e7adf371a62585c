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
        match self.shape {
            GradientShape::Linear => self.index(
                simd,
                at,
                colors,
                #[inline(always)]
                |x, _| self.slot(x),
            ),
            GradientShape::Radial { shift: 0.0, radius, growth } => {
                let (gain, bias) = (1.0 / growth, radius / growth);
                self.index(
                    simd,
                    at,
                    colors,
                    #[inline(always)]
                    |x, y| self.slot((x * x + y * y).sqrt() * gain - bias),
                );
            }
            GradientShape::Radial { shift, radius, growth } => {
                let is_whole = self.shape.covers_plane();
                self.index(
                    simd,
                    at,
                    colors,
                    #[inline(always)]
                    |x, y| {
                        let (t, is_painted) = between_circles(x, y, shift, radius, growth);
                        let slot = self.slot(t);
                        if is_whole {
                            slot
                        } else {
                            is_painted.select(slot, i32x8::splat(simd, -1))
                        }
                    },
                );
            }
            GradientShape::Sweep { start, end } => {
                let gain = 1.0 / (end - start);
                self.index(
                    simd,
                    at,
                    colors,
                    #[inline(always)]
                    |x, y| self.slot((angle(x, y) - start) * gain),
                );
            }
        }
        let ramp = &self.ramp[..];
        for block in colors {
            for color in block {
                *color = ramp.get(*color as usize).map_or(0, |color| color.0);
            }
        }
    }

    /// Writes each pixel's place in the ramp.
    #[inline(always)]
    fn index<S: Simd>(
        &self,
        simd: S,
        at: Pixel,
        slots: &mut [Block],
        slot_of: impl Fn(f32x8<S>, f32x8<S>) -> i32x8<S>,
    ) {
        let row = at.y.wrapping_sub(self.origin.y) as f32;
        let [x0, y0] = [0, 1].map(|axis| self.start[axis] + self.down[axis] * row);
        // Whole numbers below 2^24, so counting them up in f32 is exact.
        let mut columns =
            f32x8::from_fn(simd, |lane| lane as f32) + at.x.wrapping_sub(self.origin.x) as f32;
        for block in slots {
            *block = *slot_of(columns * self.right[0] + x0, columns * self.right[1] + y0)
                .cast_unsigned();
            columns += LANES as f32;
        }
    }

    #[inline(always)]
    fn slot<S: Simd>(&self, t: f32x8<S>) -> i32x8<S> {
        let t = match self.extend {
            Extend::Pad => t,
            Extend::Repeat => t - t.floor(),
            Extend::Reflect => (t - (t * 0.5 + 0.5).floor() * 2.0).abs(),
        };
        // The comparison turns NaN into 0, which `max` would do on some processors only.
        let t = t.simd_gt(0.0).select(t, f32x8::splat(t.token(), 0.0)).min(1.0);
        (t * self.ramp.len().saturating_sub(1) as f32 + 0.5).to_int()
    }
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
