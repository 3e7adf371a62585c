//! The software backend of runslice: fixed-point segments in, pixels out.
//!
//! - [`toolkit`] offers the Bresenham algorithms as iterators. It needs no std, no allocator and
//!   no floating point.
//! - `raster` (feature `alloc`, or the default `std`) draws display lists band by band, to the
//!   same pixel rules.
//!
//! y points down, and pixel (i, j) covers [i, i+1) × [j, j+1).
//!
//! ```
//! use runslice_software::toolkit::{Line, Surface, Tie};
//! use runslice_software::Premul;
//!
//! let mut pixels = [0_u16; 32 * 8];
//! let mut screen = Surface::new(&mut pixels, 32, 8, 32).unwrap();
//! screen.line(Line::midpoint((-5, 0), (40, 7), Tie::Step), Premul::WHITE.to_rgb565());
//! assert_eq!(pixels.iter().filter(|&&pixel| pixel == 0xffff).count(), 32);
//! ```
#![no_std]
#![cfg_attr(not(feature = "alloc"), forbid(clippy::float_arithmetic))]

#[cfg(feature = "alloc")]
extern crate alloc;

mod color;
mod edge;
mod format;
mod geometry;
mod levels;
#[cfg(feature = "alloc")]
pub mod raster;
mod stepper;
pub mod toolkit;

pub use color::Premul;
pub use format::{Encoding, PixelFormat};
pub use geometry::{FillRule, FixedPoint, Pixel, PixelRect};
