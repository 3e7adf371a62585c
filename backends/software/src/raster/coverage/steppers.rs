//! Eight [`Stepper`](crate::stepper::Stepper)s side by side, in 32-bit lanes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use crate::raster::list::outline::Vertex;
use crate::raster::simd::{LANES, round};
use crate::stepper::divide;

/// Under this rise, and for 16 px beyond it, a quotient worked out in `f32` is off by under a half.
const ESTIMATED_RISE: i32 = (1 << 21) - (1 << 14);

/// Eight segments in a row, each from a to b.
pub(crate) struct Segments<S: Simd> {
    pub(crate) xa: i32x8<S>,
    pub(crate) ya: i32x8<S>,
    pub(crate) xb: i32x8<S>,
    pub(crate) yb: i32x8<S>,
}

impl<S: Simd> Segments<S> {
    /// The first ones of a polyline. Past its end they are arbitrary.
    #[inline(always)]
    pub(crate) fn new(simd: S, points: &[Vertex]) -> Self {
        let mut padded;
        let points: &[Vertex; LANES + 1] = match points.first_chunk() {
            Some(points) => points,
            None => {
                padded = [[0; 2]; LANES + 1];
                padded[..points.len()].copy_from_slice(points);
                &padded
            }
        };
        let (xa, ya) = coordinates(simd, &points[..LANES]);
        let (xb, yb) = coordinates(simd, &points[1..]);
        Self { xa, ya, xb, yb }
    }
}

/// The x and the y of eight points.
#[inline(always)]
fn coordinates<S: Simd>(simd: S, points: &[Vertex]) -> (i32x8<S>, i32x8<S>) {
    let (front, back) = points.as_flattened().split_at(LANES);
    i32x8::from_slice(simd, front).deinterleave(i32x8::from_slice(simd, back))
}

/// Eight ratios of a rise to a positive run.
#[derive(Clone, Copy)]
pub(crate) struct Slopes<S: Simd> {
    rise: i32x8<S>,
    run: i32x8<S>,
    /// Left out if any is too rough to give the quotient.
    estimate: Option<f32x8<S>>,
}

impl<S: Simd> Slopes<S> {
    #[inline(always)]
    pub(crate) fn new(rise: i32x8<S>, run: i32x8<S>) -> Self {
        let estimate = rise.to_float::<f32x8<S>>() / run.to_float::<f32x8<S>>();
        let is_close = rise.abs().simd_lt(ESTIMATED_RISE).all_true();
        Self { rise, run, estimate: is_close.then_some(estimate) }
    }

    /// One of them in every lane.
    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Self {
        let simd = self.run.token();
        Self {
            rise: i32x8::splat(simd, self.rise[lane]),
            run: i32x8::splat(simd, self.run[lane]),
            estimate: self.estimate.as_ref().map(
                #[inline(always)]
                |estimate| f32x8::splat(simd, estimate[lane]),
            ),
        }
    }

    /// [`divide`] of `distance · rise` by the run, where that is at most 16 px more than the rise.
    /// Any other lane gets garbage, which callers must leave unused.
    ///
    /// Vectors have no integer division. The estimate is the floor or one more, and the remainder,
    /// which is exact although its products wrap around, tells which.
    #[inline(always)]
    pub(crate) fn rise_over(self, distance: i32x8<S>) -> (i32x8<S>, i32x8<S>) {
        let quotient = match self.estimate {
            Some(estimate) => round(distance.to_float::<f32x8<S>>() * estimate),
            None => {
                i32x8::load_array(distance.token(), quotients(*distance, *self.rise, *self.run))
            }
        };
        let remainder = distance * self.rise - quotient * self.run;
        let is_over = remainder >> 31;
        (quotient + is_over, remainder + (is_over & self.run))
    }

    /// Steppers whose value is the rise over a distance, which starts at `start` and grows by `pace`.
    #[inline(always)]
    pub(crate) fn steppers(self, start: i32x8<S>, pace: i32) -> Steppers<S> {
        let (value, remainder) = self.rise_over(start);
        let (whole, part) = self.rise_over(i32x8::splat(start.token(), pace));
        Steppers { value, error: remainder - self.run, whole, part, run: self.run }
    }
}

#[cold]
fn quotients(distance: [i32; LANES], rise: [i32; LANES], run: [i32; LANES]) -> [i32; LANES] {
    core::array::from_fn(|lane| {
        divide(i64::from(distance[lane]) * i64::from(rise[lane]), run[lane].into()).0 as i32
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Steppers<S: Simd> {
    pub(crate) value: i32x8<S>,
    /// The remainder less the run, so that adding a part cannot overflow.
    error: i32x8<S>,
    pub(crate) whole: i32x8<S>,
    part: i32x8<S>,
    run: i32x8<S>,
}

impl<S: Simd> Steppers<S> {
    #[inline(always)]
    pub(crate) fn step(&mut self) {
        self.error += self.part;
        let carries = self.error.simd_gt(-1).to_vector();
        self.error -= carries & self.run;
        self.value += self.whole - carries;
    }

    /// Takes `amount`, which is 0 or 1, off the number that is divided.
    #[inline(always)]
    pub(crate) fn lower(&mut self, amount: i32) {
        let borrows = (self.error + self.run - amount) >> 31;
        self.error += (borrows & self.run) - amount;
        self.value += borrows;
    }

    /// The value rounded up instead of down.
    #[inline(always)]
    pub(crate) fn ceiling(&self) -> i32x8<S> {
        self.value - (self.error + self.run).simd_gt(0).to_vector()
    }
}
