//! `runslice render`: drawings to pictures, several at a time.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use runslice::Renderer;
use runslice::svg::Options;

use crate::destinations::{self, Destinations};
use crate::film::Film;
use crate::format::{Format, Vector};
use crate::frame::Framed;
use crate::input::{Reader, display_name};
use crate::numbered::Numbered;
use crate::report::{self, Progress};
use crate::still::{Still, check_room};
use crate::{args, heap, output, pool};

/// The file of a picture with no more pixels than this is small enough to hold in memory.
const MOST_PIXELS_HELD: u64 = 1 << 21;

/// What all the files of one run share.
struct Batch<'a> {
    flags: &'a args::Conversion,
    reader: Reader,
    /// Whether a picture's folder is made, once there is a picture to put in it.
    makes_folders: bool,
    progress: Progress,
    /// How many files are converted at a time.
    workers: usize,
    has_one_input: bool,
}

/// How a drawing's frames go into files.
enum Layout<'a> {
    /// There is only one.
    Still,
    /// All in one animated picture.
    Film,
    /// A file for each.
    Numbered(Numbered<'a>),
    /// Whole pictures, one after another in one file.
    Stream,
}

impl<'a> Layout<'a> {
    fn of(args: &args::Conversion, format: Format, output: &'a Path) -> Self {
        match args.fps.and_then(|_| Numbered::of(output)) {
            Some(numbered) => Self::Numbered(numbered),
            None if args.stream => Self::Stream,
            None if args.fps.is_some() || format == Format::Gif => Self::Film,
            None => Self::Still,
        }
    }
}

pub(crate) fn run(args: &args::Render) -> Result<ExitCode> {
    let (flags, count) = (&args.flags, args.inputs.len());
    let mut reader = Reader::for_picture(&flags.reading, &flags.picture)?;
    reader.options.time = reader.options.time.or(flags.fps.map(|_| 0.0));
    let Destinations { makes_folders, files } = destinations::find(args, &reader);
    // A PDF has a size on paper, which `--dpi` must not change.
    if files.iter().flatten().any(|file| Format::of(file) == Format::Vector(Vector::Pdf)) {
        reader.options.dpi = Options::default().dpi;
    }
    let workers = if count > 1 { pool::start(flags.drawing.threads()).min(count) } else { 1 };
    let batch = Batch {
        flags,
        reader,
        makes_folders,
        progress: Progress::new(count as u64),
        workers,
        has_one_input: count == 1,
    };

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
    let (Batch { flags: args, reader, .. }, start) = (batch, Instant::now());
    let mut framed = Framed::new(reader.load(input)?, &args.picture, &args.drawing)?;
    let threads = if framed.is_worth_threads() { pool::start(args.drawing.threads()) } else { 1 };
    if framed.is_worth_threads() {
        heap::reuse_large_blocks();
    }
    renderer.set_threads(threads.div_ceil(batch.workers));
    let format = args.gray.map_or(Format::of(output), Format::GrayPng);
    let (width, height) = (framed.width, framed.height);
    format.check_size(width, height)?;
    framed.view.background = format.background(framed.view.background);
    let layout = Layout::of(args, format, output);
    let is_film = matches!(layout, Layout::Film);
    if is_film || !matches!(format, Format::Png | Format::Vector(_)) {
        check_room(renderer, width, height).with_context(|| {
            format!("all but a still PNG in colour is held whole, and {width} x {height} pixels are too many; scale it with --width")
        })?;
    }
    if !matches!(format, Format::Vector(_)) {
        heap::ensure_room(width, height, copies_held(format, is_film, args.backend))?;
    }
    let film = (!matches!(layout, Layout::Still))
        .then(|| Film::new(args, format, &framed, &display_name(input)))
        .transpose()?;
    let loaded = start.elapsed();
    if let Some(folder) = output.parent().filter(|_| batch.makes_folders) {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }

    let still = Still { args, format, name: &display_name(input) };
    let progress = batch.progress.of_file(film.as_ref().map_or(height, |film| film.count));
    match (&film, layout) {
        (Some(film), Layout::Numbered(numbered)) => {
            film.for_each_frame(&mut framed, progress, |framed, number| {
                let file = numbered.file(number);
                ensure!(
                    output::resolve(&file) != output::resolve(input),
                    "a frame would overwrite the input"
                );
                output::save(&file, |out| still.write(renderer, framed, |_| {}, out))
            })?
        }
        (Some(film), Layout::Stream) => output::save(output, |out| {
            film.for_each_frame(&mut framed, progress, |framed, _| {
                still.write(renderer, framed, |_| {}, out)
            })
        })?,
        (Some(film), _) => {
            output::save(output, |out| film.write(renderer, &mut framed, progress, out))?
        }
        (None, _)
            if batch.has_one_input && u64::from(width) * u64::from(height) <= MOST_PIXELS_HELD =>
        {
            output::save_last(output, |out| still.write(renderer, &framed, progress, out))?
        }
        (None, _) => output::save(output, |out| still.write(renderer, &framed, progress, out))?,
    }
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

/// How many times a picture's own size is held while it is written.
fn copies_held(format: Format, is_film: bool, backend: args::Backend) -> u64 {
    let of_format = match format {
        // The frame, the last one, their difference, and what the encoder makes of that.
        _ if is_film => 4,
        // The picture, the encoder's copy, and the file.
        Format::WebP => 3,
        Format::Jpeg | Format::GrayPng(_) => 1,
        Format::Png | Format::Gif | Format::Vector(_) => 0,
    };
    of_format + if backend == args::Backend::Reference { 2 } else { 0 }
}
