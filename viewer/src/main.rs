//! The `runslice` command.

mod args;
mod destinations;
mod diff;
mod film;
mod format;
mod frame;
mod gray;
mod heap;
mod input;
mod loaded;
mod numbered;
mod output;
mod png_file;
mod pool;
mod query;
mod render;
mod report;
mod still;
mod trace;
mod vector;
#[cfg(feature = "window")]
mod view;

use std::io::Write;
use std::process::ExitCode;

use crate::args::Command;

fn main() -> ExitCode {
    report::install();
    let result = match args::parse() {
        Command::Render(args) if query::is_asked(&args.flags) => query::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Trace(args) => trace::run(&args),
        #[cfg(feature = "window")]
        Command::View(args) => view::run(&args),
        #[cfg(not(feature = "window"))]
        Command::View(_) => Err(anyhow::anyhow!(
            "this runslice was built without its window; use `runslice render` to make a PNG"
        )),
        Command::Completions { shell } => {
            let written = std::io::stdout().write_all(&args::completions(shell));
            written.map(|()| ExitCode::SUCCESS).map_err(Into::into)
        }
    };
    result.unwrap_or_else(|error| report::failure(&error))
}
