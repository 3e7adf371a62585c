//! A line as one pixel for each step of its driving axis, and the two with integer endpoints.

use core::hint::select_unpredictable;
use core::iter::FusedIterator;

use crate::stepper::Stepper;
use crate::{Pixel, PixelRect};

/// A direction on the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Along a row.
    X,
    /// Along a column.
    Y,
}

impl Axis {
    /// The axis along which a line moves most; x for a diagonal.
    #[inline(always)]
    pub(crate) fn driving(dx: i64, dy: i64) -> Self {
        if dx.abs() >= dy.abs() { Self::X } else { Self::Y }
    }

    /// Turns (x, y) into (driving, passive), and back.
    #[inline(always)]
    pub(crate) fn order<T: Copy>(self, (x, y): (T, T)) -> (T, T) {
        let is_x = self == Self::X;
        (select_unpredictable(is_x, x, y), select_unpredictable(is_x, y, x))
    }
}

/// What a midpoint line does where it passes exactly between two pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tie {
    /// Take the pixel towards the second point.
    #[default]
    Step,
    /// Keep the pixel towards the first point.
    Stay,
    /// Keep the pixel towards the end that is lower on the driving axis, so that a line and its
    /// reverse light the same pixels.
    Ordered,
}

/// The pixels of a line, from its first point to its second.
///
/// ```
/// use runslice_software::toolkit::{Line, Tie};
///
/// let pixels: Vec<(i32, i32)> = Line::midpoint((0, 0), (4, 1), Tie::Step).map(Into::into).collect();
/// assert_eq!(pixels, [(0, 0), (1, 0), (2, 1), (3, 1), (4, 1)]);
/// ```
#[derive(Clone, Debug)]
pub struct Line {
    pub(crate) axis: Axis,
    /// The next pixel's place on the driving axis.
    pub(crate) driving: i64,
    /// ±1.
    pub(crate) direction: i64,
    /// Its value is the next pixel's place on the passive axis.
    pub(crate) passive: Stepper,
    pub(crate) remaining: i64,
}

impl Line {
    /// The midpoint line: the nearest pixel on the passive axis, with both ends lit.
    #[inline(always)]
    pub fn midpoint(from: impl Into<Pixel>, to: impl Into<Pixel>, tie: Tie) -> Self {
        let mut line = Self::floor(from, to);
        let Stepper { value, run, .. } = line.passive;
        let rise = line.passive.rise();
        let stays = tie == Tie::Stay || (tie == Tie::Ordered && line.direction > 0);
        // Doubling makes the half exact. One unit less turns a tie towards the smaller coordinate.
        let remainder = run - i64::from(stays == (rise >= 0));
        line.passive = Stepper::shallow(value, remainder, 2 * rise, 2 * run);
        line.remaining += 1;
        line
    }

    /// Joy's integer line: the floor on the passive axis, with the last point left out.
    #[inline(always)]
    pub fn floor(from: impl Into<Pixel>, to: impl Into<Pixel>) -> Self {
        let ((x0, y0), (x1, y1)) = (from.into().to_i64(), to.into().to_i64());
        let axis = Axis::driving(x1 - x0, y1 - y0);
        let ((driving, passive), (run, rise)) =
            (axis.order((x0, y0)), axis.order((x1 - x0, y1 - y0)));
        Self {
            axis,
            driving,
            direction: run >> 63 | 1,
            passive: Stepper::shallow(passive, 0, rise, run.abs().max(1)),
            remaining: run.abs(),
        }
    }

