//! A file that is being written, and takes its place only once it is whole.
//!
//! On Linux it has no name until then, so nothing is left however the program ends. Elsewhere, and on
//! a file system that cannot do that, it has a hidden name.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

pub(super) enum Draft {
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Hidden(NamedTempFile),
}

impl Draft {
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder) {
            return Ok(Self::Unnamed(file));
        }
        Self::hidden(folder)
    }

    fn hidden(folder: &Path) -> io::Result<Self> {
        with_hidden_name(folder, |name| File::create_new(name)).map(Self::Hidden)
    }

    pub(super) fn file(&mut self) -> &mut File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Hidden(file) => file.as_file_mut(),
        }
    }

    /// What would be left if the program ended now.
    pub(super) fn name(&self) -> Option<PathBuf> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(_) => None,
            Self::Hidden(file) => Some(file.path().to_owned()),
        }
    }

    /// Puts it at `path`, which is in its folder.
    pub(super) fn publish(self, path: &Path) -> io::Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => unnamed::publish(&file, path),
            Self::Hidden(file) => Ok(file.persist(path).map(drop)?),
        }
    }
}

fn with_hidden_name<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".runslice-").make_in(folder, make)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        entry(&file).exists().then_some(file)
    }

    pub(super) fn publish(file: &File, path: &Path) -> io::Result<()> {
        let link = |name: &Path| -> io::Result<()> {
            Ok(rustix::fs::linkat(CWD, entry(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
        };
        match link(path) {
            // A link replaces nothing, so the whole file has a hidden name from one call to the next.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                let folder = path.parent().unwrap_or(path);
                Ok(super::with_hidden_name(folder, link)?.persist(path)?)
            }
            result => result,
        }
    }

    /// The only path that leads to it. There is none where `/proc` is not mounted.
    fn entry(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::Write;

    use super::*;

    #[test]
    fn either_kind_replaces_the_file_or_leaves_nothing() {
        for create in [Draft::new, Draft::hidden] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a.png");
            for text in ["new", "replaced"] {
                let mut draft = create(folder.path()).unwrap();
                draft.file().write_all(text.as_bytes()).unwrap();
                draft.publish(&path).unwrap();
                drop(create(folder.path()).unwrap());
                assert_eq!(fs::read_to_string(&path).unwrap(), text);
                assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            }
        }
    }
}
