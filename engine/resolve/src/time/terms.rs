//! Transforms, filters and path data as lists of terms.

use kurbo::{Point, Size};
use svgtypes::{PathSegment, TransformListToken};

use super::animated::{Animated, Kind};
use super::term::Term;
use crate::style::{self, Context};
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

/// From a computed list. None if it links to a filter.
pub(super) fn filters(text: &str) -> Option<Vec<Term>> {
    const NAMES: &str =
        "blur brightness contrast drop-shadow grayscale hue-rotate invert opacity saturate sepia";
    let term = |function: &str| {
        let (name, arguments) = function.trim().split_once('(')?;
        let name = NAMES.split(' ').find(|it| *it == name)?;
        let mut numbers = Vec::new();
        for word in arguments.split_whitespace() {
            match word
                .strip_prefix('#')
                .and_then(|digits| u32::from_str_radix(digits, 16).ok())
                .map(u32::to_be_bytes)
            {
                Some([r, g, b, a]) => {
                    numbers.extend([r.into(), g.into(), b.into(), f64::from(a) / 255.0])
                }
                None => numbers.push(word.trim_end_matches("deg").parse().ok()?),
            }
        }
        match name {
            "drop-shadow" => numbers.resize(7, 0.0),
            _ => numbers.resize(1, f64::from(!matches!(name, "blur" | "hue-rotate"))),
        }
        Some(Term { name, numbers })
    };
    text.split_terminator(')').map(term).collect()
}

/// As far as it is valid.
pub(super) fn path(data: &str) -> Animated {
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
    Animated::Terms(
        Kind::Path,
        svgtypes::PathParser::from(data).map_while(Result::ok).map(term).collect(),
    )
}
