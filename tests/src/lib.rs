//! What the test suite and the fuzz targets share.

mod dice;
pub mod fuzz;
pub mod oracle;
mod random_scene;

pub use dice::{Dice, seeded_bytes};
