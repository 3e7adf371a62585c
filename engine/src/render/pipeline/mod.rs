//! Draws one rectangle of a frame: plan, record, rasterize. It owns the memory for all three.

mod offscreen;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use runslice_software::raster::{DisplayList, Rasterizer, SimdLevel};
use runslice_software::{PixelFormat, PixelRect, Premul};

use super::budget::Task;
use super::context::FrameContext;
use super::kept::outlines::{Cache, Entry};
use super::kept::pictures::Pictures;
use super::plan::{Plan, Step, Walker};
use super::record::Recorder;
use super::request::{RenderRequest, Subject};
use super::target::Rows;
use super::view::Canvas;
use crate::geometry::Tracer;
use crate::threads::share;
use crate::{Error, Limit, Scene, View};

/// A band of this many pixels stays in a core's second-level cache.
const BAND_PIXELS: u32 = 128 * 1024;
/// A plan is cut into this many parts for each thread, which evens out their loads.
const PARTS_PER_THREAD: usize = 4;
/// An off-screen drawing takes about as much stack as this many levels of groups.
const LEVELS_PER_DRAWING: u64 = 16;

#[derive(Debug, Default)]
pub(super) struct Pipeline {
    /// The scene and the canvas that the cached outlines belong to.
    traced_for: Option<(u64, Canvas)>,
    cache: Cache,
    pictures: Pictures,
    plan: Plan,
    lists: Vec<DisplayList>,
    /// For each list, the entries of what it has just traced.
    fresh: Vec<Vec<Entry>>,
    tracers: Vec<Tracer>,
    rasterizers: Vec<Rasterizer>,
    simd: SimdLevel,
    /// Draws the pictures that this one needs.
    inner: Option<Box<Pipeline>>,
}

impl Pipeline {
    /// Drops the cached outlines and pictures if they are of no use or over `budget`.
    pub(super) fn begin_frame(&mut self, request: &RenderRequest<'_>, budget: usize) {
        let now = (request.scene.identity(), request.canvas);
        let before = self.traced_for.replace(now);
        if before.is_some_and(|(scene, _)| scene != now.0) {
            self.cache.forget_places();
        }
        if before != Some(now) {
            self.drop_outlines();
        }
        self.cache.place_new();
        let (points, bytes) = self
            .lists
            .iter_mut()
            .map(DisplayList::outlines)
            .fold((0, self.cache.bytes()), |sum, outlines| {
                (sum.0 + outlines.points(), sum.1 + outlines.bytes())
            });
        if self.cache.is_stale(points) || bytes > budget / 2 {
            self.drop_outlines();
        }
        self.pictures.begin_frame(budget / 2);
    }

    pub(super) fn clear_cache(&mut self) {
        self.drop_outlines();
        self.pictures = Pictures::default();
        self.inner = None;
    }

    fn drop_outlines(&mut self) {
        self.cache.clear();
        self.lists.iter_mut().for_each(|list| list.outlines().clear());
    }

    /// Draws the canvas pixels `area` into `rows`.
    pub(super) fn draw(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        area: PixelRect,
        rows: Rows<'_>,
    ) -> Result<(), Error> {
        let area = request.canvas.to_samples(area);
        let band_rows = 1 << (BAND_PIXELS / area.width().max(1)).clamp(4, 64).ilog2();
        let rows_in_flight = u64::from(band_rows) * context.threads_for(area.area()) as u64;
        let mut walker =
            Walker { plan: &mut self.plan, context, canvas: request.canvas, rows_in_flight };
        let recorded = walker
            .walk(request.scene, request.subject, area)
            .and_then(|()| self.draw_pictures(context, request))
            .and_then(|()| self.record(context, request, area, band_rows));
        self.plan.clear();
        match recorded {
            Ok(work) => self.rasterize(
                context,
                request,
                work + Task::Store(area.area()).work(),
                band_rows,
                rows,
            ),
            Err(error) => {
                // Tracing stops short at a limit, so the outlines may be incomplete.
                self.fresh.iter_mut().for_each(Vec::clear);
                self.drop_outlines();
                Err(error)
            }
        }
    }

    /// Gives the plan the pictures that it asks for.
    fn draw_pictures(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
    ) -> Result<(), Error> {
        let Self { plan, pictures, inner, .. } = self;
        for picture in &plan.pictures {
            let shader = offscreen::shader(
                context,
                (plan.scene(picture.scene, request.scene), picture),
                request.canvas.antialias,
                pictures,
                &mut |context, scene, subject, view, pixels, width| {
                    inner
                        .get_or_insert_default()
                        .draw_offscreen(context, scene, subject, view, pixels, width)
                },
            )?;
            plan.shaders.push(shader);
        }
        Ok(())
    }

