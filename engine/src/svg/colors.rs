//! The colours of a styled tree as the scene's.

use runslice_resolve::Rgba;

use crate::Color;

pub(super) fn color(Rgba([red, green, blue, alpha]): Rgba, opacity: f32) -> Color {
    Color::from_rgba8(red, green, blue, alpha).multiply_alpha(opacity)
}
