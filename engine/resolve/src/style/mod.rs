//! Properties and their values: from the declarations that apply to an element to its computed style.

mod basic_shape;
mod basic_shape_syntax;
mod color;
mod compute;
mod computed;
mod context;
mod declaration;
mod gradient;
mod gradient_syntax;
mod keywords;
mod length;
mod links;
mod math;
mod property;
mod rgba;
mod shorthand;
mod transform;
mod variables;
mod winners;

pub use self::basic_shape::BasicShape;
pub(crate) use self::compute::initial;
pub(crate) use self::computed::{Computed, Style};
pub(crate) use self::context::{Context, Environment, Surroundings};
pub(crate) use self::declaration::{Declaration, Origin};
pub(crate) use self::gradient::between;
pub use self::gradient::{Gradient, Ramp};
pub use self::keywords::*;
pub use self::length::Length;
pub use self::links::{Adjustment, FilterStep, Link, Paint};
pub(crate) use self::math::{angle, length, number, seconds};
pub(crate) use self::property::{Axis, Output, Property};
pub use self::rgba::Rgba;
pub(crate) use self::transform::{about, as_function, function, transform_of};
pub(crate) use self::variables::{substituted, with_variables};
pub(crate) use self::winners::{cascade, is_supported};
