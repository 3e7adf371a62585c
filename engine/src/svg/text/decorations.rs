//! The outlines of underlines, overlines and lines through text, with the measures that Chromium gives them.

use std::ops::Range;

use kurbo::{Affine, BezPath, Circle, CubicBez, Line, ParamCurve, PathEl, Point, Rect, Shape};
use runslice_resolve::{Decoration, LineStyle, Thickness};

use super::placing::{Heights, Layout};
use crate::text::Drawings;

/// A line of more dashes or waves than this is drawn solid.
const MOST_REPEATS: f64 = 4096.0;
/// The most that a line keeps from a letter.
const WIDEST_BERTH: f64 = 13.0;

/// In the order of [`Decorations`](runslice_resolve::Decorations).
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Under,
    Over,
    Through,
}

/// One line along clusters that follow each other on one baseline.
struct Rule {
    style: LineStyle,
    width: f64,
    top: f64,
    thickness: f64,
    /// How far a second line lies from the first.
    step: f64,
}

/// Some clusters of one dress, which are to get a line.
pub(super) struct Decorated<'a> {
    pub(super) layout: &'a Layout,
    pub(super) drawings: &'a Drawings,
    pub(super) clusters: Range<usize>,
    /// Whether lines lie on whole pixels.
    pub(super) snaps: bool,
}

impl Decorated<'_> {
    pub(super) fn outline(&self, decoration: &Decoration, side: Side) -> BezPath {
        let clusters = &self.layout.shaped.clusters;
        let frames = &self.layout.frames;
        let runs_on = |&a: &usize, &b: &usize| {
            let size = |it: usize| self.layout.heights[clusters[it].span].size;
            frames[a].zip(frames[b]).is_some_and(|(first, next)| {
                let gap =
                    (first * Point::new(clusters[a].advance, 0.0)).distance(next * Point::ZERO);
                first.as_coeffs()[..4] == next.as_coeffs()[..4]
                    && size(a) == size(b)
                    && gap <= 1e-6 * size(a)
            })
        };
        let mut outline = BezPath::new();
        for run in Vec::from_iter(self.clusters.clone()).chunk_by(runs_on) {
            let Some(mut frame) = frames[run[0]] else { continue };
            let width = run.iter().map(|&it| clusters[it].advance).sum();
            let mut rule = Rule::new(
                decoration,
                side,
                &self.layout.heights[clusters[run[0]].span],
                width,
                self.snaps,
            );
            if self.snaps {
                let start = frame.translation();
                rule.width = (start.x + width).round() - start.x.round();
                frame = frame.with_translation(start.round());
            }
            let gaps = match decoration.skips_ink && side != Side::Through {
                true => self.crossings(run, frame, &rule),
                false => Vec::new(),
            };
            let mut left = 0.0_f64;
            for gap in gaps.into_iter().chain([rule.width..rule.width]) {
                let right = gap.start.min(rule.width);
                if left < right {
                    outline.extend(frame * rule.part(left..right));
                }
                left = left.max(gap.end);
            }
        }
        outline
    }

    /// Where a rule must leave room for the glyphs of a run, from left to right.
    fn crossings(&self, run: &[usize], frame: Affine, rule: &Rule) -> Vec<Range<f64>> {
        let shaped = &self.layout.shaped;
        let band = rule.band();
        let berth = rule.thickness.min(WIDEST_BERTH);
        let mut gaps = Vec::new();
        for &index in run.iter().filter(|&&it| !shaped.clusters[it].is_upright) {
            let cluster = &shaped.clusters[index];
            let Some(own) = self.layout.glyph_frame(index) else { continue };
            self.drawings.with(&shaped.instances[cluster.instance].face, |known| {
                for glyph in &shaped.glyphs[cluster.glyphs.clone()] {
                    let to_rule =
                        frame.inverse() * own.pre_translate(glyph.offset).pre_scale(cluster.size);
                    let outline = known.outline(glyph.id).filter(|it| {
                        let hull = to_rule.transform_rect_bbox(it.hull());
                        hull.y0 < band.end && hull.y1 > band.start
                    });
                    let crossing =
                        outline.and_then(|it| crossing(&(to_rule * it.to_bez_path()), &band));
                    gaps.extend(crossing.map(|it| it.start - berth..it.end + berth));
                }
            });
        }
        gaps.sort_by(|a, b| a.start.total_cmp(&b.start));
        gaps
    }
}

/// How far an outline reaches to the left and to the right between two heights.
fn crossing(outline: &BezPath, band: &Range<f64>) -> Option<Range<f64>> {
    let Rect { x0, x1, .. } = outline.control_box();
    let levels = [band.start, band.end].map(|y| Line::new((x0, y), (x1, y)));
    let cuts =
        outline.segments().flat_map(|it| levels.map(|level| it.intersect_line(level))).flatten();
    let corners = outline.iter().filter_map(|it| it.end_point()).filter(|at| band.contains(&at.y));
    let xs = cuts.map(|cut| x0 + cut.line_t * (x1 - x0)).chain(corners.map(|at| at.x));
    xs.map(|x| x..x).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}

