//! Where fontconfig looks for its files and for fonts.

use std::env::{split_paths, var_os};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use roxmltree::Node;

const SYSTEM_FOLDER: &str = "/etc/fonts";
const DATA_FOLDERS: &str = "/usr/local/share:/usr/share";

pub(super) fn main_file() -> Option<PathBuf> {
    find(variable("FONTCONFIG_FILE").unwrap_or("fonts.conf".into()))
}

/// What an `include` element names.
pub(super) fn included(element: Node<'_, '_>) -> Option<PathBuf> {
    let name = element.text()?.trim();
    match element.attribute("prefix") {
        Some("xdg") => Some(own_folder("XDG_CONFIG_HOME", "~/.config")?.join(name)),
        _ => find(name),
    }
}

/// What a `dir` element of `file` names.
pub(super) fn font_folders(element: Node<'_, '_>, file: &Path) -> Vec<PathBuf> {
    let Some(name) = element.text().and_then(|name| with_home(name.trim())) else {
        return Vec::new();
    };
    match element.attribute("prefix") {
        Some("xdg") => {
            let shared = variable("XDG_DATA_DIRS").unwrap_or(DATA_FOLDERS.into());
            let own = own_folder("XDG_DATA_HOME", "~/.local/share");
            let folders = own.into_iter().chain(split_paths(&shared).filter(|it| it.is_absolute()));
            folders.map(|folder| folder.join(&name)).collect()
        }
        Some("relative") => {
            let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
            Vec::from_iter(file.parent().map(|folder| folder.join(name)))
        }
        _ => vec![name],
    }
}

/// `path` with the home folder for a leading `~`, if there is one.
pub(super) fn with_home(path: impl AsRef<Path>) -> Option<PathBuf> {
    match path.as_ref().strip_prefix("~") {
        Ok(rest) => Some(Path::new(&variable("HOME")?).join(rest)),
        Err(_) => Some(path.as_ref().to_owned()),
    }
}

/// A part of the configuration. If its name is relative, it is in the first folder of the search path that has it.
fn find(name: impl AsRef<Path>) -> Option<PathBuf> {
    let name = with_home(name)?;
    let search_path = variable("FONTCONFIG_PATH");
    let folders = search_path.iter().flat_map(split_paths).chain([SYSTEM_FOLDER.into()]);
    folders.map(|folder| folder.join(&name)).find(|path| path.exists())
}

fn own_folder(name: &str, default: &str) -> Option<PathBuf> {
    variable(name).map(PathBuf::from).or_else(|| with_home(default))
}

fn variable(name: &str) -> Option<OsString> {
    var_os(name).filter(|value| !value.is_empty())
}
