//! The flags of `render` that print an answer and draw nothing, in resvg's formats.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use runslice::kurbo::Rect;

use crate::args::{self, usage_error};
use crate::input::{Reader, display_name};
use crate::report::printable;

pub(crate) fn is_asked(flags: &args::Conversion) -> bool {
    flags.query_all || flags.query_bbox || flags.list_fonts
}

pub(crate) fn run(args: &args::Render) -> Result<ExitCode> {
    let mut reader = Reader::for_picture(&args.flags.reading, &args.flags.picture)?;
    (reader.options.element, reader.options.measures_boxes) = (None, true);
    let lines = match &args.inputs[..] {
        _ if args.flags.list_fonts => reader.options.fonts.listing(),
        [input] => {
            boxes(&reader, input, args.flags.query_all).with_context(|| display_name(input))?
        }
        _ => usage_error("--query-all and --query-bbox are for one file at a time"),
    };
    let mut out = BufWriter::new(std::io::stdout().lock());
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

fn boxes(reader: &Reader, input: &Path, of_each_element: bool) -> Result<Vec<String>> {
    let boxes = reader.load(input)?.boxes;
    if !of_each_element {
        return Ok(vec![numbers(boxes.drawing.context("it draws nothing")?)]);
    }
    ensure!(!boxes.elements.is_empty(), "nothing that it draws has an id");
    let line = |(id, area): (String, Rect)| format!("{},{}", printable(&id), numbers(area));
    Ok(boxes.elements.into_iter().map(line).collect())
}

fn numbers(area: Rect) -> String {
    let numbers = [area.x0, area.y0, area.width(), area.height()];
    numbers.map(|number| ((number * 1000.0).round() / 1000.0).to_string()).join(",")
}
