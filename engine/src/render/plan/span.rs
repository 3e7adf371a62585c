//! The part of a scene that is painted before some place in it, or from there on.

use std::ops::Range;

/// A part of what a node paints, by the positions of a place in it.
#[derive(Clone, Copy)]
pub(super) enum Span<'a> {
    All,
    Below(&'a [u32]),
    Above(&'a [u32]),
}

impl<'a> Span<'a> {
    /// The positions of the children that it takes in, of `count`.
    pub(super) fn positions(self, count: u32) -> Range<u32> {
        match self {
            Self::Below([position, inside @ ..]) => {
                0..count.min(position + u32::from(!inside.is_empty()))
            }
            Self::Above([position, ..]) => count.min(*position)..count,
            _ => 0..count,
        }
    }

    /// What it takes in of one of those.
    pub(super) fn of_child(self, child: u32) -> Self {
        match self {
            Self::Below([position, inside @ ..]) if *position == child => Self::Below(inside),
            Self::Above([position, inside @ ..]) if *position == child => Self::Above(inside),
            _ => Self::All,
        }
    }
}
