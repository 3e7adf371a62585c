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

// The stages of a band, in order, are `list`, `coverage`, `paint` and `composite`.
mod composite;
mod coverage;
mod draw;
mod fetch;
mod list;
mod paint;
mod rasterizer;
mod simd;
mod stack;

pub use composite::blend::MaskKind;
pub use composite::store::SAMPLES_PER_SIDE;
pub use list::mask::CoverageMask;
pub use list::outline::{Outline, Outlines};
#[doc(hidden)]
pub use list::rounded::Rounded;
pub use list::{Coverage, DisplayList, Paint, Pen};
pub use paint::gradient::{GradientShape, Ramp};
pub use paint::image::{Bitmap, Sampling};
pub use paint::mapping::Mapping;
pub use paint::shader::Shader;
pub use paint::stops::Stops;
pub use peniko::{BlendMode, Compose, Extend, Mix};
pub use rasterizer::{Backdrop, Rasterizer, SimdLevel};
#[doc(hidden)]
pub use rasterizer::{Ground, KeptRows};
