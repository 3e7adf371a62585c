//! A second opinion for runslice: draws a scene with tiny-skia, from the original curves and
//! through the public API alone, and measures how two pictures differ.
//!
//! tiny-skia supersamples, works in `f32` and draws thin diagonals light, so it is not an oracle.
//!
//! ```
//! use runslice::kurbo::Circle;
//! use runslice::{Backend, Color, Pixmap, Renderer, Scene, Shape, View};
//! use runslice_reference::{Difference, Reference};
//!
//! let mut scene = Scene::new();
//! scene.add(scene.root(), Shape::new(Circle::new((16.0, 16.0), 11.0)).fill(Color::BLACK))?;
//! let (mut ours, mut theirs) = (Pixmap::new(32, 32)?, Pixmap::new(32, 32)?);
//! Renderer::new().draw(&scene, &View::new(), &mut ours.target())?;
//! Reference::new().draw(&scene, &View::new(), &mut theirs.target())?;
//! assert_eq!(Difference::between(&ours, &theirs).wrong_pixels, 0);
//! # Ok::<(), runslice::Error>(())
//! ```

// The benchmark shares it. It is no part of the API, and changes with tiny-skia.
#[doc(hidden)]
pub mod convert;
mod difference;
mod draw;

pub use difference::{Difference, heat_map};
pub use draw::Reference;
