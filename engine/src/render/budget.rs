//! What a frame has cost so far, and the table of what each of its tasks costs.
//!
//! A unit of work is about a nanosecond of one core. The prices are rounded from profiles of the
//! benchmark's rows. They bound what an input can cost and decide how many threads to wake, and never
//! change a pixel.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use filtra::types::{self, Primitive};
use kurbo::Affine;
use runslice_software::PixelRect;
use runslice_software::raster::{Outline, Sampling};

use crate::{Error, Limit, Limits, Scene};

/// Units of work that each pixel of output is allowed on top of [`Limit::Work`].
const WORK_PER_PIXEL: u64 = 200;
/// Less work than this does not repay waking a thread.
const WORK_PER_THREAD: u64 = 100_000;

type Graph = types::Filter<Arc<Scene>>;

#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    VisitNode,
    TestChildren(usize),
    /// Planning this many copies of a pattern.
    PlanTiles(f64),
    OpenLayer(PixelRect),
    CloseLayer(PixelRect),
    /// Closing a layer with a blend mode, on top of that.
    Blend(PixelRect),
    /// Setting up a picture of this many pixels.
    DrawOffscreen(u64),
    /// A graph at a scale, on a picture of a size.
    Filter(&'a Graph, f64, (u32, u32)),
    /// Tracing paths of this weight.
    Trace(u64),
    /// Having traced this many points.
    Points(u64),
    /// A lone segment of this many steps.
    Line(u32),
    /// Stepping the part in `scissor` of an outline, whose path has about `length` before `transform`.
    Edges {
        outline: Outline,
        length: f64,
        transform: Affine,
        scissor: PixelRect,
    },
    /// Counting samples, on top of this much work for the edges.
    Samples(u64),
    Fill(PixelRect, PaintKind),
    /// Filling this many pixels of a box, which has no edges.
    Box(u64, PaintKind),
    /// Working out this many pixels along the outline of a rounded box.
    Rounded(u64, PaintKind),
    /// Sweeping the box of a stroke, most of which is empty.
    Stroke(PixelRect, PaintKind),
    /// Painting a colour through a mask.
    Mask(PixelRect),
    /// Working out this many pixels of a shadow.
    Blur(u64),
    /// Clearing this many pixels and writing them to the target.
    Store(u64),
}

#[derive(Clone, Copy)]
pub(crate) enum PaintKind {
    Solid,
    Gradient,
    FilterResult,
    Image(Sampling),
}

impl Task<'_> {
    #[inline(always)]
    pub(crate) fn work(self) -> u64 {
        match self {
            Self::VisitNode => 200,
            Self::TestChildren(count) => 4 * count as u64,
            Self::PlanTiles(count) => (1000.0 * count) as u64,
            Self::OpenLayer(area) => 200 + area.area() / 2,
            Self::CloseLayer(area) => area.area() / 8,
            Self::Blend(area) => 3 * area.area(),
            Self::DrawOffscreen(pixels) => 5000 + 2 * pixels,
            Self::Filter(graph, scale, (width, height)) => {
                let pixels = (u64::from(width) * u64::from(height)).max(256);
                filter_work(graph, scale, width.max(height)).saturating_mul(pixels)
            }
            Self::Trace(weight) => 12 * weight,
            Self::Points(count) => 10 * count,
            Self::Line(steps) => 40 + 2 * u64::from(steps),
            Self::Edges { outline, length, transform, scissor } => {
                edge_work(outline, length, transform, scissor)
            }
            Self::Samples(edges) => 4 * edges,
            Self::Fill(area, paint) => area.area() * paint.work_per_block() / 8,
            Self::Box(pixels, paint) => 50 + pixels * paint.work_per_block() / 8,
            Self::Rounded(pixels, paint) => pixels.min(1 << 32) * (24 + paint.work_per_block()) / 8,
            Self::Stroke(area, paint) => area.area() * paint.work_per_block() / 128,
            Self::Mask(area) => 40 + area.area() / 4,
            Self::Blur(pixels) => 3 * pixels,
            Self::Store(pixels) => pixels / 4,
        }
    }
}

