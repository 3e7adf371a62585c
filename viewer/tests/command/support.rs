use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use runslice::{Image, Limits};
use tempfile::TempDir;

pub(crate) const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">
<rect width="20" height="20" fill="#f00"/><g transform="translate(30 10)"><circle id="dot" r="5" fill="#00f"/></g></svg>"##;

/// A folder that holds `a.svg`.
pub(crate) fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.svg"), DRAWING).unwrap();
    folder
}

pub(crate) fn command(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_runslice"));
    command.args(line.split(' ')).current_dir(folder.path());
    command
}

/// Runs a command line, checks its exit status, and returns what it printed on both streams.
#[track_caller]
pub(crate) fn run(folder: &TempDir, line: &str, status: i32) -> String {
    let Output { status: exit, stdout, stderr } = command(folder, line).output().unwrap();
    let printed = String::from_utf8_lossy(&[stdout, stderr].concat()).into_owned();
    assert_eq!(exit.code(), Some(status), "{line}: {printed}");
    printed
}

pub(crate) fn png(folder: &TempDir, name: impl AsRef<Path>) -> Image {
    Image::decode(&fs::read(folder.path().join(name)).unwrap(), &Limits::default()).unwrap()
}

pub(crate) fn pixel(image: &Image, x: u32, y: u32) -> [u8; 4] {
    image.pixels()[(y * image.width() + x) as usize].to_rgba8()
}

pub(crate) fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}
