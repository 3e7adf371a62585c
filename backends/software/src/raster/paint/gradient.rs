//! Gradients: a parameter t for each pixel on full vectors, then a look-up in the ramp.

use alloc::sync::Arc;
use core::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};
use peniko::Extend;

use super::mapping::Mapping;
use super::stops::{LAST_SLOT, Stops};
use crate::raster::simd::{Block, LANES, blend_into, outlined};
use crate::{Pixel, Premul};

/// A slanted gradient's rows are shifted in steps of 1/PHASES px.
pub(crate) const PHASES: usize = 8;

/// How many rows of a tile are shaded at a time.
pub(crate) const ROWS: usize = 16;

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
    fn covers_plane(self) -> bool {
        match self {
            Self::Radial { shift, growth, .. } => {
                shift == 0.0 || shift.abs() < 0.999 * growth.abs()
            }
            Self::Linear | Self::Sweep { .. } => true,
        }
    }
}

/// A gradient's colours at even steps from t = 0 to t = 1. Cloning shares them.
///
/// Ramps of 256 and of 1024 colours are the quickest.
#[derive(Clone, Debug)]
pub struct Ramp {
    colors: Arc<[Premul]>,
    is_opaque: bool,
}

impl FromIterator<Premul> for Ramp {
    fn from_iter<I: IntoIterator<Item = Premul>>(colors: I) -> Self {
        let colors: Arc<[Premul]> = colors.into_iter().collect();
        let is_opaque = !colors.is_empty() && colors.iter().all(|color| color.alpha() == 255);
        Self { colors, is_opaque }
    }
}

/// Where the colour of a slot comes from.
#[derive(Clone, Debug)]
pub(crate) enum Colors {
    Ramp(Ramp),
    Stops(Stops),
}

/// Some pixels of a row: the point that its column 0 has, and the first one's column.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row {
    start: [f32; 2],
    column: i32,
}

#[derive(Clone, Debug)]
pub(crate) struct Gradient {
    shape: GradientShape,
    covers_plane: bool,
    origin: Pixel,
    start: [f32; 2],
    right: [f32; 2],
    down: [f32; 2],
    /// If it is linear and gentle, how far each row is shifted from the one above, in phases.
    /// Rounding the sum moves a colour by at most ⅛ of a slot and 1/16 px.
    slant: Option<f64>,
    /// From the distance or the angle that the shape measures to t. If the ramp is padded, straight
    /// to its slot.
    gain: f32,
    bias: f32,
    colors: Colors,
    last_slot: f32,
    extend: Extend,
}

impl Gradient {
    pub(crate) fn new(
        shape: GradientShape,
        mapping: Mapping,
        colors: Colors,
        extend: Extend,
    ) -> Self {
        let mapping = mapping.measured_on_canvas();
        let mut axes = [mapping.start, mapping.right, mapping.down];
        let (mut gain, mut bias) = match shape {
            GradientShape::Radial { shift: 0.0, radius, growth } => {
                (1.0 / growth, -radius / growth)
            }
            GradientShape::Sweep { start, end } => (1.0 / (end - start), -start / (end - start)),
            GradientShape::Linear | GradientShape::Radial { .. } => (1.0, 0.0),
        };
        let last_slot = match &colors {
            Colors::Ramp(ramp) => ramp.colors.len().saturating_sub(1) as f32,
            Colors::Stops(_) => LAST_SLOT,
        };
        if extend == Extend::Pad {
            gain *= last_slot;
            bias = bias * last_slot + 0.5;
        }
        let across = mapping.right[0];
        let down = mapping.down[0];
        let is_gentle =
            across.abs() * f64::from(last_slot) <= 2.0 && down.abs() < 4.0 * across.abs();
        let slant =
            (shape == GradientShape::Linear && is_gentle).then(|| down / across * PHASES as f64);
        if shape == GradientShape::Linear {
            axes = axes.map(|[x, _]| [x * f64::from(gain), 0.0]);
            axes[0][0] += f64::from(bias);
        }
        let [start, right, down] = axes.map(|axis| axis.map(|c| c as f32));
        let covers_plane = shape.covers_plane();
        let origin = mapping.origin;
        Self {
            shape,
            covers_plane,
            origin,
            start,
            right,
            down,
            slant,
            gain,
            bias,
            colors,
            last_slot,
            extend,
        }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.covers_plane
            && match &self.colors {
                Colors::Ramp(ramp) => ramp.is_opaque,
                Colors::Stops(stops) => stops.is_opaque(),
            }
    }

