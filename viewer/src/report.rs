//! All that goes to standard error. Text from files passes through here, and loses its control characters.

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, OnceLock};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The importer reads a deeply nested file on a thread of this name.
const READER: &str = "runslice-svg";
/// No more warnings than this are printed in one run.
const MOST_WARNINGS: usize = 1000;
/// Each file is this many steps of the progress bar.
const STEPS: u64 = 1000;

static IS_QUIET: AtomicBool = AtomicBool::new(false);
static PROGRESS: OnceLock<ProgressBar> = OnceLock::new();

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn install() {
    // The importer turns a panic of its parser into an error, which says all that there is to say.
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_CATCHING.get() && std::thread::current().name() != Some(READER) {
            default_hook(panic);
        }
    }));
}

pub(crate) fn set_quiet(is_quiet: bool) {
    IS_QUIET.store(is_quiet, Relaxed);
}

/// Runs `work`, and keeps a panic in it off standard error. One that it does not catch itself is its error.
pub(crate) fn catch_panic<T, E: Into<anyhow::Error>>(
    work: impl FnOnce() -> Result<T, E>,
) -> anyhow::Result<T> {
    IS_CATCHING.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_CATCHING.set(false);
    let result = result.map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        anyhow::anyhow!("{}", message.unwrap_or("it failed"))
    });
    result?.map_err(Into::into)
}

pub(crate) fn is_quiet() -> bool {
    IS_QUIET.load(Relaxed)
}

pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub(crate) fn line(text: &str) {
    // With standard error closed there is nobody to tell.
    let print = || drop(writeln!(std::io::stderr(), "{}", printable(text)));
    PROGRESS.get().map_or_else(print, |bar| bar.suspend(print));
}

/// Prints a warning about a file, once.
pub(crate) fn warn(name: &str, message: &str) {
    static SAID: LazyLock<Mutex<HashSet<String>>> = LazyLock::new(Mutex::default);
    let text = format!("warning: {name}: {message}");
    if !is_quiet()
        && SAID.lock().is_ok_and(|mut said| said.len() < MOST_WARNINGS && said.insert(text.clone()))
    {
        line(&text);
    }
}

/// Prints something about a file that is no fault.
pub(crate) fn note(name: &str, message: &str) {
    if !is_quiet() {
        line(&format!("note: {name}: {message}"));
    }
}

/// The failure to read or write that an error comes from, if it does.
pub(crate) fn io_error(error: &anyhow::Error) -> Option<&std::io::Error> {
    match error.downcast_ref() {
        Some(runslice::Error::Io(error)) => Some(error),
        _ => error.downcast_ref(),
    }
}

/// Prints an error, unless it only means that the reader of our output has had enough.
pub(crate) fn failure(error: &anyhow::Error) -> ExitCode {
    if io_error(error).is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    line(&format!("error: {error:#}"));
    ExitCode::FAILURE
}

/// The run's progress bar, which shows on a terminal once the work has taken half a second.
pub(crate) struct Progress(&'static ProgressBar);

impl Progress {
    pub(crate) fn new(files: u64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta:>4}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(PROGRESS.get_or_init(|| {
            ProgressBar::with_draw_target(Some(STEPS * files), ProgressDrawTarget::hidden())
                .with_style(style)
        }))
    }

    /// For a file of so many `parts`, what to call with the number of those that are done.
    pub(crate) fn of_file(&self, parts: u32) -> impl FnMut(u32) {
        let mut steps_done = 0;
        move |done| {
            let steps = STEPS * u64::from(done) / u64::from(parts);
            self.advance(steps - std::mem::replace(&mut steps_done, steps));
        }
    }

    fn advance(&self, steps: u64) {
        if self.0.is_hidden() && self.0.elapsed().as_millis() > 500 && !is_quiet() {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.inc(steps);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
