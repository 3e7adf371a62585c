//! Bresenham's second line algorithm: one iteration for each step of the passive axis.

use core::iter::FusedIterator;

use super::{Axis, Line};
use crate::Pixel;
use crate::stepper::Stepper;

/// Pixels of a line that share a row, or for a steep line a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// The end that the line reaches first.
    pub first: Pixel,
    /// The other end, which is lit too.
    pub last: Pixel,
}

impl Run {
    /// The pixels from `first` to `last`.
    pub fn pixels(self) -> Line {
        Line::midpoint(self.first, self.last, super::Tie::Step)
    }
}

/// The runs of a line, in order. See [`Line::runs`].
#[derive(Clone, Debug)]
pub struct Runs {
    axis: Axis,
    driving: i64,
    direction: i64,
    passive: i64,
    passive_direction: i64,
    /// Its value is how many pixels the line has lit by the end of the next run.
    ends: Stepper,
    done: i64,
    total: i64,
}

impl Line {
    /// The run-slice line: the same pixels, a whole run at a time.
    ///
    /// ```
    /// use runslice_software::toolkit::{Line, Tie};
    ///
    /// let runs = Line::midpoint((0, 0), (10, 2), Tie::Step).runs();
    /// let columns: Vec<_> = runs.map(|run| run.first.x..=run.last.x).collect();
    /// assert_eq!(columns, [0..=2, 3..=7, 8..=10]);
    /// ```
    #[inline]
    pub fn runs(self) -> Runs {
        let (rise, run) = (self.passive.rise(), self.passive.run);
        // The m-th run ends at the first k with progress + k·|rise| >= m·run.
        let ends = match rise.abs() {
            0 => Stepper::shallow(self.remaining, 0, 0, 1),
            pace => Stepper::new(run - self.passive.progress() + pace - 1, run, pace),
        };
        Runs {
            axis: self.axis,
            driving: self.driving,
            direction: self.direction,
            passive: self.passive.value,
            passive_direction: rise.signum(),
            ends,
            done: 0,
            total: self.remaining,
        }
    }

    /// Calls `visit` with each run's lowest index and its length, in a buffer that starts at
    /// `origin`. The line must lie inside the buffer, and x must drive it.
    #[inline(always)]
    pub(crate) fn for_each_row(
        self,
        origin: Pixel,
        stride: usize,
        mut visit: impl FnMut(usize, usize),
    ) {
        if self.remaining == 0 {
            return;
        }
        let (mut first, ..) = self.strides(origin, stride);
        let Runs { direction, passive_direction, mut ends, mut done, total, .. } = self.runs();
        let row = passive_direction as isize * stride as isize;
        while done < total {
            let length = (ends.value.min(total) - done) as usize;
            visit(if direction > 0 { first } else { first + 1 - length }, length);
            first = first.wrapping_add_signed(direction as isize * length as isize + row);
            done += length as i64;
            ends.step();
        }
    }
}

impl Runs {
    /// The error term at the run that `next` will return. The run after that one is of the longer
    /// kind exactly when this is not negative, unless the line ends first.
    pub fn error(&self) -> i64 {
        self.ends.remainder + self.ends.part - self.ends.run
    }
}

impl Iterator for Runs {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        (self.done < self.total).then(|| {
            let end = self.ends.value.min(self.total);
            let pixel = |step: i64| -> Pixel {
                let driving = self.driving + step * self.direction;
                self.axis.order((driving as i32, self.passive as i32)).into()
            };
            let run = Run { first: pixel(self.done), last: pixel(end - 1) };
            self.done = end;
            self.passive += self.passive_direction;
            self.ends.step();
            run
        })
    }
}

impl FusedIterator for Runs {}
