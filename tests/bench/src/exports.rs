//! The export rows: whole processes, ours against resvg's with the same arguments.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::Args;
use crate::race::{Outcome, Standing, median};
use crate::rows::{Measured, Row};

/// Each row's name and target, its file or folder beside the scenes' folder, and the width.
const ROWS: [(&str, f64, &str, u32); 6] = [
    ("export-thumbs", 1.1, "../real-files", 128),
    ("export-files", 6.0, "../real-files", 1024),
    ("export-text", 3.0, "../svg-suite/tests/text", 500),
    ("export-filters", 4.0, "../svg-suite/tests/filters", 1000),
    ("export-1024", 5.5, "tiger.svg", 1024),
    ("export-4096", 13.0, "tiger.svg", 4096),
];

/// The suite's text is drawn in its own fonts, as its pictures were.
const SUITE: &str = "../svg-suite";
const SUITE_FAMILIES: [[&str; 2]; 5] = [
    ["--serif-family", "Noto Serif"],
    ["--sans-serif-family", "Noto Sans"],
    ["--cursive-family", "Yellowtail"],
    ["--fantasy-family", "Sedgwick Ave Display"],
    ["--monospace-family", "Noto Mono"],
];

/// A row has at least this many pairs of runs, and each of its files this many.
const PAIRS_PER_ROW: usize = 15;
const PAIRS_PER_FILE: usize = 3;
const LABELS: usize = 20_000;

/// The two commands.
#[derive(Clone)]
struct Commands {
    ours: PathBuf,
    resvg: PathBuf,
    threads: u16,
}

/// What was measured of one file.
struct Sample {
    ours_ms: f64,
    resvg_ms: f64,
    /// The median of resvg's time over ours.
    ratio: f64,
    /// Our file's size over resvg's, with each compression.
    fast_size: f64,
    small_size: f64,
}

/// The rows whose files and commands are there. Ours is built by `cargo build --release`.
pub(crate) fn rows(args: &Args) -> Vec<Row<'static>> {
    let Some(commands) = Commands::find(args) else { return Vec::new() };
    let mut rows = Vec::new();
    for (name, target, place, width) in ROWS {
        let (commands, path) = (commands.clone(), args.scenes.join(place));
        let mut flags: Vec<OsString> = vec!["-w".into(), width.to_string().into()];
        if place.starts_with(SUITE) {
            flags.extend(["--skip-system-fonts", "--use-fonts-dir"].map(OsString::from));
            flags.push(args.scenes.join(SUITE).join("fonts").into());
            flags.extend(SUITE_FAMILIES.as_flattened().iter().map(OsString::from));
        }
        if path.exists() {
            let run = Box::new(move || commands.measure(&drawings(&path)?, &flags));
            rows.push(Row { name: name.to_owned(), target, run });
        }
    }
    let run = Box::new(move || commands.labels());
    rows.push(Row { name: "export-labels".to_owned(), target: 0.0, run });
    rows
}

/// The SVG files at or under `path`.
pub(crate) fn drawings(path: &Path) -> Result<Vec<PathBuf>> {
    files(path, "svg")
}

/// The same for any ending.
pub(crate) fn files(path: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        let is_wanted = path.extension().is_some_and(|own| own == ending);
        return Ok(Vec::from_iter(is_wanted.then(|| path.to_owned())));
    }
    let found = path.read_dir()?.map(|entry| files(&entry?.path(), ending));
    Ok(found.collect::<Result<Vec<_>>>()?.concat())
}

impl Commands {
    fn find(args: &Args) -> Option<Self> {
        let ours = std::env::current_exe().ok()?.with_file_name("runslice");
        let ours = ours.with_extension(std::env::consts::EXE_EXTENSION);
        // A search of the path in each run would count against resvg.
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let on_path = std::env::split_paths(&folders).map(|folder| folder.join(&args.resvg));
        let resvg = on_path.into_iter().find(|it| it.is_file()).unwrap_or(args.resvg.clone());
        let works = |path| Command::new(path).arg("--version").output().is_ok();
        (works(&ours) && works(&resvg)).then_some(Self { ours, resvg, threads: args.threads })
    }

