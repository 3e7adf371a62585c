//! Values that may have keyframes, and the transforms and paths that are made of them.

use kurbo::{CubicBez, Point, Vec2};

use super::reader::Reader;
use crate::import::warnings::WarningKind;
use crate::lottie::json::{Object, Value};
use crate::lottie::model::{
    Easing, Key, List, Outline, Pair, Position, Property, Route, Scalar, Tilt, Transform, Way,
};
use crate::{Error, Limit};

const LINEAR: Easing = [0.0, 0.0, 1.0, 1.0];
/// A handle that spans less area than this with the way between two keyframes lies on it.
const FLAT: f64 = 1e-3;

/// A number, or the first few of an array. What is missing comes from `default`.
pub(super) fn numbers<const N: usize>(
    value: Value<'_>,
    mut default: [f64; N],
) -> Result<[f64; N], Error> {
    if !value.is_array() {
        return Ok([value.number()?; N]);
    }
    for (own, item) in default.iter_mut().zip(value.items()?) {
        *own = item.number()?;
    }
    Ok(default)
}

impl<'a> Reader<'a> {
    pub(super) fn vector<const N: usize>(
        &mut self,
        value: Option<Value<'a>>,
        default: [f64; N],
    ) -> Result<Property<[f64; N]>, Error> {
        let property = self.property(value, |it| numbers(it, default))?;
        Ok(property.unwrap_or(Property::Still(default)))
    }

    pub(super) fn scalar(
        &mut self,
        owner: Object<'a>,
        key: &str,
        default: f64,
    ) -> Result<Scalar, Error> {
        self.vector(owner.get(key), [default])
    }

    pub(super) fn pair(
        &mut self,
        owner: Object<'a>,
        key: &str,
        default: f64,
    ) -> Result<Pair, Error> {
        self.vector(owner.get(key), [default; 2])
    }

    pub(super) fn list(&mut self, value: Option<Value<'a>>) -> Result<List, Error> {
        let property = self.property(value, |it| it.items()?.map(Value::number).collect())?;
        Ok(property.unwrap_or(Property::Still([].into())))
    }

    /// Old files say beside a path that it `is_closed`.
    pub(super) fn outline(
        &mut self,
        value: Option<Value<'a>>,
        is_closed: bool,
    ) -> Result<Outline, Error> {
        let mut first_is_closed = None;
        let numbers = self.property(value, |path| {
            if path.first().is_array() {
                return Ok([].into());
            }
            let path = path.first().object()?;
            first_is_closed = first_is_closed.or(Some(path.flag("c")?));
            vertices(path)
        })?;
        let numbers = numbers.unwrap_or(Property::Still([].into()));
        Ok(Outline { numbers, is_closed: is_closed || first_is_closed == Some(true) })
    }

    /// With no `owner` it changes nothing.
    pub(super) fn transform(
        &mut self,
        owner: Option<Object<'a>>,
        steers: bool,
    ) -> Result<Transform, Error> {
        let get = |key| owner?.get(key);
        let opacity = self.vector(get("o"), [100.0])?;
        let mark = self.mark();
        let split = get("p")
            .and_then(Value::as_object)
            .filter(|it| it.get("k").is_none() && it.get("x").is_some());
        let position = match split {
            Some(split) => {
                Position::Split([self.scalar(split, "x", 0.0)?, self.scalar(split, "y", 0.0)?])
            }
            None => Position::Joined(self.vector(get("p"), [0.0; 2])?),
        };
        let tilt = match get("rx") {
            Some(about_x) => Some(Box::new(Tilt {
                about_x: self.vector(Some(about_x), [0.0])?,
                about_y: self.vector(get("ry"), [0.0])?,
                orientation: self.vector(get("or"), [0.0; 3])?,
            })),
            None => None,
        };
        let rotation = if tilt.is_some() { get("rz").or(get("r")) } else { get("r").or(get("rz")) };
        if steers {
            // The direction is taken from a moment before, so it can change while the position does not.
            self.changes.push([f64::MIN, f64::MAX]);
        }
        Ok(Transform {
            anchor: self.vector(get("a"), [0.0; 2])?,
            position,
            scale: self.vector(get("s"), [100.0; 2])?,
            rotation: self.vector(rotation, [0.0])?,
            skew: self.vector(get("sk"), [0.0])?,
            skew_axis: self.vector(get("sa"), [0.0])?,
            tilt,
            steers,
            activity: self.activity_since(mark),
            opacity,
        })
    }

