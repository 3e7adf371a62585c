//! A cache that forgets what the last frames did not use.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Recent<K, V> {
    entries: FxHashMap<K, Entry<V>>,
}

#[derive(Debug)]
struct Entry<V> {
    value: V,
    /// How many frames have ended since it was used.
    idle: u32,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { entries: FxHashMap::default() }
    }
}

impl<K: Hash + Eq, V: Clone> Recent<K, V> {
    pub(crate) fn get<Q>(&mut self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
    {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.idle = 0;
            return entry.value.clone();
        }
        let value = make();
        self.entries.insert(key.to_owned(), Entry { value: value.clone(), idle: 0 });
        value
    }

    /// Ends a frame. Of those that it did not use, `keeps` is asked, with how many frames each has lain idle.
    pub(crate) fn end_frame(&mut self, mut keeps: impl FnMut(&V, u32) -> bool) {
        self.entries.retain(|_, entry| {
            let idle = entry.idle;
            entry.idle = idle.saturating_add(1);
            idle == 0 || keeps(&entry.value, idle)
        });
    }
}
