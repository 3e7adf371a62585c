//! The command line. Flags keep resvg's names where it has one, so `-h` is the height.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use runslice::peniko::color::parse_color;
use runslice::{Color, PixelRect};

const EXAMPLES: &str = "\
Examples:
  runslice render logo.svg -w 1024           write logo.png, 1024 px wide
  runslice render icons/*.svg -o png -z 2    many at once, at twice their size
  runslice view map.svg                      pan and zoom in a window
  runslice diff logo.svg -o sheet.png        compare with tiny-skia
  runslice trace 0,0 5,3 --algorithm floor   watch a line being stepped

Exit status: 0 done, 1 bad input or a failed comparison, 2 bad usage.";

const RENDER_EXAMPLES: &str = "\
Examples:
  runslice render logo.svg -w 1024 -o logo.png
  runslice render icons/*.svg -o png --background white
  runslice render map.svg --antialias seamless -w 30000 --region 0,0,4096,4096 -o corner.png
  cat logo.svg | runslice render - > logo.png";

/// Fast, pixel-exact 2D vector graphics with no GPU.
#[derive(Debug, Parser)]
#[command(name = "runslice", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Convert SVG files to PNG
    #[command(disable_help_flag = true, after_help = RENDER_EXAMPLES)]
    Render(Render),
    /// Show an SVG in a window, or with no file an animated scene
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
pub(crate) struct Render {
    /// SVG files, plain or gzipped; - is standard input
    #[arg(required = true, value_name = "IN")]
    pub(crate) inputs: Vec<PathBuf>,
    /// A PNG file, a folder for several inputs, or - for standard output [default: IN with .png]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// How hard to compress
    #[arg(long, value_enum, default_value_t)]
    pub(crate) compression: Compression,
    /// What draws the picture
    #[arg(long, value_enum, default_value_t)]
    pub(crate) backend: Backend,
    /// Print how long reading and drawing took
    #[arg(long)]
    pub(crate) perf: bool,
    #[command(flatten)]
    pub(crate) picture: Picture,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Debug, Args)]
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
    /// An SVG file, which is reloaded when it changes; - is standard input
    #[arg(value_name = "IN")]
    pub(crate) input: Option<PathBuf>,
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
    #[arg(short, long, value_name = "FACTOR", conflicts_with_all = ["width", "height"], value_parser = positive)]
    pub(crate) zoom: Option<f64>,
    /// A CSS colour under the drawing [default: transparent]
    #[arg(long, value_name = "COLOR", value_parser = color)]
    pub(crate) background: Option<Color>,
    /// Draw only the element with this id, cropped to it
    #[arg(long, value_name = "ID")]
    pub(crate) export_id: Option<String>,
    /// Draw only these pixels of the picture; regions join byte for byte
    #[arg(long, value_name = "X,Y,W,H", allow_hyphen_values = true, value_parser = region)]
    pub(crate) region: Option<PixelRect>,
    /// Print help
    #[arg(long, action = ArgAction::Help, help_heading = "Options")]
    help: Option<bool>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Drawing")]
pub(crate) struct Drawing {
    /// How edges are smoothed
    #[arg(long, value_enum, default_value_t)]
    pub(crate) antialias: Antialias,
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
    /// Pixels to the inch, for lengths such as mm; also recorded in the PNG [default: 96]
    #[arg(long, value_parser = dpi)]
    pub(crate) dpi: Option<f64>,
    /// A CSS file to apply
    #[arg(long, value_name = "FILE")]
    pub(crate) stylesheet: Option<PathBuf>,
    /// The languages for systemLanguage, such as en,de-CH
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "en")]
    pub(crate) languages: Vec<String>,
    /// The folder that linked files come from [default: the SVG's]
    #[arg(long, value_name = "DIR")]
    pub(crate) resources_dir: Option<PathBuf>,
    /// Let the SVG link to files outside that folder
    #[arg(long)]
    pub(crate) allow_any_file: bool,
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
pub(crate) enum Compression {
    #[default]
    Fast,
    Small,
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
    let color = parse_color(text).or_else(|_| parse_color(&format!("#{text}")));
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
