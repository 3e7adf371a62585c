//! The exact extent of a row of things, and of each stretch of it.
//!
//! An update takes time in proportion to the tree's height, and a search skips the stretches that
//! fail its test. That is all the index that things need which lie in order, as the rows of a list do.

use std::ops::{ControlFlow, Range};

use super::Extent;

const FANOUT: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Summary {
    /// Entry i of a level holds entries i·FANOUT.. of the level before it, or of the row.
    levels: Vec<Vec<Extent>>,
    whole: Extent,
}

impl Summary {
    pub(super) fn new() -> Self {
        Self { levels: Vec::new(), whole: Extent::EMPTY }
    }

    pub(super) fn whole(&self) -> Extent {
        self.whole
    }

    /// Takes in that the row has grown to `len`, by things with no extent.
    pub(super) fn grow(&mut self, mut len: usize) {
        let mut level = 0;
        while len > FANOUT {
            len = len.div_ceil(FANOUT);
            if level == self.levels.len() {
                self.levels.push(vec![self.whole]);
            }
            let entries = &mut self.levels[level];
            entries.resize(len.max(entries.len()), Extent::EMPTY);
            level += 1;
        }
    }

    /// Takes in that the thing at `position` has changed from `old`.
    #[inline(always)]
    pub(super) fn update<T: AsRef<Extent>>(&mut self, row: &[T], position: usize, mut old: Extent) {
        let mut new = *row[position].as_ref();
        let mut entry = position;
        for level in 0..=self.levels.len() {
            entry /= FANOUT;
            let before = self.levels.get(level).map_or(self.whole, |entries| entries[entry]);
            let after = match level.checked_sub(1) {
                _ if !before.may_shrink(old, new) => before.union(new),
                None => union_of(row, entry),
                Some(below) => union_of(&self.levels[below], entry),
            };
            if after == before {
                return;
            }
            *self.levels.get_mut(level).map_or(&mut self.whole, |entries| &mut entries[entry]) =
                after;
            (old, new) = (before, after);
        }
    }

    /// Calls `visit`, in order, with the parts of `positions` whose stretches pass `test`.
    #[inline]
    pub(super) fn search<B>(
        &self,
        positions: Range<usize>,
        test: &impl Fn(&Extent) -> bool,
        visit: &mut impl FnMut(Range<usize>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.descend(self.levels.len(), positions, test, visit)
    }

    fn descend<B>(
        &self,
        height: usize,
        positions: Range<usize>,
        test: &impl Fn(&Extent) -> bool,
        visit: &mut impl FnMut(Range<usize>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(level) = height.checked_sub(1) else { return visit(positions) };
        let shift = FANOUT.ilog2() * height as u32;
        for entry in positions.start >> shift..positions.end.div_ceil(1 << shift) {
            if test(&self.levels[level][entry]) {
                let part =
                    positions.start.max(entry << shift)..positions.end.min((entry + 1) << shift);
                self.descend(level, part, test, visit)?;
            }
        }
        ControlFlow::Continue(())
    }
}

fn union_of<T: AsRef<Extent>>(row: &[T], entry: usize) -> Extent {
    let stretch = row[entry * FANOUT..].iter().take(FANOUT);
    stretch.fold(Extent::EMPTY, |all, item| all.union(*item.as_ref()))
}
