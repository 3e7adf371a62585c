//! Which flattened outlines are still good.
//!
//! The outlines themselves stay where they were traced, in the display lists' arenas. Those only
//! grow, so once enough in them is stale the whole cache is dropped and refills as it is needed.

use kurbo::Affine;
use runslice_software::PixelRect;

use crate::NodeId;
use crate::geometry::Geometry;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) node: NodeId,
    pub(crate) outline_revision: u64,
    pub(crate) transform: Affine,
    /// The local samples where it is right: everywhere, unless parts out of sight were skipped.
    pub(crate) cull: PixelRect,
    pub(crate) geometry: Geometry,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    shelf: u32,
    index: u32,
}

#[derive(Debug, Default)]
struct Shelf {
    entries: Vec<Entry>,
    /// How many of them have a place.
    placed: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Cache {
    /// One shelf for each display list, so that what a thread traced is taken over without a copy.
    shelves: Vec<Shelf>,
    /// By a node's slot. A place that was not set since the last clearing holds another node's entry, or none.
    places: Vec<Place>,
    entries: usize,
    /// The points of the entries that have not been replaced.
    live_points: usize,
}

impl Cache {
    #[inline]
    fn entry(&self, node: NodeId) -> Option<&Entry> {
        let place = self.places.get(node.slot()).filter(|_| self.entries > 0)?;
        let Shelf { entries, placed } = &self.shelves[place.shelf as usize];
        entries[..*placed].get(place.index as usize).filter(|entry| entry.node == node)
    }

    /// The node's outlines, if they were traced as it is now and are right in `area`.
    #[inline]
    pub(crate) fn get(
        &self,
        node: NodeId,
        outline_revision: u64,
        transform: Affine,
        area: PixelRect,
    ) -> Option<Geometry> {
        let is_good = |entry: &&Entry| {
            entry.outline_revision == outline_revision
                && entry.transform == transform
                && entry.cull.encloses(area)
        };
        self.entry(node).filter(is_good).map(|entry| entry.geometry)
    }

    /// Lends a shelf's memory, if it is empty, for the entries that will go on it.
    pub(crate) fn lend(&mut self, shelf: usize, fresh: &mut Vec<Entry>) {
        if let Some(shelf) = self
            .shelves
            .get_mut(shelf)
            .map(|shelf| &mut shelf.entries)
            .filter(|shelf| shelf.is_empty() && shelf.capacity() > fresh.capacity())
        {
            std::mem::swap(shelf, fresh);
        }
    }

    /// Takes over all of `fresh`, to be found after [`place_new`](Self::place_new).
    pub(crate) fn store(&mut self, shelf: usize, fresh: &mut Vec<Entry>) {
        if self.shelves.len() <= shelf {
            self.shelves.resize_with(shelf + 1, Shelf::default);
        }
        match &mut self.shelves[shelf].entries {
            shelf if shelf.is_empty() && shelf.capacity() < fresh.len() => {
                std::mem::swap(shelf, fresh)
            }
            shelf => shelf.append(fresh),
        }
    }

    /// Gives the latest entries their places. That takes one thread, so it waits until the cache is
    /// used again, which during a zoom it never is.
    pub(crate) fn place_new(&mut self) {
        for shelf in 0..self.shelves.len() {
            while let Some(entry) = self.shelves[shelf].entries.get(self.shelves[shelf].placed) {
                let place = Place { shelf: shelf as u32, index: self.shelves[shelf].placed as u32 };
                self.live_points += entry.geometry.points();
                self.live_points -= self.entry(entry.node).map_or(0, |old| old.geometry.points());
                let slot = entry.node.slot();
                self.places.resize(self.places.len().max(slot + 1), Place::default());
                self.places[slot] = place;
                self.shelves[shelf].placed += 1;
                self.entries += 1;
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries * size_of::<Entry>()
    }

    /// Whether a good part of the arenas, which hold `points`, will never be used again. Some of
    /// those are in use though no entry has them.
    pub(crate) fn is_stale(&self, points: usize, others: usize) -> bool {
        let live = self.live_points + others;
        points + self.entries > live + live / 2 + 4096
    }

    pub(crate) fn clear(&mut self) {
        for shelf in &mut self.shelves {
            shelf.entries.clear();
            shelf.placed = 0;
        }
        self.entries = 0;
        self.live_points = 0;
    }
}
