//! Which nodes have each name.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::NodeId;

/// The nodes of one name are listed in the order in which they got it.
#[derive(Clone, Default)]
pub(super) struct Names(HashMap<Arc<str>, VecDeque<NodeId>>);

/// A node's place among those of its name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank(usize);

impl Rank {
    pub(super) const LAST: Self = Self(usize::MAX);
}

impl Names {
    pub(super) fn first(&self, name: &str) -> Option<NodeId> {
        self.0.get(name)?.front().copied()
    }

    pub(super) fn learn(&mut self, name: Option<&Arc<str>>, id: NodeId, Rank(rank): Rank) {
        if let Some(name) = name {
            let named = self.0.entry(name.clone()).or_default();
            named.insert(rank.min(named.len()), id);
        }
    }

    /// Returns the rank that it had.
    pub(super) fn forget(&mut self, name: Option<&Arc<str>>, id: NodeId) -> Rank {
        name.and_then(|name| self.remove(name, id)).map_or(Rank::LAST, Rank)
    }

    fn remove(&mut self, name: &str, id: NodeId) -> Option<usize> {
        let named = self.0.get_mut(name)?;
        // Many of one name mostly go from the oldest or from the newest.
        let rank = match named.back() == Some(&id) {
            true => named.len() - 1,
            false => named.iter().position(|&it| it == id)?,
        };
        named.remove(rank);
        if named.is_empty() {
            self.0.remove(name);
        }
        Some(rank)
    }
}
