//! The body of the fuzz target for Lottie. It panics on a fault.

use runslice::kurbo::Rect;
use runslice::lottie::{Document, Options, is_lottie};
use runslice::{Color, Error, Fonts, Pixmap, Play, Renderer, View};

use crate::fuzz::tight_limits;

const SIDE: u32 = 48;
const SAMPLES: [&str; 5] = [
    include_str!("../lottie/effects.json"),
    include_str!("../lottie/masks.json"),
    include_str!("../lottie/mattes.json"),
    include_str!("../lottie/shapes.json"),
    include_str!("../lottie/text.json"),
];
const VALUES: [&str; 16] = [
    "0", "1", "2", "3", "4", "5", "-1", "0.5", "90", "-300", "1e-9", "1e-200", "3e4", "1e38",
    "-1e300", "null",
];

/// Bytes that look like Lottie are a file. Any others choose a sample, and other values for its numbers.
pub fn play(bytes: &[u8]) {
    let mut options = Options::default();
    options.limits = tight_limits();
    options.fonts = Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR);
    let file = if is_lottie(bytes) { bytes.to_vec() } else { changed_sample(bytes).into() };
    match Document::parse(&file, &options) {
        Ok(document) => {
            assert!(
                !document.warnings.concat().contains(char::is_control),
                "{:?}",
                document.warnings
            );
            let result = compare_seeks(document);
            assert!(matches!(result, Ok(()) | Err(Error::Limit { .. })), "{result:?}");
        }
        Err(error) => {
            assert!(matches!(error, Error::Malformed { .. } | Error::Limit { .. }), "{error:?}");
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
}

/// It keeps three of the sample's layers, so that most changes fall on what is drawn.
fn changed_sample(bytes: &[u8]) -> String {
    let [sample, first, changes @ ..] = bytes else { return String::new() };
    let lines = Vec::from_iter(SAMPLES[usize::from(*sample) % SAMPLES.len()].lines());
    let layers = lines[1..lines.len() - 1].iter().cycle().skip((*first).into()).take(3);
    let layers = Vec::from_iter(layers.map(|line| line.trim_end_matches(',')));
    let text = format!("{}{}]}}", lines[0], layers.join(","));
    let mut parts = Vec::from_iter(
        text.split_inclusive([',', ':', '[', ']', '}']).map(|it| it.split_at(it.len() - 1)),
    );
    let numbers = Vec::from_iter((0..parts.len()).filter(|&at| parts[at].0.parse::<f64>().is_ok()));
    for &[high, low, value] in changes.as_chunks().0 {
        let at = numbers[usize::from(u16::from_be_bytes([high, low])) % numbers.len()];
        parts[at].0 = VALUES[usize::from(value) % VALUES.len()];
    }
    parts.into_iter().flat_map(<[&str; 2]>::from).collect()
}

/// Playing to a moment gives the picture of one seek.
fn compare_seeks(mut document: Document) -> Result<(), Error> {
    document.animation.set_color(&mut document.scene, "shape 2", Color::WHITE)?;
    document.animation.set_text(&mut document.scene, "boxed", "Té \u{5d0}\n\nI")?;
    let view =
        View::new().fit(document.size.to_rect(), Rect::new(0.0, 0.0, SIDE.into(), SIDE.into()));
    let picture_after = |Document { mut scene, mut animation, .. }, times: &[f64]| {
        let mut renderer = Renderer::new();
        renderer.set_limits(tight_limits());
        renderer.set_view(view);
        let mut pixmap = Pixmap::new(SIDE, SIDE)?;
        for &time in times {
            animation.seek(&mut scene, time)?;
            renderer.render(&scene, &mut pixmap.target())?;
        }
        Ok::<_, Error>(pixmap)
    };
    assert!(
        picture_after(document.clone(), &[1.9, 0.1, 0.95, 1.0])?
            == picture_after(document, &[1.0])?
    );
    Ok(())
}
