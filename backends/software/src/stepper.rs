//! Bresenham's error stepping, on which the toolkit and thin strokes run. `raster::steppers` has it
//! for eight lines or edges at once.

use core::ops::Range;

/// Walks ⌊(start + k·rise) / run⌋ for k = 0, 1, 2, … by quotient and remainder.
///
/// It never drifts, and it reaches any k in O(1) in the very state that k single steps would give.
/// That is why a clipped line, or one entered at a band, keeps the pixels of the whole line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stepper {
    /// The quotient at the current step.
    pub(crate) value: i64,
    /// In `0..run`.
    pub(crate) remainder: i64,
    /// ⌊rise / run⌋.
    pub(crate) whole: i64,
    /// What is left of the rise, in `0..run`.
    pub(crate) part: i64,
    pub(crate) run: i64,
}

impl Stepper {
    /// `run` is positive.
    #[inline(always)]
    pub(crate) fn new(start: i64, rise: i64, run: i64) -> Self {
        let (value, remainder) = divide(start, run);
        let (whole, part) = divide(rise, run);
        Self { value, remainder, whole, part, run }
    }

    /// A stepper with `|rise| <= run` that starts at `value + remainder / run`. It needs no division.
    #[inline(always)]
    pub(crate) fn shallow(value: i64, remainder: i64, rise: i64, run: i64) -> Self {
        debug_assert!(rise.abs() <= run && (0..run).contains(&remainder));
        let whole = (rise >> 63) + i64::from(rise == run);
        Self { value, remainder, whole, part: rise - whole * run, run }
    }

    #[inline(always)]
    pub(crate) fn rise(&self) -> i64 {
        self.whole * self.run + self.part
    }

    /// Takes one step, and tells whether the remainder carried into the value.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> bool {
        // Both outcomes come straight from the old remainder, which keeps the chain short.
        let (kept, carried) = (self.remainder + self.part, self.remainder + (self.part - self.run));
        let carry = carried >= 0;
        self.remainder = core::hint::select_unpredictable(carry, carried, kept);
        self.value += self.whole + i64::from(carry);
        carry
    }

    /// Takes `steps` steps at once.
    #[inline(always)]
    pub(crate) fn skip(&mut self, steps: i64) {
        if steps != 0 {
            let (carries, remainder) = multiply_divide(steps, self.part, self.remainder, self.run);
            self.value += steps * self.whole + carries;
            self.remainder = remainder;
        }
    }

    /// Those of `steps` at which the value lies in `values`. May be inverted when there are none.
    #[inline(always)]
    pub(crate) fn steps_within(&self, steps: Range<i64>, values: Range<i64>) -> Range<i64> {
        let rise = self.rise();
        // A falling line is the mirror image of a rising one. `near` and `far` count how far the
        // value must move to enter the range and to leave it.
        let (near, far) = core::hint::select_unpredictable(
            rise < 0,
            (self.value - values.end + 1, self.value - values.start + 1),
            (values.start - self.value, values.end - self.value),
        );
        steps.start.max(self.first_step_at(near, steps.end))
            ..steps.end.min(self.first_step_at(far, steps.end))
    }

    /// The first step at which the value has moved by `distance`, or any past `last` if that is later.
    #[inline(always)]
    fn first_step_at(&self, distance: i64, last: i64) -> i64 {
        let (progress, pace) = (self.progress(), self.rise().abs());
        let reached = i128::from(last) * i128::from(pace) + i128::from(progress);
        match distance {
            ..=0 => 0,
            _ if pace == 0 || i128::from(distance) * i128::from(self.run) > reached => i64::MAX,
            _ => multiply_divide(distance, self.run, pace - 1 - progress, pace).0,
        }
    }

    /// The remainder as seen in the direction of travel, in `0..run`.
    #[inline(always)]
    pub(crate) fn progress(&self) -> i64 {
        if self.whole < 0 { self.run - 1 - self.remainder } else { self.remainder }
    }

    /// The textbook error term: the next step changes the value when this is not negative.
    #[inline]
    pub(crate) fn error(&self) -> i64 {
        self.progress() + self.rise().abs() - self.run
    }
}

/// The floor and the remainder of `numerator / divisor`, for a positive divisor.
#[inline(always)]
pub(crate) fn divide(numerator: i64, divisor: i64) -> (i64, i64) {
    debug_assert!(divisor > 0);
    // ⌊n / d⌋ = !(!n / d) for n < 0, so one unsigned division serves both signs without a branch.
    let sign = numerator >> 63;
    let quotient = ((numerator ^ sign) as u64 / divisor as u64) as i64 ^ sign;
    (quotient, numerator - quotient * divisor)
}

/// [`divide`] of `a·b + c`, which may pass 64 bits. The quotient saturates.
#[inline(always)]
fn multiply_divide(a: i64, b: i64, c: i64, divisor: i64) -> (i64, i64) {
    #[cold]
    fn wide(numerator: i128, divisor: i128) -> (i64, i64) {
        let quotient = numerator.div_euclid(divisor).clamp(i64::MIN.into(), i64::MAX.into());
        (quotient as i64, numerator.rem_euclid(divisor) as i64)
    }
    match a.checked_mul(b).and_then(|product| product.checked_add(c)) {
        Some(numerator) => divide(numerator, divisor),
        None => wide(i128::from(a) * i128::from(b) + i128::from(c), divisor.into()),
    }
}
