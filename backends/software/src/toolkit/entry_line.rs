//! Joy's lines with real endpoints, which light the pixel where the line enters each column or row.

use core::iter::FusedIterator;

use super::{Axis, Line};
use crate::geometry::{ONE, SHIFT};
use crate::stepper::Stepper;
use crate::{FixedPoint, Pixel, PixelRect};

/// A line with a chosen driving axis, and one pixel for each step of it at any slope.
///
/// The first pixel holds the first point. Where the passive axis moves faster than the driving
/// one, the pixels do not touch.
#[derive(Clone, Debug)]
pub struct EntryLine {
    /// The line starts inside its first pixel, not at a side, so that one is off the stepper.
    first: Option<(Pixel, i64)>,
    rest: Line,
}

impl EntryLine {
    /// With [`Axis::X`], the columns from `from` to `to`, each at the row where the line enters it.
    /// With [`Axis::Y`], the rows, each at the column where the line enters it.
    pub fn new(from: FixedPoint, to: FixedPoint, axis: Axis) -> Self {
        let ((u0, v0), (u1, v1)) = (axis.order(from.to_i64()), axis.order(to.to_i64()));
        let (du, dv) = ((u1 - u0).abs().max(1), v1 - v0);
        let direction = if u1 >= u0 { 1 } else { -1 };
        let to_exit = if u1 >= u0 { ONE - (u0 & (ONE - 1)) } else { u0 & (ONE - 1) };
        let passive = Stepper::new((v0 * du + to_exit * dv) >> SHIFT, dv, du);
        let moved = (passive.value - (v0 >> SHIFT)).abs();
        let error = passive.progress() + (moved - 1) * du;
        let remaining = ((u1 >> SHIFT) - (u0 >> SHIFT)).abs();
        let rest = Line { axis, driving: (u0 >> SHIFT) + direction, direction, passive, remaining };
        Self { first: Some((from.pixel(), error)), rest }
    }

    /// The part of the line inside `rect`, found in O(1), with the pixels of the whole line.
    #[must_use]
    pub fn clip(self, rect: PixelRect) -> Self {
        let first = self.first.filter(|&(pixel, _)| rect.contains(pixel));
        Self { first, rest: self.rest.clip(rect) }
    }

    /// The error term at the pixel that `next` will return: Joy's ε times the line's length along
    /// the driving axis in 1/1024 px, rounded down.
    pub fn error(&self) -> i64 {
        self.first.map_or_else(|| self.rest.error(), |(_, error)| error)
    }
}

impl Iterator for EntryLine {
    type Item = Pixel;

    fn next(&mut self) -> Option<Pixel> {
        self.first.take().map(|(pixel, _)| pixel).or_else(|| self.rest.next())
    }
}

impl FusedIterator for EntryLine {}