    /// The value or the keyframes of a property. One that is not wrapped in an object is that value.
    pub(super) fn unwrapped(&self, value: Value<'a>) -> Result<Option<Value<'a>>, Error> {
        let Some(own) = value.as_object() else { return Ok(Some(value)) };
        if own.get("x").is_some_and(|it| it.as_text().is_some()) {
            self.warn(
                WarningKind::Animation,
                "an expression is not run, and its keyframed value is used",
            );
        }
        let property = self.slotted(own);
        if property.value().place() != own.value().place() {
            self.read_again(property.value().weight())?;
        }
        Ok(property.get("k"))
    }

    pub(super) fn property<V: Clone + AsRef<[f64]> + AsMut<[f64]>>(
        &mut self,
        value: Option<Value<'a>>,
        mut read: impl FnMut(Value<'a>) -> Result<V, Error>,
    ) -> Result<Option<Property<V>>, Error> {
        let Some(value) = value.map(|it| self.unwrapped(it)).transpose()?.flatten() else {
            return Ok(None);
        };
        if !value.is_array()
            || value.first().as_object().is_none_or(|first| first.get("v").is_some())
        {
            return Ok(Some(Property::Still(read(value)?)));
        }
        let mut keys = Vec::<Key<V>>::new();
        let mut last: Option<Object<'a>> = None;
        for keyframe in value.items()? {
            let keyframe = keyframe.object()?;
            // In the old form each keyframe has its own end, and the last has only a time.
            let given = keyframe.get("s").or_else(|| last?.get("e"));
            let value = match (given, keys.last()) {
                (Some(given), _) => read(given)?,
                (None, Some(before)) => {
                    self.usage.spend(Limit::Points, before.value.as_ref().len() as u64)?;
                    before.value.clone()
                }
                (None, None) => continue,
            };
            let mut frame = keyframe.number("t")?.unwrap_or(0.0);
            if let Some((before, its_object)) = keys.last_mut().zip(last) {
                frame = frame.max(before.frame);
                before.way = way(its_object, before.value.as_ref(), value.as_ref())?;
            }
            keys.push(Key { frame, value, way: Way::Hold });
            last = Some(keyframe);
        }
        let property = (!keys.is_empty()).then(|| Property::Keyed(keys.into()));
        self.changes.extend(property.iter().flat_map(Property::changes));
        Ok(property)
    }
}

fn vertices(path: Object<'_>) -> Result<Box<[f64]>, Error> {
    let Some(places) = path.get("v") else { return Ok([].into()) };
    let mut all = vec![[[0.0; 2]; 3]; places.items()?.count()];
    for (part, key) in ["v", "i", "o"].into_iter().enumerate() {
        let Some(points) = path.get(key) else { continue };
        for (vertex, point) in all.iter_mut().zip(points.items()?) {
            vertex[part] = numbers(point, [0.0; 2])?;
        }
    }
    Ok(all.into_flattened().into_flattened().into())
}

/// How a keyframe goes from its value to the next one's.
fn way(keyframe: Object<'_>, from: &[f64], to: &[f64]) -> Result<Way, Error> {
    if keyframe.flag("h")? {
        return Ok(Way::Hold);
    }
    let easings = match keyframe.object("o")?.zip(keyframe.object("i")?) {
        Some((leaving, entering)) => easings(leaving, entering)?,
        None => [LINEAR; 3],
    };
    if let (&[x0, y0], &[x1, y1], Some(after), Some(before)) =
        (from, to, keyframe.get("to"), keyframe.get("ti"))
    {
        let [after, before] =
            [numbers(after, [0.0; 2])?, numbers(before, [0.0; 2])?].map(|[x, y]| Vec2::new(x, y));
        let (from, to) = (Point::new(x0, y0), Point::new(x1, y1));
        let is_on_line = |handle: Vec2| {
            if from == to { handle == Vec2::ZERO } else { handle.cross(to - from).abs() < FLAT }
        };
        if !(is_on_line(after) && is_on_line(before)) {
            let curve = CubicBez::new(from, from + after, to + before, to);
            return Ok(Way::Along(Route::new(curve, easings[0]).into()));
        }
    }
    Ok(match easings.get(..from.len()) {
        Some(own) if own.iter().any(|it| *it != easings[0]) => Way::EasedApart(own.into()),
        _ => Way::Eased(easings[0]),
    })
}

/// Those of the first three numbers.
fn easings(leaving: Object<'_>, entering: Object<'_>) -> Result<[Easing; 3], Error> {
    let each = |handle: Object<'_>, key, default| match handle.get(key) {
        Some(all) => numbers(all, [numbers(all, [default])?[0]; 3]),
        None => Ok([default; 3]),
    };
    let (x1, y1) = (each(leaving, "x", 0.0)?, each(leaving, "y", 0.0)?);
    let (x2, y2) = (each(entering, "x", 1.0)?, each(entering, "y", 1.0)?);
    Ok(std::array::from_fn(|at| [x1[at].clamp(0.0, 1.0), y1[at], x2[at].clamp(0.0, 1.0), y2[at]]))
}
