//! A retained-mode 2D vector graphics engine that needs no GPU.
//!
//! Build a [`Scene`], keep the handles of what you will change, and give it to a [`Renderer`] for
//! each frame. Edits record themselves, so a frame costs what changed.
//!
//! ```
//! use runslice::kurbo::{Affine, Line};
//! use runslice::{Color, Group, Pixmap, Renderer, Scene, Shape};
//!
//! let (mut scene, mut renderer) = (Scene::new(), Renderer::new());
//! let dial = scene.add(scene.root(), Group::new().transform(Affine::translate((160.0, 120.0))))?;
//! let needle = scene.add(dial, Shape::new(Line::new((0.0, 0.0), (0.0, -80.5))).hairline(Color::BLACK))?;
//! let mut pixmap = Pixmap::new(320, 240)?;
//! renderer.render(&scene, &mut pixmap.target())?; // the first frame draws every pixel
//!
//! scene.edit(needle)?.set_transform(Affine::rotate(0.3))?;
//! let damage = renderer.render(&scene, &mut pixmap.target())?; // the old and the new needle only
//! assert!(damage.rects().iter().map(|rect| rect.area()).sum::<u64>() < 3000);
//! # Ok::<(), runslice::Error>(())
//! ```
//!
//! A program that draws all of every frame can use a [`Canvas`], which makes those edits for it.
//!
//! | Feature | Adds |
//! |---|---|
//! | `svg` | SVG import, in the `svg` module |
//! | `png` | PNG export, in the `png` module |
//! | `images` | `Image::decode` |
//! | `text` | Text nodes, and text in SVG |
//! | `threads` | Drawing on rayon's threads |
//! | `booleans` | `Path::combine`: unions, intersections and differences |
//! | `lottie` | Lottie animations, in the `lottie` module |
//!
//! All but the last two are on by default.

#[cfg(feature = "booleans")]
mod boolean;
mod bounds;
mod canvas;
mod error;
#[cfg(feature = "text")]
mod fonts;
mod geometry;
mod hinting;
mod hit;
#[cfg(any(feature = "lottie", feature = "svg"))]
#[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only SVG's warnings have lines"))]
mod import;
mod limits;
#[cfg(feature = "lottie")]
pub mod lottie;
mod path;
mod play;
#[cfg(feature = "png")]
pub mod png;
mod reconcile;
mod render;
mod rounded_box;
mod scene;
mod style;
#[cfg(feature = "svg")]
pub mod svg;
#[cfg(feature = "text")]
mod text;
mod threads;

#[cfg(feature = "booleans")]
pub use boolean::BooleanOp;
pub use canvas::{Canvas, Frame};
pub use error::{Error, FrameCall};
/// The primitives that a [`Filter`] is built from.
pub use filtra::types as filter;
#[cfg(feature = "text")]
pub use fonts::{FontFace, Fonts, GenericFamily};
pub use geometry::TOLERANCE;
pub use hinting::Hinting;
pub use hit::HitTest;
pub use limits::{CancelToken, Limit, Limits};
pub use path::{Path, PathMeasure, PathPoint};
#[cfg(feature = "text")]
pub use path::{PathText, PlacedGlyph};
pub use peniko::{BlendMode, Color, Compose, Extend, Gradient, Mix};
pub use play::Play;
pub use render::{Antialias, Backend, Damage, Pixmap, Renderer, Stats, Target, View};
pub use runslice_software::raster::{MaskKind, Sampling, SimdLevel};
pub use runslice_software::{FillRule, Pixel, PixelFormat, PixelRect, Premul};
#[cfg(all(feature = "svg", feature = "text"))]
pub use scene::PlacedText;
pub use scene::{
    Checkpoint, Copied, Edit, Group, Instances, Node, NodeId, Order, PaintOrder, Scene, Shape,
};
pub use style::{
    Cap, Clip, Filter, GradientPaint, Image, ImagePaint, Join, Jpeg, Mask, Paint, Pattern, Stroke,
    StrokeWidth,
};
#[cfg(feature = "text")]
pub use text::{Affinity, Align, Font, Glyph, GlyphRun, LineMetrics, Span, Text, TextPosition};
pub use {kurbo, peniko};