    /// Draws `subject` as `view` shows it into `pixels`, which are rows of `width` in RGBA8.
    fn draw_offscreen(
        &mut self,
        context: FrameContext<'_>,
        scene: &Scene,
        subject: Subject,
        view: View,
        pixels: &mut [u8],
        width: u32,
    ) -> Result<(), Error> {
        let stride = 4 * width as usize;
        if pixels.is_empty() || !view.transform.is_finite() {
            return Ok(());
        }
        let context = FrameContext { depth: context.depth + LEVELS_PER_DRAWING, ..context };
        context.settings.limits.check(Limit::Depth, context.depth)?;
        context.charge(Task::DrawOffscreen(pixels.len() as u64 / 4))?;
        let (canvas, viewport) = Canvas::new(&view, width, (pixels.len() / stride) as u32)?;
        let request =
            RenderRequest { scene, subject, canvas, viewport, background: Premul::TRANSPARENT };
        self.begin_frame(&request, context.settings.cache_budget / 4);
        self.draw(
            context,
            &request,
            viewport,
            Rows { bytes: pixels, stride, format: PixelFormat::Rgba8 },
        )
    }

    /// Fills the display lists from the plan. Returns the work that drawing them will take.
    fn record(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        area: PixelRect,
        band_rows: u32,
    ) -> Result<u64, Error> {
        let threads = context.threads_for(Task::Trace(self.plan.weight).work());
        let parts = if threads == 1 { 1 } else { threads * PARTS_PER_THREAD };
        self.lists.extend((self.lists.len()..parts).map(|index| DisplayList::new(index as u16)));
        self.fresh.resize_with(self.lists.len(), Vec::new);
        self.tracers.resize_with(self.tracers.len().max(threads), Tracer::default);
        self.cache.place_new();
        for (index, (list, fresh)) in self.lists.iter_mut().zip(&mut self.fresh).enumerate() {
            list.begin(area, band_rows);
            self.cache.lend(index, fresh);
        }

        let (plan, cache, work) = (&self.plan, &self.cache, AtomicU64::new(0));
        let tasks = split(plan, parts).zip(self.lists.iter_mut().zip(&mut self.fresh));
        share(&mut self.tracers[..threads], tasks, |tracer, (steps, (list, fresh))| {
            // Taken out of the slice, where its length would share a cache line with other threads'.
            let mut entries = std::mem::take(fresh);
            let recorder = Recorder {
                context,
                request,
                plan,
                cache,
                list,
                tracer,
                fresh: &mut entries,
                cull: request.cull(&context),
                work: 0,
            };
            work.fetch_add(recorder.record(steps)?, Relaxed);
            *fresh = entries;
            Ok(())
        })?;
        for (index, fresh) in self.fresh.iter_mut().enumerate() {
            context.budget.shapes_flattened.fetch_add(fresh.len(), Relaxed);
            self.cache.store(index, fresh);
        }
        Ok(work.into_inner())
    }

    fn rasterize(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        work: u64,
        band_rows: u32,
        rows: Rows<'_>,
    ) -> Result<(), Error> {
        if std::mem::replace(&mut self.simd, context.settings.simd) != context.settings.simd {
            self.rasterizers.clear();
        }
        let (lists, samples) = (&self.lists[..], request.canvas.samples() as usize);
        let threads = context.threads_for(work).min(lists[0].bands());
        self.rasterizers
            .resize_with(self.rasterizers.len().max(threads), || Rasterizer::new(self.simd));
        let Rows { bytes, stride, format } = rows;
        let bands =
            (0..lists[0].bands()).zip(bytes.chunks_mut(stride * (band_rows as usize / samples)));
        share(&mut self.rasterizers[..threads], bands, |rasterizer, (band, bytes)| {
            context.check_cancelled()?;
            rasterizer.draw(lists, band, request.background);
            if samples > 1 {
                rasterizer.resolve_samples();
            }
            rasterizer.store(format, bytes, stride);
            Ok(())
        })
    }
}

/// The plan's steps in `parts` stretches of about equal weight.
fn split(plan: &Plan, parts: usize) -> impl Iterator<Item = &[Step]> + Send {
    let (mut rest, mut weight) = (&plan.steps[..], 0);
    (1..=parts as u64).map(move |part| {
        let mut count = if part == parts as u64 { rest.len() } else { 0 };
        while count < rest.len() && weight < plan.weight * part / parts as u64 {
            weight += u64::from(rest[count].weight);
            count += 1;
        }
        rest.split_off(..count).unwrap_or_default()
    })
}
