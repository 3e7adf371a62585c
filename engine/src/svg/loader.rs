//! One import, from text to a scene.
//!
//! ```text
//! bytes ─decode─▶ text ─repair─▶ XML ─resolve─▶ styled tree ─build─▶ scene
//! ```

use std::borrow::Cow;

use super::boxes::Boxes;
use super::decode::decode;
use super::drawings::Drawing;
use super::host::Assets;
use super::options::Options;
use super::stage::{Played, Stage};
use super::{element, ignored, refusals, repair};
use crate::import::usage::Usage;
use crate::import::warnings::Warnings;
use crate::{Error, Limit};

/// SVGs inside images inside SVGs may go this deep.
const MOST_NESTED_FILES: u32 = 8;

pub(super) struct Imported<'t> {
    pub(super) drawing: Drawing,
    pub(super) boxes: Boxes,
    /// What takes the scene to other moments, if its animations are played.
    pub(super) played: Option<Played<'t>>,
}

/// `warnings` has those of decoding the text.
pub(super) fn import<'t>(
    text: Cow<'t, str>,
    options: &Options,
    usage: &Usage<'_>,
    warnings: &Warnings,
) -> Result<Imported<'t>, Error> {
    import_at(text, options, usage, warnings, 0)
}

/// `nesting` is how many files it lies inside.
fn import_at<'t>(
    text: Cow<'t, str>,
    options: &Options,
    usage: &Usage<'_>,
    warnings: &Warnings,
    nesting: u32,
) -> Result<Imported<'t>, Error> {
    usage.spend(Limit::UnpackedBytes, text.len() as u64)?;
    let xml = repair::parse(text, usage.limits)?;
    refusals::refuse(xml.document(), xml.source())?;
    ignored::warn_of_linked_sheets(xml.document(), warnings);
    let assets = Assets {
        pictures: Default::default(),
        import_image: image,
        nesting,
        #[cfg(feature = "text")]
        typesetter: super::text::Typesetter::new(options, glyph),
    };
    let (stage, mut drawing) = Stage::build(xml, assets, options, usage, warnings)?;
    drawing.warnings = warnings.take(|offset| stage.xml().source().line_at(offset));
    let mut played = Played::new(stage);
    if let Some(cycle) = played.cycle() {
        let settled = cycle.settled.min(played.horizon()) as f64 / 1e6;
        played.seek(&mut drawing.scene, options.time.unwrap_or(settled), options, usage)?;
    }
    let boxes = played.with_xml(|xml| {
        let boxes = options.measures_boxes.then(|| Boxes::measure(&drawing.scene, xml));
        element::keep(&mut drawing, xml, options).map(|()| boxes.unwrap_or_default())
    })?;
    Ok(Imported { drawing, boxes, played: played.cycle().map(|_| played) })
}

/// Imports an SVG that another shows as an image.
fn image(
    file: &[u8],
    options: &Options,
    usage: &Usage<'_>,
    nesting: u32,
) -> Result<Drawing, Error> {
    if nesting > MOST_NESTED_FILES {
        return Err(Limit::Depth.passed(MOST_NESTED_FILES.into(), "SVG images in one another"));
    }
    let warnings = &Warnings::default();
    Ok(import_at(decode(file, usage.limits, warnings)?, options, usage, warnings, nesting)?.drawing)
}

/// Imports a glyph from the SVG document of a font. It has no fonts and no further images in SVG.
#[cfg(feature = "text")]
fn glyph(file: &[u8], glyph: u32, foreground: crate::Color) -> Option<crate::Scene> {
    // A font has many glyphs, and each is read apart.
    let limits =
        crate::Limits::default().with(Limit::Nodes, 100_000).with(Limit::Work, 100_000_000);
    let options = &Options {
        element: Some(format!("glyph{glyph}")),
        stylesheet: Some(format!("svg{{color:{:x}}}", foreground.to_rgba8())),
        limits,
        ..Options::default()
    };
    let mut scene =
        image(file, options, &Usage::new(&options.limits), MOST_NESTED_FILES).ok()?.scene;
    // It lies above its page.
    scene.edit(scene.root()).ok()?.set_clip(None).ok()?;
    Some(scene)
}
