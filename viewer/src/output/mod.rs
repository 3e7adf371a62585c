//! Files that appear whole or not at all.
//!
//! A picture is written to a draft beside its place, and put there once it is complete. After an error
//! or a signal the draft is gone, and the old file untouched. Links are written through.

mod draft;
mod unfinished;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::draft::Draft;
use crate::input::is_standard_stream;
use crate::report;

/// As on Linux. A longer chain of links is taken for a ring.
const MOST_LINKS: usize = 40;

/// `path`, then what it links to, and so on, each in a folder whose own links are resolved.
fn chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_real_folder = |path: PathBuf| match (folder_of(&path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    };
    let target =
        move |link: &PathBuf| Some(in_real_folder(folder_of(link).join(link.read_link().ok()?)));
    std::iter::successors(Some(in_real_folder(path.to_owned())), target).take(MOST_LINKS)
}

/// The file that writing to `path` would change, whether or not it exists.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().ok().or_else(|| chain(path).last()).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The entry for an open descriptor that `path` leads through, if any.
fn descriptor(path: &Path) -> Option<PathBuf> {
    chain(path).find(|link| {
        let folder = folder_of(link);
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
    })
}

/// Makes `path`, or standard output for `-`, hold what `write` writes.
pub(crate) fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    save_as(Guard::Thread, path, write)
}

/// The same, for a small file after which the program ends. That needs no thread to watch for signals.
pub(crate) fn save_last(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    save_as(Guard::Haste, path, write)
}

/// What keeps a signal from leaving a draft behind while that has a name.
#[derive(Clone, Copy)]
enum Guard {
    /// A thread removes it.
    Thread,
    /// It is made only once its bytes are ready, and from then on the program runs to its end.
    Haste,
}

fn save_as(
    guard: Guard,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let cannot_write = || match is_standard_stream(path) {
        true => "cannot write to standard output".to_owned(),
        false => format!("cannot write {}", path.display()),
    };
    let descriptor = descriptor(path);
    let is_our_output = |entry: &PathBuf| *entry == resolve("/dev/fd".as_ref()).join("1");
    let result = if is_standard_stream(path) || descriptor.as_ref().is_some_and(is_our_output) {
        if is_standard_stream(path) && io::stdout().is_terminal() {
            bail!("a PNG is not for the terminal: name a file with -o, or redirect the output");
        }
        write(&mut io::stdout().lock())
    } else if descriptor.is_some() || fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        // Whoever holds a descriptor, a pipe or a device would never see a file put in its place.
        write(&mut File::create(path).with_context(cannot_write)?)
    } else {
        replace(guard, path, write)
    };
    result.map_err(|error| match report::io_error(&error) {
        Some(_) => error.context(cannot_write()),
        None => error,
    })
}

fn replace(
    guard: Guard,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    // A rename asks only the folder's permission, so the file's own is asked here.
    let permissions = match fs::metadata(path) {
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only").into());
        }
        Ok(old) => File::options().write(true).open(path).map(|_| Some(old.permissions()))?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let path = resolve(path);
    let finish = |mut draft: Draft| {
        permissions.map_or(Ok(()), |old| draft.file().set_permissions(old))?;
        Ok(draft.publish(&path)?)
    };
    if let Guard::Haste = guard {
        let mut bytes = Vec::new();
        unfinished::shut_out_signals_after(|| write(&mut bytes))?;
        let mut draft = Draft::new(folder_of(&path))?;
        draft.file().write_all(&bytes)?;
        return finish(draft);
    }
    let mut draft = {
        let mut files = unfinished::files();
        let draft = Draft::new(folder_of(&path))?;
        files.extend(draft.name());
        draft
    };
    let name = draft.name();
    let written = write(draft.file());
    let mut files = unfinished::files();
    files.retain(|file| Some(file) != name.as_ref());
    written.and_then(|()| finish(draft))
}
