//! What the app shows: 18 hues in 25 shades, evenly spaced in Oklch.

use runslice::Color;
use runslice::peniko::color::{AlphaColor, Oklch};

const HUES: [&str; 18] = [
    "Rose", "Red", "Coral", "Orange", "Amber", "Gold", "Lime", "Green", "Jade", "Teal", "Cyan",
    "Sky", "Azure", "Blue", "Indigo", "Violet", "Orchid", "Pink",
];
pub(crate) const SHADES: usize = 25;
pub(crate) const COUNT: usize = HUES.len() * SHADES;
pub(crate) const MOST_CHROMA: f32 = 0.19;

#[derive(Clone, Copy)]
pub(crate) struct Swatch {
    hue: usize,
    /// From light to dark, below [`SHADES`].
    pub(crate) shade: usize,
}

impl Swatch {
    pub(crate) fn at(index: usize) -> Self {
        Self { hue: index % HUES.len(), shade: index / HUES.len() }
    }

    pub(crate) fn with_shade(self, shade: usize) -> Self {
        Self { shade, ..self }
    }

    pub(crate) fn name(self) -> String {
        format!("{} {}", HUES[self.hue], 200 + 25 * self.shade)
    }

    /// Lightness, chroma and hue in degrees. The chroma is lowered until sRGB can show it.
    pub(crate) fn oklch(self) -> [f32; 3] {
        let (lightness, hue) = (0.84 - 0.02 * self.shade as f32, 5.0 + 20.0 * self.hue as f32);
        let fits = |&chroma: &f32| {
            to_srgb([lightness, chroma, hue]).components.iter().all(|c| (0.0..=1.0).contains(c))
        };
        let chroma = (0..100).rev().map(|step| MOST_CHROMA * step as f32 / 100.0).find(fits);
        [lightness, chroma.unwrap_or(0.0), hue]
    }

    pub(crate) fn color(self) -> Color {
        to_srgb(self.oklch())
    }

    pub(crate) fn hex(self) -> String {
        let rgba = self.color().to_rgba8();
        format!("#{:02X}{:02X}{:02X}", rgba.r, rgba.g, rgba.b)
    }

    pub(crate) fn css(self) -> String {
        let [lightness, chroma, hue] = self.oklch();
        format!("oklch({lightness:.2} {chroma:.3} {hue})")
    }
}

fn to_srgb([lightness, chroma, hue]: [f32; 3]) -> Color {
    AlphaColor::<Oklch>::new([lightness, chroma, hue, 1.0]).convert()
}
