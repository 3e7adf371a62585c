//! What the test suite and the fuzz targets share.

mod dice;
pub mod fuzz;
pub mod fuzz_lottie;
pub mod oracle;
mod random_app;
mod random_scene;
mod random_svg;
mod warm;

pub use dice::{Dice, seeded_bytes};
pub use warm::Reached;

/// The README's example is compiled and run with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
