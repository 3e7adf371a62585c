//! What a document may cost.

use std::cell::Cell;

/// Why a document is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// It passed [`Options::most_work`](crate::Options::most_work), mostly in this stage.
    Work(Stage),
    /// It passed [`Options::most_depth`](crate::Options::most_depth).
    Depth,
    /// It passed [`Options::most_nodes`](crate::Options::most_nodes).
    Nodes,
    /// It passed a fixed bound, which this sentence states.
    Bound(&'static str),
}

/// What a document's work goes into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Matching rules and computing values.
    Css,
    /// Laying out the content of `foreignObject`.
    Html,
    /// Reading and scheduling animations.
    Animation,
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
    /// The same in a value that variables have made large. Its price is for the memory.
    LargeValue,
    /// A part of an animation is read, or a step of its schedule is taken.
    Animate,
    /// A flex item or a table's cell is looked at.
    #[cfg(feature = "text")]
    Item,
    /// A box of HTML is laid out.
    #[cfg(feature = "text")]
    Box,
    /// A byte of its text is shaped or put on a line.
    #[cfg(feature = "text")]
    Letter,
}

pub(crate) struct Budget {
    left: Cell<Option<u64>>,
    /// By stage.
    spent: [Cell<u64>; 3],
}

impl Budget {
    pub(crate) fn new(work: u64) -> Self {
        Self { left: Cell::new(Some(work)), spent: Default::default() }
    }

    /// Once this has failed, it always does.
    pub(crate) fn charge(&self, task: Task, count: usize) -> Result<(), Error> {
        // About three times their nanoseconds, so that a refusal comes within a few seconds.
        let (stage, price) = match task {
            Task::Match => (Stage::Css, 60),
            Task::Declare => (Stage::Css, 500),
            Task::Value => (Stage::Css, 100),
            Task::LargeValue => (Stage::Css, 1500),
            Task::Animate => (Stage::Animation, 100),
            #[cfg(feature = "text")]
            Task::Item => (Stage::Html, 100),
            #[cfg(feature = "text")]
            Task::Box => (Stage::Html, 3000),
            #[cfg(feature = "text")]
            Task::Letter => (Stage::Html, 600),
        };
        let cost = (count as u64).saturating_mul(price);
        self.spent[stage as usize].update(|spent| spent.saturating_add(cost));
        self.left.update(|left| left?.checked_sub(cost));
        self.left.get().map(drop).ok_or_else(|| Error::Work(self.costliest()))
    }

    fn costliest(&self) -> Stage {
        let mut stages = [Stage::Css, Stage::Html, Stage::Animation];
        stages.sort_by_key(|&stage| self.spent[stage as usize].get());
        stages[2]
    }
}
