//! Runs the commands of one band on a stack of layers.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::black_box;

use fearless_simd::{Level, dispatch, prelude::*, u32x8};

use super::cells::{Cells, Walk};
use super::fill::Edges;
use super::layer::Layer;
use super::list::{Command, DisplayList, Op, Region, Source, polylines};
use super::occlusion::Occlusion;
use super::painter::{Opaque, Restore, Shaded, Solid};
use super::shader::CHUNK;
use super::stroke::{Strokes, draw_line};
use super::wide::{Block, LANES};
use super::{Coverage, Shader, blend, store};
use crate::{FillRule, PixelFormat, PixelRect, Premul};

/// How many commands' outlines are fetched into the cache at a time.
const FETCHED_AHEAD: usize = 32;

/// Which instructions the rasterizer uses. All give the same bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// The best that the processor has, or without std the best that the build targets.
    #[default]
    Auto,
    /// Those that every processor of the build's target has, such as SSE2.
    Baseline,
    /// Plain loops over the lanes.
    Scalar,
}

/// Draws bands. It holds only scratch memory, so keep one for each thread.
#[derive(Debug)]
pub struct Rasterizer {
    level: Level,
    cells: Cells,
    occlusion: Occlusion,
    /// What commands draw on. Between bands, the finished pixels.
    top: Layer,
    /// The layers under `top`, and the pixels that open clips saved.
    held: Vec<Layer>,
    spare: Vec<Layer>,
    scratch: Box<[Block; CHUNK]>,
}

impl Rasterizer {
    /// A rasterizer that has drawn nothing yet.
    pub fn new(level: SimdLevel) -> Self {
        Self {
            level: match level {
                SimdLevel::Auto => Level::try_detect().unwrap_or(Level::baseline()),
                SimdLevel::Baseline => Level::baseline(),
                SimdLevel::Scalar => Level::fallback(),
            },
            cells: Cells::default(),
            occlusion: Occlusion::default(),
            top: Layer::default(),
            held: Vec::new(),
            spare: Vec::new(),
            scratch: Box::new([[0; LANES]; CHUNK]),
        }
    }

    /// Draws one band of a frame over `background`, and keeps the pixels for [`store`](Self::store).
    pub fn draw(&mut self, lists: &[DisplayList], band: usize, background: Premul) {
        let area = lists.first().map_or(PixelRect::EMPTY, |list| list.band_area(band));
        self.top.reshape(area);
        if !area.is_empty() {
            self.occlusion.find(lists, band, area);
            dispatch!(self.level, simd => self.run(simd, lists, band, background));
        }
    }

    /// Averages each square of [`SAMPLES_PER_SIDE`](super::SAMPLES_PER_SIDE)² pixels of the drawn
    /// band into one, so that a frame recorded at that scale is anti-aliased without seams.
    pub fn resolve_samples(&mut self) {
        let mut resolved = self.spare.pop().unwrap_or_default();
        dispatch!(self.level, simd => store::resolve(simd, &self.top, &mut resolved));
        self.spare.push(core::mem::replace(&mut self.top, resolved));
    }

    /// Writes the drawn band to `rows`, which start `stride` bytes apart, as far as it fits.
    pub fn store(&self, format: PixelFormat, rows: &mut [u8], stride: usize) {
        dispatch!(self.level, simd => store::convert(simd, &self.top, format, rows, stride));
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, lists: &[DisplayList], band: usize, background: Premul) {
        self.top.clear(background.0);
        for list in lists {
            let commands = list.bins.get(band).map_or(&[][..], |bin| &bin.commands);
            for (index, command) in commands.iter().enumerate() {
                if index % FETCHED_AHEAD == 0 && !matches!(command.op, Op::Line { .. }) {
                    fetch_outlines(
                        lists,
                        &commands[index..commands.len().min(index + FETCHED_AHEAD)],
                    );
                }
                let mut window = command.bounds.intersect(self.top.area);
                if let Some(columns) = self.occlusion.in_sight.pop() {
                    (window.left, window.right) =
                        (window.left.max(columns.start), window.right.min(columns.end));
                }
                match command.op {
                    Op::Fill { .. } | Op::Stroke { .. } | Op::Line { .. } if window.is_empty() => {}
                    Op::Fill { region, source, .. } => {
                        let edges = Edges(polylines(lists, region.runs), region.coverage);
                        match (region.coverage, source) {
                            (Coverage::Center, Source::Solid(color)) if color.alpha() == 255 => {
                                let (Self { cells, top, .. }, painter) =
                                    (&mut *self, Opaque(u32x8::splat(simd, color.0)));
                                outlined(
                                    simd,
                                    #[inline(always)]
                                    || {
                                        cells.paint(
                                            simd,
                                            (edges, region.rule),
                                            window,
                                            top,
                                            painter,
                                        )
                                    },
                                );
                            }
                            _ => self.paint(
                                simd,
                                (edges, region.rule),
                                window,
                                source,
                                &list.shaders,
                            ),
                        }
                    }
                    Op::Stroke { runs, pen, source } => {
                        let strokes = Strokes(polylines(lists, runs), pen);
                        self.paint(
                            simd,
                            (strokes, FillRule::NonZero),
                            window,
                            source,
                            &list.shaders,
                        );
                    }
                    Op::Line { from, to, pen, color } => {
                        draw_line(simd, &mut self.top, window, (from, to), pen, color)
                    }
                    op => outlined(
                        simd,
                        #[inline(always)]
                        || self.push_or_pop(simd, lists, op, window),
                    ),
                }
            }
        }
        self.spare.append(&mut self.held);
    }

