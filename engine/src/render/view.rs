//! How a scene is looked at, and the canvas that follows from it.

use kurbo::{Affine, Rect, Vec2};
use peniko::Color;
use runslice_software::raster::SAMPLES_PER_SIDE;
use runslice_software::{Pixel, PixelRect};

use crate::error::{require, require_finite};
use crate::{Error, Hinting};

/// How edges are smoothed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Antialias {
    /// Not at all: a pixel is inside a shape if its centre is.
    None,
    /// By the area of each pixel that a shape covers.
    #[default]
    Area,
    /// By 16 samples a pixel, each composited on its own, so that no background shows between
    /// shapes that share an edge.
    Seamless,
}

/// Where a scene lies in the picture, and what is behind it.
///
/// ```
/// use runslice::kurbo::Affine;
/// use runslice::{Antialias, Color, View};
///
/// let view = View::new().transform(Affine::scale(2.0)).background(Color::WHITE).antialias(Antialias::Seamless);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// From scene coordinates to the picture's pixels. A change of whole pixels in its translation
    /// moves what is already drawn.
    pub transform: Affine,
    /// The picture's pixel at the target's top left corner. Targets drawn at different origins
    /// join byte for byte.
    pub origin: Pixel,
    /// How edges are smoothed.
    pub antialias: Antialias,
    /// The colour under everything.
    pub background: Color,
    /// How text is fitted to the pixels.
    pub hinting: Hinting,
}

impl View {
    /// A target lies within this many pixels of the picture's (0, 0), on both axes.
    pub const REACH: u32 = 200_000;

    /// One pixel to a unit, area anti-aliasing, no hinting and a transparent background.
    pub const fn new() -> Self {
        Self {
            transform: Affine::IDENTITY,
            origin: Pixel { x: 0, y: 0 },
            antialias: Antialias::Area,
            background: Color::TRANSPARENT,
            hinting: Hinting::None,
        }
    }

    /// Sets the transform.
    #[must_use]
    pub fn transform(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// Sets the transform that shows all of `content`, centred and as large as fits in `frame`.
    #[must_use]
    pub fn fit(self, content: Rect, frame: Rect) -> Self {
        let scale = (frame.width() / content.width()).min(frame.height() / content.height());
        let scale = Affine::scale(if scale.is_finite() { scale } else { 1.0 });
        self.transform(scale.then_translate(frame.center() - scale * content.center()))
    }

    /// Rounds the transform's translation to whole pixels, so that any pan moves what is already drawn.
    ///
    /// The picture shifts by at most half a pixel each way. Keep the unrounded transform for the next
    /// step of a gesture, and test hits with the view that this returns.
    ///
    /// ```
    /// use runslice::View;
    /// use runslice::kurbo::Affine;
    ///
    /// let camera = Affine::translate((7.0, 0.0)).then_scale(1.5);
    /// let view = View::new().transform(camera).snapped();
    /// assert_eq!(view.transform.translation().x, 11.0);
    /// ```
    #[must_use]
    pub fn snapped(self) -> Self {
        // Halves go the same way on both sides of zero, so that a steady pan takes steady steps.
        let translation = (self.transform.translation() + Vec2::new(0.5, 0.5)).floor();
        self.transform(self.transform.with_translation(translation))
    }

    /// Sets the origin.
    #[must_use]
    pub fn origin(self, origin: impl Into<Pixel>) -> Self {
        Self { origin: origin.into(), ..self }
    }

    /// Sets the anti-aliasing.
    #[must_use]
    pub fn antialias(self, antialias: Antialias) -> Self {
        Self { antialias, ..self }
    }

    /// Sets the background.
    #[must_use]
    pub fn background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// Sets the hinting.
    #[must_use]
    pub fn hinting(self, hinting: Hinting) -> Self {
        Self { hinting, ..self }
    }
}

impl Default for View {
    fn default() -> Self {
        Self::new()
    }
}

/// The space that geometry is rounded in: the picture, less most of the view's whole-pixel offset.
///
/// Panning by whole pixels keeps the canvas and moves only the window onto it, so outlines and
/// pixels stay good. Every 2^15 px the canvas follows, which keeps the window near its origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    /// From scene coordinates to samples.
    pub(crate) transform: Affine,
    pub(crate) antialias: Antialias,
    pub(crate) hinting: Hinting,
}

impl PixelGrid {
    /// The canvas of `view`, and where a target of this size lies on it, in pixels.
    pub(crate) fn new(view: &View, width: u32, height: u32) -> Result<(Self, PixelRect), Error> {
        const PERIOD: f64 = (1 << 15) as f64;
        /// The fraction of a pixel is kept to this many parts, so that adding to it does not alter it.
        const PARTS: f64 = (1 << 24) as f64;
        require_finite("a view transform coefficient", view.transform.as_coeffs())?;
        require_finite("a background colour component", view.background.components.map(f64::from))?;
        for (start, size) in [(view.origin.x, width), (view.origin.y, height)] {
            for side in [f64::from(start), f64::from(start) + f64::from(size)] {
                require(
                    side.abs() <= View::REACH.into(),
                    "the picture's reach in pixels",
                    side,
                    "at most 200000",
                )?;
            }
        }
        let [a, b, c, d, e, f] = view.transform.as_coeffs();
        let [(e, left), (f, top)] = [e, f].map(|shift| {
            let fraction = ((shift - shift.floor()) * PARTS).round() / PARTS;
            let whole = shift.floor() + fraction.floor();
            let fraction = fraction.fract();
            let anchor = (whole / PERIOD).round() * PERIOD;
            (anchor + fraction, (anchor - whole) as i32)
        });
        let mut canvas = Self {
            transform: Affine::new([a, b, c, d, e, f]),
            antialias: view.antialias,
            hinting: view.hinting,
        };
        canvas.transform = canvas.transform.then_scale(canvas.samples().into());
        Ok((
            canvas,
            PixelRect::from_size(width, height)
                .translate(view.origin.x + left, view.origin.y + top),
        ))
    }

    /// Samples along a pixel's side.
    pub(crate) fn samples(&self) -> i32 {
        if self.antialias == Antialias::Seamless { SAMPLES_PER_SIDE as i32 } else { 1 }
    }

    pub(crate) fn to_samples(self, pixels: PixelRect) -> PixelRect {
        let n = self.samples();
        PixelRect::new(pixels.left * n, pixels.top * n, pixels.right * n, pixels.bottom * n)
    }

    /// The mode of one shape or clip.
    pub(crate) fn antialias_for(&self, is_aliased: bool) -> Antialias {
        if is_aliased && self.antialias == Antialias::Area {
            Antialias::None
        } else {
            self.antialias
        }
    }
}

impl Antialias {
    pub(crate) fn coverage(self) -> runslice_software::raster::Coverage {
        use runslice_software::raster::Coverage;
        if self == Self::Area { Coverage::Area } else { Coverage::Center }
    }
}
