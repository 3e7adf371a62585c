//! Values with keyframes.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};
use runslice_easing::cubic_bezier;

use crate::Color;

/// A route is measured by this many chords.
const CHORDS: usize = 64;

pub(crate) type Scalar = Property<[f64; 1]>;
pub(crate) type Pair = Property<[f64; 2]>;
pub(crate) type Rgb = Property<[f64; 3]>;
pub(crate) type List = Property<Box<[f64]>>;

/// The x and y of two control points.
pub(crate) type Easing = [f64; 4];

/// Some numbers that change together.
pub(crate) enum Property<V> {
    Still(V),
    /// There is at least one, and their frames never fall.
    Keyed(Box<[Key<V>]>),
}

pub(crate) struct Key<V> {
    pub(crate) frame: f64,
    pub(crate) value: V,
    /// To the next.
    pub(crate) way: Way,
}

pub(crate) enum Way {
    Hold,
    Eased(Easing),
    /// Each number has its own.
    EasedApart(Box<[Easing]>),
    Along(Box<Route>),
}

/// A curve that a point follows, eased by its length.
pub(crate) struct Route {
    easing: Easing,
    curve: CubicBez,
    /// At even steps of the curve's parameter.
    distances: [f32; CHORDS + 1],
}

impl Route {
    pub(crate) fn new(curve: CubicBez, easing: Easing) -> Self {
        let mut last = curve.p0;
        let mut distance = 0.0;
        let distances = std::array::from_fn(|index| {
            let at = curve.eval(index as f64 / CHORDS as f64);
            distance += (at - std::mem::replace(&mut last, at)).length();
            distance as f32
        });
        Self { easing, curve, distances }
    }

    fn at(&self, progress: f64) -> Point {
        let share = cubic_bezier(self.easing, progress).clamp(0.0, 1.0);
        let distance = share * f64::from(self.distances[CHORDS]);
        let next = self.distances.partition_point(|&it| f64::from(it) <= distance).clamp(1, CHORDS);
        let [from, to] = [next - 1, next].map(|index| f64::from(self.distances[index]));
        let within = if to > from { (distance - from) / (to - from) } else { 0.0 };
        self.curve.eval(((next - 1) as f64 + within) / CHORDS as f64)
    }
}

impl<V: Clone + AsRef<[f64]> + AsMut<[f64]>> Property<V> {
    pub(crate) fn at(&self, frame: f64) -> V {
        let keys = match self {
            Self::Still(value) => return value.clone(),
            Self::Keyed(keys) => keys,
        };
        let passed = keys.partition_point(|key| key.frame <= frame);
        let key = &keys[passed.saturating_sub(1)];
        let mut value = key.value.clone();
        let Some(next) = keys.get(passed).filter(|_| passed > 0) else { return value };
        let progress = (frame - key.frame) / (next.frame - key.frame);
        let numbers = value.as_mut().iter_mut().zip(next.value.as_ref());
        match &key.way {
            Way::Hold => {}
            Way::Eased(easing) => {
                let share = cubic_bezier(*easing, progress);
                numbers.for_each(|(own, end)| *own += (end - *own) * share);
            }
            Way::EasedApart(easings) => {
                for ((own, end), easing) in numbers.zip(easings) {
                    *own += (end - *own) * cubic_bezier(*easing, progress);
                }
            }
            Way::Along(route) => {
                let Point { x, y } = route.at(progress);
                numbers.zip([x, y]).for_each(|((own, _), along)| *own = along);
            }
        }
        value
    }

    /// The first and last frames of each stretch in which it changes.
    pub(crate) fn changes(&self) -> impl Iterator<Item = [f64; 2]> {
        self.keys().array_windows().filter_map(|[key, next]| match key.way {
            Way::Along(_) => Some([key.frame, next.frame]),
            _ if key.value.as_ref() == next.value.as_ref() => None,
            Way::Hold => Some([next.frame; 2]),
            _ => Some([key.frame, next.frame]),
        })
    }

    pub(crate) fn keys(&self) -> &[Key<V>] {
        if let Self::Keyed(keys) = self { keys } else { &[] }
    }
}

impl Scalar {
    pub(crate) fn number(&self, frame: f64) -> f64 {
        self.at(frame)[0]
    }

    /// A percentage, as a share from 0 to 1.
    pub(crate) fn share(&self, frame: f64) -> f64 {
        (self.number(frame) / 100.0).clamp(0.0, 1.0)
    }

    /// Degrees, as radians.
    pub(crate) fn angle(&self, frame: f64) -> f64 {
        self.number(frame).to_radians()
    }

    pub(crate) fn is_always(&self, number: f64) -> bool {
        matches!(self, Self::Still([own]) if *own == number)
    }

    /// A number that it never passes, whatever its easing overshoots by.
    pub(crate) fn upper_bound(&self) -> f64 {
        let peaks = self.keys().array_windows().map(|[key, next]| {
            let ([from], [to]) = (key.value, next.value);
            let [_, first, _, second] = match &key.way {
                Way::Eased(easing) => *easing,
                Way::EasedApart(easings) => easings[0],
                Way::Hold | Way::Along(_) => Easing::default(),
            };
            [first, second].map(|share| from + (to - from) * share).into_iter().fold(to, f64::max)
        });
        peaks.fold(self.number(f64::MIN), f64::max)
    }
}

impl Pair {
    pub(crate) fn vector(&self, frame: f64) -> Vec2 {
        let [x, y] = self.at(frame);
        Vec2::new(x, y)
    }

    pub(crate) fn point(&self, frame: f64) -> Point {
        self.vector(frame).to_point()
    }
}

pub(crate) fn opaque(channels: [f64; 3]) -> Color {
    let [red, green, blue] = channels.map(|it| it.clamp(0.0, 1.0) as f32);
    Color::new([red, green, blue, 1.0])
}
