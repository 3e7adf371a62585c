//! Saves the view as a PNG.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::Result;
use runslice::Pixmap;
use runslice::png::Encoder;

/// Writes a new file in the current folder, named after the drawing's, and returns its name.
pub(super) fn save(pixels: &Pixmap, drawing: Option<&Path>) -> Result<String> {
    let stem =
        drawing.and_then(Path::file_stem).map_or("runslice".into(), |stem| stem.to_string_lossy());
    let mut number = 1;
    loop {
        let name = format!("{stem}-view-{number}.png");
        match File::create_new(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            file => {
                Encoder::new()
                    .write(pixels, file?)
                    .inspect_err(|_| drop(std::fs::remove_file(&name)))?;
                return Ok(name);
            }
        }
    }
}
