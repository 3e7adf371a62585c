//! The outlines of the texts that were drawn lately, so that one which stays is shaped once.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Align, Font, Text};
use crate::Path;

/// The string, the font's address, and the bits of the other settings.
type Key = (String, usize, Align, u64, Option<u64>, Option<u32>);

/// Each font is held, so that no other gets its address.
#[derive(Debug, Default)]
pub(crate) struct Memo {
    current: HashMap<Key, (Font, Path)>,
    last: HashMap<Key, (Font, Path)>,
}

impl Memo {
    /// Forgets what has not been asked for since the call before.
    pub(crate) fn turn(&mut self) {
        std::mem::swap(&mut self.current, &mut self.last);
        self.current.clear();
    }

    pub(crate) fn path(&mut self, text: &Text) -> Path {
        let Text { string, font, size, align, wrap, line_height } = text;
        let (wrap, line_height) = (wrap.map(f64::to_bits), line_height.map(f32::to_bits));
        let key = (
            string.clone(),
            Arc::as_ptr(&font.0).addr(),
            *align,
            size.to_bits(),
            wrap,
            line_height,
        );
        let make =
            |key: &Key| self.last.remove(key).unwrap_or_else(|| (font.clone(), text.to_path()));
        self.current.entry(key).or_insert_with_key(make).1.clone()
    }
}
