//! CSS's gradients, and their geometry in a box.

use color::{ColorSpaceTag as Space, DynamicColor, HueDirection};
use kurbo::{Affine, Point, Rect, Vec2};

use super::length::Length;
use super::rgba::Rgba;
use crate::keywords::Reach;

/// A blend in another space, or between opacities, is drawn as this many in sRGB.
const STEPS: u8 = 16;

/// A background whose geometry follows from the size of its box.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    pub(super) form: Form,
    pub(super) stops: Vec<(DynamicColor, Option<Length>)>,
    pub(super) space: Space,
    pub(super) repeats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// In degrees, clockwise from up.
    Angle(f32),
    /// To a side or a corner, by the signs of its place.
    Towards(Vec2),
    Radial {
        extent: Extent,
        center: [Length; 2],
    },
    /// It starts at so many degrees, clockwise from up.
    Conic {
        from: f32,
        center: [Length; 2],
    },
}

/// How far a radial gradient reaches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Extent {
    Radii([Length; 2]),
    Circle(Reach),
    Ellipse(Reach),
}

/// Where the offsets of a [`Ramp`] are counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RampShape {
    /// Along the x axis.
    Linear,
    /// Out from the origin.
    Radial,
    /// In turns from the x axis, towards the y axis.
    Conic,
}

/// A gradient in a box.
#[derive(Debug)]
pub struct Ramp {
    /// Its geometry, in its own coordinates.
    pub shape: RampShape,
    /// Where its offsets 0 and 1 lie there.
    pub span: [f32; 2],
    /// Whether it goes on in the same way beyond those, and not in the colours of its ends.
    pub repeats: bool,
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
        let offset = |[x, y]: [Length; 2]| Vec2::new(x.resolve(size.x), y.resolve(size.y));
        let (Point { x, y }, along, across) = match self.form {
            Form::Angle(degrees) => line(heading(degrees)),
            Form::Towards(to) => line(Vec2::new(to.x * size.y, to.y * size.x).normalize()),
            Form::Radial { extent, center } => {
                let radii = extent.radii(offset(center), size);
                (area.origin() + offset(center), Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y))
            }
            Form::Conic { from, center } => {
                (area.origin() + offset(center), heading(from), heading(from).turn_90())
            }
        };
        let shape = match self.form {
            Form::Angle(_) | Form::Towards(_) => RampShape::Linear,
            Form::Radial { .. } => RampShape::Radial,
            Form::Conic { .. } => RampShape::Conic,
        };
        let transform = Affine::new([along.x, along.y, across.x, across.y, x, y]);
        (transform.determinant() as f32).is_normal().then_some(())?;

        let mut offsets = self.offsets(along.length() as f32);
        let period = offsets.last()? - offsets[0];
        let repeats = self.repeats && period > 0.0;
        // No radius is negative.
        if shape == RampShape::Radial {
            let shift = if repeats { offsets[0].rem_euclid(period) - offsets[0] } else { 0.0 };
            offsets.iter_mut().for_each(|offset| *offset = (*offset + shift).max(0.0));
        }
        let [start, end] = match repeats {
            true => [offsets[0], offsets[0] + period],
            false => [offsets[0].min(0.0), offsets.last()?.max(1.0)],
        };
        let mut stops = Vec::new();
        for (index, (&offset, &(color, _))) in offsets.iter().zip(&self.stops).enumerate() {
            if let Some(last) = index.checked_sub(1) {
                let from = (offsets[last], self.stops[last].0);
                stops.extend(between(from, (offset, color), self.space));
            }
            stops.push((offset, color.into()));
        }
        let share = |at: f32| ((at - start) / (end - start)).clamp(0.0, 1.0);
        let stops = stops.into_iter().map(|(at, Rgba(color))| (share(at), color)).collect();
        Some(Ramp { shape, span: [start, end], repeats, transform, stops })
    }

    /// Those that are not given are spread evenly, and none lies before an earlier one.
    fn offsets(&self, length: f32) -> Vec<f32> {
        let mut offsets = Vec::<f32>::new();
        for (index, (_, place)) in self.stops.iter().enumerate() {
            let end =
                (index == 0).then_some(0.0).or((index + 1 == self.stops.len()).then_some(1.0));
            let Some(to) = place.map(|it| it.of(length) / length).or(end) else { continue };
            let to = to.clamp(-1e4, 1e4);
            let from = offsets.last().copied().unwrap_or(to);
            let count = index + 1 - offsets.len();
            let step = (to - from).max(0.0) / count as f32;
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

/// The direction that lies so many degrees clockwise from up.
fn heading(degrees: f32) -> Vec2 {
    Vec2::from_angle(f64::from(degrees - 90.0).to_radians())
}

impl Extent {
    /// About `center`, in a box of this size.
    fn radii(self, center: Vec2, size: Vec2) -> Vec2 {
        use Reach::*;
        let reach = match self {
            Self::Radii([x, y]) => return Vec2::new(x.resolve(size.x), y.resolve(size.y)),
            Self::Circle(reach) | Self::Ellipse(reach) => reach,
        };
        let pick = if matches!(reach, ClosestSide | ClosestCorner) { f64::min } else { f64::max };
        let side = |at: f64, size: f64| pick(at.abs(), (size - at).abs());
        let sides = Vec2::new(side(center.x, size.x), side(center.y, size.y));
        match (self, reach) {
            (Self::Circle(_), ClosestCorner | FarthestCorner) => Vec2::splat(sides.length()),
            (Self::Circle(_), _) => Vec2::splat(pick(sides.x, sides.y)),
            (_, ClosestCorner | FarthestCorner) => sides * std::f64::consts::SQRT_2,
            _ => sides,
        }
    }
}
