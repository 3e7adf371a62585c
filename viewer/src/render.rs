//! `runslice render`: SVG files to PNG, several at a time.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Context, Result};
use runslice::png::{Compression, Encoder};
use runslice::{Backend, Pixmap, Renderer};
use runslice_reference::Reference;

use crate::destinations::{self, Destinations};
use crate::frame::Framed;
use crate::input::{Reader, display_name};
use crate::report::{self, Progress};
use crate::{args, output, pool};

/// Each file is this many steps of the progress bar.
const STEPS: u64 = 1000;

/// What all the files of one run share.
struct Batch<'a> {
    flags: &'a args::Conversion,
    reader: Reader,
    /// The folder to make once there is a picture to put in it.
    folder: Option<&'a Path>,
    progress: Progress,
    /// How many files are converted at a time.
    workers: usize,
}

pub(crate) fn run(args: &args::Render) -> Result<ExitCode> {
    let (flags, count) = (&args.flags, args.inputs.len());
    let reader = Reader::for_picture(&flags.reading, &flags.picture)?;
    let Destinations { folder, files } = destinations::find(args, &reader);
    let workers = if count > 1 { pool::start(flags.drawing.threads()).min(count) } else { 1 };
    let batch =
        Batch { flags, reader, folder, progress: Progress::new(STEPS * count as u64), workers };

    let (jobs, has_failed) = (Mutex::new(args.inputs.iter().zip(files)), AtomicBool::new(false));
    let work = || {
        let mut renderer = flags.drawing.renderer(1);
        while let Some((input, output)) = jobs.lock().ok().and_then(|mut jobs| jobs.next()) {
            let result = output.and_then(|output| convert(&batch, &mut renderer, input, &output));
            if let Err(error) = result.with_context(|| display_name(input)) {
                has_failed.fetch_or(report::failure(&error) != ExitCode::SUCCESS, Relaxed);
            }
        }
    };
    if workers > 1 {
        rayon::in_place_scope(|scope| {
            (1..workers).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    } else {
        work();
    }
    Ok(if has_failed.into_inner() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn convert(batch: &Batch<'_>, renderer: &mut Renderer, input: &Path, output: &Path) -> Result<()> {
    let (Batch { flags: args, reader, progress, .. }, start) = (batch, Instant::now());
    let framed = Framed::new(reader.load(input)?, &args.picture, args.drawing.antialias())?;
    let threads = if framed.is_worth_threads() { pool::start(args.drawing.threads()) } else { 1 };
    renderer.set_threads(threads.div_ceil(batch.workers));
    let Framed { scene, view, width, height } = framed;
    let loaded = start.elapsed();
    if let Some(folder) = batch.folder {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }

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
