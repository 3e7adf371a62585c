//! From a styled tree to a scene.
//!
//! ```text
//! page ─▶ walk ─▶ shapes, text, labels, images ─▶ paints ─▶ gradients, patterns
//!           └───▶ effects ─▶ clips, masks, filters
//! ```
//!
//! Elements are walked without recursion. A resource, such as a mask, starts a walk of its own, and is
//! built once for all the elements that see it alike. Each file here adds its part to [`Builder`].

mod builder;
mod clips;
mod counts;
mod effects;
mod faults;
mod filters;
mod gradients;
mod images;
#[cfg(feature = "text")]
mod labels;
mod links;
mod markers;
mod mask_layers;
mod masks;
mod page;
mod paints;
mod parts;
mod patterns;
mod primitives;
mod scope;
mod shapes;
mod shared;
#[cfg(feature = "text")]
mod text;
mod vertices;
mod viewports;
mod walk;

pub(super) use self::builder::Builder;
pub(super) use self::parts::{Part, Parts, Rigid};
pub(super) use self::shared::Shared;
pub(super) use self::walk::transform_of;
