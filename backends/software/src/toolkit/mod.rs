//! The Bresenham algorithms as iterators, with no allocator and no floating point.
//!
//! | Shape | Pixels | Spans | Range |
//! |---|---|---|---|
//! | Line between pixels | [`Line::midpoint`], [`Line::floor`] | [`Line::runs`] | all of `i32` |
//! | Line between real points | [`Line::hairline`], [`EntryLine`] | [`Line::runs`] | ±2^20 px |
//! | Circle, ellipse | [`Ellipse`] | [`Ellipse::spans`] | any centre, radii of `u16` |
//! | Quadratic and cubic Bézier | [`Bezier`] | | all of `i16` |
//! | Polygon | | [`PolygonSpans`] | ±2^20 px |
//!
//! [`Surface`] draws any of them into a buffer with a stride.

mod bezier;
mod ellipse;
mod entry_line;
mod hairline;
mod line;
mod polygon;
mod run_slice;
mod surface;

pub use bezier::Bezier;
pub use ellipse::{Ellipse, EllipseSpans};
pub use entry_line::EntryLine;
pub use line::{Axis, Line, Tie};
pub use polygon::PolygonSpans;
pub use run_slice::{Run, Runs};
pub use surface::{Span, Surface};
