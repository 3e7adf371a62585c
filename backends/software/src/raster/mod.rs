//! Draws a [`DisplayList`] of fixed-point outlines, one band of rows at a time.
//!
//! A pixel's value depends on the commands and on its own place alone: not on the band that it is
//! drawn in, on the area asked for, or on the SIMD level.
//!
//! ```
//! use runslice_software::raster::{Coverage, DisplayList, Paint, Rasterizer, SimdLevel};
//! use runslice_software::{FillRule, FixedPoint, PixelFormat, PixelRect, Premul};
//!
//! let mut list = DisplayList::new(0);
//! list.begin(PixelRect::from_size(32, 32), 8);
//! let outlines = list.outlines();
//! outlines.move_to(FixedPoint::center_of((2, 2)));
//! outlines.line_to(FixedPoint::center_of((30, 16)));
//! outlines.line_to(FixedPoint::center_of((2, 30)));
//! let triangle = outlines.finish();
//! list.fill(triangle, FillRule::NonZero, Coverage::Area, Paint::solid(Premul::WHITE));
//!
//! let (lists, mut rows) = ([list], [0; 32 * 8]);
//! let mut rasterizer = Rasterizer::new(SimdLevel::Auto);
//! for band in 0..lists[0].bands() {
//!     rasterizer.draw(&lists, band, Premul::TRANSPARENT);
//!     rasterizer.store(PixelFormat::A8, &mut rows, 32);
//!     assert!(rows.contains(&255)); // send the rows to the display here
//! }
//! ```

mod aligned;
mod band;
mod blend;
mod brush;
mod cells;
mod diamonds;
mod fill;
mod hairlines;
mod layer;
mod list;
mod occlusion;
mod outline;
mod painter;
mod shader;
mod slices;
mod steppers;
mod store;
mod stroke;
mod wide;

pub use band::{Rasterizer, SimdLevel};
pub use blend::MaskKind;
pub use list::{Coverage, DisplayList, Paint, Pen};
pub use outline::{Outline, Outlines};
pub use peniko::{BlendMode, Compose, Extend, Mix};
pub use shader::{Bitmap, GradientShape, Mapping, Ramp, Sampling, Shader};
pub use store::SAMPLES_PER_SIDE;
