//! Notices when a file is saved.
//!
//! Many editors save by replacing the file, a build may make its folder anew, and any link on the way
//! can be pointed elsewhere. Each would end a watch on the file itself. So this watches the folder of
//! every name that opening the file looks up, and is started again after each change.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use notify::event::ModifyKind;
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

/// As on Linux. More links than this are taken for a ring.
const MOST_LINKS: usize = 40;

/// Calls `on_change` from another thread, until the watcher is dropped.
pub(super) fn watch(
    file: &Path,
    on_change: impl Fn() + Clone + Send + 'static,
) -> Result<RecommendedWatcher> {
    let file = std::path::absolute(file)?;
    let names = lookups(&file);
    let (watched, on_event) = (names.clone(), on_change.clone());
    let handler = move |event: notify::Result<Event>| {
        if event.is_ok_and(|event| event.need_rescan() || concerns(&event, &watched)) {
            on_event();
        }
    };
    // Otherwise every file that any program opens in those folders would wake us.
    let changes = Config::default().with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(handler, changes)?;
    // A folder far up may be closed to us, and then seldom changes.
    let mut last = Ok(());
    for folder in names.iter().filter_map(|name| name.parent()) {
        last = watcher.watch(folder, RecursiveMode::NonRecursive);
    }
    if lookups(&file) != names {
        on_change();
    } else {
        last?;
    }
    Ok(watcher)
}

fn concerns(event: &Event, names: &[PathBuf]) -> bool {
    let names = match event.kind {
        EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) => {
            names
        }
        _ => &names[names.len().saturating_sub(1)..],
    };
    event.paths.iter().any(|path| names.contains(path))
}

/// Each name that opening `file` looks up, in a folder free of links, up to the first that is missing.
fn lookups(file: &Path) -> Vec<PathBuf> {
    let (mut names, mut reached, mut rest, mut links) =
        (Vec::new(), PathBuf::new(), file.to_owned(), 0);
    loop {
        let mut parts = rest.components();
        let Some(part) = parts.next().filter(|_| links <= MOST_LINKS) else { return names };
        let mut after = parts.as_path().to_owned();
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = reached.pop(),
            Component::Prefix(_) | Component::RootDir => reached.push(part),
            Component::Normal(name) => {
                let entry = reached.join(name);
                names.push(entry.clone());
                match entry.read_link() {
                    Ok(target) => (after, links) = (target.join(after), links + 1),
                    Err(_) if entry.exists() => reached = entry,
                    Err(_) => return names,
                }
            }
        }
        rest = after;
    }
}
