//! What a document and all that it links to have used together.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Read;

use crate::{Error, Image, Limit, Limits};

/// Most files then take one read.
const FIRST_READ: usize = 32 << 10;

pub(crate) struct Usage<'a> {
    pub(crate) limits: &'a Limits,
    spent: RefCell<HashMap<Limit, u64>>,
}

impl<'a> Usage<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, spent: RefCell::default() }
    }

    /// Counts `amount` against `limit`, and returns how much is left.
    pub(crate) fn spend(&self, limit: Limit, amount: u64) -> Result<u64, Error> {
        let mut all = self.spent.borrow_mut();
        let spent = all.entry(limit).or_default();
        *spent = spent.saturating_add(amount);
        self.limits.get(limit).checked_sub(*spent).ok_or_else(|| self.limits.error(limit))
    }

    /// The same, for an amount whose `unit` is not the limit's usual one.
    pub(crate) fn spend_as(
        &self,
        limit: Limit,
        amount: u64,
        unit: &'static str,
    ) -> Result<u64, Error> {
        self.spend(limit, amount).map_err(|_| limit.passed(self.limits.get(limit), unit))
    }

    /// Decodes an image, if its pixels fit in what the others have left.
    pub(crate) fn decode_image(&self, file: &[u8]) -> Result<Image, Error> {
        let left = self.spend(Limit::ImagePixels, 0)?;
        let image = match Image::decode(file, &self.limits.clone().with(Limit::ImagePixels, left)) {
            Err(Error::Limit { limit, .. }) => Err(self.limits.error(limit)),
            other => other,
        }?;
        self.spend(Limit::ImagePixels, image.pixels().len() as u64)?;
        Ok(image)
    }
}

/// Reads to the end, or fails on passing `limit`.
pub(crate) fn read_within(
    reader: impl Read,
    limits: &Limits,
    limit: Limit,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(FIRST_READ);
    reader.take(limits.get(limit).saturating_add(1)).read_to_end(&mut bytes)?;
    limits.check(limit, bytes.len() as u64)?;
    Ok(bytes)
}
