//! Trims, rounds and bloats figures.

use kurbo::{PathEl, Point, Vec2};

use super::figures::PlacedFigure;
use super::meter::Meter;
use crate::lottie::model::{Change, Contour, Trim, Vertex};
use crate::{Error, Path};

/// The ends of a trim are rounded to this many parts of the length, so that a full or an empty one is exactly that.
const TRIM_STEPS: f64 = 10_000.0;
/// Measuring a point costs as much as making this many.
const MEASURING: usize = 32;

pub(super) fn apply(
    change: &Change,
    figures: &mut [PlacedFigure],
    frame: f64,
    meter: &mut Meter<'_>,
) -> Result<(), Error> {
    let cost = if let Change::Trim(_) = change { MEASURING } else { 4 };
    figures.iter().try_for_each(|figure| meter.add_path(cost * figure.path.point_count()))?;
    match change {
        Change::Trim(own) => trim(own, figures, frame),
        Change::RoundCorners(radius) => reshape(figures, radius.number(frame), round_corners),
        Change::Bloat(percentage) => reshape(figures, percentage.number(frame) / 100.0, bloat),
    }
    Ok(())
}

fn reshape(figures: &mut [PlacedFigure], amount: f64, change: fn(&Contour, f64) -> Vec<Vertex>) {
    for figure in figures.iter_mut().filter(|_| amount != 0.0) {
        let mut contours = Contour::all_of(&figure.path);
        contours.iter_mut().for_each(|contour| contour.vertices = change(contour, amount));
        // Many bloats in a row could overflow.
        let path: Path = contours.iter().flat_map(Contour::elements).collect();
        figure.path = if path.length_bound() < 1e100 { path } else { Path::default() };
    }
}

fn round_corners(Contour { vertices, is_closed }: &Contour, radius: f64) -> Vec<Vertex> {
    let count = vertices.len();
    let mut rounded = Vec::with_capacity(2 * count);
    for (index, &vertex) in vertices.iter().enumerate() {
        let is_end = !is_closed && (index == 0 || index + 1 == count);
        if is_end || vertex.before != Vec2::ZERO || vertex.after != Vec2::ZERO {
            rounded.push(vertex);
            continue;
        }
        let toward = |other: usize| match vertices[other % count].at - vertex.at {
            Vec2::ZERO => Vec2::ZERO,
            side => side * (radius / side.length()).min(0.5),
        };
        rounded.extend(Vertex::rounded(vertex.at, toward(index + count - 1), toward(index + 1)));
    }
    rounded
}

/// Draws the vertices in to their middle by a share, and pushes the control points out by it.
fn bloat(Contour { vertices, .. }: &Contour, share: f64) -> Vec<Vertex> {
    let middle = (vertices.iter().map(|it| it.at.to_vec2()).sum::<Vec2>() / vertices.len() as f64)
        .to_point();
    let moved = |vertex: &Vertex| {
        let at = vertex.at.lerp(middle, share);
        let handle = |control: Point| control.lerp(middle, -share) - at;
        Vertex {
            at,
            before: handle(vertex.at + vertex.before),
            after: handle(vertex.at + vertex.after),
        }
    };
    vertices.iter().map(moved).collect()
}

fn trim(trim: &Trim, figures: &mut [PlacedFigure], frame: f64) {
    let offset = (trim.offset.number(frame) / 360.0).rem_euclid(1.0);
    let [a, b] =
        [&trim.start, &trim.end].map(|it| ((it.share(frame) + offset) * TRIM_STEPS).round());
    // Both lie in 0 to 2, and what passes 1 comes round to the start.
    let (start, end) = (a.min(b) / TRIM_STEPS, a.max(b) / TRIM_STEPS);
    if (start, end) == (0.0, 1.0) {
        return;
    }
    if start == end {
        return figures.iter_mut().for_each(|figure| figure.path = Path::default());
    }
    for run in figures.chunk_by_mut(|_, _| trim.is_joint) {
        let total: f64 = run.iter_mut().map(|figure| figure.measure().length()).sum();
        let is_alone = run.len() == 1;
        let mut passed = 0.0;
        for figure in run {
            let is_ring = is_alone && is_ring(&figure.path);
            let measure = figure.measure();
            let part = |lap: f64| {
                measure.trim((start - lap) * total - passed..(end - lap) * total - passed)
            };
            let path = match (start < 1.0, end > 1.0) {
                (true, true) => joined(&part(0.0), &part(1.0), is_ring),
                (true, false) => part(0.0),
                (false, _) => part(1.0),
            };
            passed += measure.length();
            figure.path = path;
        }
    }
}

fn is_ring(path: &Path) -> bool {
    let ends = path.elements().filter(|it| matches!(it, PathEl::MoveTo(_) | PathEl::ClosePath));
    ends.map(|it| it == PathEl::ClosePath).eq([false, true])
}

/// On a ring the second runs on from the first.
fn joined(first: &Path, second: &Path, is_ring: bool) -> Path {
    let runs_on = is_ring && first.point_count() > 0;
    first.elements().chain(second.elements().skip(runs_on.into())).collect()
}
