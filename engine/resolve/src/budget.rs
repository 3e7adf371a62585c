//! What a document may cost.

use std::cell::Cell;

/// Why a document is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// It passed [`Options::most_work`](crate::Options::most_work).
    Work,
    /// It passed [`Options::most_depth`](crate::Options::most_depth).
    Depth,
    /// It passed [`Options::most_nodes`](crate::Options::most_nodes).
    Nodes,
    /// It passed [`Options::most_bytes`](crate::Options::most_bytes).
    Bytes,
    /// It passed a fixed bound, which this sentence states.
    Bound(&'static str),
}

/// Something that takes time.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    /// A selector goes to another element, or tests one.
    Match,
    /// A declaration is applied to an element.
    Declare,
    /// A part of a value is copied or read.
    Value,
    /// A box of HTML is laid out.
    #[cfg(feature = "text")]
    Box,
    /// A byte of its text is shaped or put on a line.
    #[cfg(feature = "text")]
    Letter,
}

pub(crate) struct Budget(Cell<Option<u64>>);

impl Budget {
    pub(crate) fn new(work: u64) -> Self {
        Self(Cell::new(Some(work)))
    }

    /// Once this has failed, it always does.
    pub(crate) fn charge(&self, task: Task, count: usize) -> Result<(), Error> {
        // About three times their nanoseconds, so that a refusal comes within a few seconds.
        let price = match task {
            Task::Match => 60,
            Task::Declare => 500,
            Task::Value => 100,
            #[cfg(feature = "text")]
            Task::Box => 3000,
            #[cfg(feature = "text")]
            Task::Letter => 600,
        };
        let cost = (count as u64).saturating_mul(price);
        self.0.set(self.0.get().and_then(|left| left.checked_sub(cost)));
        self.0.get().map(drop).ok_or(Error::Work)
    }
}
