//! One function of a list, or one command of a path, with its numbers.

use kurbo::Affine;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) name: &'static str,
    pub(crate) numbers: Vec<f64>,
}

impl Term {
    pub(crate) fn new(name: &'static str, numbers: impl Into<Vec<f64>>) -> Self {
        Self { name, numbers: numbers.into() }
    }

    pub(super) fn matches(&self, other: &Self) -> bool {
        (self.name, self.numbers.len()) == (other.name, other.numbers.len())
    }

    /// The same function, with the arguments that make it do nothing.
    pub(super) fn neutral(&self) -> Self {
        let mut numbers = self.numbers.clone();
        match self.name {
            "matrix" => numbers = Affine::IDENTITY.as_coeffs().into(),
            "rotate" | "rotate3d" => numbers[0] = 0.0,
            "scale" | "brightness" | "contrast" | "opacity" | "saturate" => numbers.fill(1.0),
            _ => numbers.fill(0.0),
        }
        Self { numbers, ..*self }
    }
}
