//! All that is kept from one frame to the next. Each module says why what it holds is still valid.

pub(super) mod activity;
pub(super) mod backdrops;
mod enclosures;
pub(super) mod groups;
pub(super) mod masks;
pub(super) mod outlines;
pub(super) mod pictures;
pub(super) mod repair;
pub(super) mod salvage;
mod tiles;
