//! Values that name another element, and lists of filters, which may.

use std::sync::Arc;

use super::rgba::Rgba;

/// A `url()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// `#id`, or the address of another file.
    pub url: Arc<str>,
    /// What a paint is if the link leads nowhere.
    pub fallback: Option<Paint>,
}

/// `fill` or `stroke`.
#[derive(Clone, Debug, PartialEq)]
pub enum Paint {
    /// Nothing is painted.
    None,
    /// A colour.
    Color(Rgba),
    /// The `color` of the element that is painted.
    CurrentColor,
    /// The fill of the shape that has the marker, or of the `use`.
    ContextFill,
    /// The same for its stroke.
    ContextStroke,
    /// A gradient or a pattern.
    Server(Arc<Link>),
}

/// One entry of `filter`.
#[derive(Clone, Debug, PartialEq)]
pub enum FilterStep {
    /// A `filter` element.
    Link(Link),
    /// A blur of this deviation.
    Blur(f32),
    /// A turn of the hues by so many degrees.
    HueRotate(f32),
    /// A function of the colours, by this amount.
    Adjust(Adjustment, f32),
    /// A shadow behind the element.
    DropShadow {
        /// Its colour.
        color: Rgba,
        /// How far it is moved to the right and down.
        offset: [f32; 2],
        /// That of its blur.
        deviation: f32,
    },
}

/// The filter functions that take a number or a percentage.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "they are named after their functions")]
pub enum Adjustment {
    Brightness,
    Contrast,
    Grayscale,
    Invert,
    Opacity,
    Saturate,
    Sepia,
}

impl Adjustment {
    /// In the order of the variants.
    pub(crate) const ALL: [(Self, &str); 7] = [
        (Self::Brightness, "brightness"),
        (Self::Contrast, "contrast"),
        (Self::Grayscale, "grayscale"),
        (Self::Invert, "invert"),
        (Self::Opacity, "opacity"),
        (Self::Saturate, "saturate"),
        (Self::Sepia, "sepia"),
    ];
}

impl FilterStep {
    pub(crate) fn link(&self) -> Option<&Link> {
        if let Self::Link(link) = self { Some(link) } else { None }
    }
}
