//! Damage that follows a shape's old and new outlines instead of their boxes.
//!
//! A stroke changes only the pixels along its path. A fill changes those along its edges, and those
//! inside unless they were inside before too and have the same colour.

use std::f64::consts::SQRT_2;

use kurbo::{Affine, PathEl, Point, Rect};
use runslice_software::PixelRect;

use crate::geometry::{CullRect, LineSink, TOLERANCE, flatten, for_each_corner, is_in_guard};
use crate::render::region::Region;
use crate::scene::{Ink, bounding_box, pixels_of, rect_of};
use crate::{Limits, StrokeWidth};

/// The side of a cell, which is inside a fill or outside it unless an edge comes near. An edge is
/// marked by the boxes of pieces that are half as wide, or half of a stroke's reach.
const CELL: f64 = 16.0;
/// How far anti-aliasing, rounding and snapping can put ink from a path, in pixels.
const BLEED: f64 = 2.0;
/// Curves are followed to within this many pixels.
const STRAY: f64 = 1.5;
/// A shape that is this many times as large as the pixels in question takes too long to follow.
const MOST_OVERHANG: f64 = 8.0;

#[derive(Debug, Default)]
pub(super) struct DamageOutliner {
    /// For each cell, how much more each outline winds around its centre than around the one before.
    windings: Vec<[i32; 2]>,
}

impl DamageOutliner {
    /// Marks the pixels of `bounds` in which two inks can differ. None if it has not.
    pub(super) fn mark(
        &mut self,
        inks: &[Option<Ink>; 2],
        to_pixels: Affine,
        bounds: PixelRect,
        region: &mut Region,
    ) -> Option<()> {
        let area = rect_of(bounds);
        let is_near = |ink: &Ink| {
            let hull = bounding_box(ink.path.hull(), to_pixels * ink.to_scene);
            is_in_guard(hull) && hull.size().max_side() <= MOST_OVERHANG * area.size().max_side()
        };
        if !inks.iter().flatten().all(is_near) {
            return None;
        }
        let (columns, rows) =
            ((area.width() / CELL).ceil() as usize, (area.height() / CELL).ceil() as usize);
        self.windings.clear();
        if inks.iter().flatten().any(|ink| ink.fill.is_some()) {
            self.windings.resize(columns * rows, [0; 2]);
        }
        for (which, ink) in inks.iter().enumerate() {
            let Some(ink) = ink else { continue };
            let transform = to_pixels * ink.to_scene;
            let stray = if ink.path.has_curves() { STRAY } else { 0.0 };
            let reach = BLEED + stray + mark_corners(ink, transform, bounds, region);
            let at = Point::ZERO;
            let windings = ink.fill.map(|_| (&mut self.windings[..], which));
            let mut edges =
                Edges { region, bounds, columns, reach, windings, start: at, at, pending: None };
            let cull = CullRect::new(
                bounding_box(ink.path.hull(), transform),
                STRAY / TOLERANCE,
                &Limits::default(),
            );
            flatten(&ink.path, transform, &cull, &mut edges);
            edges.end_subpath();
        }

        let colors = inks.each_ref().map(|ink| ink.as_ref()?.color);
        let is_alike = colors[0].is_some() && colors[0] == colors[1];
        let rules = inks.each_ref().map(|ink| ink.as_ref()?.fill);
        for (row, cells) in self.windings.chunks(columns).enumerate() {
            let (mut winding, mut run) = ([0; 2], None);
            for (column, cell) in cells.iter().map(Some).chain([None]).enumerate() {
                let differs = cell.is_some_and(|cell| {
                    winding = [winding[0] + cell[0], winding[1] + cell[1]];
                    let [before, after] = [0, 1].map(|which| {
                        rules[which].is_some_and(|rule| rule.contains(winding[which]))
                    });
                    before != after || (before && !is_alike)
                });
                if differs {
                    run.get_or_insert(column);
                } else if let Some(first) = run.take() {
                    let cells =
                        Rect::new(first as f64, row as f64, column as f64, row as f64 + 1.0);
                    region.add(pixels_of(
                        cells.scale_from_origin(CELL) + area.origin().to_vec2(),
                        bounds,
                    ));
                }
            }
        }
        Some(())
    }
}

/// About how many pixels long the outlines of two inks are.
pub(super) fn length(inks: &[Option<Ink>; 2], to_pixels: Affine) -> f64 {
    let of_ink = |ink: &Ink| {
        let mut at = Point::ZERO;
        let step = |element: PathEl| {
            let to = element.end_point().unwrap_or(at);
            let from = std::mem::replace(&mut at, to);
            if matches!(element, PathEl::MoveTo(_)) { 0.0 } else { from.distance(to) }
        };
        ink.path.elements().map(step).sum::<f64>()
            * (to_pixels * ink.to_scene).determinant().abs().sqrt()
    };
    inks.iter().flatten().map(of_ink).sum()
}