    /// Whether each row has one colour.
    #[inline(always)]
    pub(crate) fn is_level(&self) -> bool {
        matches!(self.shape, GradientShape::Linear) && self.right[0] == 0.0
    }

    /// For a slanted gradient, the column and the phase where the origin's row has the colour of `at`.
    #[inline(always)]
    pub(crate) fn shifted(&self, at: Pixel) -> Option<(i32, usize)> {
        const OFFSET: f64 = (1_u64 << 40) as f64;
        let (x, y) = (at.x - self.origin.x, at.y - self.origin.y);
        // The offset makes the cast round down on both sides of zero.
        let shift = (self.slant? * f64::from(y) + (OFFSET + 0.5)) as i64 - OFFSET as i64;
        Some((x + (shift >> PHASES.ilog2()) as i32, shift as usize % PHASES))
    }

    #[inline(always)]
    pub(crate) fn shifted_row(&self, column: i32, phase: usize) -> Row {
        Row { start: [self.start[0] + self.right[0] * (phase as f32 / PHASES as f32), 0.0], column }
    }

    /// The pixels from `at` rightward.
    #[inline(always)]
    pub(crate) fn row(&self, at: Pixel) -> Row {
        if let Some((column, phase)) = self.shifted(at) {
            return self.shifted_row(column, phase);
        }
        let y = (at.y - self.origin.y) as f32;
        let start = [self.start[0] + self.down[0] * y, self.start[1] + self.down[1] * y];
        Row { start, column: at.x - self.origin.x }
    }

