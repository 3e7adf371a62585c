//! A colour of eight bits a channel.

use color::{AlphaColor, DynamicColor, Srgb};

/// In sRGB, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rgba(pub [u8; 4]);

impl Rgba {
    /// From 0 to 1.
    pub fn components(self) -> [f32; 4] {
        self.0.map(|level| f32::from(level) / 255.0)
    }
}

impl From<DynamicColor> for Rgba {
    fn from(color: DynamicColor) -> Self {
        Self(color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array())
    }
}

impl From<Rgba> for DynamicColor {
    fn from(Rgba([r, g, b, a]): Rgba) -> Self {
        Self::from_alpha_color(AlphaColor::<Srgb>::from_rgba8(r, g, b, a))
    }
}
