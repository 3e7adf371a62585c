//! Lottie animations: JSON, gzipped `.tgs` and zipped `.lottie`.
//!
//! ```
//! use runslice::lottie::{Document, Options};
//! use runslice::{Color, Pixmap, Play, Renderer};
//!
//! let file = br##"{"w": 99, "h": 20, "fr": 30, "ip": 0, "op": 60, "layers": [
//!     {"ty": 1, "nm": "tile", "sw": 20, "sh": 20, "sc": "#000000",
//!      "ks": {"p": {"k": [{"t": 0, "s": [0, 0]}, {"t": 60, "s": [79, 0]}]}}}]}"##;
//! let Document { mut scene, mut animation, .. } = Document::parse(file, &Options::default())?;
//! assert_eq!(animation.duration(), 2.0);
//! animation.set_color(&mut scene, "tile", Color::from_rgb8(200, 0, 0))?;
//!
//! let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(99, 20)?);
//! for frame in 0..120 {
//!     animation.seek(&mut scene, f64::from(frame) / 60.0)?;
//!     renderer.render(&scene, &mut pixmap.target())?;
//! }
//! # Ok::<(), runslice::Error>(())
//! ```
//!
//! By default no other file is read, fonts included: see [`Options`]. Nothing touches the network.
//! What a file asks for and does not get is named in [`Document::warnings`].

// bytes ─container─▶ text ─json─▶ values ─read─▶ model ─stage─▶ scene
mod animation;
mod container;
mod document;
mod json;
mod model;
mod options;
mod read;
mod stage;

pub use self::animation::{Animation, Marker};
pub use self::container::is_lottie;
pub use self::document::Document;
pub use self::options::Options;
pub use crate::import::links::Resources;
pub use crate::import::warnings::{Warning, WarningKind};
