//! The look that the widgets share: colours, fonts and a box with a shadow.

use runslice::kurbo::{Affine, Point, Size};
use runslice::{Color, Error, Filter, Font, Group, NodeId, Scene, Shape, Text};

pub(crate) const PAGE: Color = Color::from_rgb8(241, 243, 248);
pub(crate) const SURFACE: Color = Color::WHITE;
pub(crate) const BORDER: Color = Color::from_rgb8(222, 226, 235);
pub(crate) const INK: Color = Color::from_rgb8(15, 20, 36);
pub(crate) const MUTED: Color = Color::from_rgb8(84, 93, 115);
pub(crate) const ACCENT: Color = Color::from_rgb8(79, 90, 235);
pub(crate) const HIGHLIGHT: Color = Color::from_rgb8(238, 240, 255);

pub(crate) struct Fonts {
    sans: Font,
    mono: Font,
}

impl Fonts {
    pub(crate) fn load() -> Result<Self, Error> {
        Ok(Self {
            sans: Font::new(epaint_default_fonts::UBUNTU_LIGHT)?,
            mono: Font::new(epaint_default_fonts::HACK_REGULAR)?,
        })
    }

    pub(crate) fn sans(&self, string: impl Into<String>, size: f64) -> Text {
        Text::new(string, &self.sans, size)
    }

    pub(crate) fn mono(&self, string: impl Into<String>, size: f64) -> Text {
        Text::new(string, &self.mono, size)
    }
}

/// `text` with its top left corner at `corner`.
pub(crate) fn label(text: Text, corner: (f64, f64), color: Color) -> Shape {
    Shape::text(&text).fill(color).transform(Affine::translate(corner))
}

/// A move to the whole pixel nearest `point`, which keeps borders crisp and text from shimmering.
pub(crate) fn snapped(point: Point, scale: f64) -> Affine {
    Affine::translate((point.to_vec2() * scale).round() / scale)
}

/// A rounded box with a shadow. What it holds goes in `group`, inside `face`.
pub(crate) struct Card {
    pub(crate) group: NodeId,
    pub(crate) face: NodeId,
}

impl Card {
    /// `elevation` is how far it floats above the page.
    pub(crate) fn new(
        scene: &mut Scene,
        parent: NodeId,
        size: Size,
        elevation: f32,
    ) -> Result<Self, Error> {
        let color = INK.with_alpha(0.1 + 0.02 * elevation);
        let shadow = Filter::drop_shadow(0.0, elevation, 2.0 + elevation, color);
        let group = scene.add(parent, Group::new().filter(shadow))?;
        // Half a unit in, the border covers whole pixels.
        let outline = size.to_rect().inset(-0.5).to_rounded_rect(12.0);
        let face = scene.add(group, Shape::new(outline).fill(SURFACE).stroke(1.0, BORDER))?;
        Ok(Self { group, face })
    }
}
