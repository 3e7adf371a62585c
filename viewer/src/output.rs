//! Files that appear whole or not at all.
//!
//! A PNG is written beside its place under a hidden name, and renamed once it is complete. On an
//! error or a signal that file is removed, and the old one is untouched.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::{Context, Result, bail};

use crate::input::is_standard_stream;

/// The hidden files that are being written.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file that writing to `path` would change, with links resolved as far as it exists.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes `path`, or standard output for `-`, hold what `write` writes.
pub(crate) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), runslice::Error>,
) -> Result<()> {
    let cannot_write = || {
        format!(
            "cannot write {}",
            if is_standard_stream(path) { Path::new("to standard output") } else { path }.display()
        )
    };
    let write = |out: &mut dyn Write| match write(out) {
        Err(runslice::Error::Io(error)) => Err(error).with_context(cannot_write),
        other => Ok(other?),
    };
    if is_standard_stream(path) {
        if io::stdout().is_terminal() {
            bail!("a PNG is not for the terminal: name a file with -o, or redirect the output");
        }
        return write(&mut io::stdout().lock());
    }
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and must not be.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::options().write(true).open(path).with_context(cannot_write)?);
    }

    static CLEAN_UP: Once = Once::new();
    CLEAN_UP.call_once(|| {
        // Without the handler, a signal only leaves a hidden file behind.
        drop(ctrlc::set_handler(|| {
            let files = unfinished();
            files.iter().for_each(|file| drop(fs::remove_file(file)));
            std::process::exit(130);
        }));
    });
    let path = resolve(path);
    let mut file = {
        let mut files = unfinished();
        let create = |name: &Path| File::create_new(name);
        let file = tempfile::Builder::new()
            .prefix(".runslice-")
            .make_in(folder_of(&path), create)
            .with_context(cannot_write)?;
        files.push(file.path().to_owned());
        file
    };
    let hidden = file.path().to_owned();
    let result = write(file.as_file_mut()).and_then(|()| {
        old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))
            .with_context(cannot_write)?;
        file.persist(&path).map(drop).map_err(|failure| failure.error).with_context(cannot_write)
    });
    unfinished().retain(|file| *file != hidden);
    result
}
