//! One of plotters' colours, with an opacity that is in range.

use plotters_backend::BackendColor;
use runslice::{Color, Premul};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ink {
    /// Red in the low byte, then green and blue. As one word it is passed in a register.
    rgb: u32,
    alpha: f32,
}

impl From<BackendColor> for Ink {
    #[inline]
    fn from(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> Self {
        Self {
            rgb: u32::from_le_bytes([red, green, blue, 0]),
            alpha: if alpha > 0.0 { alpha.min(1.0) as f32 } else { 0.0 },
        }
    }
}

impl Ink {
    #[inline]
    pub(crate) fn is_opaque(self) -> bool {
        self.alpha == 1.0
    }

    pub(crate) fn color(self) -> Color {
        let [red, green, blue, _] = self.rgb.to_le_bytes();
        Color::from_rgb8(red, green, blue).with_alpha(self.alpha)
    }

    /// Rounded as the engine rounds a paint.
    #[inline]
    pub(crate) fn premultiplied(self) -> Premul {
        if self.is_opaque() {
            return Premul::from_rgba8((self.rgb | 255 << 24).to_le_bytes());
        }
        let [red, green, blue, alpha] = self.color().components;
        let channels = [red, green, blue, 1.0].map(|channel| channel * (alpha * 255.0));
        Premul::from_rgba8(channels.map(|channel| channel.round_ties_even() as u8))
    }
}
