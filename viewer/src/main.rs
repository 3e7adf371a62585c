//! The `runslice` command.

mod args;
mod diff;
mod input;
mod output;
mod render;
mod report;
mod trace;
#[cfg(feature = "window")]
mod view;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    report::install();
    let result = match Cli::parse().command {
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
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "runslice", &mut script);
            std::io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS).map_err(Into::into)
        }
    };
    result.unwrap_or_else(|error| report::failure(&error))
}
