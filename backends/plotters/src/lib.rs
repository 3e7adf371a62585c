//! A [plotters](https://docs.rs/plotters) backend that draws with [runslice]: anti-aliased, with the
//! system's fonts, and with no C library.
//!
//! Put [`RunsliceBackend`] where `BitMapBackend` was. For a chart that is drawn again and again, keep a
//! [`LiveChart`], which redraws only what changed.
//!
//! ```
//! use plotters::prelude::*;
//! use runslice_plotters::RunsliceBackend;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("chart.png");
//! let root = RunsliceBackend::new(&path, (640, 480)).into_drawing_area();
//! root.fill(&WHITE)?;
//! let mut chart = ChartBuilder::on(&root)
//!     .caption("Squares", ("sans-serif", 30))
//!     .set_all_label_area_size(40)
//!     .build_cartesian_2d(0..10, 0..100)?;
//! chart.configure_mesh().draw()?;
//! chart.draw_series(LineSeries::new((0..=10).map(|x| (x, x * x)), &RED))?;
//! root.present()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backend;
mod boxes;
mod buffer;
mod calls;
mod families;
mod ink;
mod live;
mod marks;
mod measuring;
mod output;
mod recording;
mod wedge;

pub use self::backend::RunsliceBackend;
pub use self::live::LiveChart;