    /// Writes the colours of `row`, any number of them.
    #[inline(never)]
    pub(crate) fn shade<S: Simd>(
        &self,
        simd: S,
        mut row: Row,
        colors: &mut [Block],
        slots: &mut [Block],
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                for colors in colors.chunks_mut(slots.len()) {
                    let len = colors.len();
                    self.paint(simd, row, (colors, &mut slots[..len]), |color, _| color);
                    row.column += (len * LANES) as i32;
                }
            },
        );
    }

    /// Replaces each block of `pixels` by `blend` of its colours and of itself. It takes as many `slots`.
    #[inline(always)]
    pub(crate) fn paint<S: Simd>(
        &self,
        simd: S,
        row: Row,
        (pixels, slots): (&mut [Block], &mut [Block]),
        blend: impl Fn(S::u32s, S::u32s) -> S::u32s,
    ) {
        self.find_slots(simd, (&[row], slots.len()), slots);
        self.look_up(simd, (slots, pixels), blend);
    }

    /// Writes the colours of up to [`ROWS`] rows from `corner` down, each `blocks` long. It takes as many `slots`.
    #[inline(always)]
    pub(crate) fn shade_rows<S: Simd>(
        &self,
        simd: S,
        (corner, blocks): (Pixel, usize),
        colors: &mut [Block],
        slots: &mut [Block],
    ) {
        let mut rows = [Row::default(); ROWS];
        let rows = &mut rows[..colors.len() / blocks];
        for (row, y) in rows.iter_mut().zip(corner.y..) {
            *row = self.row(Pixel { y, ..corner });
        }
        self.find_slots(simd, (rows, blocks), slots);
        self.look_up(simd, (slots, colors), |colors, _| colors);
    }

    #[inline(always)]
    fn look_up<S: Simd>(
        &self,
        simd: S,
        (slots, pixels): (&mut [Block], &mut [Block]),
        blend: impl Fn(S::u32s, S::u32s) -> S::u32s,
    ) {
        let ramp = match &self.colors {
            Colors::Ramp(ramp) => &ramp.colors[..],
            Colors::Stops(stops) => {
                stops.shade(simd, slots);
                return blend_into(simd, (slots, pixels), blend);
            }
        };
        // With every slot in a ramp of a known length, no bounds check is needed.
        let blocks = (&*slots, pixels);
        match (self.covers_plane, ramp.len()) {
            (true, 256) => gather(simd, blocks, |slot| ramp[slot % 256], blend),
            (true, 1024) => gather(simd, blocks, |slot| ramp[slot % 1024], blend),
            _ => gather(simd, blocks, |slot| ramp.get(slot).copied().unwrap_or_default(), blend),
        }
    }

    /// Writes `blocks` of slots for each of `rows`. One copy serves every blend.
    #[inline(always)]
    fn find_slots<S: Simd>(&self, simd: S, (rows, blocks): (&[Row], usize), slots: &mut [Block]) {
        outlined(
            simd,
            #[inline(always)]
            || {
                let rows = (rows, blocks, slots);
                match self.extend {
                    Extend::Pad => self.measure::<S, true>(simd, rows),
                    _ => self.measure::<S, false>(simd, rows),
                }
            },
        );
    }

    #[inline(always)]
    fn measure<S: Simd, const PAD: bool>(&self, simd: S, rows: (&[Row], usize, &mut [Block])) {
        let Self { gain, bias, covers_plane, .. } = *self;
        match self.shape {
            GradientShape::Linear => self.index::<S, PAD>(
                simd,
                rows,
                #[inline(always)]
                |x, _, _| (x, None),
            ),
            // Unless it is turned, y is the same all along a row.
            GradientShape::Radial { shift: 0.0, .. } if self.right[1] == 0.0 => self
                .index::<S, PAD>(
                    simd,
                    rows,
                    #[inline(always)]
                    |x, _, y| ((x * x + y * y).sqrt() * gain + bias, None),
                ),
            GradientShape::Radial { shift: 0.0, .. } => self.index::<S, PAD>(
                simd,
                rows,
                #[inline(always)]
                |x, y, _| ((x * x + y * y).sqrt() * gain + bias, None),
            ),
            GradientShape::Radial { shift, radius, growth } => self.index::<S, PAD>(
                simd,
                rows,
                #[inline(always)]
                |x, y, _| {
                    let (t, is_painted) = between_circles(x, y, shift, radius, growth);
                    (t * gain + bias, (!covers_plane).then_some(is_painted))
                },
            ),
            GradientShape::Sweep { .. } => self.index::<S, PAD>(
                simd,
                rows,
                #[inline(always)]
                |x, y, _| (angle(x, y) * gain + bias, None),
            ),
        }
    }

    /// Writes each pixel's place in the ramp, or a place beyond it. From x, y and the y of the row's
    /// column 0, `t_at` gives t, or with `PAD` the slot, and where there is one.
    #[inline(always)]
    fn index<S: Simd, const PAD: bool>(
        &self,
        simd: S,
        (rows, blocks, mut rest): (&[Row], usize, &mut [Block]),
        t_at: impl Fn(f32x8<S>, f32x8<S>, f32) -> (f32x8<S>, Option<mask32x8<S>>),
    ) {
        let Self { right, last_slot, extend, .. } = *self;
        for &Row { start: [x0, y0], column } in rows {
            // Whole numbers below 2^24, so counting them up in f32 is exact.
            let mut columns = f32x8::from_fn(simd, |lane| lane as f32) + column as f32;
            for block in rest.split_off_mut(..blocks).unwrap_or_default() {
                let (t, is_painted) = t_at(columns * right[0] + x0, columns * right[1] + y0, y0);
                let slot = match extend {
                    _ if PAD => t,
                    Extend::Repeat => (t - t.floor()) * last_slot + 0.5,
                    _ => (t - (t * 0.5 + 0.5).floor() * 2.0).abs() * last_slot + 0.5,
                };
                // NaN becomes slot 0: by `max` on some processors, and by the conversion on the others.
                let slot: i32x8<S> = slot.max(0.0).min(last_slot).to_int();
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
}

#[inline(always)]
fn gather<S: Simd>(
    simd: S,
    (slots, pixels): (&[Block], &mut [Block]),
    color_at: impl Fn(usize) -> Premul,
    blend: impl Fn(S::u32s, S::u32s) -> S::u32s,
) {
    blend_into(
        simd,
        (slots, pixels),
        #[inline(always)]
        |slots: S::u32s, behind| {
            let colors = S::u32s::from_fn(
                simd,
                #[inline(always)]
                |lane| color_at(slots[lane] as usize).0,
            );
            blend(colors, behind)
        },
    );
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
    let b = x * shift + radius * growth;
    let c = x * x + y * y - radius * radius;
    if a.abs() <= 1e-5 * shift * shift {
        let t = c / (b * 2.0);
        return (t, (t * growth + radius).simd_ge(0.0));
    }
    // Where there is no root this is NaN, and both comparisons fail.
    let middle = b * (1.0 / a);
    let reach = (b * b - c * a).sqrt() * (1.0 / a.abs());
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
