//! The command line. Flags keep resvg's names where it has one, so `-h` is the height.

use std::path::{Path, PathBuf};

use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand, ValueEnum};
use runslice::peniko::color::parse_color;
use runslice::{Color, PixelRect};

const RESVG_FONT_SIZE: f64 = 12.0;

const EXAMPLES: &str = "\
Examples:
  runslice render logo.svg -w 1024           write logo.png, 1024 px wide
  runslice render icons/*.svg -o png -z 2    many at once, at twice their size
  runslice -w 1024 logo.svg logo.png         as resvg takes it, with the flags of render
  runslice view map.svg                      pan and zoom in a window
  runslice diff logo.svg -o sheet.png        compare with tiny-skia
  runslice trace 0,0 5,3 --algorithm floor   watch a line being stepped

Exit status: 0 done, 1 bad input or a failed comparison, 2 bad usage.";

const RENDER_EXAMPLES: &str = "\
Examples:
  runslice render logo.svg -w 1024 -o logo.png
  runslice render icons/*.svg -o png --background white
  runslice render poster.svg -o poster.jpg --quality 80
  runslice render diagram.svg -o diagram.pdf
  runslice render spinner.svg --fps 30 -o spinner.gif
  runslice render sticker.tgs --fps 30 -o sticker.webp
  runslice render intro.json --fps 30 -o frames/%04d.png
  runslice render map.svg --antialias seamless -w 30000 --region 0,0,4096,4096 -o corner.png
  cat logo.svg | runslice render - > logo.png";

/// Fast, pixel-exact 2D vector graphics with no GPU.
#[derive(Debug, Parser)]
#[command(name = "runslice", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

/// Convert an SVG file to PNG, JPEG, WebP, GIF or PDF, with the arguments that resvg takes
#[derive(Debug, Parser)]
#[command(name = "runslice", version, disable_help_flag = true)]
struct ResvgForm {
    /// An SVG file, plain or gzipped; - is standard input
    #[arg(value_name = "IN", required_unless_present = "list_fonts")]
    input: Option<PathBuf>,
    /// The picture: JPEG if it ends in .jpg or .jpeg, lossless WebP in .webp, GIF in .gif, PDF in .pdf, and otherwise PNG
    #[arg(
        value_name = "OUT",
        conflicts_with = "to_stdout",
        required_unless_present_any = ["to_stdout", "list_fonts", "query_all", "query_bbox"]
    )]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Conversion,
}

/// The command that the program's arguments ask for. Bad usage ends the program.
pub(crate) fn parse() -> Command {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let first = words.first().map_or("help".into(), |word| word.to_string_lossy());
    // A bare word that names no file is a subcommand, spelt right or not.
    let is_subcommand = Command::has_subcommand(&first)
        || matches!(&*first, "help" | "--help")
        || (first == "-h" && words.len() == 1)
        || !(first.starts_with('-') || first.contains(['.', '/']) || Path::new(&*first).exists());
    if is_subcommand {
        return Cli::parse().command;
    }
    let ResvgForm { input, output, mut flags } = ResvgForm::parse();
    if let Some(output) = output.as_ref().filter(|path| has_ending(path, &["svg", "svgz"])) {
        usage_error(format!(
            "{} would be overwritten with a picture; `runslice render A.svg B.svg` converts several files",
            output.display()
        ));
    }
    flags.picture.follows_resvg = true;
    flags.reading.font_size.get_or_insert(RESVG_FONT_SIZE);
    Command::Render(Render { inputs: input.into_iter().collect(), output, format: None, flags })
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "runslice", &mut script);
    script
}

/// Those of the files that are read.
pub(crate) const INPUT_ENDINGS: [&str; 6] = ["svg", "svgz", "gz", "json", "tgs", "lottie"];

pub(crate) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// resvg ignores a zoom beside a width or a height, and our own subcommands refuse it.
fn exclusive_zoom(zoom: clap::Arg) -> clap::Arg {
    zoom.conflicts_with_all(["width", "height"])
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Convert SVG and Lottie files to PNG, JPEG, WebP, GIF, PDF or plain SVG
    #[command(disable_help_flag = true, after_help = RENDER_EXAMPLES)]
    Render(Render),
    /// Show SVG and Lottie files in a window, or with no file an animated scene
    View(View),
    /// Compare our picture of an SVG with tiny-skia's
    #[command(disable_help_flag = true)]
    Diff(Diff),
    /// Print the pixels and error terms of a line algorithm
    Trace(Trace),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
#[command(mut_arg("zoom", exclusive_zoom))]
pub(crate) struct Render {
    /// SVG or Lottie files; - is standard input
    #[arg(required_unless_present = "list_fonts", value_name = "IN")]
    pub(crate) inputs: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .gif, .pdf or .svg file, a folder, or - for standard output; with --fps, a name with %04d makes a file of each frame [default: IN with .png]
    #[arg(short, long, value_name = "OUT", conflicts_with = "to_stdout")]
    pub(crate) output: Option<PathBuf>,
    /// The kind of file to write where OUT is a folder, or is not given [default: png]
    #[arg(long, value_enum, value_name = "KIND", conflicts_with = "to_stdout")]
    pub(crate) format: Option<Kind>,
    #[command(flatten)]
    pub(crate) flags: Conversion,
}

/// The flags of `render`, which resvg's form has too.
#[derive(Debug, Args)]
pub(crate) struct Conversion {
    /// Write the PNG to standard output
    #[arg(short = 'c')]
    pub(crate) to_stdout: bool,
    /// How hard to compress a PNG
    #[arg(long, value_enum, default_value_t)]
    pub(crate) compression: Compression,
    /// Write a grey PNG of this many bits a pixel, over white
    #[arg(long, value_enum, value_name = "BITS", conflicts_with = "fps")]
    pub(crate) gray: Option<GrayBits>,
    /// Show the tones between those greys as a fine pattern
    #[arg(long, requires = "gray")]
    pub(crate) dither: bool,
    /// The quality of a JPEG, from 1 to 100 [default: 90]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub(crate) quality: Option<u8>,
    /// How an SVG holds text: as outlines, which need no font, or as text elements [default: outlines]
    #[arg(long, value_enum, value_name = "FORM")]
    pub(crate) svg_text: Option<SvgText>,
    /// Write an animated PNG, WebP or GIF, or numbered stills, with this many frames a second
    #[arg(long, value_name = "N", value_parser = frame_rate)]
    pub(crate) fps: Option<f64>,
    /// Write each of those frames as a whole PNG, one after another, as ffmpeg reads them from a pipe
    #[arg(long, requires = "fps")]
    pub(crate) stream: bool,
    /// How long the film lasts [default: one whole cycle, unless that takes over 5 minutes to draw]
    #[arg(long, value_name = "SECONDS", value_parser = positive, requires = "fps")]
    pub(crate) duration: Option<f64>,
    /// What draws the picture
    #[arg(long, value_enum, default_value_t)]
    pub(crate) backend: Backend,
    /// Print how long reading and drawing took
    #[arg(long)]
    pub(crate) perf: bool,
    /// Draw nothing, and print id,x,y,width,height for each element that has an id
    #[arg(long, conflicts_with = "query_bbox")]
    pub(crate) query_all: bool,
    /// Draw nothing, and print x,y,width,height for the whole drawing
    #[arg(long)]
    pub(crate) query_bbox: bool,
    /// Draw nothing, and print the fonts that text can use
    #[arg(long)]
    pub(crate) list_fonts: bool,
    #[command(flatten)]
    pub(crate) picture: Picture,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Debug, Args)]
#[command(mut_arg("zoom", exclusive_zoom))]
pub(crate) struct Diff {
    /// An SVG file; - is standard input
    #[arg(value_name = "IN")]
    pub(crate) input: PathBuf,
    /// Write a sheet of ours, tiny-skia's and a heat map
    #[arg(short, long, value_name = "SHEET.png")]
    pub(crate) output: Option<PathBuf>,
    /// Fail if more than this percentage of the pixels is wrong
    #[arg(long, default_value_t = 0.5, value_name = "PERCENT", value_parser = percentage)]
    pub(crate) threshold: f64,
    #[command(flatten)]
    pub(crate) picture: Picture,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Debug, Args)]
pub(crate) struct View {
    /// SVG or Lottie files, or folders of them. The one that is shown is reloaded when it changes; - is standard input
    #[arg(value_name = "IN")]
    pub(crate) inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Debug, Args)]
pub(crate) struct Trace {
    /// The first point; pixel (0,0) reaches from 0,0 to 1,1
    #[arg(value_name = "X1,Y1", allow_hyphen_values = true, value_parser = point)]
    pub(crate) from: [f64; 2],
    /// The second point
    #[arg(value_name = "X2,Y2", allow_hyphen_values = true, value_parser = point)]
    pub(crate) to: [f64; 2],
    /// The algorithm
    #[arg(long, value_enum, default_value_t)]
    pub(crate) algorithm: Algorithm,
    /// Print a JSON list of {"x", "y", "error"} instead of the table
    #[arg(long)]
    pub(crate) json: bool,
    /// Draw the true line over the lit pixels, enlarged
    #[arg(short, long, value_name = "OUT.png")]
    pub(crate) output: Option<PathBuf>,
}

/// What part of a drawing is shown, and how large.
#[derive(Debug, Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct Picture {
    /// Scale to this width; with --height, to fit both
    #[arg(short, long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) width: Option<u32>,
    /// Scale to this height
    #[arg(short, long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) height: Option<u32>,
    /// Scale by this factor
    #[arg(short, long, value_name = "FACTOR", value_parser = positive)]
    pub(crate) zoom: Option<f64>,
    /// A CSS colour under the drawing [default: transparent, or white for JPEG and GIF]
    #[arg(long, value_name = "COLOR", value_parser = color)]
    pub(crate) background: Option<Color>,
    /// Draw only the element with this id, cropped to it
    #[arg(long, value_name = "ID")]
    pub(crate) export_id: Option<String>,
    /// With --export-id, leave the element in its place on the page
    #[arg(long)]
    pub(crate) export_area_page: bool,
    /// Without --export-id, crop the picture to what is drawn
    #[arg(long)]
    pub(crate) export_area_drawing: bool,
    /// Draw only these pixels of the picture; regions join byte for byte
    #[arg(long, value_name = "X,Y,W,H", allow_hyphen_values = true, value_parser = region)]
    pub(crate) region: Option<PixelRect>,
    /// Print help
    #[arg(long, action = ArgAction::Help, help_heading = "Options")]
    help: Option<bool>,
    /// Whether the size is rounded exactly as resvg rounds it.
    #[arg(skip)]
    pub(crate) follows_resvg: bool,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Drawing")]
pub(crate) struct Drawing {
    /// How edges are smoothed
    #[arg(long, value_enum, default_value_t)]
    pub(crate) antialias: Antialias,
    /// How text is fitted to the pixels: light suits screens, and full suits 1-bit pictures
    #[arg(long, value_enum, default_value_t)]
    pub(crate) hinting: Hinting,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) threads: Option<u16>,
    /// Which instructions to draw with; the picture is the same
    #[arg(long, value_enum, default_value_t)]
    pub(crate) simd: Simd,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// Pixels to the inch, for lengths such as mm; also recorded in a PNG or JPEG [default: 96]. In a PDF, only for what is drawn as pixels [default: 300]
    #[arg(long, value_parser = dpi)]
    pub(crate) dpi: Option<f64>,
    /// The moment of an animation to show, or to start from [default for `render`: once all that ends has ended, or Lottie's middle frame]
    #[arg(long, value_name = "SECONDS", value_parser = time, allow_negative_numbers = true)]
    pub(crate) time: Option<f64>,
    /// A CSS file to apply
    #[arg(long, value_name = "FILE")]
    pub(crate) stylesheet: Option<PathBuf>,
    /// The colours to ask the SVG's CSS for
    #[arg(long, value_enum, value_name = "SCHEME", default_value_t)]
    pub(crate) color_scheme: ColorScheme,
    /// The languages for systemLanguage, such as en,de-CH
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "en")]
    pub(crate) languages: Vec<String>,
    /// The folder that linked files come from [default: the drawing's]
    #[arg(long, value_name = "DIR")]
    pub(crate) resources_dir: Option<PathBuf>,
    /// Let the drawing link to files outside that folder
    #[arg(long)]
    pub(crate) allow_any_file: bool,
    /// The shape-rendering of shapes that have none
    #[arg(long, value_enum, value_name = "HINT", default_value_t)]
    pub(crate) shape_rendering: ShapeRendering,
    /// The text-rendering of text that has none
    #[arg(long, value_enum, value_name = "HINT", default_value_t)]
    pub(crate) text_rendering: TextRendering,
    /// The image-rendering of images that have none
    #[arg(long, value_enum, value_name = "HINT", default_value_t)]
    pub(crate) image_rendering: ImageRendering,
    /// Fail on a file that has any warning, and write nothing for it
    #[arg(long)]
    pub(crate) strict: bool,
    /// Print no warnings and no progress
    #[arg(long)]
    pub(crate) quiet: bool,
    /// Use the fonts in this folder too
    #[arg(long, value_name = "DIR", help_heading = "Fonts")]
    pub(crate) use_fonts_dir: Vec<PathBuf>,
    /// Use this font too
    #[arg(long, value_name = "FILE", help_heading = "Fonts")]
    pub(crate) use_font_file: Vec<PathBuf>,
    /// Leave out the installed fonts
    #[arg(long, help_heading = "Fonts")]
    pub(crate) skip_system_fonts: bool,
    /// The family of text that names none
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) font_family: Option<String>,
    /// The size of text that has none [default: 16, or 12 in resvg's form]
    #[arg(long, value_name = "PIXELS", value_parser = positive, help_heading = "Fonts")]
    pub(crate) font_size: Option<f64>,
    /// The family for serif, and for any that is missing
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) serif_family: Option<String>,
    /// The family for sans-serif
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) sans_serif_family: Option<String>,
    /// The family for cursive
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) cursive_family: Option<String>,
    /// The family for fantasy
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) fantasy_family: Option<String>,
    /// The family for monospace
    #[arg(long, value_name = "FAMILY", help_heading = "Fonts")]
    pub(crate) monospace_family: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum Antialias {
    None,
    #[default]
    Area,
    Seamless,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum Hinting {
    #[default]
    None,
    Light,
    Full,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum ColorScheme {
    #[default]
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
#[value(rename_all = "camelCase")]
pub(crate) enum ShapeRendering {
    OptimizeSpeed,
    CrispEdges,
    #[default]
    GeometricPrecision,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
#[value(rename_all = "camelCase")]
pub(crate) enum TextRendering {
    OptimizeSpeed,
    #[default]
    OptimizeLegibility,
    GeometricPrecision,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum ImageRendering {
    #[default]
    #[value(name = "optimizeQuality")]
    OptimizeQuality,
    #[value(name = "optimizeSpeed")]
    OptimizeSpeed,
    Smooth,
    HighQuality,
    CrispEdges,
    Pixelated,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum Compression {
    #[default]
    Fast,
    Small,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum GrayBits {
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "4")]
    Four,
    #[value(name = "8")]
    Eight,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum Kind {
    #[default]
    Png,
    Jpg,
    Webp,
    Gif,
    Pdf,
    Svg,
}

impl Kind {
    pub(crate) fn ending(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpg => "jpg",
            Self::Webp => "webp",
            Self::Gif => "gif",
            Self::Pdf => "pdf",
            Self::Svg => "svg",
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum SvgText {
    Outlines,
    Elements,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum Simd {
    #[default]
    Auto,
    Scalar,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub(crate) enum Backend {
    #[default]
    Software,
    Reference,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub(crate) enum Algorithm {
    /// The renderer's stroke: real endpoints, and the pixels whose diamonds it meets
    #[default]
    Hairline,
    /// Whole endpoints, the nearest pixel, both ends lit
    Midpoint,
    /// The same pixels, a run at a time
    RunSlice,
    /// Joy's integer line: whole endpoints, the last left out
    Floor,
    /// Real endpoints, and the row where it enters each column
    ColumnEntry,
    /// Real endpoints, and the column where it enters each row
    RowEntry,
}

/// Ends the program as clap does for bad usage.
pub(crate) fn usage_error(message: impl std::fmt::Display) -> ! {
    clap::Error::raw(
        clap::error::ErrorKind::ValueValidation,
        format!("{}\n", crate::report::printable(&message.to_string())),
    )
    .exit()
}

fn number(text: &str, is_allowed: impl Fn(f64) -> bool, expected: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|&value: &f64| value.is_finite() && is_allowed(value))
        .ok_or_else(|| format!("expected {expected}"))
}

fn positive(text: &str) -> Result<f64, String> {
    number(text, |value| value > 0.0, "a number above zero")
}

fn time(text: &str) -> Result<f64, String> {
    number(text, |value| value >= 0.0, "a number of seconds, from zero")
}

fn frame_rate(text: &str) -> Result<f64, String> {
    number(text, |value| (0.01..=1000.0).contains(&value), "a number from 0.01 to 1000")
}

fn dpi(text: &str) -> Result<f64, String> {
    number(text, |value| (1.0..=1e6).contains(&value), "a number from 1 to 1000000")
}

fn percentage(text: &str) -> Result<f64, String> {
    number(
        text.trim_end_matches('%'),
        |value| (0.0..=100.0).contains(&value),
        "a number from 0 to 100",
    )
}

fn color(text: &str) -> Result<Color, String> {
    // That parser knows only one of the two spellings.
    let color = parse_color(&text.to_lowercase().replace("grey", "gray"))
        .or_else(|_| parse_color(&format!("#{text}")));
    color
        .map(|color| color.to_alpha_color())
        .map_err(|_| "expected a CSS colour, such as white or '#ff8800'".to_owned())
}

fn point(text: &str) -> Result<[f64; 2], String> {
    let expected = "two numbers with a comma between, such as 0.5,-3";
    let (x, y) = text.split_once(',').ok_or_else(|| format!("expected {expected}"))?;
    Ok([number(x, |_| true, expected)?, number(y, |_| true, expected)?])
}

fn region(text: &str) -> Result<PixelRect, String> {
    match text
        .split(',')
        .map(|part| part.trim().parse())
        .collect::<Result<Vec<i32>, _>>()
        .as_deref()
    {
        Ok(&[x, y, width, height]) if width > 0 && height > 0 => {
            Ok(PixelRect::new(0, 0, width, height).translate(x, y))
        }
        _ => Err("expected four whole numbers X,Y,W,H, with W and H above zero".to_owned()),
    }
}
