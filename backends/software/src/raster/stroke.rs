//! Strokes of at most one pixel, stepped along the path with no outline.

use core::hint::select_unpredictable;

use super::Pen;
use super::cells::{FULL, Grid, Walk};
use super::layer::Layer;
use super::outline::Polylines;
use super::wide::pixel_over;
use crate::geometry::{HALF, ONE, SHIFT};
use crate::stepper::Stepper;
use crate::toolkit::{Axis, Line};
use crate::{FixedPoint, Pixel, PixelRect, Premul};

pub(super) struct Strokes<'a>(pub(super) Polylines<'a>, pub(super) Pen);

impl Walk for Strokes<'_> {
    const SUMS: bool = false;

    #[inline(never)]
    fn walk<const SPARSE: bool>(&self, mut grid: Grid<'_, SPARSE>) {
        let Self(polylines, pen) = *self;
        let buffer = Buffer {
            window: grid.window,
            origin: (grid.window.left, grid.window.top).into(),
            stride: grid.stride,
        };
        let near = grid.window.inflate(pen.reach());
        let (top, bottom) = (i64::from(near.top) * ONE, i64::from(near.bottom) * ONE);
        for run in polylines.reaching(near).filter(|run| run.bounds.right > near.left) {
            let segments = polylines.stroked(run).windows(2).map(|ends| (ends[0], ends[1]));
            let segments = segments.filter(|(a, b)| {
                (i64::from(a.y.max(b.y)) >= top) & (i64::from(a.y.min(b.y)) < bottom)
            });
            match pen {
                Pen::Smooth(width) => {
                    segments.for_each(|(from, to)| {
                        buffer.smooth(from, to, width, |index, ink| grid.ink(index, ink))
                    });
                }
                Pen::Hairline => {
                    let lines = segments.map(|(from, to)| Line::through_diamonds(from, to));
                    for line in lines.chain(dot(polylines.speck(run))) {
                        buffer.hairline(line, |index| grid.ink(index, FULL));
                    }
                }
            }
        }
    }
}

/// The pixel that stands for a subpath that meets no diamond.
fn dot(subpath: &[FixedPoint]) -> Option<Line> {
    let &first = subpath.first()?;
    let is_dark =
        subpath.windows(2).all(|ends| Line::through_diamonds(ends[0], ends[1]).remaining == 0);
    is_dark.then(|| Line::hairline(first, first))
}

/// Draws one segment straight onto a layer. It cannot meet itself, so it needs no cells.
#[inline(always)]
pub(super) fn draw_line(
    layer: &mut Layer,
    window: PixelRect,
    (from, to): (FixedPoint, FixedPoint),
    pen: Pen,
    color: Premul,
) {
    let buffer = Buffer { window, origin: layer.origin(), stride: layer.stride };
    let pixels = &mut layer.pixels[..];
    match pen {
        Pen::Hairline if color.alpha() == 255 => {
            buffer.hairline(Line::hairline(from, to), |index| pixels[index] = color.0);
        }
        Pen::Hairline => buffer.hairline(Line::hairline(from, to), |index| {
            pixels[index] = pixel_over(color.0, pixels[index], 255);
        }),
        Pen::Smooth(width) => buffer.smooth(from, to, width, |index, ink| {
            pixels[index] =
                pixel_over(color.0, pixels[index], ((ink - (ink >> 8) + 128) >> 8) as u8);
        }),
    }
}

/// Where the pixels of a window lie in memory.
#[derive(Clone, Copy)]
struct Buffer {
    window: PixelRect,
    origin: Pixel,
    stride: usize,
}

impl Buffer {
    #[inline(always)]
    fn hairline(self, line: Line, visit: impl FnMut(usize)) {
        line.clip(self.window).for_each_index(self.origin, self.stride, visit);
    }

