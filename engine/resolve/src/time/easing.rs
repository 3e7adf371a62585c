//! How the way from one keyframe to the next is spread over its time.

use runslice_easing::cubic_bezier;

use crate::style::{Context, number};
use crate::value::{Value, singles, split};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Easing {
    Linear,
    /// The x and y of two control points.
    Bezier([f64; 4]),
    Steps {
        count: f64,
        jumps_at_start: bool,
        jumps_at_end: bool,
    },
    /// Straight lines through points of input and output. There are at least two, and the inputs never fall.
    Points(Vec<[f64; 2]>),
    /// The last of these whose start the input has reached is given all of that input.
    Picked(Vec<(f64, Easing)>),
}

impl Easing {
    pub(super) const EASE: Self = Self::Bezier([0.25, 0.1, 0.25, 1.0]);
    pub(super) const HOLD: Self =
        Self::Steps { count: 1.0, jumps_at_start: false, jumps_at_end: true };

    pub(super) fn parse(value: &Value, context: &Context<'_>) -> Option<Self> {
        let Some((name, arguments)) = value.as_function() else {
            return Some(
                match value.among("linear ease ease-in ease-out ease-in-out step-start step-end")? {
                    "linear" => Self::Linear,
                    "ease" => Self::EASE,
                    "ease-in" => Self::Bezier([0.42, 0.0, 1.0, 1.0]),
                    "ease-out" => Self::Bezier([0.0, 0.0, 0.58, 1.0]),
                    "ease-in-out" => Self::Bezier([0.42, 0.0, 0.58, 1.0]),
                    "step-start" => {
                        Self::Steps { count: 1.0, jumps_at_start: true, jumps_at_end: false }
                    }
                    _ => Self::HOLD,
                },
            );
        };
        let number = |value: &Value| number(value, context).map(f64::from);
        if name == "linear" {
            return points(arguments, number).map(Self::Points);
        }
        match (name, &singles(arguments)?[..]) {
            ("cubic-bezier", &[a, b, c, d]) => {
                Self::bezier([number(a)?, number(b)?, number(c)?, number(d)?])
            }
            ("steps", &[count, ref place @ ..]) => {
                let place = match place {
                    [] => "end",
                    [word] => word.among("start end jump-start jump-end jump-none jump-both")?,
                    _ => return None,
                };
                let jumps = |end| place.ends_with(end) || place == "jump-both";
                let (count, least) =
                    (number(count)?.round(), if place == "jump-none" { 2.0 } else { 1.0 });
                (count >= least).then(|| Self::Steps {
                    count,
                    jumps_at_start: jumps("start"),
                    jumps_at_end: jumps("end"),
                })
            }
            _ => None,
        }
    }

    /// One of `easings` lies between each two of `times`.
    pub(super) fn picked(times: &[f64], easings: Vec<Self>) -> Option<Self> {
        let is_valid = times.len() == easings.len() + 1 && times[0] == 0.0;
        is_valid.then(|| Self::Picked(times.iter().copied().zip(easings).collect()))
    }

    fn bezier(controls @ [x1, _, x2, _]: [f64; 4]) -> Option<Self> {
        [x1, x2].iter().all(|x| (0.0..=1.0).contains(x)).then_some(Self::Bezier(controls))
    }

    /// `input` is in 0 to 1. While an animation `is_waiting` to start, it has not taken the step that it stands at.
    pub(super) fn at(&self, input: f64, is_waiting: bool) -> f64 {
        match *self {
            Self::Linear => input,
            Self::Bezier(controls) => cubic_bezier(controls, input),
            Self::Steps { count, jumps_at_start, jumps_at_end } => {
                // A moment on a step has taken it, however the divisions that led here rounded.
                let taken = if is_waiting {
                    (input * count).ceil() - 1.0
                } else {
                    (input * count + 1e-9).floor()
                };
                let jumps = count - 1.0 + f64::from(jumps_at_start) + f64::from(jumps_at_end);
                ((taken + f64::from(jumps_at_start)) / jumps).clamp(0.0, 1.0)
            }
            Self::Picked(ref easings) => {
                let picked = easings.iter().rfind(|(start, _)| *start <= input);
                picked.map_or(input, |(_, easing)| easing.at(input, is_waiting))
            }
            Self::Points(ref points) => {
                let next = points.partition_point(|&[x, _]| x <= input).clamp(1, points.len() - 1);
                let ([x0, y0], [x1, y1]) = (points[next - 1], points[next]);
                if x0 == x1 { y1 } else { y0 + (y1 - y0) * (input - x0) / (x1 - x0) }
            }
        }
    }
}

/// The arguments of `linear()`. Outputs that have no input are spread evenly between those that have.
fn points(arguments: &[Value], number: impl Fn(&Value) -> Option<f64>) -> Option<Vec<[f64; 2]>> {
    let mut stops = Vec::new();
    for stop in split(arguments, ',') {
        let output = stop.iter().find_map(&number)?;
        let inputs = stop
            .iter()
            .filter_map(|it| if let Value::Percent(input) = it { Some(*input) } else { None });
        let before = stops.len();
        stops.extend(inputs.map(|input| (Some(input), output)));
        stops.extend((stops.len() == before).then_some((None, output)));
    }
    let [first, .., last] = &mut stops[..] else { return None };
    (first.0, last.0) = (first.0.or(Some(0.0)), last.0.or(Some(1.0)));
    let mut points: Vec<[f64; 2]> = Vec::new();
    for run in stops.split_inclusive(|(input, _)| input.is_some()) {
        let end = run[run.len() - 1].0?;
        let start = points.last().map_or(end, |&[input, _]| input);
        let input = |place: usize| {
            end.max(start) - (end - start).max(0.0) * (1.0 - place as f64 / run.len() as f64)
        };
        points.extend(run.iter().zip(1..).map(|(&(_, output), place)| [input(place), output]));
    }
    Some(points)
}
