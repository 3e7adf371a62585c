//! `runslice render`: SVG files to PNG, several at a time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use runslice::png::{Compression, Encoder};
use runslice::{Backend, Pixmap, Renderer};
use runslice_reference::Reference;

use crate::args::{self, usage_error};
use crate::input::{Framed, Reader, display_name, is_standard_stream};
use crate::output;
use crate::report::{self, Progress};

/// Each file is this many steps of the progress bar.
const STEPS: u64 = 1000;

pub(crate) fn run(args: &args::Render) -> Result<ExitCode> {
    let reader = Reader::new(&args.reading)?;
    let jobs = Mutex::new(args.inputs.iter().zip(destinations(args)?));
    let progress = Progress::new(STEPS * args.inputs.len() as u64);
    let workers = args.drawing.threads().min(args.inputs.len());
    let work = || {
        let (mut renderer, mut has_failed) = (args.drawing.renderer(), false);
        renderer.set_threads(args.drawing.threads() / workers);
        while let Some((input, output)) = jobs.lock().ok().and_then(|mut jobs| jobs.next()) {
            let result = output.and_then(|output| {
                convert(args, &reader, &mut renderer, (input, &output), &progress)
            });
            if let Err(error) = result.with_context(|| display_name(input)) {
                has_failed |= report::failure(&error) != ExitCode::SUCCESS;
            }
        }
        has_failed
    };
    let has_failed = std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..workers).filter_map(spawn).collect();
        let own = work();
        others.into_iter().fold(own, |has_failed, other| has_failed | other.join().unwrap_or(true))
    });
    Ok(if has_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn convert(
    args: &args::Render,
    reader: &Reader,
    renderer: &mut Renderer,
    (input, output): (&Path, &Path),
    progress: &Progress,
) -> Result<()> {
    let start = Instant::now();
    let Framed { scene, view, width, height } =
        Framed::new(reader.load(input)?, &args.picture, args.drawing.antialias())?;
    let loaded = start.elapsed();

    let mut steps_done = 0;
    let mut encoder = Encoder::new().on_progress(|rows| {
        let steps = STEPS * u64::from(rows) / u64::from(height);
        progress.advance(steps - std::mem::replace(&mut steps_done, steps));
    });
    encoder = args.reading.dpi.into_iter().fold(encoder, Encoder::dpi).compression(
        match args.compression {
            args::Compression::Fast => Compression::Fast,
            args::Compression::Small => Compression::Small,
        },
    );
    output::save(output, |out| {
        if args.backend == args::Backend::Software {
            renderer.set_view(view);
            return encoder.render(renderer, &scene, width, height, out);
        }
        renderer
            .limits()
            .check(runslice::Limit::LayerBytes, 8 * u64::from(width) * u64::from(height))?;
        let mut pixmap = Pixmap::new(width, height)?;
        Reference::new().draw(&scene, &view, &mut pixmap.target())?;
        encoder.write(&pixmap, out)
    })?;
    if args.perf {
        let [read, drawn] =
            [loaded, start.elapsed() - loaded].map(|time| time.as_secs_f64() * 1000.0);
        report::line(&format!(
            "{}: read in {read:.1} ms; {width} x {height} drawn and written in {drawn:.1} ms",
            display_name(input)
        ));
    }
    Ok(())
}

/// For each input, the file that it is written to or the reason why it cannot be.
fn destinations(args: &args::Render) -> Result<Vec<Result<PathBuf>>> {
    let is_batch = args.inputs.len() > 1;
    if is_batch && args.inputs.iter().chain(&args.output).any(|path| is_standard_stream(path)) {
        usage_error("standard input and output are for one file at a time");
    }
    let ends_in_slash = |path: &Path| path.to_string_lossy().ends_with(std::path::is_separator);
    let folder = args.output.as_deref().filter(|path| {
        !is_standard_stream(path) && (is_batch || path.is_dir() || ends_in_slash(path))
    });
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        if folder.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png")) {
            usage_error(format!(
                "with several inputs, -o is a folder and not the file {}",
                folder.display()
            ));
        }
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }

    // Some file systems take names that differ in case for one.
    let identity = |path: &Path| {
        let path = output::resolve(path);
        if cfg!(any(windows, target_os = "macos")) {
            path.to_string_lossy().to_lowercase().into()
        } else {
            path
        }
    };
    let mut owners: HashMap<PathBuf, Option<&Path>> =
        args.inputs.iter().map(|input| (identity(input), None)).collect();
    let destination = |input| {
        let input: &Path = input;
        let output = match (folder, &args.output) {
            (Some(_), _) if is_standard_stream(input) => {
                usage_error("standard input has no name, so -o must be a file")
            }
            (Some(folder), _) => folder.join(png_name(input).file_name().unwrap_or_default()),
            (None, Some(file)) => file.clone(),
            (None, None) if is_standard_stream(input) => input.to_owned(),
            (None, None) => png_name(input),
        };
        match owners.get(&identity(&output)).filter(|_| !is_standard_stream(&output)) {
            Some(Some(other)) => Err(anyhow!(
                "its picture would replace {}, which is that of {}",
                output.display(),
                other.display()
            )),
            Some(None) => {
                Err(match Reader::new(&args.reading).and_then(|reader| reader.load(input)) {
                    Err(cause) => cause,
                    Ok(_) => anyhow!("its picture would overwrite the input {}", output.display()),
                })
            }
            None => {
                owners.insert(identity(&output), Some(input));
                Ok(output)
            }
        }
    };
    Ok(args.inputs.iter().map(PathBuf::as_path).map(destination).collect())
}

/// `a.svg` and `a.svg.gz` both become `a.png`.
fn png_name(input: &Path) -> PathBuf {
    let has_ending = |path: &Path, ending: &str| {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
    };
    let unzipped = input.with_extension("");
    if has_ending(input, "gz") && has_ending(&unzipped, "svg") { &unzipped } else { input }
        .with_extension("png")
}
