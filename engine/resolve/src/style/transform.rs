//! Transform functions, and the properties that together place an element. Depth is flattened away.

use kurbo::{Affine, Rect, Size, Vec2};

use super::computed::{Computed, Style, Transform};
use super::context::Context;
use super::length::Length;
use super::math::{angle, exact_number, factor, length};
use super::property::Property;
use crate::value::{Value, singles};

impl From<Affine> for Transform {
    fn from(matrix: Affine) -> Self {
        Self { matrix, ..Self::default() }
    }
}

impl Transform {
    fn translation(x: Length, y: Length) -> Self {
        Self {
            matrix: Affine::translate((x.px, y.px)),
            per_size: [Vec2::new(x.share, 0.0), Vec2::new(0.0, y.share)],
        }
    }

    /// In a box of this size.
    pub(crate) fn within(self, size: Size) -> Affine {
        self.matrix.then_translate(self.per_size[0] * size.width + self.per_size[1] * size.height)
    }

    /// `inner` applies first.
    fn around(self, inner: Self) -> Self {
        let linear = self.matrix.with_translation(Vec2::ZERO);
        let moved = |axis: usize| (linear * inner.per_size[axis].to_point()).to_vec2();
        let per_size = [0, 1].map(|axis| self.per_size[axis] + moved(axis));
        Self { matrix: self.matrix * inner.matrix, per_size }
    }
}

pub(super) fn list(values: &[Value], context: &Context<'_>) -> Option<Transform> {
    values.iter().try_fold(Transform::default(), |outer, value| {
        let (name, arguments) = value.as_function()?;
        Some(outer.around(function(name, &singles(arguments)?, context)?))
    })
}

pub(crate) fn function(
    name: &str,
    arguments: &[&Value],
    context: &Context<'_>,
) -> Option<Transform> {
    let (zero, one) = (&Value::Number(0.0), &Value::Number(1.0));
    let shift = |x, y| Some(Transform::translation(length(x, context)?, length(y, context)?));
    let scale = |x, y| {
        Some(Affine::scale_non_uniform(factor(x, context)?.into(), factor(y, context)?.into()))
    };
    let radians = |value| Some(f64::from(angle(value, context)?).to_radians());
    let skew = |x, y| Some(Affine::skew(radians(x)?.tan(), radians(y)?.tan()));
    let numbers = |places: &[usize]| -> Option<Vec<f64>> {
        places.iter().map(|&at| exact_number(arguments[at], context)).collect()
    };
    let matrix = match (name, arguments) {
        ("translate" | "translatex", &[x]) => return shift(x, zero),
        ("translatey", &[y]) => return shift(zero, y),
        ("translate", &[x, y]) | ("translate3d", &[x, y, _]) => return shift(x, y),
        ("translatez" | "scalez" | "perspective", [_]) => Affine::IDENTITY,
        ("scale", &[both]) => scale(both, both)?,
        ("scalex", &[x]) => scale(x, one)?,
        ("scaley", &[y]) => scale(one, y)?,
        ("scale", &[x, y]) | ("scale3d", &[x, y, _]) => scale(x, y)?,
        ("rotate" | "rotatez", &[turn]) => Affine::rotate(radians(turn)?),
        ("rotatex", &[turn]) => about([1.0, 0.0, 0.0], radians(turn)?),
        ("rotatey", &[turn]) => about([0.0, 1.0, 0.0], radians(turn)?),
        ("rotate3d", &[_, _, _, turn]) => {
            about(numbers(&[0, 1, 2])?.try_into().ok()?, radians(turn)?)
        }
        ("skew" | "skewx", &[x]) => skew(x, zero)?,
        ("skewy", &[y]) => skew(zero, y)?,
        ("skew", &[x, y]) => skew(x, y)?,
        ("matrix", [_, _, _, _, _, _]) => {
            Affine::new(numbers(&[0, 1, 2, 3, 4, 5])?.try_into().ok()?)
        }
        ("matrix3d", _) if arguments.len() == 16 => {
            Affine::new(numbers(&[0, 1, 4, 5, 12, 13])?.try_into().ok()?)
        }
        _ => return None,
    };
    Some(matrix.into())
}

/// A turn about an axis in space, seen from the front.
pub(crate) fn about([x, y, z]: [f64; 3], radians: f64) -> Affine {
    let length = x.hypot(y).hypot(z);
    if length == 0.0 {
        return Affine::IDENTITY;
    }
    let ([x, y, z], (sin, cos)) = ([x, y, z].map(|it| it / length), radians.sin_cos());
    let (xx, xy, yy) = (x * x * (1.0 - cos), x * y * (1.0 - cos), y * y * (1.0 - cos));
    Affine::new([cos + xx, xy + z * sin, xy - z * sin, cos + yy, 0.0, 0.0])
}

/// The value of `translate`, `rotate` or `scale`.
pub(super) fn single(name: &str, values: &[Value], context: &Context<'_>) -> Option<Transform> {
    let (name, arguments) = as_function(name, values);
    function(&name, &arguments, context)
}

/// The function that such a value stands for, and its arguments.
pub(crate) fn as_function<'a>(name: &str, values: &'a [Value]) -> (String, Vec<&'a Value>) {
    let mut values: Vec<_> = values.iter().collect();
    let axis = values.iter().enumerate().find_map(|(at, it)| Some((at, it.among("x y z")?)));
    let suffix = match axis {
        Some((at, axis)) if name == "rotate" => (values.remove(at), axis).1,
        _ if values.len() > 2 => "3d",
        _ => "",
    };
    (format!("{name}{suffix}"), values)
}

/// The x and y of a `transform-origin`.
pub(super) fn origin(values: &[Value], context: &Context<'_>) -> Option<[Length; 2]> {
    let center = &Value::Percent(0.5);
    let (first, second) = match values {
        [first] => (first, center),
        [first, second] | [first, second, _] => (first, second),
        _ => return None,
    };
    let along = |value: &Value, words: [&str; 3]| match words.iter().position(|it| value.is(it)) {
        Some(at) => Some(Length::share(at as f64 / 2.0)),
        None => length(value, context),
    };
    let point = |x, y| {
        Some([along(x, ["left", "center", "right"])?, along(y, ["top", "center", "bottom"])?])
    };
    point(first, second).or_else(|| point(second, first))
}

/// All of an element's transforms as one, if it has any. `reference` gives the box that they are
/// measured by, and `pivot` is the share of that box at which the origin lies unless the style says.
pub(crate) fn transform_of(
    style: &Style,
    pivot: f64,
    reference: impl FnOnce() -> Rect,
) -> Option<Affine> {
    let properties = [Property::Translate, Property::Rotate, Property::Scale, Property::Transform];
    let parts = properties.into_iter().filter_map(|property| match style.get(property)? {
        Computed::Transform(transform) => Some(**transform),
        _ => None,
    });
    let Transform { matrix, per_size } = parts.reduce(Transform::around)?;
    let (area, [x, y]) = match style.get(Property::TransformOrigin) {
        Some(Computed::Lengths(origin)) => (reference(), [origin[0], origin[1]]),
        _ => (reference(), [Length::share(pivot); 2]),
    };
    let origin =
        area.origin().to_vec2() + Vec2::new(x.resolve(area.width()), y.resolve(area.height()));
    let shift = per_size[0] * area.width() + per_size[1] * area.height();
    Some(matrix.pre_translate(-origin).then_translate(origin + shift))
}
