//! Choices read from bytes, so that a seed and a fuzzer can drive the same code.

use runslice::kurbo::{Affine, Point};

/// `count` bytes that follow from `seed`.
pub fn seeded_bytes(seed: u64, count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| rng.u8(..)).collect()
}

/// A source of choices. Once its bytes run out, every roll is zero.
#[derive(Debug)]
pub struct Dice<'a> {
    bytes: &'a [u8],
    /// Whether numbers are sometimes huge, tiny, infinite or NaN.
    pub(crate) is_wild: bool,
}

impl<'a> Dice<'a> {
    /// Dice whose numbers are all ordinary.
    pub fn tame(bytes: &'a [u8]) -> Self {
        Self { bytes, is_wild: false }
    }

    /// Dice that also roll the numbers that break things.
    pub fn wild(bytes: &'a [u8]) -> Self {
        Self { bytes, is_wild: true }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(crate) fn byte(&mut self) -> u8 {
        self.bytes.split_off_first().copied().unwrap_or(0)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Often a multiple of ½, which makes ties.
    pub(crate) fn number(&mut self, low: f64, high: f64) -> f64 {
        const WILD: [f64; 12] = [
            0.0,
            -1.0,
            1e-320,
            1e-13,
            1e5,
            -3e9,
            1e18,
            1e40,
            -1e200,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ];
        if self.is_wild && self.one_in(24) {
            return self.pick(&WILD);
        }
        let value = low
            + (high - low) * f64::from(u16::from_le_bytes([self.byte(), self.byte()])) / 65535.0;
        if self.one_in(3) { ((value * 2.0).round() / 2.0).clamp(low, high) } else { value }
    }

    /// A whole number near zero, or anywhere in `i32`.
    pub(crate) fn integer(&mut self, near: i32) -> i32 {
        let any = i32::from_le_bytes([(); 4].map(|()| self.byte()));
        match self.below(12) {
            0 => any,
            1 => self.pick(&[i32::MIN, i32::MAX]),
            _ => any % near,
        }
    }

    pub(crate) fn point(&mut self) -> Point {
        let reach = if self.one_in(16) { 4000.0 } else { 20.0 };
        Point::new(self.number(-reach, 110.0 + reach), self.number(-reach, 80.0 + reach))
    }

    pub(crate) fn transform(&mut self) -> Affine {
        let shift = Affine::translate((self.number(-20.0, 20.0), self.number(-20.0, 20.0)));
        match self.below(5) {
            0 => Affine::IDENTITY,
            1 | 2 => shift,
            3 => {
                shift
                    * Affine::rotate_about(self.number(-3.0, 3.0), (50.0, 40.0))
                        .pre_scale(self.number(0.3, 2.0))
            }
            _ => {
                shift
                    * Affine::new([
                        self.number(0.4, 1.6),
                        self.number(-0.5, 0.5),
                        self.number(-0.5, 0.5),
                        self.number(0.4, 1.6),
                        0.0,
                        0.0,
                    ])
            }
        }
    }
}
