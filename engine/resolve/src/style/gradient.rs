//! CSS's gradients, and their geometry in a box.

use color::{ColorSpaceTag as Space, DynamicColor, HueDirection};
use kurbo::{Affine, Point, Rect, Vec2};

use super::length::Length;
use super::rgba::Rgba;

/// A blend in another space, or between opacities, is drawn as this many in sRGB.
const STEPS: u8 = 16;

/// A background whose geometry follows from the size of its box.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    pub(super) form: Form,
    pub(super) stops: Vec<(DynamicColor, Option<Length>)>,
    pub(super) space: Space,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// In degrees, clockwise from up.
    Angle(f32),
    /// To a side or a corner, by the signs of its place.
    Towards(Vec2),
    Radial {
        is_circle: bool,
        extent: &'static str,
        center: [Length; 2],
    },
}

/// A gradient in a box.
#[derive(Debug)]
pub struct Ramp {
    /// Whether it goes from the origin out to the unit circle, and not along to x = 1.
    pub is_radial: bool,
    /// From there to the box.
    pub transform: Affine,
    /// Offsets, with colours in sRGB and straight alpha.
    pub stops: Vec<(f32, [u8; 4])>,
}

impl Gradient {
    /// None if the box has no area.
    pub fn within(&self, area: Rect) -> Option<Ramp> {
        let size = area.size().to_vec2();
        let line = |way: Vec2| {
            let along = way * (size.x * way.x.abs() + size.y * way.y.abs());
            (area.center() - along / 2.0, along, along.turn_90())
        };
        let (Point { x, y }, along, across) = match self.form {
            Form::Angle(degrees) => line(Vec2::from_angle(f64::from(degrees - 90.0).to_radians())),
            Form::Towards(to) => line(Vec2::new(to.x * size.y, to.y * size.x).normalize()),
            Form::Radial { is_circle, extent, center: [x, y] } => {
                let center = Vec2::new(x.of(size.x as f32).into(), y.of(size.y as f32).into());
                let radii = radii((is_circle, extent), center, size);
                (area.origin() + center, Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y))
            }
        };
        let transform = Affine::new([along.x, along.y, across.x, across.y, x, y]);
        (transform.determinant() as f32).is_normal().then_some(())?;

        let (offsets, mut stops) = (self.offsets(along.length() as f32), Vec::new());
        let reach = offsets.last()?.max(1.0);
        for (index, (&offset, &(color, _))) in offsets.iter().zip(&self.stops).enumerate() {
            if let Some(last) = index.checked_sub(1) {
                let from = (offsets[last], self.stops[last].0);
                stops.extend(between(from, (offset, color), self.space));
            }
            stops.push((offset, color.into()));
        }
        Some(Ramp {
            is_radial: matches!(self.form, Form::Radial { .. }),
            transform: transform.pre_scale(reach.into()),
            stops: stops.into_iter().map(|(at, Rgba(color))| (at / reach, color)).collect(),
        })
    }

    /// Those that are not given are spread evenly, and none lies before an earlier one.
    fn offsets(&self, length: f32) -> Vec<f32> {
        let mut offsets = Vec::<f32>::new();
        for (index, (_, place)) in self.stops.iter().enumerate() {
            let end =
                (index == 0).then_some(0.0).or((index + 1 == self.stops.len()).then_some(1.0));
            let Some(to) = place.map(|it| it.of(length) / length).or(end) else { continue };
            let (from, count) = (offsets.last().copied().unwrap_or(0.0), index + 1 - offsets.len());
            let step = (to.min(1e4) - from).max(0.0) / count as f32;
            offsets.extend((1..=count).map(|steps| from + step * steps as f32));
        }
        offsets
    }
}

/// The stops that make a gradient of SVG blend two others premultiplied, in `space`.
pub(crate) fn between(
    (start, from): (f32, DynamicColor),
    (end, to): (f32, DynamicColor),
    space: Space,
) -> impl Iterator<Item = (f32, Rgba)> {
    let is_plain = space == Space::Srgb && from.components[3] == to.components[3];
    let blend = from.interpolate(to, space, HueDirection::Shorter);
    (1..STEPS).filter(move |_| start < end && !is_plain).map(move |step| {
        let share = f32::from(step) / f32::from(STEPS);
        (start + share * (end - start), blend.eval(share).into())
    })
}

fn radii((is_circle, extent): (bool, &str), center: Vec2, size: Vec2) -> Vec2 {
    let pick = if extent.starts_with("closest") { f64::min } else { f64::max };
    let side = |at: f64, size: f64| pick(at.abs(), (size - at).abs());
    let sides = Vec2::new(side(center.x, size.x), side(center.y, size.y));
    match (is_circle, extent.ends_with("corner")) {
        (true, true) => Vec2::splat(sides.length()),
        (true, false) => Vec2::splat(pick(sides.x, sides.y)),
        (false, true) => sides * std::f64::consts::SQRT_2,
        (false, false) => sides,
    }
}
