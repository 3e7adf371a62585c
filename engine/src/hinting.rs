//! How text is fitted to pixels.

/// How upright text is fitted to the pixels that it is drawn on. Its layout is the same in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hinting {
    /// Not at all: glyphs keep their shapes and places. That suits print, and text that zooms or glides.
    #[default]
    None,
    /// Heights and the baseline go to whole pixels, and light text gets the weight of dark text. That suits screens.
    Light,
    /// Glyphs start on whole pixels, each of their pixels is on or off, and no stroke is dropped. That suits
    /// aliased and 1-bit pictures.
    Full,
}
