//! What a label draws.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Line, Rect};

use crate::style::{Decorations, FilterStep, Ramp, Rgba};
use crate::wording::Wording;

/// One step of drawing a label. Outlines are filled by the even-odd rule.
#[derive(Debug)]
#[allow(missing_docs, reason = "the names of the fields say all")]
pub enum Mark<'a> {
    /// What follows lies in a group, until the [`Leave`](Self::Leave) that goes with this.
    Enter(Layer),
    /// The end of a group.
    Leave,
    /// An outline in one colour.
    Fill { outline: BezPath, color: Rgba },
    /// What was drawn before, inside an outline and through the filters of a layer.
    Backdrop { outline: BezPath, layer: Layer },
    /// An outline with a gradient.
    Gradient { outline: BezPath, ramp: Ramp },
    /// A broken border. `pattern` is the length of a dash and that of a gap.
    Dashes { line: Line, width: f64, pattern: [f64; 2], color: Rgba },
    /// An image that is stretched over a box.
    Image { area: Rect, link: &'a str },
    /// A run of text.
    Text(Box<LabelText>),
}

/// A group in a label.
#[derive(Debug)]
pub struct Layer {
    /// The box that its filters are measured by.
    pub area: Rect,
    /// From its coordinates to those around it.
    pub transform: Affine,
    /// From 0 to 1.
    pub opacity: f32,
    /// In the order in which they apply.
    pub filters: Arc<[FilterStep]>,
    /// What lies outside this is not drawn.
    pub clip: Option<BezPath>,
}

impl Layer {
    pub(super) fn clipped(clip: BezPath) -> Self {
        Self {
            area: Rect::ZERO,
            transform: Affine::IDENTITY,
            opacity: 1.0,
            filters: Arc::default(),
            clip: Some(clip),
        }
    }
}

/// Text of one style and one direction, on one line.
#[derive(Debug)]
pub struct LabelText {
    /// Its words and its place.
    pub wording: Wording,
    /// That of its glyphs.
    pub color: Rgba,
    /// That of the inline elements around it.
    pub opacity: f32,
    /// The lines under, over and through it.
    pub decorations: Decorations,
    /// Drop shadows, of which the first lies on top.
    pub shadows: Vec<FilterStep>,
}
