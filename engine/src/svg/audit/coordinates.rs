//! The `d` of a path and the `points` of a polygon, which usvg cuts short at their first fault.

use svgtypes::{
    NumberListParser, PathParser, PathSegment, SimplePathSegment, SimplifyingPathParser,
};
use usvg::roxmltree::Node;

use crate::svg::warnings::quoted;

const TOO_LARGE: &str = "has a number beyond 3.4e38, and is left out";

/// What is wrong with an element's coordinates, to follow its name.
pub(in crate::svg) fn fault(element: Node<'_, '_>) -> Option<String> {
    match element.tag_name().name() {
        "path" => element.attribute("d").filter(|data| !is_plain(data, None)).and_then(path_fault),
        "polygon" | "polyline" => {
            let points = element.attribute("points")?;
            (!is_plain(points, Some(b'L'))).then(|| points_fault(points))?
        }
        _ => None,
    }
}

fn path_fault(data: &str) -> Option<String> {
    let is_too_large = |numbers: &[f64]| numbers.iter().any(|&it| !(it as f32).is_finite());
    PathParser::from(data).find_map(|segment| {
        let is_too_large = match segment {
            Err(_) if data.trim() == "none" => false,
            Err(error) => return Some(cut_short(data, "d", &error)),
            Ok(PathSegment::ClosePath { .. }) => false,
            Ok(PathSegment::HorizontalLineTo { x: at, .. })
            | Ok(PathSegment::VerticalLineTo { y: at, .. }) => is_too_large(&[at]),
            Ok(PathSegment::MoveTo { x, y, .. })
            | Ok(PathSegment::LineTo { x, y, .. })
            | Ok(PathSegment::SmoothQuadratic { x, y, .. })
            | Ok(PathSegment::EllipticalArc { x, y, .. }) => is_too_large(&[x, y]),
            Ok(PathSegment::Quadratic { x1, y1, x, y, .. })
            | Ok(PathSegment::SmoothCurveTo { x2: x1, y2: y1, x, y, .. }) => {
                is_too_large(&[x1, y1, x, y])
            }
            Ok(PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. }) => {
                is_too_large(&[x1, y1, x2, y2, x, y])
            }
        };
        is_too_large.then(|| TOO_LARGE.to_owned())
    })
}

fn points_fault(points: &str) -> Option<String> {
    let mut count = 0;
    for number in NumberListParser::from(points.trim_end()) {
        match number {
            Err(error) => return Some(cut_short(points, "points", &error)),
            Ok(number) if !(number as f32).is_finite() => return Some(TOO_LARGE.to_owned()),
            Ok(_) => count += 1,
        }
    }
    (count % 2 == 1).then(|| "has an odd count of numbers in its points, and loses the last".into())
}

fn cut_short(data: &str, attribute: &str, error: &svgtypes::Error) -> String {
    use svgtypes::Error::{InvalidNumber, UnexpectedData};
    let rest = match *error {
        InvalidNumber(column) | UnexpectedData(column) => {
            data.char_indices().nth(column.saturating_sub(1)).map(|(at, _)| &data[at..])
        }
        _ => None,
    };
    match rest.and_then(|rest| rest.split([' ', ',']).find(|word| !word.is_empty())) {
        Some(word) => format!("is drawn only up to {} in its {attribute}", quoted(word)),
        None => format!("loses its last segment, because its {attribute} ends too soon"),
    }
}

