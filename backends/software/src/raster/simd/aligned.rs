//! Scratch memory that starts on a cache line, so that no block at a multiple of its size spans two.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

pub(crate) const CACHE_LINE: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Aligned<T> {
    items: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Aligned<T> {
    /// Makes it at least `len` long. If it has to grow, all of it becomes the default.
    #[inline]
    pub(crate) fn hold(&mut self, len: usize) {
        if self.len() < len {
            self.grow(len);
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let slack = CACHE_LINE / size_of::<T>();
        self.items = alloc::vec![T::default(); len.max(self.len() + self.len() / 2) + slack];
        self.start = self.items.as_ptr().align_offset(CACHE_LINE).min(slack);
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}
