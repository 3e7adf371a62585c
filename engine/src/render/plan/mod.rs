//! Walks the part of a scene that is in a window, and lists the steps that draw it.
//!
//! A step stands on its own, so any stretch of a plan can be recorded by any thread. Nothing that
//! is decided here may change a pixel depending on the window.
//! Nothing is drawn here either: a plan only lists the pictures that it needs.

mod below;
mod filter;
mod filter_layout;
mod glass;
mod glass_layout;
mod instances;
mod layer;
mod mask;
mod pattern;
mod reuse;
mod shadow;
mod sight;
mod steps;
mod walk;

pub(super) use self::filter_layout::{FilterTile, Footprint};
pub(super) use self::glass_layout::{GlassLayout, GlassTile};
pub(super) use self::reuse::{Resume, Reuse};
pub(super) use self::shadow::Shadow;
pub(super) use self::steps::{
    Action, DrawState, FULL_STEP, PaintRef, PictureRequest, PictureSource, Plan, Side, Step,
    UNIT_SQUARE,
};
pub(super) use self::walk::Walker;