impl PaintKind {
    /// For eight pixels.
    #[inline(always)]
    fn work_per_block(self) -> u64 {
        match self {
            Self::Solid => 1,
            Self::Gradient => 6,
            Self::FilterResult => 16,
            Self::Image(Sampling::Bicubic) => 80,
            Self::Image(_) => 24,
        }
    }
}

#[inline(always)]
fn edge_work(outline: Outline, length: f64, transform: Affine, scissor: PixelRect) -> u64 {
    let bounds = outline.bounds();
    let [a, b, c, d, ..] = transform.as_coeffs();
    let shown = bounds.intersect(scissor);
    let points = outline.points() as f64;
    let length = (length * (a.abs() + b.abs()).max(c.abs() + d.abs()))
        .min(points * f64::from(shown.width() + shown.height()));
    // Where only some rows are drawn, as in a strip of an export, about that share of it is stepped.
    let work = 10.0 * points + 2.0 * length;
    let work = match shown.height() < bounds.height() {
        true => work * f64::from(shown.height()) / f64::from(bounds.height()),
        false => work,
    };
    100 + work as i64 as u64
}

/// Units of work for each pixel.
fn filter_work(graph: &Graph, scale: f64, longest_side: u32) -> u64 {
    let costs = graph.nodes().iter().map(|node| match &node.primitive {
        Primitive::ConvolveMatrix(matrix) => 8 + matrix.kernel.len() as u64,
        Primitive::Turbulence(noise) => 8 + 12 * u64::from(noise.num_octaves.unsigned_abs()),
        Primitive::Morphology(window) => {
            8 + (f64::from(window.radius_x.max(window.radius_y)) * scale).min(longest_side.into())
                as u64
                / 16
        }
        Primitive::DiffuseLighting(_) | Primitive::SpecularLighting(_) => 16,
        Primitive::GaussianBlur(_) | Primitive::DropShadow(_) => 10,
        _ => 3 + node.inputs.len() as u64,
    });
    costs.fold(1, u64::saturating_add)
}

/// What a frame, or all the strips of one export, has used so far.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    /// How many pixels the whole output has.
    pixels: u64,
    /// The work that one thread of an export does compressing a strip, while the next is drawn.
    work_beside: u64,
    work: AtomicU64,
    points: AtomicU64,
    dashes: AtomicU64,
    pub(crate) nodes_visited: AtomicUsize,
    pub(crate) shapes_flattened: AtomicUsize,
    pub(crate) pictures_drawn: AtomicUsize,
    pub(crate) pictures_reused: AtomicUsize,
    pub(crate) pictures_repaired: AtomicUsize,
    pub(crate) masks_painted: AtomicUsize,
}

impl Budget {
    pub(crate) fn new(pixels: u64) -> Self {
        Self { pixels, ..Self::default() }
    }

    /// Starts the next strip of an export. Work adds up; what bounds memory starts again.
    #[cfg(feature = "png")]
    pub(crate) fn next_strip(&mut self, work_beside: u64) {
        *self =
            Self { work: std::mem::take(&mut self.work), work_beside, ..Self::new(self.pixels) };
    }

    /// All that has been counted against the limit on work.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Counts `amount` against the limit on work, points or dashes.
    pub(crate) fn spend(&self, limits: &Limits, limit: Limit, amount: u64) -> Result<(), Error> {
        let (counter, free) = match limit {
            Limit::Points => (&self.points, 0),
            Limit::Dashes => (&self.dashes, 0),
            _ => (&self.work, self.pixels.saturating_mul(WORK_PER_PIXEL)),
        };
        let amount = amount.min(1 << 52);
        limits.check(
            limit,
            counter.fetch_add(amount, Relaxed).saturating_add(amount).saturating_sub(free),
        )
    }

    /// How many of the threads that are `available` are worth waking for this much work.
    pub(crate) fn threads_for(&self, work: u64, available: impl FnOnce() -> usize) -> usize {
        let worth = usize::try_from(work / WORK_PER_THREAD).unwrap_or(usize::MAX);
        // The compressing thread's core is worth sharing only if it would mostly wait.
        let busy = usize::from(work < 3 * self.work_beside);
        if worth < 2 { 1 } else { (available() - busy).clamp(1, worth) }
    }
}
