//! What building has cost. The document's [`Usage`] is told in bulk.

use runslice_resolve::Styled;

use crate::import::usage::Usage;
use crate::{Error, Limit};

/// Elements and points between two tellings.
const BULK: u64 = 1024;
/// Units of work for each of [`Styled::take_steps`].
const PRICE_OF_STEP: u64 = 8;

pub(super) struct Counts<'a> {
    styled: &'a Styled<'a>,
    usage: &'a Usage<'a>,
    all_elements: u64,
    untold_elements: u64,
    untold_points: u64,
    untold_steps: u64,
}

impl<'a> Counts<'a> {
    pub(super) fn new(styled: &'a Styled<'a>, usage: &'a Usage<'a>) -> Self {
        Self {
            styled,
            usage,
            all_elements: 0,
            untold_elements: 0,
            untold_points: 0,
            untold_steps: 0,
        }
    }

    pub(super) fn elements(&self) -> u64 {
        self.all_elements
    }

    pub(super) fn add_elements(&mut self, count: u64) -> Result<(), Error> {
        self.all_elements += count;
        self.untold_elements += count;
        self.settle_if_due()
    }

    /// Dashes and the stops of gradients count as points too.
    pub(super) fn add_points(&mut self, count: usize) -> Result<(), Error> {
        self.untold_points += count as u64;
        self.settle_if_due()
    }

    fn settle_if_due(&mut self) -> Result<(), Error> {
        self.untold_steps += self.styled.take_steps();
        let untold = self.untold_elements + self.untold_points + self.untold_steps / BULK;
        if untold >= BULK { self.settle() } else { Ok(()) }
    }

    /// Fails if all that was counted passes a limit.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        self.usage.spend(Limit::Nodes, std::mem::take(&mut self.untold_elements))?;
        self.usage.spend(Limit::Points, std::mem::take(&mut self.untold_points))?;
        let work = std::mem::take(&mut self.untold_steps).saturating_mul(PRICE_OF_STEP);
        self.usage.spend_as(Limit::Work, work, "units of work on attributes").map(drop)
    }
}
