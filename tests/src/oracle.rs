//! The pixel rules, stated as geometry and worked out slowly and exactly. Points count 1/1024 px.

use runslice::FillRule;
use runslice::kurbo::Point;

/// A point in 1/1024 px.
pub type Fixed = (i64, i64);

fn center((x, y): (i32, i32)) -> (i128, i128) {
    (i128::from(x) * 1024 + 512, i128::from(y) * 1024 + 512)
}

/// Whether the segment, nudged down by ε and right by ε², passes through the pixel's open diamond.
pub fn meets_diamond(from: Fixed, to: Fixed, pixel: (i32, i32)) -> bool {
    let (cx, cy) = center(pixel);
    let [(x0, y0), (x1, y1)] = [from, to].map(|(x, y)| (i128::from(x) - cx, i128::from(y) - cy));
    // Two convex shapes meet unless an axis separates them. A number here is a + bε + cε².
    let overlaps = |a: i128, b: i128, nudge: [i128; 2], reach: i128| {
        [a.max(b), nudge[0], nudge[1]] > [-reach, 0, 0]
            && [a.min(b), nudge[0], nudge[1]] < [reach, 0, 0]
    };
    let (dx, dy) = (x1 - x0, y1 - y0);
    let across = dx * y0 - dy * x0;
    overlaps(x0 + y0, x1 + y1, [1, 1], 512)
        && overlaps(x0 - y0, x1 - y1, [-1, 1], 512)
        && (from == to || overlaps(across, across, [dx, -dy], 512 * dx.abs().max(dy.abs())))
}

/// Whether the hairline through `points` lights the pixel.
pub fn hairline_lights(points: &[Fixed], pixel: (i32, i32)) -> bool {
    let meets = |pixel| points.windows(2).any(|ends| meets_diamond(ends[0], ends[1], pixel));
    let first = ((points[0].0 >> 10) as i32, (points[0].1 >> 10) as i32);
    // A path cannot leave the pixels around its first without meeting one of their diamonds.
    let meets_any = || (-2..=2).any(|dx| (-2..=2).any(|dy| meets((first.0 + dx, first.1 + dy))));
    meets(pixel) || (pixel == first && !meets_any())
}

/// Whether the pixel's centre is inside the polygon, by the top-left rule.
pub fn fill_lights(corners: &[Fixed], rule: FillRule, pixel: (i32, i32)) -> bool {
    let (cx, cy) = center(pixel);
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    let winding = edges.map(|(&a, &b)| {
        let (top, bottom, sign) = if a.1 < b.1 { (a, b, 1) } else { (b, a, -1) };
        let [(x0, y0), (x1, y1)] = [top, bottom].map(|(x, y)| (i128::from(x), i128::from(y)));
        if y0 <= cy && cy < y1 && x0 * (y1 - y0) + (cy - y0) * (x1 - x0) <= cx * (y1 - y0) {
            sign
        } else {
            0
        }
    });
    rule.contains(winding.sum())
}

/// The area of the pixel inside a polygon that does not overlap itself. `corners` count pixels.
pub fn covered_area(corners: &[Point], (x, y): (i32, i32)) -> f64 {
    let mut polygon: Vec<Point> = corners
        .iter()
        .map(|corner| Point::new(corner.x - f64::from(x), corner.y - f64::from(y)))
        .collect();
    let sides: [fn(Point) -> f64; 4] = [|p| p.x, |p| 1.0 - p.x, |p| p.y, |p| 1.0 - p.y];
    for depth in sides {
        let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let kept = edges.flat_map(|(&a, &b)| {
            let crossing = ((depth(a) < 0.0) != (depth(b) < 0.0))
                .then(|| a.lerp(b, depth(a) / (depth(a) - depth(b))));
            (depth(a) >= 0.0).then_some(a).into_iter().chain(crossing)
        });
        polygon = kept.collect();
    }
    polygon
        .iter()
        .zip(polygon.iter().cycle().skip(1))
        .map(|(a, b)| a.to_vec2().cross(b.to_vec2()))
        .sum::<f64>()
        .abs()
        / 2.0
}
