//! A packed R-tree over the children of one group, in that group's coordinates.
//!
//! Moving the group leaves it as it is. A child that moves a little stretches its branch; one that
//! moves far, or is new, goes on a list beside the tree until a rebuild is worth its cost.

use super::Extent;

const FANOUT: usize = 8;
/// In `slots`: the child is on the loose list.
const LOOSE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// The children's positions, along a Z-order curve.
    leaves: Vec<u32>,
    /// For each position, where it is in `leaves`.
    slots: Vec<u32>,
    /// Entry i of a level bounds entries i·FANOUT.. of the level before it, or of `leaves`.
    levels: Vec<Vec<Extent>>,
    loose: Vec<u32>,
    stretches: usize,
}

impl Index {
    /// An index of `count` children, which all lie in `whole`.
    pub(super) fn new(count: usize, extent_of: impl Fn(usize) -> Extent, whole: Extent) -> Self {
        let cell =
            |at: f64, from: f64, size: f64| spread_bits(((at - from) / size * 65535.0) as u16);
        let key_of = |position: u64| {
            let (center, all) = (extent_of(position as usize).rect.center(), whole.rect);
            let size = all.size().max_side();
            (cell(center.x, all.x0, size) | cell(center.y, all.y0, size) << 1) << 32 | position
        };
        let mut keys: Vec<u64> = (0..count as u64).map(key_of).collect();
        keys.sort_unstable();
        let leaves: Vec<u32> = keys.into_iter().map(|key| key as u32).collect();
        let mut slots = vec![0; leaves.len()];
        (0..).zip(&leaves).for_each(|(slot, &position)| slots[position as usize] = slot);

        let bound = |positions: &[u32]| {
            positions.iter().fold(Extent::EMPTY, |all, &at| all.union(extent_of(at as usize)))
        };
        let mut levels = vec![leaves.chunks(FANOUT).map(bound).collect::<Vec<_>>()];
        while let Some(below) = levels.last().filter(|level| level.len() > FANOUT) {
            let bound =
                |extents: &[Extent]| extents.iter().copied().fold(Extent::EMPTY, Extent::union);
            levels.push(below.chunks(FANOUT).map(bound).collect());
        }
        Self { leaves, slots, levels, loose: Vec::new(), stretches: 0 }
    }

    /// Notes a child's new extent, or a new last child. Returns whether the index is still good.
    pub(super) fn update(&mut self, position: u32, extent: Extent) -> bool {
        let slot = self.slots.get(position as usize).copied();
        match slot {
            Some(LOOSE) => {}
            Some(_) if extent.is_empty() => {}
            Some(slot) if self.stretch(slot as usize, extent) => {}
            _ => {
                self.slots.resize(self.slots.len().max(position as usize + 1), LOOSE);
                self.slots[position as usize] = LOOSE;
                self.loose.push(position);
            }
        }
        self.loose.len() <= 64 + 4 * self.leaves.len().isqrt()
            && self.stretches <= self.leaves.len()
    }

    /// Makes the branch above `slot` hold `extent`, unless that would more than double its leaf.
    fn stretch(&mut self, mut slot: usize, extent: Extent) -> bool {
        let leaf = self.levels[0][slot / FANOUT];
        let stretched = leaf.union(extent);
        if stretched == leaf {
            return true;
        }
        if stretched.rect.size().max_side() > 2.0 * leaf.rect.size().max_side() {
            return false;
        }
        for level in &mut self.levels {
            slot /= FANOUT;
            level[slot] = level[slot].union(extent);
        }
        self.stretches += 1;
        true
    }

    /// Calls `visit` once for each child that may pass `test`, in no particular order.
    pub(super) fn search(&self, test: &impl Fn(&Extent) -> bool, visit: &mut impl FnMut(u32)) {
        self.descend(self.levels.len(), 0, test, visit);
        self.loose.iter().copied().for_each(visit);
    }

    fn descend(
        &self,
        height: usize,
        parent: usize,
        test: &impl Fn(&Extent) -> bool,
        visit: &mut impl FnMut(u32),
    ) {
        let Some(level) = height.checked_sub(1) else {
            let leaves = self.leaves[parent * FANOUT..].iter().take(FANOUT).copied();
            return leaves
                .filter(|&position| self.slots[position as usize] != LOOSE)
                .for_each(visit);
        };
        for (entry, extent) in
            self.levels[level].iter().enumerate().skip(parent * FANOUT).take(FANOUT)
        {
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
