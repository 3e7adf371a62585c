//! What the readers of all formats share.

pub(crate) mod gzip;
pub(crate) mod links;
pub(crate) mod usage;
pub(crate) mod warnings;
