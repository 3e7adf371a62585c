//! An [anyrender] backend that draws with [runslice], for Blitz and anyrender's other clients.
//!
//! Put [`RunsliceImageRenderer`], or `RunsliceWindowRenderer` of the `window` feature, where another
//! backend's renderer was. Each frame's calls are compared with the last one's, and only what differs is redrawn.
//!
//! ```
//! use anyrender::{PaintScene, render_to_buffer};
//! use runslice::kurbo::{Affine, Circle};
//! use runslice::peniko::{Color, Fill};
//! use runslice_anyrender::RunsliceImageRenderer;
//!
//! let disc = Circle::new((32.0, 32.0), 20.0);
//! let rgba = render_to_buffer::<RunsliceImageRenderer, _>(
//!     |scene| scene.fill(Fill::NonZero, Affine::IDENTITY, Color::BLACK, None, &disc),
//!     64,
//!     64,
//! );
//! assert_eq!(rgba[4 * (32 * 64 + 32)..][..4], [0, 0, 0, 255]);
//! ```
//!
//! # Limits
//!
//! - Custom paints are left out. Of a layer's filter and its backdrop filter, the effects that CSS has are applied.
//! - A run that asks for hinting gets [light hinting](runslice::Hinting::Light). If you draw a [`RunslicePainter`]'s scene
//!   yourself, set that in your view.
//! - `embolden` is in the units of the font's size, and a `glyph_transform` has y pointing up. Colour glyphs take neither.
//! - A clip layer does not isolate what blends in it.
//! - An image that repeats along one axis repeats along both.
//! - A call with a number that is not finite, or with a font that cannot be read, draws nothing. The frame
//!   goes on, and [`skipped`](RunslicePainter::skipped) tells of it.

mod brushes;
mod filters;
mod image;
mod painter;
mod recent;
#[cfg(feature = "window")]
mod window;

pub use self::image::RunsliceImageRenderer;
pub use self::painter::RunslicePainter;
#[cfg(feature = "window")]
pub use self::window::RunsliceWindowRenderer;
