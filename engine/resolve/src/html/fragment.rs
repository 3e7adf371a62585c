//! Boxes and text with their sizes and places.

use std::sync::Arc;

use super::edges::Edges;
use super::paragraph::Dressing;
use crate::style::{Rgba, Style};

/// A box. What it holds is placed from the corner of its border.
pub(super) struct Fragment<'a> {
    pub(super) style: Arc<Style>,
    /// With its borders.
    pub(super) size: [f32; 2],
    /// Its top and bottom margins take in those inside it that they collapse with.
    pub(super) edges: Edges,
    /// Of its first line and of its last.
    pub(super) baselines: Option<[f32; 2]>,
    pub(super) parts: Vec<([f32; 2], Part<'a>)>,
}

pub(super) enum Part<'a> {
    Box(Fragment<'a>),
    /// Its place is on its baseline.
    Text(Run),
    /// A rectangle of this size.
    Bar([f32; 2], Rgba),
    /// A list's `disc`, `circle` or `square`, of this width.
    Bullet(&'static str, f32, Rgba),
    Image([f32; 2], &'a str),
}

pub(super) struct Run {
    pub(super) text: String,
    pub(super) is_rtl: bool,
    pub(super) style: Arc<Style>,
    /// What justifying adds to each space.
    pub(super) stretch: f32,
    pub(super) dressing: Dressing,
}

impl<'a> Fragment<'a> {
    pub(super) fn new(style: Arc<Style>, size: [f32; 2], edges: Edges) -> Self {
        Self { style, size, edges, baselines: None, parts: Vec::new() }
    }

    /// With its margins.
    pub(super) fn outer(&self, axis: usize) -> f32 {
        self.size[axis] + self.edges.margins()[axis]
    }

    /// Adds a box below those that it has.
    pub(super) fn add(&mut self, at: [f32; 2], child: Self) {
        if let Some([first, last]) = child.baselines {
            self.baselines =
                Some([self.baselines.map_or(at[1] + first, |own| own[0]), at[1] + last]);
        }
        self.parts.push((at, Part::Box(child)));
    }

    /// Moves all that it holds.
    pub(super) fn shift(&mut self, [x, y]: [f32; 2]) {
        self.parts.iter_mut().for_each(|(at, _)| *at = [at[0] + x, at[1] + y]);
        self.baselines = self.baselines.map(|both| both.map(|baseline| baseline + y));
    }
}
