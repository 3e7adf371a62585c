//! Gives a pie's slice its round rim back.
//!
//! plotters has no call for an arc. It passes a slice as a polygon: the centre and then the rim, or
//! for a doughnut one rim and then the other, in points about a pixel apart that are rounded to whole
//! pixels. Only a polygon that is just that, to within the rounding, counts as a slice.

use runslice::kurbo::{Arc, BezPath, Point, Vec2};

/// How far rounding moves a point, which is √½, and a little for the error of the fit.
const SLACK: f64 = 0.85;
/// Less than this shows no curve, and says too little about one.
const FEWEST_POINTS: usize = 8;
const LEAST_RADIUS: f64 = 6.0;
/// Angles are summed over so many steps at a time. On the least radius those are under half a turn.
const STEPS_PER_ANGLE: usize = 8;
const TOLERANCE: f64 = 0.02;

/// The slice that `points` were rounded from, if they were.
pub(crate) fn recognize(points: &[Point]) -> Option<BezPath> {
    if points.len() <= FEWEST_POINTS {
        return None;
    }
    let gap = |&end: &usize| points[end].distance_squared(points[end - 1]) as u64;
    let (first, second) = points.split_at((1..points.len()).max_by_key(gap)?);
    let mut path = BezPath::new();
    if let [center] = *first {
        path.move_to(center);
        append(&mut path, rim(second, center)?);
    } else {
        let center = common_center([first, second])?;
        // plotters' centres are whole pixels. Slices that find theirs share one circle.
        let rims = |center| Some([rim(first, center)?, rim(second, center)?]);
        let [outer, inner] = rims(center.round()).or_else(|| rims(center))?;
        path.move_to(start(&outer));
        path.extend(outer.append_iter(TOLERANCE));
        append(&mut path, inner);
    }
    path.close_path();
    Some(path)
}

fn start(arc: &Arc) -> Point {
    arc.center + arc.radii.x * Vec2::from_angle(arc.start_angle)
}

fn append(path: &mut BezPath, arc: Arc) {
    path.line_to(start(&arc));
    path.extend(arc.append_iter(TOLERANCE));
}

/// The arc about `center` that `points` follow closely, in small steps and one way round.
fn rim(points: &[Point], center: Point) -> Option<Arc> {
    let distances = points.iter().map(|point| point.distance_squared(center).sqrt());
    let radius = distances.clone().sum::<f64>() / points.len() as f64;
    // plotters steps by 2° over the root of the radius, and rounding adds up to a pixel.
    let longest_step = 1.0 + 2_f64.to_radians() * radius.sqrt();
    let is_small = |step: Vec2| step.x.abs().max(step.y.abs()) <= longest_step;
    let is_round = points.len() >= FEWEST_POINTS
        && radius >= LEAST_RADIUS
        && points.windows(2).all(|pair| is_small(pair[1] - pair[0]))
        && distances.into_iter().all(|distance| (distance - radius).abs() <= SLACK);
    if !is_round {
        return None;
    }

    let last = points.len() - 1;
    let turns = (0..last).step_by(STEPS_PER_ANGLE).map(|at| {
        let from = points[at] - center;
        let to = points[last.min(at + STEPS_PER_ANGLE)] - center;
        from.cross(to).atan2(from.dot(to))
    });
    let (sweep, travel) =
        turns.fold((0.0, 0.0), |(sweep, travel), turn| (sweep + turn, travel + turn.abs()));
    let goes_one_way = (travel - f64::abs(sweep)) * radius <= 2.0 * SLACK;
    let start_angle = (points[0] - center).angle();
    goes_one_way.then(|| Arc::new(center, (radius, radius), start_angle, sweep, 0.0))
}

/// The centre of the two circles that fit the rims best, by Kåsa's least squares.
///
/// On a circle about c, |p|² − 2p·c is constant. With p counted from its rim's mean, the constant drops
/// out of the normal equations, and 2·(Σ p pᵀ)·c = Σ p·|p + mean|² is left.
fn common_center(rims: [&[Point]; 2]) -> Option<Point> {
    let origin = *rims[0].first()?;
    let [mut xx, mut xy, mut yy] = [0.0; 3];
    let mut moments = Vec2::ZERO;
    for rim in rims {
        let places = rim.iter().map(|&point| point - origin);
        let mean = places.clone().sum::<Vec2>() / rim.len() as f64;
        for place in places {
            let p = place - mean;
            xx += p.x * p.x;
            xy += p.x * p.y;
            yy += p.y * p.y;
            moments += p * place.hypot2();
        }
    }
    let solved = Vec2::new(yy * moments.x - xy * moments.y, xx * moments.y - xy * moments.x);
    Some(origin + solved / (2.0 * (xx * yy - xy * xy))).filter(|center| center.is_finite())
}
