//! The colours that coverage lets through: solid, gradients and images.

pub(crate) mod gradient;
pub(crate) mod image;
pub(crate) mod mapping;
pub(crate) mod painter;
pub(crate) mod rows;
pub(crate) mod shader;
pub(crate) mod stops;
pub(crate) mod stripes;
