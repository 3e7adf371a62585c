//! One of plotters' colours, with an opacity that is in range.

use plotters_backend::BackendColor;
use runslice::{Color, Premul};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ink {
    rgb: [u8; 3],
    alpha: f32,
}

impl From<BackendColor> for Ink {
    #[inline]
    fn from(BackendColor { alpha, rgb }: BackendColor) -> Self {
        Self { rgb: rgb.into(), alpha: if alpha > 0.0 { alpha.min(1.0) as f32 } else { 0.0 } }
    }
}

impl Ink {
    #[inline]
    pub(crate) fn is_opaque(self) -> bool {
        self.alpha == 1.0
    }

    pub(crate) fn color(self) -> Color {
        let [red, green, blue] = self.rgb;
        Color::from_rgb8(red, green, blue).with_alpha(self.alpha)
    }

    /// Rounded as the engine rounds a paint.
    #[inline]
    pub(crate) fn premultiplied(self) -> Premul {
        if self.is_opaque() {
            let [red, green, blue] = self.rgb;
            return Premul::from_rgba8([red, green, blue, 255]);
        }
        let [red, green, blue, alpha] = self.color().components;
        let channels = [red, green, blue, 1.0].map(|channel| channel * (alpha * 255.0));
        Premul::from_rgba8(channels.map(|channel| channel.round_ties_even() as u8))
    }
}
