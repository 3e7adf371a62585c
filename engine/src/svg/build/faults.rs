//! The `d` of a path and the `points` of a polygon, which are drawn only up to their first fault.

use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use crate::import::warnings::quoted;

const TOO_LARGE: &str = "has a number beyond 3.4e38, and is left out";

/// What is wrong with an element's coordinates, to follow its name.
pub(super) fn fault(element: Node<'_, '_>) -> Option<String> {
    match element.tag_name().name() {
        "path" => path_fault(element.attribute("d")?),
        "polygon" | "polyline" => points_fault(element.attribute("points")?),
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
