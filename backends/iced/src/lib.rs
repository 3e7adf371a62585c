//! A renderer for [iced](https://iced.rs) 0.14 that draws with [runslice]. It needs no GPU, and redraws only the
//! pixels that changed.
//!
//! An app switches by returning this crate's [`Element`] from its `view`:
//!
//! ```no_run
//! use iced::widget::{button, column, text};
//! use runslice_iced::Element;
//!
//! fn update(count: &mut u32, (): ()) {
//!     *count += 1;
//! }
//!
//! fn view(count: &u32) -> Element<'_, ()> {
//!     column![text(count), button("More").on_press(())].padding(20).into()
//! }
//!
//! fn main() -> iced::Result {
//!     iced::run(update, view)
//! }
//! ```
//!
//! `docs/iced.md` in the repository has the features, the limits, and how the pictures differ from tiny-skia's.

mod compositor;
mod convert;
#[cfg(feature = "svg")]
mod drawings;
#[cfg(feature = "canvas")]
mod geometry;
#[cfg(feature = "image")]
mod images;
mod layers;
#[cfg(any(feature = "image", feature = "svg"))]
mod picture;
mod quads;
mod recent;
mod renderer;
mod replay;
mod text;

pub use self::compositor::{Compositor, Surface};
#[cfg(feature = "canvas")]
pub use self::geometry::{Frame, Geometry};
pub use self::renderer::Renderer;
pub use runslice;

/// iced's `Element`, drawn by this crate's [`Renderer`].
pub type Element<'a, Message, Theme = iced_graphics::core::Theme> =
    iced_graphics::core::Element<'a, Message, Theme, Renderer>;
