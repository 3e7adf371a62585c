//! SVG and PDF files.

use std::io::Write;

use anyhow::{Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use runslice_svg::{TextMode, WarningKind};

use crate::format::Vector;
use crate::frame::Framed;
use crate::{args, report};

const DEFAULT_DPI: f64 = 300.0;

/// The bytes of the file. It prints what they do not hold, as warnings about the input called `name`.
pub(crate) fn encode(
    format: Vector,
    framed: &Framed,
    args: &args::Conversion,
    name: &str,
) -> Result<Vec<u8>> {
    let Framed { scene, view, page, .. } = framed;
    let dpi = args.reading.dpi.unwrap_or(DEFAULT_DPI);
    let text = match args.svg_text {
        Some(args::SvgText::Elements) => TextMode::Elements,
        Some(args::SvgText::Outlines) | None => TextMode::Outlines,
    };
    let mut file = Vec::new();
    let warnings = match format {
        Vector::Pdf => {
            runslice_pdf::Writer::new(*page).view(*view).dpi(dpi).write(scene, &mut file)
        }
        _ => {
            runslice_svg::Writer::new(*page).view(*view).dpi(dpi).text(text).write(scene, &mut file)
        }
    }?;
    for warning in warnings {
        // Pixels are how any PDF holds a filter, and nothing is lost by them.
        if format == Vector::Pdf && warning.kind == WarningKind::Pixels {
            report::note(name, &warning.to_string());
            continue;
        }
        ensure!(!args.reading.strict, "with --strict this is a failure: {warning}");
        report::warn(name, &warning.to_string());
    }
    if format != Vector::GzippedSvg {
        return Ok(file);
    }
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    gzip.write_all(&file)?;
    Ok(gzip.finish()?)
}
