//! What the SVG and PDF writers share: the page, colours, and the pixels that stand in for what a format lacks.
//!
//! Its interface is theirs alone and no promise, apart from the types that they export.

mod colors;
mod excerpt;
mod filters;
mod geometry;
mod job;
mod jpeg;
mod members;
mod warning;

pub use colors::{Coloring, Stop, Tint, paints, plain_stops};
pub use excerpt::{Excerpt, Prefix};
pub use filters::{Graph, graphs, plain_graph, region_of, underlay};
pub use geometry::{Side, control_box, covers, ink_bounds, is_conformal, scale_of, sides};
pub use job::{Job, Page, Picture, Sight};
pub use jpeg::StoredJpeg;
pub use members::any_inside;
pub use warning::{Warning, WarningKind};
