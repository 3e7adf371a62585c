//! What a caller decides about an import.

use crate::error::{require, require_length};
#[cfg(feature = "text")]
use crate::fonts::Fonts;
use crate::import::links::Resources;
use crate::{Error, Limits, Sampling};

/// A side of the window where it is not given.
pub(super) const DEFAULT_SIDE: f32 = 100.0;

/// The colours that a reader prefers, for `prefers-color-scheme` and `light-dark()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorScheme {
    /// Dark on light.
    #[default]
    Light,
    /// Light on dark.
    Dark,
}

/// How to read an SVG. Start from the default and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Pixels to the inch, for lengths such as `mm` and `pt`. 96 by default.
    pub dpi: f32,
    /// The reader's languages, for `systemLanguage`. English by default. `de-CH` also takes what is
    /// marked `de`, unless the same `switch` has a branch for `de-CH`.
    pub languages: Vec<String>,
    /// CSS that applies before the file's own.
    pub stylesheet: Option<String>,
    /// Which colours its CSS is asked for.
    pub color_scheme: ColorScheme,
    /// Which files it may link to.
    pub resources: Resources,
    /// The fonts for its text. None by default.
    #[cfg(feature = "text")]
    pub fonts: Fonts,
    /// How large it may be.
    pub limits: Limits,
    /// The width of the window that it is shown in. A file that is sized in percent and has no
    /// `viewBox` fills that. Otherwise its page reaches as far as its content.
    pub viewport_width: Option<f32>,
    /// The height of that window.
    pub viewport_height: Option<f32>,
    /// The size of text that has none, in pixels. 16 by default, as in browsers.
    pub font_size: f32,
    /// Whether shapes with no `shape-rendering` take whole pixels.
    pub aliases_shapes: bool,
    /// Whether text with no `text-rendering` takes whole pixels.
    pub aliases_text: bool,
    /// How images with no `image-rendering` are read. Bicubic by default.
    pub image_sampling: Sampling,
    /// The `id` of the only element to keep, with its markers and effects. One node, of that name,
    /// then holds all that it draws. The import fails if no such element is drawn.
    pub element: Option<String>,
    /// Whether to fill in [`Document::boxes`](super::Document::boxes), which takes time.
    pub measures_boxes: bool,
    /// The moment to show, in seconds. With one, SMIL and CSS animations apply, and
    /// [`Document::animation`](super::Document::animation) goes to other moments. With none, which is
    /// the default, [`settles`](Self::settles) decides.
    pub time: Option<f64>,
    /// With no `time`, whether to show the moment at which every animation that ends has ended. Otherwise,
    /// which is the default, animations are left out with a warning.
    pub settles: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dpi: 96.0,
            languages: vec!["en".to_owned()],
            stylesheet: None,
            color_scheme: ColorScheme::Light,
            resources: Resources::None,
            #[cfg(feature = "text")]
            fonts: Fonts::new(),
            limits: Limits::default(),
            viewport_width: None,
            viewport_height: None,
            font_size: 16.0,
            aliases_shapes: false,
            aliases_text: false,
            image_sampling: Sampling::Bicubic,
            element: None,
            measures_boxes: false,
            time: None,
            settles: false,
        }
    }
}

impl Options {
    pub(super) fn check(&self) -> Result<(), Error> {
        require((1.0..=1e6).contains(&self.dpi), "the dpi", self.dpi.into(), "from 1 to 1000000")?;
        require_length("the time", self.time.unwrap_or(0.0))?;
        let lengths = [
            ("the font size", Some(self.font_size)),
            ("the viewport's width", self.viewport_width),
            ("the viewport's height", self.viewport_height),
        ];
        lengths.into_iter().try_for_each(|(what, length)| {
            let length = f64::from(length.unwrap_or(1.0));
            require(length.is_finite() && length > 0.0, what, length, "finite and positive")
        })
    }

    /// Whether animations apply.
    pub(super) fn plays(&self) -> bool {
        self.time.is_some() || self.settles
    }

    /// What percentages count from in a drawing with no size and no `viewBox`.
    pub(super) fn default_size(&self) -> [f32; 2] {
        [self.viewport_width, self.viewport_height].map(|side| side.unwrap_or(DEFAULT_SIDE))
    }

    /// The options for an SVG that this one shows as an image, which may link to no further files.
    pub(super) fn for_image(&self, window: Option<[f32; 2]>) -> Self {
        Self {
            stylesheet: None,
            resources: Resources::None,
            viewport_width: window.map(|[width, _]| width),
            viewport_height: window.map(|[_, height]| height),
            element: None,
            measures_boxes: false,
            time: None,
            settles: self.plays(),
            ..self.clone()
        }
    }
}
