//! The colours that are written, which are not always the scene's own.

use runslice::peniko::InterpolationAlphaSpace;
use runslice::peniko::color::{ColorSpaceTag, LinearSrgb};
use runslice::{Color, GradientPaint, Mix, Node, Paint, Scene};

/// A stretch of a gradient that is not even in sRGB is cut into this many.
const PIECES: u8 = 24;

/// What changes the colours of a part of a scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coloring {
    /// That of the instance which it is in.
    pub instance: Option<Color>,
    /// That of the mask which it is in.
    pub tint: Tint,
}

/// How the colours of a mask are written, so that the format's own kind of mask gives the same values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tint {
    /// As they are.
    #[default]
    None,
    /// All white, with their alpha.
    White,
    /// All black, with their alpha.
    Black,
    /// Grey, of the same luminance.
    Gray,
    /// Grey, of the luminance that they have in linear light.
    LinearGray,
}

impl Tint {
    /// Each channel of the result lies from 0 to 1.
    pub fn apply(self, color: Color) -> Color {
        let color = Color::new(color.components.map(|channel| channel.clamp(0.0, 1.0)));
        let luminance = |[r, g, b, _]: [f32; 4]| 0.2125 * r + 0.7154 * g + 0.0721 * b;
        let level = match self {
            Self::None => return color,
            Self::White => 1.0,
            Self::Black => 0.0,
            Self::Gray => luminance(color.components),
            Self::LinearGray => luminance(color.convert::<LinearSrgb>().components),
        };
        Color::new([level, level, level, color.components[3]])
    }

    /// Whether tinting each colour of a scene gives what tinting its picture would.
    pub fn suits(self, scene: &Scene) -> bool {
        let nodes = || scene.subtree(scene.root()).filter_map(|id| scene.node(id).ok());
        let mixes_evenly = || {
            nodes().all(|node| {
                node.blend().mix == Mix::Normal
                    && node.instance_content().is_none_or(|content| self.suits(content))
            })
        };
        let mixes_nothing = || {
            let hides = |node: &Node| {
                node.opacity() == 1.0 && node.mask().is_none() && paints(node).all(is_opaque)
            };
            nodes().all(|node| node.instance_content().is_none())
                && (nodes().flat_map(paints).count() == 1 || nodes().all(hides))
        };
        match self {
            Self::None => true,
            Self::LinearGray => mixes_evenly() && mixes_nothing(),
            Self::White | Self::Black | Self::Gray => mixes_evenly(),
        }
    }
}

/// A shape's fill and its stroke's paint.
pub fn paints(node: &Node) -> impl Iterator<Item = &Paint> {
    node.fill().into_iter().chain(node.stroke().map(|(_, paint)| paint))
}

fn is_opaque(paint: &Paint) -> bool {
    match paint {
        Paint::Solid(color) => color.components[3] >= 1.0,
        Paint::Gradient(paint) => {
            paint.gradient().stops.iter().all(|it| it.color.components[3] >= 1.0)
        }
        _ => false,
    }
}

/// A colour of a gradient.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// From 0 to 1.
    pub offset: f32,
    /// Not premultiplied.
    pub color: Color,
}

/// Stops that give a gradient's colours where each channel of sRGB, and alpha, changes evenly between them.
pub fn plain_stops(paint: &GradientPaint, tint: Tint) -> Vec<Stop> {
    let gradient = paint.gradient();
    let stop = |offset, color| Stop { offset, color: tint.apply(color) };
    let own =
        |at: usize| stop(gradient.stops[at].offset, gradient.stops[at].color.to_alpha_color());
    let mut stops = Vec::from_iter((!gradient.stops.is_empty()).then(|| own(0)));
    for at in 1..gradient.stops.len() {
        let (from, to) = (own(at - 1), own(at));
        let is_straight = gradient.interpolation_alpha_space
            != InterpolationAlphaSpace::Premultiplied
            || from.color.components[3] == to.color.components[3];
        let is_even = is_straight && gradient.interpolation_cs == ColorSpaceTag::Srgb;
        if from.offset < to.offset && !(is_even && tint != Tint::LinearGray) {
            for piece in 0..=PIECES {
                // A transparent end has the hue of what lies just beside it.
                let share = (f32::from(piece) / f32::from(PIECES)).clamp(1e-3, 1.0 - 1e-3);
                let offset = from.offset + share * (to.offset - from.offset);
                stops.push(stop(offset, paint.color_at(offset)));
            }
        }
        stops.push(to);
    }
    stops
}
