//! What a caller decides about an import.

#[cfg(feature = "text")]
use crate::Fonts;
use crate::Limits;
use crate::import::links::Resources;

/// How to read a Lottie file. Start from the default and set the fields that you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which files it may take images and fonts from.
    pub resources: Resources,
    /// The fonts for text whose glyphs it does not hold. None by default.
    #[cfg(feature = "text")]
    pub fonts: Fonts,
    /// How large it may be.
    pub limits: Limits,
}
