//! What is made from a client's data once, and kept while frames use it.

use std::collections::HashMap;
use std::hash::Hash;

#[derive(Debug)]
pub(crate) struct Recent<K, V> {
    /// Each with the frame that used it last.
    entries: HashMap<K, (V, u64)>,
    frame: u64,
}

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    pub(crate) fn get(&mut self, key: K, make: impl FnOnce() -> V) -> V {
        let (value, used) = self.entries.entry(key).or_insert_with(|| (make(), 0));
        *used = self.frame;
        value.clone()
    }

    /// Drops what none of the last `patience` frames has used.
    pub(crate) fn end_frame(&mut self, patience: u64) {
        self.frame += 1;
        self.entries.retain(|_, (_, used)| self.frame - *used <= patience);
    }
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::new(), frame: 0 }
    }
}
