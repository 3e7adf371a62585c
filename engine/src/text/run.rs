//! What shaping gives: glyphs with their places.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect};

use super::face::Face;
use crate::Path;
use crate::path::{TurnedGlyph, UprightGlyph};

/// Placed glyphs of one face and size.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(super) face: Face,
    pub(super) size: f64,
    pub(super) glyphs: Vec<RunGlyph>,
    /// All of the text that it is a part of.
    pub(super) words: Arc<str>,
    /// The span whose paint it has, if any.
    pub(super) span: Option<usize>,
    /// Under it or through it.
    pub(super) lines: Vec<Rect>,
}

#[derive(Clone, Debug)]
pub(super) struct RunGlyph {
    pub(super) id: u32,
    pub(super) origin: Point,
    /// Those of its cluster.
    pub(super) bytes: Range<u32>,
}

impl RunGlyph {
    pub(super) fn upright(&self, outline: &Path) -> UprightGlyph {
        UprightGlyph { outline: outline.clone(), origin: self.origin, bytes: self.bytes.clone() }
    }

    pub(super) fn turned(&self, outline: &Path, transform: Affine) -> TurnedGlyph {
        TurnedGlyph { outline: outline.clone(), transform, bytes: self.bytes.clone() }
    }
}
