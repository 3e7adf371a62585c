//! How a node looks: plain values that are checked when they enter a scene.

#[cfg(feature = "images")]
mod color_profile;
mod effects;
mod filter;
mod filter_ink;
mod gradient;
mod image;
mod paint;
mod stroke;

pub use kurbo::Cap;

pub use self::effects::{Clip, Mask};
pub use self::filter::Filter;
pub use self::gradient::GradientPaint;
pub use self::image::{Image, ImagePaint, Jpeg};
pub(crate) use self::paint::premultiply;
pub use self::paint::{Paint, Pattern};
pub(crate) use self::stroke::Dashes;
pub use self::stroke::{Join, Stroke, StrokeWidth};
