//! Damage that follows a shape's old and new outlines instead of their boxes.
//!
//! A stroke changes only the pixels along its path. A fill changes those along its edges, and those
//! inside unless they were inside before too and have the same colour.

use kurbo::{Affine, Point, Rect};
use runslice_software::PixelRect;

use crate::geometry::{CullRect, LineSink, flatten, is_in_guard};
use crate::render::region::Region;
use crate::scene::{Ink, bounding_box, pixels_of, rect_of};
use crate::{Limits, StrokeWidth};

/// The side of a cell, which is inside a fill or outside it unless an edge comes near. It is also
/// the longest piece of an edge that is marked by its box.
const CELL: f64 = 16.0;
/// How far anti-aliasing, rounding and snapping can put ink from a path, in pixels.
const BLEED: f64 = 2.0;
/// A shape that is this many times as large as the pixels in question takes too long to follow.
const MOST_OVERHANG: f64 = 8.0;

#[derive(Debug, Default)]
pub(super) struct InkTracer {
    /// For each cell, how much more each outline winds around its centre than around the one before.
    windings: Vec<[i32; 2]>,
}

impl InkTracer {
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
            let (reach, at) = (BLEED + stroke_reach(ink, transform), Point::ZERO);
            let windings = ink.fill.map(|_| (&mut self.windings[..], which));
            let mut edges = Edges { region, bounds, columns, reach, windings, start: at, at };
            let cull =
                CullRect::new(bounding_box(ink.path.hull(), transform), 1.0, &Limits::default());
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

/// How far from the path its stroke can have ink, in pixels.
fn stroke_reach(ink: &Ink, transform: Affine) -> f64 {
    let (Some(stroke), [a, b, c, d, ..]) = (&ink.stroke, transform.as_coeffs()) else { return 0.0 };
    let width = match stroke.width {
        StrokeWidth::Local(width) => width * (a.abs() + c.abs()).max(b.abs() + d.abs()),
        StrokeWidth::Screen(width) => width,
    };
    // One segment has no joins.
    let reach =
        if ink.path.as_line().is_some() { std::f64::consts::SQRT_2 } else { stroke.reach() };
    width / 2.0 * reach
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
}

impl Edges<'_> {
    fn end_subpath(&mut self) {
        if self.windings.is_some() && self.at != self.start {
            self.close();
        }
    }

    fn wind(&mut self, from: Point, to: Point) {
        let Some((windings, which)) = &mut self.windings else { return };
        let corner = rect_of(self.bounds).origin();
        // In cells, from the centre of the first.
        let [from, to] = [from, to].map(|end| ((end - corner) / CELL).to_point() - (0.5, 0.5));
        let [first, end] = [from.y.min(to.y), from.y.max(to.y)].map(|y| y.ceil() as usize);
        for (row, cells) in windings.chunks_mut(self.columns).enumerate().take(end).skip(first) {
            let x = from.x + (to.x - from.x) * ((row as f64 - from.y) / (to.y - from.y));
            if let Some(cell) = cells.get_mut(x.ceil() as usize) {
                cell[*which] += if from.y < to.y { 1 } else { -1 };
            }
        }
    }
}

impl LineSink for Edges<'_> {
    fn move_to(&mut self, to: Point) {
        self.end_subpath();
        (self.start, self.at) = (to, to);
        self.line_to(to);
    }

    fn line_to(&mut self, to: Point) {
        let (from, corner) =
            (std::mem::replace(&mut self.at, to), rect_of(self.bounds).origin().to_vec2());
        self.wind(from, to);
        // An upright edge is as narrow as its box.
        let pieces =
            ((to.x - from.x).abs().min((to.y - from.y).abs()) * 2.0 / CELL).ceil().max(1.0);
        for piece in 0..pieces as u32 {
            let [from, to] = [piece, piece + 1].map(|end| from.lerp(to, f64::from(end) / pieces));
            let mut rect = Rect::from_points(from, to).inflate(self.reach, self.reach);
            if self.windings.is_some() {
                rect =
                    (rect - corner).scale_from_origin(1.0 / CELL).expand().scale_from_origin(CELL)
                        + corner;
            }
            self.region.add(pixels_of(rect, self.bounds));
        }
    }

    fn close(&mut self) {
        self.line_to(self.start);
    }
}