    /// The part of the line inside `rect`, found in O(1). Its pixels and error terms are those of
    /// the whole line.
    #[inline(always)]
    #[must_use]
    pub fn clip(mut self, rect: PixelRect) -> Self {
        let (low, passive_low) = self.axis.order((rect.left.into(), rect.top.into()));
        let (high, passive_high) = self.axis.order((rect.right.into(), rect.bottom.into()));
        let (first, end): (i64, i64) = select_unpredictable(
            self.direction > 0,
            (low - self.driving, high - self.driving),
            (self.driving - high + 1, self.driving - low + 1),
        );
        let steps = first.max(0)..end.min(self.remaining);
        let steps = self.passive.steps_within(steps, passive_low..passive_high);
        if steps.is_empty() {
            self.remaining = 0;
        } else {
            self.remaining = steps.end;
            self.advance(steps.start);
        }
        self
    }

    /// The axis that has one pixel for each step.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// The error term at the pixel that `next` will return. The pixel after that one differs on
    /// the passive axis exactly when this is not negative.
    ///
    /// With d and p the lengths along the driving and the passive axis, it counts 1/(2d) px for a
    /// midpoint line, starting at 2p − d (one less where ties stay), and 1/d px for the others.
    pub fn error(&self) -> i64 {
        self.passive.error()
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, steps: i64) {
        self.driving += steps * self.direction;
        self.passive.skip(steps);
        self.remaining -= steps;
    }

    #[inline(always)]
    pub(crate) fn pixel(&self) -> Pixel {
        self.axis.order((self.driving as i32, self.passive.value as i32)).into()
    }

    /// In a buffer that starts at `origin` and holds the next pixel: its index, what every step adds
    /// to that, and what a carry adds besides.
    #[inline(always)]
    pub(crate) fn strides(&self, origin: Pixel, stride: usize) -> (usize, isize, isize) {
        let ((x, y), (along, across)) =
            (self.offset_from(origin), self.axis.order((1, stride as isize)));
        let index = y as usize * stride + x as usize;
        (index, along * self.direction as isize + across * self.passive.whole as isize, across)
    }

    /// Whether all of it is sure to be inside `rect`. It takes few operations, and for any slope up
    /// to one errs only near the sides.
    #[inline(always)]
    pub(crate) fn is_well_inside(&self, rect: PixelRect) -> bool {
        let ((x, y), reach) =
            (self.offset_from(Pixel { x: rect.left, y: rect.top }), self.remaining);
        let (right, bottom) = (
            i64::from(rect.right) - i64::from(rect.left),
            i64::from(rect.bottom) - i64::from(rect.top),
        );
        x.min(y).min(right - 1 - x).min(bottom - 1 - y) >= reach
    }

    #[inline(always)]
    fn offset_from(&self, origin: Pixel) -> (i64, i64) {
        let (x, y) = self.axis.order((self.driving, self.passive.value));
        (x - i64::from(origin.x), y - i64::from(origin.y))
    }

    /// Calls `visit` with each pixel's index in a buffer that starts at `origin`. The line must
    /// lie inside the buffer.
    #[inline(always)]
    pub(crate) fn for_each_index(
        mut self,
        origin: Pixel,
        stride: usize,
        mut visit: impl FnMut(usize),
    ) {
        if self.remaining == 0 {
            return;
        }
        let (mut index, plain, carry) = self.strides(origin, stride);
        let carried = plain + carry;
        for _ in 0..self.remaining {
            visit(index);
            index = index.wrapping_add_signed(select_unpredictable(
                self.passive.step(),
                carried,
                plain,
            ));
        }
    }
}

impl Iterator for Line {
    type Item = Pixel;

    #[inline]
    fn next(&mut self) -> Option<Pixel> {
        (self.remaining > 0).then(|| {
            let pixel = self.pixel();
            self.driving += self.direction;
            self.passive.step();
            self.remaining -= 1;
            pixel
        })
    }

    fn nth(&mut self, n: usize) -> Option<Pixel> {
        self.advance(i64::try_from(n).map_or(self.remaining, |n| n.min(self.remaining)));
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let remaining = usize::try_from(self.remaining).ok();
        (remaining.unwrap_or(usize::MAX), remaining)
    }
}

impl FusedIterator for Line {}