/// Marks where a stroke's miters can reach. Returns how far from the path the rest of it can, in pixels.
fn mark_corners(ink: &Ink, transform: Affine, bounds: PixelRect, region: &mut Region) -> f64 {
    let (Some(stroke), [a, b, c, d, ..]) = (&ink.stroke, transform.as_coeffs()) else { return 0.0 };
    let (radius, to_pen) = match stroke.width {
        StrokeWidth::Local(width) => {
            (width / 2.0 * (a * a + c * c).max(b * b + d * d).sqrt(), Affine::IDENTITY)
        }
        StrokeWidth::Screen(width) => (width / 2.0, transform),
    };
    if stroke.reach() > SQRT_2 {
        let reach = BLEED + radius * stroke.reach();
        for_each_corner(&ink.path, to_pen, |at| {
            let tip = Rect::from_center_size(transform * at, (2.0 * reach, 2.0 * reach));
            region.add(pixels_of(tip, bounds));
        });
    }
    radius * stroke.reach().min(SQRT_2)
}

/// Marks the pixels along polylines, and counts how they wind around the cells.
struct Edges<'a> {
    region: &'a mut Region,
    bounds: PixelRect,
    columns: usize,
    reach: f64,
    /// For a fill, the counts and which of each pair is its own.
    windings: Option<(&'a mut [[i32; 2]], usize)>,
    start: Point,
    at: Point,
    /// The box of the latest pieces, which are marked together.
    pending: Option<Rect>,
}

impl Edges<'_> {
    fn end_subpath(&mut self) {
        if self.windings.is_some() && self.at != self.start {
            self.close();
        }
        self.mark_pending();
    }

    fn mark_pending(&mut self) {
        let Some(piece) = self.pending.take() else { return };
        // The last cells overhang the bounds, and an edge out there can lie before their centres.
        let reached = self.bounds.inflate(CELL as i32);
        let mut rect = pixels_of(piece.inflate(self.reach, self.reach), reached);
        if self.windings.is_some() && !rect.is_empty() {
            let PixelRect { left: x, top: y, .. } = self.bounds;
            let cell_start = |side: i32| side & -(CELL as i32);
            let PixelRect { left, top, right, bottom } = rect.translate(-x, -y);
            let [right, bottom] = [right, bottom].map(|side| cell_start(side + CELL as i32 - 1));
            let cells = PixelRect::new(cell_start(left), cell_start(top), right, bottom);
            rect = cells.translate(x, y);
        }
        self.region.add(rect.intersect(self.bounds));
    }

    fn wind(&mut self, from: Point, to: Point) {
        let Some((windings, which)) = &mut self.windings else { return };
        let corner = rect_of(self.bounds).origin();
        // In cells, from the centre of the first.
        let [from, to] = [from, to].map(|end| ((end - corner) / CELL).to_point() - (0.5, 0.5));
        let [first, end] = [from.y.min(to.y), from.y.max(to.y)].map(next_cell);
        for row in first..end {
            let Some(cells) = windings.get_mut(row * self.columns..(row + 1) * self.columns) else {
                break;
            };
            let x = from.x + (to.x - from.x) * ((row as f64 - from.y) / (to.y - from.y));
            if let Some(cell) = cells.get_mut(next_cell(x)) {
                cell[*which] += if from.y < to.y { 1 } else { -1 };
            }
        }
    }
}

/// `at.ceil() as usize`, which would be a call on processors that have no such instruction.
fn next_cell(at: f64) -> usize {
    let whole = at as u32;
    whole as usize + usize::from(f64::from(whole) < at)
}

impl LineSink for Edges<'_> {
    fn move_to(&mut self, to: Point) {
        self.end_subpath();
        self.start = to;
        self.at = to;
        self.line_to(to);
    }

    fn line_to(&mut self, to: Point) {
        let from = std::mem::replace(&mut self.at, to);
        self.wind(from, to);
        // An upright edge is as narrow as its box.
        let widest = (CELL / 2.0).max(self.reach / 2.0);
        let whole = Rect::from_points(from, to);
        if let Some(joined) =
            self.pending.map(|it| it.union(whole)).filter(|it| it.size().min_side() <= widest)
        {
            return self.pending = Some(joined);
        }
        let pieces = 1 + (whole.size().min_side() / widest) as u32;
        for piece in 0..pieces {
            let [from, to] =
                [piece, piece + 1].map(|end| from.lerp(to, f64::from(end) / f64::from(pieces)));
            self.mark_pending();
            self.pending = Some(Rect::from_points(from, to));
        }
    }

    fn close(&mut self) {
        self.line_to(self.start);
    }
}
