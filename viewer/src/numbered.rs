//! Names such as `frame-%04d.png`, which stand for a file for each frame.

use std::path::{Path, PathBuf};

pub(crate) struct Numbered<'a> {
    path: &'a Path,
    before: &'a str,
    digits: usize,
    after: &'a str,
}

impl<'a> Numbered<'a> {
    /// None unless the file's own name has `%d`, or that with a least number of digits.
    pub(crate) fn of(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let digits: u8 = if width.is_empty() { 1 } else { width.parse().ok()? };
            Some(Self { path, before: &name[..at], digits: digits.into(), after })
        })
    }

    pub(crate) fn file(&self, number: u32) -> PathBuf {
        let Self { path, before, digits, after } = self;
        path.with_file_name(format!("{before}{number:0digits$}{after}"))
    }
}
