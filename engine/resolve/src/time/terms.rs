//! Transforms, filters and path data as lists of terms.

use kurbo::{Point, Size};
use svgtypes::{PathSegment, TransformListToken};

use super::animated::{Animated, Kind};
use super::term::Term;
use crate::style::{self, Adjustment, Context, FilterStep, Rgba};
use crate::value::Value;

/// Those of a `transform` attribute.
pub(super) fn svg_functions(text: &str) -> Option<Vec<Term>> {
    let term = |token| match token {
        TransformListToken::Matrix { a, b, c, d, e, f } => Term::new("matrix", [a, b, c, d, e, f]),
        TransformListToken::Translate { tx, ty } => Term::new("translate", [tx, ty]),
        TransformListToken::Scale { sx, sy } => Term::new("scale", [sx, sy]),
        TransformListToken::Rotate { angle } => Term::new("rotate", [angle, 0.0, 0.0]),
        TransformListToken::SkewX { angle } => Term::new("skew", [angle, 0.0]),
        TransformListToken::SkewY { angle } => Term::new("skew", [0.0, angle]),
    };
    svgtypes::TransformListParser::from(text).map(|token| token.ok().map(term)).collect()
}

/// One of CSS's transform functions, in a box of this size.
pub(super) fn css_function(
    name: &str,
    arguments: &[&Value],
    context: &Context<'_>,
    size: Size,
) -> Option<Term> {
    let matrix = style::function(name, arguments, context)?.within(size);
    let ([a, b, c, d, x, y], number) =
        (matrix.as_coeffs(), |at: usize| style::number(arguments[at], context).map(f64::from));
    let angle = || style::angle(arguments.last()?, context).map(f64::from);
    Some(match name {
        "rotate" | "rotatez" => Term::new("rotate", [angle()?, 0.0, 0.0]),
        "rotatex" => Term::new("rotate3d", [angle()?, 1.0, 0.0, 0.0]),
        "rotatey" => Term::new("rotate3d", [angle()?, 0.0, 1.0, 0.0]),
        "rotate3d" if number(0)? == 0.0 && number(1)? == 0.0 => {
            Term::new("rotate", [angle()? * number(2)?.signum(), 0.0, 0.0])
        }
        "rotate3d" => Term::new("rotate3d", [angle()?, number(0)?, number(1)?, number(2)?]),
        _ if name.starts_with("translate") => Term::new("translate", [x, y]),
        _ if name.starts_with("scale") => Term::new("scale", [a, d]),
        _ if name.starts_with("skew") => {
            Term::new("skew", [c, b].map(|slope| slope.atan().to_degrees()))
        }
        _ => Term::new("matrix", matrix.as_coeffs()),
    })
}

pub(super) fn channels(Rgba([red, green, blue, alpha]): Rgba) -> [f64; 4] {
    [red.into(), green.into(), blue.into(), f64::from(alpha) / 255.0]
}

pub(super) fn color(&[red, green, blue, alpha]: &[f64; 4]) -> Rgba {
    Rgba([red, green, blue, 255.0 * alpha].map(|level| level.round() as u8))
}

/// None if any links to a filter.
pub(super) fn filters(steps: &[FilterStep]) -> Option<Vec<Term>> {
    let single = |name, amount: f32| Some(Term::new(name, [f64::from(amount)]));
    let term = |step: &FilterStep| match *step {
        FilterStep::Link(_) => None,
        FilterStep::Blur(deviation) => single("blur", deviation),
        FilterStep::HueRotate(degrees) => single("hue-rotate", degrees),
        FilterStep::Adjust(adjustment, amount) => {
            single(Adjustment::ALL[adjustment as usize].1, amount)
        }
        FilterStep::DropShadow { color, offset: [x, y], deviation } => Some(Term::new(
            "drop-shadow",
            [&channels(color)[..], &[x, y, deviation].map(f64::from)].concat(),
        )),
    };
    steps.iter().map(term).collect()
}

