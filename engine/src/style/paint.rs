//! What a fill or a stroke is painted with.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use peniko::{Color, Gradient, GradientKind};
use runslice_software::Premul;

use super::{GradientPaint, Image, ImagePaint};
use crate::error::{require, require_finite};
use crate::{Error, Scene};

/// A colour, gradient, image or pattern, in the coordinates of the shape that it paints.
///
/// Each of those converts into a paint, and cloning a paint is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Paint {
    /// One colour.
    Solid(Color),
    /// A linear, radial or sweep gradient.
    Gradient(Arc<GradientPaint>),
    /// An image.
    Image(Arc<ImagePaint>),
    /// A repeated drawing.
    Pattern(Arc<Pattern>),
}

impl Paint {
    #[inline]
    pub(crate) fn as_color(&self) -> Option<Color> {
        if let Self::Solid(color) = self { Some(*color) } else { None }
    }

    /// Whether it is known to hide all that is behind it.
    pub(crate) fn is_opaque(&self) -> bool {
        match self {
            Self::Solid(color) => color.components[3] >= 1.0,
            Self::Gradient(paint) => {
                let Gradient { kind, stops, .. } = paint.gradient();
                matches!(kind, GradientKind::Linear(_))
                    && paint.transform().inverse().is_finite()
                    && !stops.is_empty()
                    && stops.iter().all(|stop| stop.color.components[3] >= 1.0)
            }
            Self::Image(_) | Self::Pattern(_) => false,
        }
    }

    /// Whether it is known to paint as `other` does.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Solid(a), Self::Solid(b)) => a.components == b.components,
            (Self::Gradient(a), Self::Gradient(b)) => {
                (a.gradient(), a.transform()) == (b.gradient(), b.transform())
            }
            (Self::Image(a), Self::Image(b)) => {
                let settings =
                    |it: &ImagePaint| (it.image.address(), it.transform, it.sampling, it.extend);
                settings(a) == settings(b)
            }
            (Self::Pattern(a), Self::Pattern(b)) => {
                let settings =
                    |it: &Pattern| (Arc::as_ptr(&it.content), it.tile, it.transform, it.opacity);
                settings(a) == settings(b)
            }
            _ => false,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Solid(color) => {
                require_finite("a colour component", color.components.map(f64::from))
            }
            Self::Gradient(paint) => paint.check(),
            Self::Image(paint) => require_finite("an image transform", paint.transform.as_coeffs()),
            Self::Pattern(pattern) => pattern.check(),
        }
    }
}

/// A drawing repeated in a grid. It stays sharp at any zoom.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pattern {
    /// The drawing, with its origin at each tile's top left corner. It is cut off at the tile's sides.
    pub content: Arc<Scene>,
    /// One of the tiles.
    pub tile: Rect,
    /// From the pattern's coordinates to the shape's.
    pub transform: Affine,
    /// From 0 to 1.
    pub opacity: f32,
}

impl Pattern {
    /// `content`, repeated in tiles like `tile`.
    pub fn new(content: impl Into<Arc<Scene>>, tile: Rect) -> Self {
        Self { content: content.into(), tile, transform: Affine::IDENTITY, opacity: 1.0 }
    }

    /// Sets the transform.
    #[must_use]
    pub fn transform(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// Sets the opacity.
    #[must_use]
    pub fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    fn check(&self) -> Result<(), Error> {
        require_finite("a pattern transform", self.transform.as_coeffs())?;
        require(
            (0.0..=1.0).contains(&self.opacity),
            "a pattern's opacity",
            self.opacity.into(),
            "from 0 to 1",
        )?;
        [self.tile.width(), self.tile.height()].into_iter().try_for_each(|side| {
            require(
                side > 0.0 && side.is_finite(),
                "a pattern tile's side",
                side,
                "finite and positive",
            )
        })
    }
}

/// `color` with its alpha multiplied by `opacity`, in eight bits.
#[inline]
pub(crate) fn premultiply(color: Color, opacity: f32) -> Premul {
    let [r, g, b, alpha] = color.components;
    Premul::from_straight_f32([r, g, b, alpha * opacity])
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

impl From<Gradient> for Paint {
    fn from(gradient: Gradient) -> Self {
        GradientPaint::new(gradient, Affine::IDENTITY).into()
    }
}

impl From<GradientPaint> for Paint {
    fn from(paint: GradientPaint) -> Self {
        Self::Gradient(Arc::new(paint))
    }
}

impl From<Image> for Paint {
    fn from(image: Image) -> Self {
        ImagePaint::new(image).into()
    }
}

impl From<ImagePaint> for Paint {
    fn from(paint: ImagePaint) -> Self {
        Self::Image(Arc::new(paint))
    }
}

impl From<Pattern> for Paint {
    fn from(pattern: Pattern) -> Self {
        Self::Pattern(Arc::new(pattern))
    }
}
