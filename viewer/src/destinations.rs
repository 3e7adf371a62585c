//! Which file each input of `render` is written to. All is checked here, before anything is written.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use crate::args::{self, INPUT_ENDINGS, has_ending, usage_error};
use crate::format::{Format, Vector};
use crate::input::{Reader, is_standard_stream};
use crate::numbered::Numbered;
use crate::output;

pub(crate) struct Destinations {
    /// Whether the folders of the files are to be made where they are missing.
    pub(crate) makes_folders: bool,
    /// For each input, its file or the reason why it has none.
    pub(crate) files: Vec<Result<PathBuf>>,
}

pub(crate) fn find<'a>(args: &'a args::Render, reader: &Reader) -> Destinations {
    let output = if args.flags.to_stdout { Some(Path::new("-")) } else { args.output.as_deref() };
    let numbered = output.filter(|path| args.flags.fps.is_some() && Numbered::of(path).is_some());
    let folder = check_usage(&args.inputs, output, numbered.is_some());
    let piped = args.inputs.first().map(PathBuf::as_path).filter(|it| is_standard_stream(it));
    let named = output.or(piped).filter(|_| folder.is_none());
    if args.format.is_some() && named.is_some() {
        usage_error("--format is for a folder, since a file's ending names its own");
    }
    let ending = args.format.unwrap_or_default().ending();
    let format = Format::of(named.unwrap_or(&Path::new("any").with_extension(ending)));
    if args.flags.quality.is_some() && format != Format::Jpeg {
        usage_error("--quality is for an output that ends in .jpg or .jpeg");
    }
    if args.flags.gray.is_some() && format != Format::Png {
        usage_error("--gray is for a PNG");
    }
    if args.flags.svg_text.is_some()
        && !matches!(format, Format::Vector(Vector::Svg | Vector::GzippedSvg))
    {
        usage_error("--svg-text is for an output that ends in .svg or .svgz");
    }
    let is_foreign = named.is_some_and(|it| {
        it.extension().is_some() && !has_ending(it, &["apng"]) && Format::named_by(it).is_none()
    });
    let is_film = !is_foreign && matches!(format, Format::Png | Format::Gif | Format::WebP);
    if args.flags.fps.is_some() && numbered.is_none() && !is_film {
        usage_error(
            "--fps is for an output that ends in .png, .webp or .gif, or has a number such as %04d",
        );
    }
    if args.flags.stream && (numbered.is_some() || format != Format::Png) {
        usage_error("--stream writes PNGs to one file, or with -o - to a pipe");
    }
    if numbered.is_some() && (is_foreign || format == Format::Gif) {
        usage_error("numbered stills end in .png, .jpg, .webp, .pdf or .svg");
    }
    // Some file systems take names that differ in case for one.
    let identity = |path: &Path| match output::resolve(path) {
        path if cfg!(any(windows, target_os = "macos")) => {
            path.to_string_lossy().to_lowercase().into()
        }
        path => path,
    };
    let mut owners: HashMap<PathBuf, Option<&Path>> =
        args.inputs.iter().map(|input| (identity(input), None)).collect();
    let destination = |input: &'a PathBuf| {
        let own = own_name(input, ending);
        let output = match (folder, output) {
            (Some(folder), _) => folder.join(own.file_name().unwrap_or_default()),
            // The stills of each input get a folder.
            (None, Some(file)) if args.inputs.len() > 1 => file
                .with_file_name(own.file_stem().unwrap_or_default())
                .join(file.file_name().unwrap_or_default()),
            (None, Some(file)) => file.to_owned(),
            (None, None) if is_standard_stream(input) => input.to_owned(),
            (None, None) => own,
        };
        match owners.get(&identity(&output)).filter(|_| !is_standard_stream(&output)) {
            Some(Some(other)) => Err(anyhow!(
                "its picture would replace {}, which is that of {}",
                output.display(),
                other.display()
            )),
            Some(None) => Err(reader.load(input).err().unwrap_or_else(|| {
                anyhow!("its picture would overwrite the input {}", output.display())
            })),
            None => {
                owners.insert(identity(&output), Some(input));
                Ok(output)
            }
        }
    };
    Destinations {
        makes_folders: folder.or(numbered).is_some(),
        files: args.inputs.iter().map(destination).collect(),
    }
}

/// Ends the program if the names do not go together. Returns `output` if it is a folder.
fn check_usage<'a>(
    inputs: &[PathBuf],
    output: Option<&'a Path>,
    is_numbered: bool,
) -> Option<&'a Path> {
    let is_batch = inputs.len() > 1;
    if is_batch && inputs.iter().map(PathBuf::as_path).chain(output).any(is_standard_stream) {
        usage_error("standard input and output are for one file at a time");
    }
    if let ([first, others @ .., last], None) = (inputs, output)
        && is_meant_as_output(last)
    {
        let (first, last) = (first.display(), last.display());
        usage_error(match others {
            [] => format!(
                "{last} is not an SVG; to write to it, use `runslice render {first} -o {last}`"
            ),
            _ => format!("{last} is not an SVG; the folder to write to goes after -o"),
        });
    }
    let ends_in_slash = |path: &Path| path.to_string_lossy().ends_with(std::path::is_separator);
    let folder = output.filter(|path| {
        !(is_numbered || is_standard_stream(path))
            && (is_batch || path.is_dir() || ends_in_slash(path))
    })?;
    if !folder.is_dir() && Format::named_by(folder).is_some() {
        let file = folder.display();
        usage_error(format!("with several inputs, -o is a folder and not the file {file}"));
    }
    if inputs.iter().any(|input| is_standard_stream(input)) {
        usage_error("standard input has no name, so -o must be a file");
    }
    Some(folder)
}

/// Whether the last of several inputs is where the user wants the picture, as resvg would take it.
fn is_meant_as_output(path: &Path) -> bool {
    match path.metadata() {
        Err(_) => !has_ending(path, &INPUT_ENDINGS),
        Ok(found) if found.is_dir() => true,
        Ok(found)
            if found.is_file()
                && has_ending(path, &["png", "jpg", "jpeg", "webp", "gif", "pdf"]) =>
        {
            let mut start = Vec::new();
            let read =
                std::fs::File::open(path).and_then(|it| it.take(256).read_to_end(&mut start));
            read.is_err() || !start.trim_ascii_start().starts_with(b"<")
        }
        Ok(_) => false,
    }
}

/// `a.svg` and `a.svg.gz` both become `a.png`, or take another ending.
fn own_name(input: &Path, ending: &str) -> PathBuf {
    let unzipped = input.with_extension("");
    let is_zipped = has_ending(input, &["gz"]) && has_ending(&unzipped, &["svg", "json"]);
    if is_zipped { &unzipped } else { input }.with_extension(ending)
}
