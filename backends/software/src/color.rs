//! Eight-bit premultiplied colour.

/// An sRGB colour with premultiplied alpha, eight bits a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Premul(
    /// Red in the low byte, then green, blue and alpha. No channel exceeds alpha.
    pub(crate) u32,
);

impl Premul {
    /// No colour.
    pub const TRANSPARENT: Self = Self(0);
    /// Opaque black.
    pub const BLACK: Self = Self(0xff00_0000);
    /// Opaque white.
    pub const WHITE: Self = Self(u32::MAX);

    /// The colour of red, green, blue and alpha that are not yet premultiplied.
    #[inline]
    pub const fn from_straight([r, g, b, a]: [u8; 4]) -> Self {
        Self(u32::from_le_bytes([scale(r, a), scale(g, a), scale(b, a), a]))
    }

    /// The same for channels from 0 to 1, with one rounding. Others are brought within that.
    #[cfg(feature = "alloc")]
    #[doc(hidden)]
    #[inline]
    pub fn from_straight_f32(channels: [f32; 4]) -> Self {
        // Unlike `clamp`, each of these is one instruction, and drops NaN.
        let [r, g, b, alpha] = channels
            .map(|channel| if channel > 0.0 { channel } else { 0.0 })
            .map(|channel| if channel < 1.0 { channel } else { 1.0 });
        let alpha = alpha * 255.0;
        // Adding 2^23 leaves the rounded number in the low bits, which is quicker than a checked cast.
        let byte = |channel: f32| (channel * alpha + (1 << 23) as f32).to_bits() as u8;
        Self(u32::from_le_bytes([r, g, b, 1.0].map(byte)))
    }

    /// The colour of channels that are already premultiplied. One above alpha is lowered to it.
    #[inline]
    pub fn from_rgba8([r, g, b, a]: [u8; 4]) -> Self {
        // On whole words, a loop of this is vectorized.
        let (pixel, alpha) = (u32::from_le_bytes([r, g, b, a]), i32::from(a));
        let channel = |shift: u32| (((pixel >> shift & 0xff) as i32).min(alpha) as u32) << shift;
        Self(channel(0) | channel(8) | channel(16) | pixel & 0xff00_0000)
    }

    /// Red, green, blue and alpha, divided by alpha and rounded to nearest.
    #[inline]
    pub fn to_straight(self) -> [u8; 4] {
        /// ⌈255·2^16 / alpha⌉, which is exact enough to round every quotient rightly.
        const RECIPROCALS: [u32; 256] = {
            let (mut table, mut alpha) = ([0; 256], 1);
            while alpha < 256 {
                table[alpha] = (255_u32 << 16).div_ceil(alpha as u32);
                alpha += 1;
            }
            table
        };
        let [r, g, b, a] = self.to_rgba8();
        let divide = |c: u8| ((u32::from(c) * RECIPROCALS[usize::from(a)] + 0x8000) >> 16) as u8;
        [divide(r), divide(g), divide(b), a]
    }

    /// Premultiplied red, green, blue and alpha.
    #[inline]
    pub const fn to_rgba8(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// Premultiplied blue, green, red and alpha.
    #[inline]
    pub const fn to_bgra8(self) -> [u8; 4] {
        (self.to_xrgb() | self.0 & 0xff00_0000).to_le_bytes()
    }

    /// `0x00RRGGBB`, as the colour looks over black.
    #[inline]
    pub const fn to_xrgb(self) -> u32 {
        self.0.swap_bytes() >> 8
    }

    /// Five bits of red, six of green and five of blue, as the colour looks over black.
    #[inline]
    pub const fn to_rgb565(self) -> u16 {
        let [r, g, b, _] = self.to_rgba8();
        (scale(r, 31) as u16) << 11 | (scale(g, 63) as u16) << 5 | scale(b, 31) as u16
    }

    /// This colour painted over `backdrop`.
    #[inline]
    #[must_use]
    pub fn over(self, backdrop: Self) -> Self {
        Self(
            self.0
                + u32::from_le_bytes(
                    backdrop.to_rgba8().map(|channel| scale(channel, 255 - self.alpha())),
                ),
        )
    }

    /// The opacity, which is also the colour as an A8 pixel.
    #[inline]
    pub const fn alpha(self) -> u8 {
        (self.0 >> 24) as u8
    }
}

/// `value · factor / 255`, rounded to nearest.
#[inline]
pub(crate) const fn scale(value: u8, factor: u8) -> u8 {
    let product = value as u32 * factor as u32 + 128;
    ((product + (product >> 8)) >> 8) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_product_and_quotient_rounds_to_nearest() {
        for a in 1..=255_u32 {
            for c in 0..=255_u32 {
                assert_eq!(u32::from(scale(c as u8, a as u8)), (2 * c * a + 255) / 510);
                if c <= a {
                    let straight = Premul::from_rgba8([c as u8, 0, 0, a as u8]).to_straight();
                    assert_eq!(u32::from(straight[0]), (510 * c + a) / (2 * a));
                }
            }
        }
    }

    #[test]
    fn formats_put_red_where_they_say() {
        let red = Premul::from_straight([255, 0, 0, 255]);
        assert_eq!(red.to_bgra8(), [0, 0, 255, 255]);
        assert_eq!(red.to_xrgb(), 0x00ff_0000);
        assert_eq!(red.to_rgb565(), 0xf800);
    }
}
