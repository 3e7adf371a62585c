//! The easing curve of CSS, SMIL and Lottie.
//!
//! This is a part of [runslice](https://docs.rs/runslice). Its own interface may change in any version.

/// How far a value has come at `input`, on the curve from (0, 0) to (1, 1) that has these control points.
///
/// `input`, `x1` and `x2` are in 0 to 1.
pub fn cubic_bezier([x1, y1, x2, y2]: [f64; 4], input: f64) -> f64 {
    if input == 0.0 || input == 1.0 {
        input
    } else {
        along([y1, y2], parameter_at([x1, x2], input))
    }
}

/// One coordinate of a cubic that runs from 0 to 1 with these control values.
fn along([a, b]: [f64; 2], t: f64) -> f64 {
    (3.0 * (1.0 - t) * (a * (1.0 - t) + b * t) + t * t) * t
}

/// Where such a coordinate, which never falls, is `wanted`: by Newton's method, or by halving where that strays.
fn parameter_at([a, b]: [f64; 2], wanted: f64) -> f64 {
    let mut range = 0.0..1.0;
    let mut t = wanted.clamp(0.0, 1.0);
    for _ in 0..32 {
        let excess = along([a, b], t) - wanted;
        if excess.abs() < 1e-10 {
            break;
        }
        range = if excess < 0.0 { t..range.end } else { range.start..t };
        let slope = 3.0 * ((1.0 - t) * (a * (1.0 - t) + 2.0 * (b - a) * t) + (1.0 - b) * t * t);
        t = Some(t - excess / slope)
            .filter(|next| range.contains(next))
            .unwrap_or(range.start.midpoint(range.end));
    }
    t
}
