//! Boolean operations, against the coverage of their operands.

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Ellipse, PathEl, Point, Rect, Shape as _};
use runslice::*;

use crate::support::*;

const OPS: [BooleanOp; 4] =
    [BooleanOp::Union, BooleanOp::Intersection, BooleanOp::Difference, BooleanOp::Exclusion];

/// Half are on a coarse grid, so that they share edges and corners and touch each other.
fn operand(rng: &mut Rng) -> Path {
    let grain = if rng.bool() { 8.0 } else { 1e-9 };
    let mut number = |most: f64| (rng.f64() * most / grain).round() * grain;
    let points: [Point; 7] = std::array::from_fn(|_| Point::new(number(64.0), number(64.0)));
    let [a, b, c, d, e, f, g] = points;
    let (radius, other) = (number(32.0), number(24.0));
    match rng.u8(..8) {
        0 | 1 => Circle::new(a, radius).into(),
        2 => Rect::from_points(a, b).into(),
        3 => Rect::from_points(a, b).to_rounded_rect(other).into(),
        4 => Ellipse::new(a, (radius, other), rng.u8(..4).into()).into(),
        5 => Path::polyline(points),
        6 => [PathEl::MoveTo(a), PathEl::CurveTo(b, c, d), PathEl::CurveTo(e, f, g)]
            .into_iter()
            .collect(),
        _ => Text::new("g8&", &ubuntu(), 40.0).to_path().to_bez_path().into(),
    }
}

fn coverage(path: &Path, rule: FillRule) -> Pixmap {
    let view = aliased().transform(Affine::scale(2.0).then_translate((0.13, 0.29).into()));
    draw(Shape::new(path.to_bez_path()).fill(BLACK).fill_rule(rule), view, 128, 128)
}

/// Whether a pixel lies on no edge.
fn is_settled(picture: &Pixmap, x: i32, y: i32) -> bool {
    grid(x - 1..x + 2, y - 1..y + 2).all(|(i, j)| alpha(picture, i, j) == alpha(picture, x, y))
}

fn check_seeds(seeds: impl Iterator<Item = u64>) {
    let mut faults = Vec::new();
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let first = operand(&mut rng);
        let second = match rng.u8(..8) {
            0 => first.clone(),
            1 => (Affine::translate((10_f64.powi(-rng.i32(0..10)), 0.0)) * first.to_bez_path())
                .into(),
            _ => operand(&mut rng),
        };
        let rules =
            [(); 2].map(|()| if rng.bool() { FillRule::NonZero } else { FillRule::EvenOdd });
        let (a, b) = (coverage(&first, rules[0]), coverage(&second, rules[1]));
        let settled = Vec::from_iter(
            grid(1..127, 1..127).filter(|&(x, y)| is_settled(&a, x, y) && is_settled(&b, x, y)),
        );
        for (op, rule) in OPS
            .into_iter()
            .zip([FillRule::NonZero, FillRule::EvenOdd].into_iter().cycle().skip(seed as usize % 2))
        {
            let Ok(result) = first.combine_by(&second, op, rules) else {
                faults.push(format!(
                    "seed {seed}: {op:?} is refused for {}",
                    [&first, &second].map(|it| it.to_bez_path().to_svg()).join(" and ")
                ));
                continue;
            };
            let result = coverage(&result, rule);
            let is_wrong = |&&(x, y): &&(i32, i32)| {
                let (a, b) = (alpha(&a, x, y) > 0, alpha(&b, x, y) > 0);
                let want =
                    [a || b, a && b, a && !b, a != b][OPS.iter().position(|&it| it == op).unwrap()];
                // A sliver may hold one pixel's centre in one flattening and not in another.
                (alpha(&result, x, y) > 0) != want
                    && grid(x - 1..x + 2, y - 1..y + 2)
                        .filter(|&(i, j)| (alpha(&result, i, j) > 0) != want)
                        .count()
                        > 3
            };
            faults.extend(
                settled
                    .iter()
                    .find(is_wrong)
                    .map(|at| format!("seed {seed}: {op:?} is wrong at {at:?}")),
            );
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn results_cover_what_their_operands_do() {
    // The last two have edges that run very near each other, and a curve that nearly has a cusp.
    check_seeds((0..500).chain([4913, 15975]));
}

#[test]
#[ignore = "the same on more shapes, which takes minutes"]
fn results_cover_what_many_more_operands_do() {
    check_seeds(500..20_000);
}

#[test]
fn curves_stay_curves_at_any_size_and_place() {
    for (size, place) in [(1.0, 0.0), (1e-9, 0.0), (1e12, 0.0), (1.0, 1e6)] {
        let disc = |x: f64| Path::from(Circle::new((place + size * x, place), size));
        let union = disc(0.0).combine(&disc(1.0), BooleanOp::Union).unwrap();
        assert!(
            union.elements().count() < 20
                && !union.elements().any(|it| matches!(it, PathEl::LineTo(_)))
        );
        let area = (Affine::translate((-place, -place)) * union.to_bez_path()).area().abs()
            / (size * size);
        assert!(
            (area - (4.0 * std::f64::consts::PI / 3.0 + 0.75_f64.sqrt())).abs() < 0.005,
            "{area}"
        );
    }
}

#[test]
fn shared_edges_vanish_and_nothing_is_an_empty_path() {
    let [left, right, far] = [0.0, 4.0, 20.0].map(|x| Path::from(Rect::new(x, 0.0, x + 4.0, 4.0)));
    let combined = |a: &Path, b: &Path, op| a.combine(b, op).unwrap();
    assert_eq!(combined(&left, &right, BooleanOp::Union).measure().length(), 24.0);
    let [a, b] = [0.0, 2.0].map(|x| Path::from(Circle::new((x, 0.0), 1.0)));
    let (nothing, dot) = (Path::default(), Path::polygon([(1.0, 1.0)]));
    for (a, b, op) in [
        (&left, &right, BooleanOp::Intersection),
        (&left, &far, BooleanOp::Intersection),
        (&a, &a, BooleanOp::Difference),
        (&a, &a, BooleanOp::Exclusion),
        (&nothing, &a, BooleanOp::Difference),
        (&nothing, &nothing, BooleanOp::Union),
        (&dot, &dot, BooleanOp::Union),
    ] {
        assert_eq!(combined(a, b, op).elements().count(), 0, "{op:?}");
    }
    assert!(combined(&a, &b, BooleanOp::Intersection).to_bez_path().area().abs() < 1e-9);
    assert!(Path::polygon([(f64::NAN, 0.0), (1.0, 1.0)]).combine(&a, BooleanOp::Union).is_err());
}
