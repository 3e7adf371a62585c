//! Bézier curves in integers: exact points at even steps of t, joined by the hairline stepper.
//!
//! Which pixels a hairline lights depends on the geometry alone, so "was this pixel lit before?"
//! can be asked of the earlier chords, with nothing stored. That is how loops and cusps light no
//! pixel twice without an allocator.

use core::iter::FusedIterator;
use core::ops::Range;

use super::Line;
use crate::geometry::{HALF, SHIFT};
use crate::{FixedPoint, Pixel, PixelRect};

/// The pixels of a quadratic or cubic Bézier curve, from its first point to its last.
///
/// Control points are pixel centres. Both ends are lit, the pixels are 8-connected, each centre is
/// within 0.63 px of the curve, and where the curve meets itself a pixel comes the first time only.
#[derive(Clone, Debug)]
pub struct Bezier {
    /// For x and for y, the coefficients of 1, t, t² and t³.
    polynomials: [[i32; 4]; 2],
    /// The curve has 2^bits chords.
    bits: u32,
    chord: u32,
    line: Line,
    /// The line of the chord before this one, which always touches it.
    previous: Option<Line>,
    /// Holds every still earlier chord that comes near this one.
    nearby: Range<u32>,
}

impl Bezier {
    /// The quadratic curve with these control points.
    pub fn quadratic(points: [(i16, i16); 3]) -> Self {
        let polynomial = |[p0, p1, p2]: [i32; 3]| [p0, 2 * (p1 - p0), p0 - 2 * p1 + p2, 0];
        Self::new([points.map(|p| p.0.into()), points.map(|p| p.1.into())].map(polynomial))
    }

    /// The cubic curve with these control points.
    pub fn cubic(points: [(i16, i16); 4]) -> Self {
        let polynomial = |[p0, p1, p2, p3]: [i32; 4]| {
            [p0, 3 * (p1 - p0), 3 * (p0 - 2 * p1 + p2), p3 - p0 + 3 * (p1 - p2)]
        };
        Self::new([points.map(|p| p.0.into()), points.map(|p| p.1.into())].map(polynomial))
    }

    fn new(polynomials: [[i32; 4]; 2]) -> Self {
        // A chord strays by at most max|P''| / (8n²), so n² >= max|P''| keeps it within 1/8 px.
        let bend = |[_, _, c2, c3]: [i32; 4]| (2 * c2).abs().max((2 * c2 + 6 * c3).abs()) as u32;
        let chords = (bend(polynomials[0]) + bend(polynomials[1])).isqrt() + 1;
        let bits = chords.next_power_of_two().ilog2();
        let line = Line::floor((0, 0), (0, 0));
        let mut curve = Self { polynomials, bits, chord: 0, line, previous: None, nearby: 0..0 };
        curve.line = curve.line_of(0);
        curve
    }

    /// The error term of the chord that is being stepped. See [`Line::error`].
    pub fn error(&self) -> i64 {
        self.line.error()
    }

    /// The point at t = `step` / 2^bits. With at most 2^11 chords, the sum stays below 2^54.
    fn point(&self, step: u32) -> FixedPoint {
        let [x, y] = self.polynomials.map(|coefficients| {
            let [c0, c1, c2, c3] = coefficients.map(i64::from);
            let (k, n) = (i64::from(step), 1_i64 << self.bits);
            let sum = ((c3 * k + c2 * n) * k + c1 * n * n) * k + c0 * n * n * n;
            let scaled = match (3 * self.bits).checked_sub(SHIFT) {
                Some(excess) => sum >> excess,
                None => sum << (SHIFT - 3 * self.bits),
            };
            (scaled + HALF) as i32
        });
        FixedPoint::new(x, y)
    }

    fn line_of(&self, chord: u32) -> Line {
        Line::through_diamonds(self.point(chord), self.point(chord + 1))
    }

    fn bounds_of(&self, chord: u32) -> PixelRect {
        only(self.point(chord).pixel()).union(only(self.point(chord + 1).pixel()))
    }

    fn next_chord(&mut self) {
        self.previous = Some(self.line_of(self.chord));
        self.chord += 1;
        self.line = self.line_of(self.chord);
        // There are about √size chords, so all these scans together cost about the curve's size.
        let bounds = self.bounds_of(self.chord);
        let mut near =
            (0..self.chord - 1).filter(|&old| !self.bounds_of(old).intersect(bounds).is_empty());
        self.nearby =
            near.next().map_or(0..0, |first| first..near.next_back().unwrap_or(first) + 1);
    }

    fn was_lit(&self, pixel: Pixel) -> bool {
        let nearby = self.nearby.clone().filter(|&old| self.bounds_of(old).contains(pixel));
        let mut earlier =
            self.previous.clone().into_iter().chain(nearby.map(|old| self.line_of(old)));
        earlier.any(|line| line.clip(only(pixel)).remaining > 0)
    }
}

fn only(pixel: Pixel) -> PixelRect {
    PixelRect::new(pixel.x, pixel.y, pixel.x + 1, pixel.y + 1)
}

impl Iterator for Bezier {
    type Item = Pixel;

    fn next(&mut self) -> Option<Pixel> {
        loop {
            match self.line.next() {
                Some(pixel) if self.was_lit(pixel) => {}
                Some(pixel) => return Some(pixel),
                None if self.chord + 1 == 1 << self.bits => return None,
                None => self.next_chord(),
            }
        }
    }
}

impl FusedIterator for Bezier {}
