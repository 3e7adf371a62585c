//! Compositions and their layers.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Size;

use super::activity::Activity;
use super::property::{Rgb, Scalar};
use super::shapes::{Item, Outline};
use super::text::Lettering;
use super::transform::Transform;
use crate::{MaskKind, Mix, Paint};

pub(crate) struct Movie {
    pub(crate) size: Size,
    pub(crate) frame_rate: f64,
    pub(crate) frames: Range<f64>,
    pub(crate) cues: Vec<Cue>,
    pub(crate) content: Arc<Composition>,
}

pub(crate) struct Cue {
    pub(crate) name: String,
    pub(crate) frames: Range<f64>,
}

#[derive(Default)]
pub(crate) struct Composition {
    /// From the front.
    pub(crate) layers: Vec<Arc<Layer>>,
    /// The layers that are parents, each after its own.
    pub(crate) parents: Vec<usize>,
    /// Whether anything in it has a blend mode.
    pub(crate) blends: bool,
}

pub(crate) struct Layer {
    pub(crate) name: Box<str>,
    /// Those in which it shows.
    pub(crate) frames: Range<f64>,
    pub(crate) parent: Option<usize>,
    pub(crate) transform: Transform,
    /// Not if it is hidden, or only a matte or a parent.
    pub(crate) is_drawn: bool,
    pub(crate) content: Content,
    /// Whether anything in its content has a blend mode.
    pub(crate) blends_inside: bool,
    pub(crate) effects: Vec<Effect>,
    pub(crate) effect_activity: Activity,
    pub(crate) masks: Vec<Arc<LayerMask>>,
    pub(crate) matte: Option<Matte>,
    pub(crate) mix: Mix,
}

pub(crate) enum Content {
    Nothing,
    /// A solid or an image.
    Sheet {
        size: Size,
        paint: Paint,
    },
    Shapes {
        items: Vec<Item>,
        activity: Arc<Activity>,
    },
    Text(Arc<Lettering>),
    Precomposition(Arc<Precomposition>),
}

pub(crate) struct Precomposition {
    pub(crate) content: Arc<Composition>,
    /// What it is cut to.
    pub(crate) size: Option<Size>,
    pub(crate) clock: Clock,
}

/// How a precomposition's frames follow from those around it.
pub(crate) enum Clock {
    Stretched { start: f64, stretch: f64 },
    Remapped { seconds: Scalar, frame_rate: f64, out_point: f64 },
}

impl Clock {
    pub(crate) fn at(&self, frame: f64) -> f64 {
        match *self {
            Self::Stretched { start, stretch } => (frame - start) / stretch,
            Self::Remapped { ref seconds, frame_rate, out_point } => {
                // A map that ends on the out point stays on the last frame, and not on the blank after it.
                let inner = seconds.number(frame) * frame_rate;
                if inner == out_point { inner - 1.0 } else { inner }
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Matte {
    pub(crate) layer: usize,
    pub(crate) kind: MaskKind,
    pub(crate) is_inverted: bool,
}

pub(crate) struct LayerMask {
    pub(crate) mode: MaskMode,
    pub(crate) is_inverted: bool,
    pub(crate) outline: Outline,
    pub(crate) expansion: Scalar,
    /// That of those two.
    pub(crate) activity: Activity,
    pub(crate) opacity: Scalar,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MaskMode {
    Add,
    Subtract,
    Intersect,
    Difference,
}

pub(crate) enum Effect {
    /// `opacity` is from 0 to 1.
    Fill {
        color: Rgb,
        opacity: Scalar,
    },
    Tint {
        black: Rgb,
        white: Rgb,
        percentage: Scalar,
    },
    /// `axes` is 2 for across only, and 3 for down only.
    Blur {
        blurriness: Scalar,
        axes: Scalar,
    },
    Shadow(Box<Shadow>),
}

pub(crate) struct Shadow {
    pub(crate) color: Rgb,
    /// From 0 to 255.
    pub(crate) opacity: Scalar,
    /// Clockwise from straight up.
    pub(crate) direction: Scalar,
    pub(crate) distance: Scalar,
    pub(crate) softness: Scalar,
}
