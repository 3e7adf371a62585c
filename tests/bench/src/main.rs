//! The benchmark. `docs/performance.md` has its method and its current results.

mod animations;
mod boxes;
mod chart;
mod clip_art;
mod exports;
mod interactions;
mod labels;
#[cfg(feature = "thorvg")]
mod lottie;
mod moments;
mod peers;
mod plots;
mod preview;
mod process;
mod race;
mod rows;
mod scenes;
mod settings;
mod undo;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::rows::Measured;

/// Times runslice beside its peers. A ratio is the fastest peer's time over ours.
#[derive(Debug, Parser)]
struct Args {
    /// More SVG files to time, 1920 px wide, as rows named by their stems
    #[arg(value_name = "SVG")]
    files: Vec<PathBuf>,
    /// Run only this row; may be repeated, and NAME* runs all that start so
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// How many threads each renderer gets
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// Print a JSON object for each row instead of a table
    #[arg(long)]
    json: bool,
    /// Draw the cold rows as a bar chart
    #[arg(long, value_name = "OUT.png")]
    chart: Option<PathBuf>,
    /// The folder with tiger.svg, counties.svg, world.svg and plots.svg; without it their rows are left out
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/scenes"), hide_default_value = true)]
    scenes: PathBuf,
    /// The resvg command; without it the export rows are left out
    #[arg(long, value_name = "PATH", default_value = "resvg")]
    resvg: PathBuf,
    #[arg(long, hide = true, num_args = 2)]
    memory_of: Vec<usize>,
    #[cfg(feature = "thorvg")]
    #[arg(long, hide = true)]
    lottie_memory_of: Option<lottie::Engine>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let [shapes, pixels] = args.memory_of[..] {
        return process::print_memory(shapes, pixels);
    }
    #[cfg(feature = "thorvg")]
    if let Some(engine) = args.lottie_memory_of {
        return lottie::print_memory(engine, &args.files);
    }
    let mut rows = rows::all(&args);
    let is_named = |name: &str, pattern: &str| {
        pattern.strip_suffix('*').map_or(name == pattern, |start| name.starts_with(start))
    };
    rows.retain(|row| {
        args.only.is_empty() || args.only.iter().any(|pattern| is_named(&row.name, pattern))
    });
    ensure!(
        !rows.is_empty(),
        "no row that can run here has that name; `lottie` needs --features thorvg"
    );
    if !args.json {
        println!(
            "| Row | Ours, ms | Fastest peer, ms | Ratio | Target | Others |\n|---|--:|---|--:|---|---|"
        );
    }
    let mut bars = Vec::new();
    for row in rows {
        let Measured { outcome, note } =
            (row.run)().with_context(|| format!("the row {}", row.name))?;
        let (name, ours, best) = (&row.name, outcome.ours_ms, outcome.peers[0]);
        if args.json {
            let (threads, peer, peer_ms, ratio) = (args.threads, best.name, best.ms, best.ratio);
            println!(
                r#"{{"scene": {name:?}, "threads": {threads}, "ours_ms": {ours:.6}, "peer": "{peer}", "peer_ms": {peer_ms:.6}, "ratio": {ratio:.3}}}"#
            );
        } else {
            let target = match row.target {
                0.0 => String::new(),
                target => format!(
                    "{} {}",
                    brief(target),
                    if best.ratio >= target { "met" } else { "**missed**" }
                ),
            };
            let others =
                outcome.peers[1..].iter().map(|peer| format!("{} {}", peer.name, brief(peer.ms)));
            let others: Vec<String> =
                others.chain(Some(note).filter(|note| !note.is_empty())).collect();
            println!(
                "| `{name}` | {} | {} {} | {} | {target} | {} |",
                brief(ours),
                best.name,
                brief(best.ms),
                brief(best.ratio),
                others.join("; ")
            );
        }
        let is_warm = ["animated", "edit", "idle", "labels", "lottie", "pan"]
            .contains(&name.as_str())
            || name.starts_with("canvas-")
            || name.ends_with("-start")
            || interactions::ROWS.iter().any(|(interaction, ..)| interaction == name);
        if !best.name.starts_with("our") && !is_warm {
            bars.push((row.name, best.ratio));
        }
    }
    args.chart.as_ref().map_or(Ok(()), |path| chart::save(path, &bars))
}

/// Three significant digits.
fn brief(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}
