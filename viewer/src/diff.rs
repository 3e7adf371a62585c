//! `runslice diff`: our picture beside tiny-skia's.

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use runslice::kurbo::{Affine, Rect};
use runslice::png::Encoder;
use runslice::{Backend, Color, Image, Limit, Pixmap, Scene, Shape, Text, View};
use runslice_reference::{Difference, Reference, heat_map};

use crate::frame::Framed;
use crate::input::{Reader, built_in_font, display_name, is_standard_stream};
use crate::{args, heap, output, pool, report};

const GAP: f64 = 8.0;
const CAPTION_HEIGHT: f64 = 24.0;
/// A narrow picture's column is widened to this, for its caption.
const NARROWEST: f64 = 200.0;

pub(crate) fn run(args: &args::Diff) -> Result<ExitCode> {
    compare(args).with_context(|| display_name(&args.input))?;
    Ok(ExitCode::SUCCESS)
}

fn compare(args: &args::Diff) -> Result<()> {
    if let Some(path) = args.output.as_ref().filter(|path| !is_standard_stream(path)) {
        let is_input = output::resolve(path) == output::resolve(&args.input);
        ensure!(!is_input, "the sheet would overwrite the input");
    }
    let document = Reader::for_picture(&args.reading, &args.picture)?.load(&args.input)?;
    let Framed { scene, view, width, height, .. } =
        Framed::new(document, &args.picture, &args.drawing)?;
    let mut renderer = args.drawing.renderer(pool::start(args.drawing.threads()));
    // Three pictures are held, and a copy of each for the sheet.
    renderer.limits().check(Limit::LayerBytes, 6 * 4 * u64::from(width) * u64::from(height))?;
    heap::ensure_room(width, height, if args.output.is_some() { 6 } else { 3 })?;
    let (mut ours, mut theirs) = (Pixmap::new(width, height)?, Pixmap::new(width, height)?);
    renderer.draw(&scene, &view, &mut ours.target())?;
    Reference::new().draw(&scene, &view, &mut theirs.target())?;
    let difference = Difference::between(&ours, &theirs);

    if let Some(path) = &args.output {
        let caption = format!("{:.3}% wrong (red)", difference.wrong_percent());
        let (sheet, size) = sheet([
            ("runslice", &ours),
            ("tiny-skia", &theirs),
            (&caption, &heat_map(&ours, &theirs)),
        ])?;
        renderer.set_view(View::new().background(Color::from_rgb8(222, 224, 228)));
        output::save(path, |out| {
            Ok(Encoder::new().render(&mut renderer, &sheet, size.0, size.1, out)?)
        })?;
    }
    let Difference { pixels, unequal_pixels, wrong_pixels, largest, mean, .. } = difference;
    let figures = format!(
        "{pixels} pixels: {unequal_pixels} differ (mean {mean:.3}, largest {largest} of 255), {wrong_pixels} are wrong ({:.3}%)",
        difference.wrong_percent()
    );
    match &args.output {
        Some(path) if is_standard_stream(path) => report::line(&figures),
        _ => writeln!(std::io::stdout(), "{figures}")?,
    }
    if difference.wrong_percent() > args.threshold {
        bail!(
            "{:.3}% of the pixels are wrong, which is past the threshold of {}%",
            difference.wrong_percent(),
            args.threshold
        );
    }
    Ok(())
}

/// The pictures side by side on white under their captions, and the size of that.
fn sheet(panels: [(&str, &Pixmap); 3]) -> Result<(Scene, (u32, u32))> {
    let (font, mut scene) = (built_in_font()?, Scene::new());
    let frame = Rect::new(0.0, 0.0, panels[0].1.width().into(), panels[0].1.height().into());
    let pitch = frame.width().max(NARROWEST) + GAP;
    for ((caption, picture), column) in panels.into_iter().zip([0.0, 1.0, 2.0]) {
        let at = |y: f64| Affine::translate((GAP + column * pitch, y));
        let image = Image::from_pixels(picture.pixels(), picture.width(), picture.height())?;
        scene
            .add(scene.root(), Shape::text(&Text::new(caption, &font, 14.0)).transform(at(4.0)))?;
        scene.add(
            scene.root(),
            Shape::new(frame).fill(Color::WHITE).transform(at(CAPTION_HEIGHT)),
        )?;
        scene.add(scene.root(), Shape::image(image).transform(at(CAPTION_HEIGHT)))?;
    }
    Ok((scene, ((GAP + 3.0 * pitch) as u32, (CAPTION_HEIGHT + frame.height() + GAP) as u32)))
}
