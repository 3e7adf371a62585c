//! A length whose percentage waits for what it is a share of.

/// Pixels, and a share of what only layout knows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Length {
    pub(crate) px: f64,
    pub(crate) share: f64,
}

impl Length {
    /// So many pixels.
    pub fn px(px: impl Into<f64>) -> Self {
        Self { px: px.into(), share: 0.0 }
    }

    /// That share of the whole, where 1 is 100%.
    pub const fn share(share: f64) -> Self {
        Self { px: 0.0, share }
    }

    /// In pixels, where 100% is `basis`.
    pub fn resolve(self, basis: f64) -> f64 {
        self.px + self.share * basis
    }

    /// Its pixels, without its share.
    pub(crate) fn fixed(self) -> f32 {
        self.px as f32
    }

    /// As [`resolve`](Self::resolve), in the precision of text and of HTML's layout.
    pub(crate) fn of(self, basis: f32) -> f32 {
        self.resolve(basis.into()) as f32
    }
}
impl std::ops::Sub for Length {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { px: self.px - other.px, share: self.share - other.share }
    }
}