pub(super) fn filter_step(Term { name, numbers }: &Term) -> Option<FilterStep> {
    Some(match (*name, &numbers[..]) {
        ("blur", &[deviation]) => FilterStep::Blur(deviation.max(0.0) as f32),
        ("hue-rotate", &[degrees]) => FilterStep::HueRotate(degrees as f32),
        (_, &[amount]) => {
            let (adjustment, _) = Adjustment::ALL.into_iter().find(|(_, own)| own == name)?;
            FilterStep::Adjust(adjustment, amount.max(0.0) as f32)
        }
        (_, &[.., x, y, deviation]) => FilterStep::DropShadow {
            color: color(numbers.first_chunk()?),
            offset: [x as f32, y as f32],
            deviation: deviation.max(0.0) as f32,
        },
        _ => return None,
    })
}

/// As far as it is valid.
pub(super) fn path_data(data: &str) -> Animated {
    path(svgtypes::PathParser::from(data).map_while(Result::ok))
}

pub(super) fn path(segments: impl Iterator<Item = PathSegment>) -> Animated {
    let (mut at, mut start) = (Point::ZERO, Point::ZERO);
    let term = |segment: PathSegment| {
        let Point { x: dx, y: dy } = if segment.is_abs() { Point::ZERO } else { at };
        let term = match segment {
            PathSegment::MoveTo { x, y, .. } => Term::new("M", [x + dx, y + dy]),
            PathSegment::LineTo { x, y, .. } => Term::new("L", [x + dx, y + dy]),
            PathSegment::HorizontalLineTo { x, .. } => Term::new("H", [x + dx]),
            PathSegment::VerticalLineTo { y, .. } => Term::new("V", [y + dy]),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                Term::new("C", [x1 + dx, y1 + dy, x2 + dx, y2 + dy, x + dx, y + dy])
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                Term::new("S", [x2 + dx, y2 + dy, x + dx, y + dy])
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                Term::new("Q", [x1 + dx, y1 + dy, x + dx, y + dy])
            }
            PathSegment::SmoothQuadratic { x, y, .. } => Term::new("T", [x + dx, y + dy]),
            PathSegment::EllipticalArc {
                rx, ry, x_axis_rotation, large_arc, sweep, x, y, ..
            } => Term::new(
                "A",
                [rx, ry, x_axis_rotation, large_arc.into(), sweep.into(), x + dx, y + dy],
            ),
            PathSegment::ClosePath { .. } => Term::new("Z", []),
        };
        at = match (term.name, &term.numbers[..]) {
            ("H", &[x]) => Point { x, ..at },
            ("V", &[y]) => Point { y, ..at },
            (_, &[.., x, y]) => Point { x, y },
            _ => start,
        };
        start = if term.name == "M" { at } else { start };
        term
    };
    Animated::Terms(Kind::Path, segments.map(term).collect())
}

/// The command that a term of a [`path`] stands for.
pub(super) fn segment(Term { name, numbers }: &Term) -> Option<PathSegment> {
    let abs = true;
    Some(match (*name, &numbers[..]) {
        ("M", &[x, y]) => PathSegment::MoveTo { abs, x, y },
        ("L", &[x, y]) => PathSegment::LineTo { abs, x, y },
        ("H", &[x]) => PathSegment::HorizontalLineTo { abs, x },
        ("V", &[y]) => PathSegment::VerticalLineTo { abs, y },
        ("C", &[x1, y1, x2, y2, x, y]) => PathSegment::CurveTo { abs, x1, y1, x2, y2, x, y },
        ("S", &[x2, y2, x, y]) => PathSegment::SmoothCurveTo { abs, x2, y2, x, y },
        ("Q", &[x1, y1, x, y]) => PathSegment::Quadratic { abs, x1, y1, x, y },
        ("T", &[x, y]) => PathSegment::SmoothQuadratic { abs, x, y },
        ("A", &[rx, ry, x_axis_rotation, large_arc, sweep, x, y]) => PathSegment::EllipticalArc {
            abs,
            rx,
            ry,
            x_axis_rotation,
            large_arc: large_arc >= 0.5,
            sweep: sweep >= 0.5,
            x,
            y,
        },
        ("Z", []) => PathSegment::ClosePath { abs },
        _ => return None,
    })
}
