//! The hidden files that are being written, which a signal removes before it ends the program.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

#[cfg(unix)]
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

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

/// Runs `work`, which a signal ends as usual. If it succeeds, no later signal ends the program.
#[cfg(unix)]
pub(super) fn shut_out_signals_after<E>(work: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    use signal_hook::flag::{register_conditional_default, register_conditional_shutdown};

    fail_on_size_limit();
    let is_working = Arc::new(AtomicBool::new(true));
    for signal in fatal_signals() {
        // If that fails, a signal only leaves a hidden file behind.
        drop(match signal {
            SIGINT => register_conditional_shutdown(signal, INTERRUPTED, is_working.clone()),
            _ => register_conditional_default(signal, is_working.clone()),
        });
    }
    work().inspect(|()| is_working.store(false, SeqCst))
}

#[cfg(not(unix))]
pub(super) fn shut_out_signals_after<E>(work: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
    drop(files());
    work().inspect(|()| std::mem::forget(files()))
}

#[cfg(unix)]
fn watch() -> std::io::Result<()> {
    use signal_hook::iterator::Signals;

    const STACK: usize = 128 << 10;
    fail_on_size_limit();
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
    fatal_signals().try_for_each(|signal| handle.add_signal(signal))
}

/// Makes a write past `ulimit -f` fail with an error, where it would end the program.
#[cfg(unix)]
fn fail_on_size_limit() {
    drop(signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default()));
}

/// The signals that would end the program.
#[cfg(unix)]
fn fatal_signals() -> impl Iterator<Item = i32> {
    // Where nothing tells which are ignored, a hang-up is left alone for the sake of `nohup`.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU].into_iter();
    fatal.filter(move |signal| ignored >> (signal - 1) & 1 == 0)
}

/// The signals that the parent told us to ignore, with bit 0 for signal 1.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    use std::io::{BufRead, BufReader};

    let status = BufReader::new(std::fs::File::open("/proc/self/status").ok()?);
    let line = status.lines().map_while(Result::ok).find(|line| line.starts_with("SigIgn:"))?;
    let (_, mask) = line.split_once(':')?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
fn watch() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        let _no_more_files = remove_all();
        std::process::exit(INTERRUPTED);
    })
}
