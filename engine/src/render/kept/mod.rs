//! All that is kept from one frame to the next. Each module says why what it holds is still valid.

pub(super) mod outlines;
pub(super) mod pictures;