/// Whether `data` is certain to have no fault, which this tells several times as fast as parsing
/// does. `command` is the one that it starts under, for a list of points.
fn is_plain(data: &str, mut command: Option<u8>) -> bool {
    /// So many digits cannot leave the range of `f32`.
    const MOST_DIGITS: usize = 30;
    let (data, is_path) = (data.as_bytes(), command.is_none());
    let skip = |at: usize, class: fn(&u8) -> bool| {
        at + data[at..].iter().take_while(|byte| class(byte)).count()
    };
    let skip_spaces = |at| skip(at, |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
    let skip_one = |at: usize, bytes: &[u8]| {
        at + usize::from(data.get(at).is_some_and(|byte| bytes.contains(byte)))
    };
    let number = |start: usize| {
        let start = skip_one(start, b"-+");
        let point = skip(start, u8::is_ascii_digit);
        let fraction = skip_one(point, b".");
        let mut end = skip(fraction, u8::is_ascii_digit);
        let is_number = point - start <= MOST_DIGITS && (point > start || end > fraction);
        if let [b'e' | b'E', b'-', b'0'..=b'9', ..] = data[end..] {
            end = skip(end + 2, u8::is_ascii_digit);
        }
        is_number.then_some(end)
    };
    let mut at = skip_spaces(0);
    while let Some(&byte) = data.get(at) {
        match (command, byte.to_ascii_uppercase()) {
            (None, letter @ b'M') | (Some(_), letter @ b'A'..=b'Z') if is_path => {
                (command, at) = (Some(letter), skip_spaces(at + 1));
            }
            (None | Some(b'Z'), _) => return false,
            _ => {}
        }
        let arguments = match command {
            Some(b'Z') => 0,
            Some(b'H' | b'V') => 1,
            Some(b'M' | b'L' | b'T') => 2,
            Some(b'Q' | b'S') => 4,
            Some(b'C') => 6,
            Some(b'A') => 7,
            _ => return false,
        };
        for argument in 0..arguments {
            let end = match (arguments, argument) {
                (7, 3 | 4) => Some(skip_one(at, b"01")).filter(|&end| end > at),
                _ => number(at).map(skip_spaces),
            };
            let Some(end) = end else { return false };
            at = skip_spaces(skip_one(end, b","));
        }
    }
    true
}

/// Whether a shape is a line along one of the axes, so that its bounding box has no area.
pub(super) fn is_flat(element: Node<'_, '_>) -> bool {
    let number = |name| element.attribute(name).unwrap_or("0").parse::<svgtypes::Length>().ok();
    match (element.tag_name().name(), element.attribute("d"), element.attribute("points")) {
        ("line", ..) => number("x1") == number("x2") || number("y1") == number("y2"),
        ("path", Some(data), _) => {
            let segments = SimplifyingPathParser::from(data).map_while(Result::ok);
            lie_along_an_axis(segments.flat_map(|segment| match segment {
                SimplePathSegment::MoveTo { x, y } | SimplePathSegment::LineTo { x, y } => {
                    vec![(x, y)]
                }
                SimplePathSegment::Quadratic { x1, y1, x, y } => vec![(x1, y1), (x, y)],
                SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
                    vec![(x1, y1), (x2, y2), (x, y)]
                }
                SimplePathSegment::ClosePath => Vec::new(),
            }))
        }
        ("polygon" | "polyline", _, Some(points)) => {
            lie_along_an_axis(svgtypes::PointsParser::from(points))
        }
        _ => false,
    }
}

/// Whether the points share an x or a y, and not both.
fn lie_along_an_axis(mut points: impl Iterator<Item = (f64, f64)>) -> bool {
    let Some(first) = points.next() else { return false };
    let spread = points.try_fold((false, false), |(is_wide, is_tall), (x, y)| {
        Some((is_wide || x != first.0, is_tall || y != first.1)).filter(|&it| it != (true, true))
    });
    spread.is_some_and(|(is_wide, is_tall)| is_wide || is_tall)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_passes_for_plain_has_no_fault() {
        const WORDS: [&str; 24] = [
            "M", "z", "h", "L", "a", "Q", "x", ",", " ", ".", "-", "e", "1e39 ", "2e-3", "0", "1",
            "1 ", "0 ", "1,", "-2.5", ".5 ", "7. ", "3 4 ", "5,6 ",
        ];
        let (rng, mut plain) = (&mut fastrand::Rng::with_seed(1), 0);
        for _ in 0..200_000 {
            let words = (0..rng.usize(..12)).map(|_| WORDS[rng.usize(..24).max(rng.usize(..20))]);
            let points: String = words.collect();
            let path = format!("M1 2{}{points}", WORDS[rng.usize(..6)]);
            assert!(!is_plain(&points, Some(b'L')) || points_fault(&points).is_none(), "{points}");
            assert!(!is_plain(&path, None) || path_fault(&path).is_none(), "{path}");
            plain += usize::from(is_plain(&path, None));
        }
        assert!(plain > 10_000 && is_plain("m1-2.5.5,1e-3a1 1 0 015 5z M 0,0 C1 2 3 4 5 6", None));
    }
}