    /// Steps along the driving axis u, and at each step shares the ink of that stretch between the
    /// three nearest pixels on the passive axis v. A stretch at an end gets ink by its length, so
    /// the segments of a path add up without a gap or a blot.
    #[inline(always)]
    fn smooth(
        self,
        from: FixedPoint,
        to: FixedPoint,
        width: u16,
        mut visit: impl FnMut(usize, i32),
    ) {
        let (from, to) = (from.to_i64(), to.to_i64());
        let axis = Axis::driving(to.0 - from.0, to.1 - from.1);
        let (from, to) = (axis.order(from), axis.order(to));
        let ((u0, v0), (u1, v1)) = select_unpredictable(from.0 < to.0, (from, to), (to, from));
        let (u_min, v_min) = axis.order((i64::from(self.window.left), i64::from(self.window.top)));
        let (u_end, v_end) =
            axis.order((i64::from(self.window.right), i64::from(self.window.bottom)));
        let (first, end) = (u_min.max(u0 >> SHIFT), u_end.min((u1 + ONE - 1) >> SHIFT));
        if (first >= end) | (u0 == u1) {
            return;
        }

        // v at the centre of each step, in 1/1024 px.
        let (du, dv) = (u1 - u0, v1 - v0);
        let mut center = Stepper::new((first * ONE + HALF - u0) * dv, ONE * dv, du);
        center.value += v0;
        let mut steps = 0..end - first;
        if steps.end > 4 {
            steps = center.steps_within(steps, (v_min - 2) * ONE..(v_end + 2) * ONE);
            if steps.is_empty() {
                return;
            }
            center.skip(steps.start);
        }

        let (slope, nib) = (center.whole, Nib::new(width, center.whole));
        let (along, across) = axis.order((1, self.stride as i64));
        let (u_origin, v_origin) = axis.order(self.origin.to_i64());
        for u in first + steps.start..first + steps.end {
            let (near, far) = ((u0 - u * ONE).max(0), (u1 - u * ONE).min(ONE));
            let top = center.value + (((near + far - ONE) * slope) >> (SHIFT + 1)) - nib.spread / 2;
            let inks = nib.share(top & (ONE - 1), far - near);
            let v = top >> SHIFT;
            let index = (u - u_origin) * along + (v - v_origin) * across;
            if (v_min..v_end - 2).contains(&v) {
                (0..3).for_each(|k| visit((index + k * across) as usize, inks[k as usize]));
            } else {
                for k in (0..3).filter(|k| (v_min..v_end).contains(&(v + k))) {
                    visit((index + k * across) as usize, inks[k as usize]);
                }
            }
            center.step();
        }
    }
}

/// How a stroke's ink lies across one step of its driving axis.
struct Nib {
    /// It lies evenly over this many 1/1024 px, which is under two pixels.
    spread: i64,
    /// Coverage for each unit of spread and of length, in 1/65536.
    density: i64,
}

impl Nib {
    /// `width` counts 1/32768 px, and `slope` 1/1024.
    #[inline(always)]
    fn new(width: u16, slope: i64) -> Self {
        /// 2^14 · √(1 + (i / 256)²).
        const SECANTS: [u16; 257] = {
            let (mut table, mut i) = ([0; 257], 0);
            while i < table.len() {
                table[i] = ((1 << 28) + ((i as u32 * i as u32) << 12)).isqrt() as u16;
                i += 1;
            }
            table
        };
        let slope = (slope.unsigned_abs() as u32).min(1024);
        // The stroke's thickness along the passive axis, in 1/65536 px, is the ink of one step.
        let ink = (u32::from(width.min(1 << 15)) * u32::from(SECANTS[slope as usize / 4])) >> 13;
        // The true profile is that thickness smeared by the slope: a trapezoid. This box has its
        // area and, for a 1 px diagonal, the same coverage in the middle pixel.
        let (long, short) = ((ink >> 6).max(slope).max(2), (ink >> 6).min(slope));
        let spread = long + short * short / (5 * long);
        Self { spread: spread.into(), density: ((ink << 6) / spread).into() }
    }

    /// The coverage of three pixels, where ink starts `offset` into the first and runs for `length`.
    #[inline(always)]
    fn share(&self, offset: i64, length: i64) -> [i32; 3] {
        let first = self.spread.min(ONE - offset);
        let second = (self.spread - first).min(ONE);
        let weight = self.density * length;
        [first, second, self.spread - first - second].map(|part| ((part * weight) >> 16) as i32)
    }
}
