//! Counts the points that one frame makes, without allocating.

use crate::{Error, Limit, Limits};

pub(crate) struct Meter<'a> {
    limits: &'a Limits,
    points: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, points: 0 }
    }

    /// Counts a path of so many points, which costs a few more for being one.
    pub(super) fn add_path(&mut self, points: usize) -> Result<(), Error> {
        self.add(points.saturating_add(16))
    }

    pub(super) fn add(&mut self, points: usize) -> Result<(), Error> {
        self.points = self.points.saturating_add(points as u64);
        self.limits.check(Limit::Points, self.points)
    }
}