impl Rule {
    fn new(decoration: &Decoration, side: Side, font: &Heights, width: f64, snaps: bool) -> Self {
        let exact = match decoration.thickness {
            Thickness::Auto => font.size / 10.0,
            Thickness::FromFont => font.underline,
            Thickness::Fixed(pixels) => pixels,
        };
        let thickness = if snaps && decoration.style != LineStyle::Wavy {
            exact.floor().max(1.0)
        } else {
            exact
        };
        let pixel = if snaps { 1.0 } else { font.pixel() };
        let top = match (side, decoration.offset) {
            (Side::Under, offset) if decoration.is_under_all => {
                font.em_descent + pixel + offset.unwrap_or(0.0)
            }
            (Side::Under, Some(offset)) => offset,
            (Side::Under, None) if snaps || decoration.thickness != Thickness::Auto => {
                pixel * (exact / 2.0 / pixel).ceil().max(1.0)
            }
            // What that rounding comes to on average, at any zoom.
            (Side::Under, None) => (exact + pixel) / 2.0,
            (Side::Over, _) => -font.ascent - thickness,
            (Side::Through, _) => -font.ascent / 3.0 - exact / 2.0,
        };
        let step = match (side, decoration.style) {
            (Side::Over, _) => -thickness - pixel,
            (Side::Through, LineStyle::Wavy) => 0.0,
            _ => thickness + pixel,
        };
        let is_countable =
            width / thickness < MOST_REPEATS || decoration.style == LineStyle::Double;
        let style = if is_countable { decoration.style } else { LineStyle::Solid };
        Self { style, width, top: if snaps { top.round() } else { top }, thickness, step }
    }

    /// The heights between which a letter would touch it.
    fn band(&self) -> Range<f64> {
        let inset = (self.thickness / 4.0).min(0.5);
        let [top, bottom] = match self.style {
            LineStyle::Double => {
                [self.top + self.step.min(0.0), self.top + self.step.max(0.0) + self.thickness]
            }
            LineStyle::Wavy => {
                let crest = self.wave().bounding_box().inflate(0.0, self.thickness / 2.0);
                [crest.y0, crest.y1]
            }
            _ => [self.top, self.top + self.thickness],
        };
        top + inset..bottom - inset
    }

    /// The first of its waves.
    fn wave(&self) -> CubicBez {
        let pixel = self.thickness.min(1.0);
        let measure = |times: f64| pixel * (0.5 + (times * self.thickness / pixel + 0.5).round());
        let half = measure(2.0);
        let swing = measure(3.0);
        let y = self.top + self.step + pixel / 2.0;
        CubicBez::new((0.0, y), (half, y + swing), (half, y - swing), (2.0 * half, y))
    }

    /// What lies between two places along it.
    fn part(&self, along: Range<f64>) -> BezPath {
        let Range { start, end } = along;
        let bar = |left: f64, right: f64, top: f64| {
            Rect::new(left, top, right, top + self.thickness).path_elements(0.0)
        };
        match self.style {
            LineStyle::Solid => bar(start, end, self.top).collect(),
            LineStyle::Double => {
                bar(start, end, self.top).chain(bar(start, end, self.top + self.step)).collect()
            }
            LineStyle::Wavy => self.waves(start, end),
            LineStyle::Dotted | LineStyle::Dashed => {
                let [dash, gap] = match self.style {
                    LineStyle::Dotted => [1.0, 1.0],
                    _ if self.thickness < 3.0 => [3.0, 2.0],
                    _ => [2.0, 1.0],
                }
                .map(|times| times * self.thickness);
                // The gaps are stretched so that a dash lies at each end.
                let count = ((self.width - dash) / (dash + gap)).round().max(1.0);
                let period = ((self.width - dash) / count).max(dash);
                let lefts = ((start / period) as u32..=(end / period) as u32)
                    .map(|it| f64::from(it) * period);
                let mut dashes = BezPath::new();
                for left in lefts.filter(|left| left + dash > start && *left < end) {
                    if self.style == LineStyle::Dotted && self.thickness > 3.0 {
                        let dot =
                            Circle::new((left + dash / 2.0, self.top + dash / 2.0), dash / 2.0);
                        dashes.extend(dot.path_elements(dash / 1000.0));
                    } else {
                        dashes.extend(bar(left.max(start), (left + dash).min(end), self.top));
                    }
                }
                dashes
            }
        }
    }

    fn waves(&self, start: f64, end: f64) -> BezPath {
        const STEPS: i32 = 24;
        let wave = self.wave();
        let period = wave.p3.x;
        let steps = ((start / period) as i32 - 1) * STEPS..=((end / period) as i32 + 2) * STEPS;
        let side = |step: i32, reach: f64| {
            let t = f64::from(step.rem_euclid(STEPS)) / f64::from(STEPS);
            let ahead = (wave.eval(t + 1e-3) - wave.eval(t)).normalize();
            let at = wave.eval(t) + ahead.turn_90() * reach;
            Point::new(at.x + period * f64::from(step.div_euclid(STEPS)), at.y)
        };
        let edge = |reach: f64| {
            // One point beyond each end is enough to cut it off there.
            let margin = period / 8.0;
            let is_near = move |at: &Point| (start - margin..=end + margin).contains(&at.x);
            let points = steps.clone().map(move |it| side(it, reach)).filter(is_near);
            points.map(|at| Point::new(at.x.clamp(start, end), at.y))
        };
        let mut points = edge(-self.thickness / 2.0).chain(edge(self.thickness / 2.0).rev());
        let Some(first) = points.next() else { return BezPath::new() };
        [PathEl::MoveTo(first)]
            .into_iter()
            .chain(points.map(PathEl::LineTo))
            .chain([PathEl::ClosePath])
            .collect()
    }
}
