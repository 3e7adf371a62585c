//! What the test suite and the fuzz targets share.

mod dice;
pub mod fuzz;
pub mod oracle;
mod random_scene;

pub use dice::{Dice, seeded_bytes};

/// The README's example is compiled and run with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
