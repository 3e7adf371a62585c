//! Notices when a file is saved.

use std::path::Path;

use anyhow::Result;
use notify::{RecommendedWatcher, RecursiveMode, Watcher};

/// Calls `on_change` from another thread, until the watcher is dropped.
///
/// Many editors save by replacing the file, which would end a watch on the file itself. So this
/// watches its folder, and that of its target if it is a link.
pub(super) fn watch(
    file: &Path,
    on_change: impl Fn() + Send + 'static,
) -> Result<RecommendedWatcher> {
    let files = [std::path::absolute(file)?, file.canonicalize()?];
    let names = files.clone().map(|file| file.file_name().map(ToOwned::to_owned));
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_ours = |path: &Path| names.iter().any(|name| name.as_deref() == path.file_name());
        if event.is_ok_and(|event| {
            event.need_rescan()
                || (!event.kind.is_access() && event.paths.iter().any(|path| is_ours(path)))
        }) {
            on_change();
        }
    })?;
    for folder in files.iter().filter_map(|file| file.parent()) {
        watcher.watch(folder, RecursiveMode::NonRecursive)?;
    }
    Ok(watcher)
}
