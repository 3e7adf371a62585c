//! Tests shapes against a point, by their polylines.

use kurbo::{Point, Rect};
use runslice_software::FillRule;

use super::masks::MaskTester;
use super::probe::Probe;
use super::search::{Candidate, Search, Stencils, Texts};
use crate::geometry::{CullRect, Pen, Tracer, flatten};
use crate::{Antialias, Limits, View};

/// Runs `search` with the test for a point of a target. It finds nothing if a number is not finite.
pub(super) fn at_point<'a, T>(
    view: &View,
    point: Point,
    tolerance: f64,
    texts: Texts,
    search: impl FnOnce(Search<'a, '_>) -> Vec<T>,
) -> Vec<T> {
    let point = point + (f64::from(view.origin.x), f64::from(view.origin.y));
    let tolerance = tolerance.max(0.0);
    let window = Rect::from_points(point, point).inflate(tolerance, tolerance);
    if !(window.is_finite() && view.transform.is_finite()) {
        return Vec::new();
    }
    let cull = CullRect::new(window, 1.0, &Limits::default());
    let mut tracer = Tracer::default();
    let mut tester = MaskTester::default();
    let mut is_hit = |Candidate { figure, transform, stencils }: Candidate<'_>| {
        let Stencils { clips, masks } = stencils;
        let is_filled = |path, transform, rule, tolerance| {
            Probe::test(point, rule, tolerance, |probe| flatten(path, transform, &cull, probe))
        };
        let pen = figure
            .stroke
            .as_ref()
            .map(|(stroke, _)| Pen::new(stroke, transform, Antialias::Seamless, 1.0));
        let mut is_stroked = |pen: Pen<'_>| {
            !pen.is_blank()
                && Probe::test(point, FillRule::NonZero, tolerance, |probe| {
                    tracer.stroke(&figure.path, &pen, &cull, probe)
                })
        };
        clips.iter().all(|&(clip, transform)| is_filled(&clip.path, transform, clip.rule, 0.0))
            && (figure.fill.is_some() && is_filled(&figure.path, transform, figure.rule, tolerance)
                || pen.is_some_and(&mut is_stroked))
            && masks.iter().all(|&mask| tester.shows_point(mask, point))
    };
    search(Search::new(window, texts, &mut is_hit))
}
