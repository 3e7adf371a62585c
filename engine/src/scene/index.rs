//! Packed R-trees over a row of things that lie in no order, built when a search first needs them.
//!
//! A thing that changes goes on a loose list, in constant time. Once that list has been read often
//! enough, it becomes a tree of its own, and takes in those trees that are not much larger. So the
//! still things are never sorted again on account of a few that move.

use std::sync::{Mutex, PoisonError};

use super::Extent;

const FANOUT: usize = 8;
/// A loose list of this length is read about as quickly as a tree.
const FEW_LOOSE: usize = 64;
/// Packing a thing takes about as long as looking at it this many times.
const PRICE_OF_PACKING: usize = 16;
/// The homes of what lies in no tree: on the loose list, or not even there.
const LOOSE: u8 = u8::MAX;
const NOWHERE: u8 = u8::MAX - 1;

#[derive(Debug, Default)]
pub(super) struct Index(Mutex<State>);

#[derive(Debug, Default)]
struct State {
    forest: Option<Box<Forest>>,
    /// How many more searches look at everything instead, in case it all changes again.
    scans_left: usize,
}

#[derive(Debug)]
struct Forest {
    /// Each is less than half the size of the one before.
    trees: Vec<Tree>,
    /// For each position, the number of the tree whose leaf for it counts.
    homes: Vec<u8>,
    loose: Vec<u32>,
    /// How often a long loose list has been read.
    readings: usize,
}

#[derive(Debug)]
struct Tree {
    /// Positions, along a Z-order curve.
    leaves: Vec<u32>,
    /// Entry i of a level bounds entries i·FANOUT.. of the level before it, or of `leaves`.
    levels: Vec<Vec<Extent>>,
}

impl Clone for Index {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Index {
    pub(super) fn is_built(&self) -> bool {
        self.0.lock().is_ok_and(|state| state.forest.is_some())
    }

    /// Notes that the extent at a position has changed, or is new.
    #[inline]
    pub(super) fn loosen(&mut self, position: u32) {
        let Some(forest) = &mut self.0.get_mut().unwrap_or_else(PoisonError::into_inner).forest
        else {
            return;
        };
        if forest.homes.len() <= position as usize {
            forest.homes.resize(position as usize + 1, NOWHERE);
        }
        if std::mem::replace(&mut forest.homes[position as usize], LOOSE) != LOOSE {
            forest.loose.push(position);
        }
    }

    /// Notes that most extents have changed.
    pub(super) fn loosen_all(&mut self) {
        *self = Self(Mutex::new(State { forest: None, scans_left: PRICE_OF_PACKING }));
    }

    /// Calls `visit` once for each of `count` positions that may pass `test`, in no particular order.
    pub(super) fn search(
        &self,
        count: usize,
        extent_of: impl Fn(u32) -> Extent,
        test: &impl Fn(&Extent) -> bool,
        mut visit: impl FnMut(u32),
    ) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if state.scans_left > 0 {
            state.scans_left -= 1;
            return (0..count as u32).for_each(visit);
        }
        let forest = state.forest.get_or_insert_with(|| {
            let loose = (0..count as u32).collect();
            let homes = vec![LOOSE; count];
            Box::new(Forest { trees: Vec::new(), homes, loose, readings: PRICE_OF_PACKING })
        });
        forest.readings += usize::from(forest.loose.len() > FEW_LOOSE);
        if forest.readings > PRICE_OF_PACKING {
            forest.pack(&|position| match (position as usize) < count {
                true => extent_of(position),
                false => Extent::EMPTY,
            });
        }
        let mut visit = |position: u32| {
            if (position as usize) < count {
                visit(position);
            }
        };
        for (number, tree) in (0..).zip(&forest.trees) {
            tree.descend(tree.levels.len(), 0, test, &mut |position| {
                if forest.homes[position as usize] == number {
                    visit(position);
                }
            });
        }
        forest.loose.iter().copied().for_each(visit);
    }
}

impl Forest {
    #[cold]
    fn pack(&mut self, extent_of: &dyn Fn(u32) -> Extent) {
        let mut positions = std::mem::take(&mut self.loose);
        while let Some(tree) = self.trees.pop_if(|tree| tree.leaves.len() <= 2 * positions.len()) {
            let number = self.trees.len() as u8;
            positions.extend(tree.leaves.iter().filter(|&&at| self.homes[at as usize] == number));
        }
        positions.retain(|&position| {
            let is_empty = extent_of(position).is_empty();
            self.homes[position as usize] = if is_empty { NOWHERE } else { self.trees.len() as u8 };
            !is_empty
        });
        self.trees.push(Tree::new(positions, extent_of));
        self.readings = 0;
    }
}

impl Tree {
    fn new(mut leaves: Vec<u32>, extent_of: &dyn Fn(u32) -> Extent) -> Self {
        let bound = |positions: &[u32]| {
            positions.iter().fold(Extent::EMPTY, |all, &at| all.union(extent_of(at)))
        };
        let whole = bound(&leaves).rect;
        let cells_per_unit = f64::from(u16::MAX) / whole.size().max_side();
        let key_of = |&position: &u32| {
            let cell = (extent_of(position).rect.center() - whole.origin()) * cells_per_unit;
            (spread_bits(cell.x as u16) | spread_bits(cell.y as u16) << 1) << 32
                | u64::from(position)
        };
        let mut keys: Vec<u64> = leaves.iter().map(key_of).collect();
        keys.sort_unstable();
        leaves.iter_mut().zip(keys).for_each(|(leaf, key)| *leaf = key as u32);

        let mut levels = vec![leaves.chunks(FANOUT).map(bound).collect::<Vec<_>>()];
        while let Some(below) = levels.last().filter(|level| level.len() > FANOUT) {
            let bound =
                |extents: &[Extent]| extents.iter().copied().fold(Extent::EMPTY, Extent::union);
            levels.push(below.chunks(FANOUT).map(bound).collect());
        }
        Self { leaves, levels }
    }

    fn descend(
        &self,
        height: usize,
        parent: usize,
        test: &impl Fn(&Extent) -> bool,
        visit: &mut impl FnMut(u32),
    ) {
        let first = parent * FANOUT;
        let Some(level) = height.checked_sub(1) else {
            return self.leaves[first..].iter().take(FANOUT).copied().for_each(visit);
        };
        for (entry, extent) in (first..first + FANOUT).zip(&self.levels[level][first..]) {
            if test(extent) {
                self.descend(level, entry, test, visit);
            }
        }
    }
}

/// Puts a zero between each two bits.
fn spread_bits(value: u16) -> u64 {
    [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)]
        .into_iter()
        .fold(value.into(), |bits: u64, (shift, mask)| (bits | bits << shift) & mask)
}
