//! plotters measures a legend by itself, and does not ask the backend.
//!
//! With neither of its font features it guesses from the number of bytes. With `ab_glyph` it needs a
//! registered font, and fails without one. So it is given one, and text is narrowed to what it allowed for.

use plotters_backend::FontStyle;
use runslice::kurbo::{Point, Rect};

use crate::calls::Label;

/// Text may come this near to the side of its box.
const PADDING: f64 = 4.0;

/// Gives plotters a font to measure `family` in, if it has the `ab_glyph` feature and no such font.
pub(crate) fn provide_font(family: &str) {
    // This has `register_font` only with that feature, and then hides the stand-in below.
    use plotters::style::*;

    static HAS_REGISTRY: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| register_font("runslice", FontStyle::Normal, FONT).is_ok());
    if *HAS_REGISTRY && FontDesc::from(family).layout_box("").is_err() {
        register_font(family, FontStyle::Normal, FONT).ok();
    }
}

const FONT: &[u8] = epaint_default_fonts::UBUNTU_LIGHT;

#[allow(dead_code)]
fn register_font(_: &str, _: FontStyle, _: &'static [u8]) -> Result<(), ()> {
    Err(())
}

/// A box that was just drawn, and the lines of text in it since, as a legend has them.
#[derive(Debug)]
pub(crate) struct TextBox {
    area: Rect,
    lines: Vec<Label>,
    /// All its lines are narrowed alike, by this factor.
    narrowing: f64,
}

impl TextBox {
    pub(crate) fn new(area: Rect) -> Self {
        Self { area, lines: Vec::new(), narrowing: 1.0 }
    }

    /// The narrowing for a line that starts at `corner`, unless plotters did not mean that to lie inside.
    pub(crate) fn fit(&self, corner: Point, expected_width: f64, width: f64) -> Option<f64> {
        let room = self.area.x1 - corner.x;
        let narrowing = (room - PADDING).max(expected_width) / width;
        (self.area.contains(corner) && expected_width <= room).then_some(narrowing)
    }

    pub(crate) fn add(&mut self, line: Label, narrowing: f64) {
        self.lines.push(line);
        self.narrowing = self.narrowing.min(narrowing);
    }

    pub(crate) fn into_lines(self) -> impl Iterator<Item = Label> {
        self.lines.into_iter().map(move |line| Label {
            transform: line.transform.pre_scale_non_uniform(self.narrowing, 1.0),
            ..line
        })
    }
}
