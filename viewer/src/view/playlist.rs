//! The files that the keys step through.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::args::{INPUT_ENDINGS, has_ending, usage_error};
use crate::input::is_standard_stream;

#[derive(Default)]
pub(super) struct Playlist {
    files: Vec<PathBuf>,
    place: usize,
}

impl Playlist {
    /// A folder stands for the drawings in it, in the order of their names.
    pub(super) fn new(inputs: &[PathBuf]) -> Result<Self> {
        if inputs.len() > 1 && inputs.iter().any(|input| is_standard_stream(input)) {
            usage_error("standard input is for one file at a time");
        }
        let mut files = Vec::new();
        for input in inputs {
            match input.is_dir() && !is_standard_stream(input) {
                true => {
                    files.extend(drawings_in(input).with_context(|| input.display().to_string())?)
                }
                false => files.push(input.clone()),
            }
        }
        Ok(Self { files, place: 0 })
    }

    pub(super) fn current(&self) -> Option<&Path> {
        self.files.get(self.place).map(PathBuf::as_path)
    }

    /// Such as "2/7", if there are several.
    pub(super) fn position(&self) -> Option<String> {
        (self.files.len() > 1).then(|| format!("{}/{}", self.place + 1, self.files.len()))
    }

    /// Goes on or back, and round at the ends. Returns whether that is another place.
    pub(super) fn step(&mut self, by: isize) -> bool {
        self.place =
            (self.place as isize + by).rem_euclid(self.files.len().max(1) as isize) as usize;
        self.files.len() > 1
    }

    /// Goes to a file, which is added at the end if it is new.
    pub(super) fn go_to(&mut self, file: &Path) {
        self.files.retain(|own| !is_standard_stream(own));
        self.place = self.files.iter().position(|own| own == file).unwrap_or(self.files.len());
        if self.place == self.files.len() {
            self.files.push(file.to_owned());
        }
    }
}

fn drawings_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_drawing = |path: &PathBuf| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_other_gzip =
            has_ending(path, &["gz"]) && !has_ending(&path.with_extension(""), &INPUT_ENDINGS);
        has_ending(path, &INPUT_ENDINGS) && !is_hidden && !is_other_gzip && path.is_file()
    };
    let mut files =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(is_drawing);
    files.sort();
    ensure!(!files.is_empty(), "the folder has no SVG or Lottie file");
    Ok(files)
}