    #[inline(always)]
    fn paint<S: Simd>(
        &mut self,
        simd: S,
        shape: (impl Walk, FillRule),
        window: PixelRect,
        source: Source,
        shaders: &[Shader],
    ) {
        let Self { cells, top, scratch, .. } = self;
        match source {
            Source::Solid(color) => {
                outlined(
                    simd,
                    #[inline(always)]
                    || cells.paint(simd, shape, window, top, Solid::new(simd, color)),
                );
            }
            Source::Shader(index) => {
                let Some(shader) = shaders.get(index as usize) else { return };
                let painter = Shaded { simd, shader, scratch };
                outlined(
                    simd,
                    #[inline(always)]
                    || cells.paint(simd, shape, window, top, painter),
                );
            }
        }
    }

    #[inline(always)]
    fn push_or_pop<S: Simd>(&mut self, simd: S, lists: &[DisplayList], op: Op, window: PixelRect) {
        if let Op::PushLayer | Op::PushClip = op {
            let mut layer = self.spare.pop().unwrap_or_default();
            layer.reshape(if window.is_empty() { PixelRect::EMPTY } else { window });
            if let Op::PushClip = op {
                layer.copy_from(&self.top);
            } else {
                layer.clear(0);
                core::mem::swap(&mut layer, &mut self.top);
            }
            return self.held.push(layer);
        }
        let Some(mut layer) = self.held.pop() else { return };
        if !matches!(op, Op::PopClip(_)) {
            core::mem::swap(&mut layer, &mut self.top);
        }
        // It is enclosed unless a caller closed a clip as a layer, or a layer as a clip.
        if !layer.area.is_empty() && self.top.area.encloses(layer.area) {
            match op {
                Op::PopLayer { opacity, blend } => {
                    blend::composite(simd, &layer, &mut self.top, opacity, blend)
                }
                Op::PopMask(kind) => blend::mask(simd, &layer, &mut self.top, kind),
                Op::PopClip(region) => {
                    let edges = Edges(polylines(lists, region.runs), region.coverage);
                    let painter = Restore { simd, saved: &layer };
                    self.cells.paint(
                        simd,
                        (edges, region.rule),
                        layer.area,
                        &mut self.top,
                        painter,
                    );
                }
                _ => {}
            }
        }
        self.spare.push(layer);
    }
}

/// Reads a little of each command's outline. A band's outlines lie scattered in memory, and asked for
/// together their cache misses overlap; met one by one, they take half of a small shape's time.
#[inline(never)]
fn fetch_outlines(lists: &[DisplayList], commands: &[Command]) {
    let outlines = || {
        commands.iter().filter_map(|command| match command.op {
            Op::Fill { region: Region { runs, .. }, .. } | Op::Stroke { runs, .. } => {
                Some(polylines(lists, runs))
            }
            _ => None,
        })
    };
    black_box(
        outlines()
            .fold(0, |sum, outline| sum ^ outline.runs.first().map_or(0, |run| run.bounds.top)),
    );
    let points = outlines().filter_map(|outline| Some(outline.filled(outline.runs.first()?)));
    black_box(points.fold(0, |sum, points| {
        sum ^ points[0].x ^ points[points.len() / 2].x ^ points[points.len() - 1].x
    }));
}

/// Runs `work` as a function of its own with the SIMD level enabled, so that each loop has the
/// registers to itself.
#[inline(never)]
pub(super) fn outlined<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}
