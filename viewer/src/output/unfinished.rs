//! The hidden files that are being written, which a signal removes before it ends the program.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// As a shell reports a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// The list. No signal ends the program while it is held.
pub(super) fn files() -> MutexGuard<'static, Vec<PathBuf>> {
    static WATCH: Once = Once::new();
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    // If that fails, a signal only leaves a hidden file behind.
    WATCH.call_once(|| drop(watch()));
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files. No more can be made while the result is held.
fn remove_all() -> impl Sized {
    let files = files();
    files.iter().for_each(|file| drop(std::fs::remove_file(file)));
    files
}

#[cfg(unix)]
fn watch() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    const STACK: usize = 128 << 10;
    // A handler with no thread to act on it would swallow the signal, so the thread comes first.
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().stack_size(STACK).spawn(move || {
        for signal in signals.forever() {
            let _no_more_files = remove_all();
            if signal == SIGINT || signal_hook::low_level::emulate_default_handler(signal).is_err()
            {
                std::process::exit(INTERRUPTED);
            }
        }
    })?;
    // Where nothing tells which are ignored, a hang-up is left alone for the sake of `nohup`.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter();
    fatal.filter(|signal| ignored >> (signal - 1) & 1 == 0).try_for_each(|it| handle.add_signal(it))
}

/// The signals that the parent told us to ignore, with bit 0 for signal 1.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
fn watch() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        let _no_more_files = remove_all();
        std::process::exit(INTERRUPTED);
    })
}