    /// Ours and resvg, ready to convert `svg` to `png`.
    fn pair(&self, svg: &Path, flags: &[OsString], png: &Path) -> [Command; 2] {
        let [mut ours, resvg] = [&self.ours, &self.resvg].map(|program| {
            let mut command = Command::new(program);
            command.args(flags).arg(svg).arg(png).stderr(Stdio::null());
            // `cargo run` sets it, and the loader would search all its folders for each library.
            command.env_remove("LD_LIBRARY_PATH");
            command
        });
        ours.args(["--threads", &self.threads.to_string()]);
        [ours, resvg]
    }

    /// The medians over `files`.
    fn measure(&self, files: &[PathBuf], flags: &[OsString]) -> Result<Measured> {
        ensure!(!files.is_empty(), "it has no SVG files");
        let (folder, pairs) = (TempDir::new()?, (PAIRS_PER_ROW / files.len()).max(PAIRS_PER_FILE));
        let png = folder.path().join("out.png");
        let samples = files.iter().map(|svg| sample(self.pair(svg, flags, &png), &png, pairs));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        let middle = |of: fn(&Sample) -> f64| median(samples.iter().map(of));
        let resvg =
            Standing { name: "resvg", ms: middle(|it| it.resvg_ms), ratio: middle(|it| it.ratio) };
        Ok(Measured {
            outcome: Outcome { ours_ms: middle(|it| it.ours_ms), peers: vec![resvg] },
            note: format!(
                "file {:.2}x resvg's, or {:.2}x with `--compression small`",
                middle(|it| it.fast_size),
                middle(|it| it.small_size)
            ),
        })
    }

    /// A page of scattered labels, with the peak memory of each command in the note.
    fn labels(&self) -> Result<Measured> {
        let (folder, mut rng) = (TempDir::new()?, fastrand::Rng::with_seed(1));
        let [svg, png, font] = ["in.svg", "out.png", "font.ttf"].map(|it| folder.path().join(it));
        let mut text = "<svg xmlns='http://www.w3.org/2000/svg' width='2000' height='2000' \
            font-family='Hack' font-size='10'>"
            .to_owned();
        for number in 0..LABELS {
            let [x, y] = [(); 2].map(|()| rng.f64() * 2000.0);
            writeln!(text, "<text x='{x:.1}' y='{y:.1}'>Label {number}</text>")?;
        }
        std::fs::write(&svg, text + "</svg>")?;
        std::fs::write(&font, epaint_default_fonts::HACK_REGULAR)?;
        let flags = ["--skip-system-fonts".into(), "--use-font-file".into(), font.into()];
        let note = match self.pair(&svg, &flags, &png).map(peak_megabytes) {
            [Some(ours), Some(resvg)] => {
                format!("peak memory {ours:.0} MB, and resvg's {resvg:.0}")
            }
            _ => "memory is measured where GNU time is installed".to_owned(),
        };
        Ok(Measured { note, ..self.measure(&[svg], &flags)? })
    }
}

/// Runs both commands in turn, `pairs` times after a first run of each.
fn sample([mut ours, mut resvg]: [Command; 2], png: &Path, pairs: usize) -> Result<Sample> {
    let (our_size, resvg_size) = (run(&mut ours, png)?.1, run(&mut resvg, png)?.1);
    let times = (0..pairs).map(|_| Ok((run(&mut ours, png)?.0, run(&mut resvg, png)?.0)));
    let times = times.collect::<Result<Vec<_>>>()?;
    Ok(Sample {
        ours_ms: median(times.iter().map(|&(ours, _)| ours)),
        resvg_ms: median(times.iter().map(|&(_, resvg)| resvg)),
        ratio: median(times.iter().map(|&(ours, resvg)| resvg / ours)),
        fast_size: our_size / resvg_size,
        small_size: run(ours.args(["--compression", "small"]), png)?.1 / resvg_size,
    })
}

/// Returns the milliseconds that `command` took and the size of the file it wrote, which is removed.
fn run(command: &mut Command, png: &Path) -> Result<(f64, f64)> {
    let start = Instant::now();
    let status = command.status()?;
    let ms = start.elapsed().as_secs_f64() * 1000.0;
    ensure!(status.success(), "{command:?} failed");
    let size = png.metadata().with_context(|| format!("{command:?} wrote nothing"))?.len();
    std::fs::remove_file(png)?;
    Ok((ms, size as f64))
}

/// The most memory that `command` has resident.
fn peak_megabytes(command: Command) -> Option<f64> {
    let mut time = Command::new("time");
    time.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args());
    let output = time.output().ok().filter(|output| output.status.success())?;
    let kibibytes: f64 = String::from_utf8(output.stderr).ok()?.lines().last()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
