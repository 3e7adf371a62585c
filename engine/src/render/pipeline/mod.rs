//! Draws a region of a frame: plan, record, rasterize. It owns the memory for all three.

mod bands;
mod offscreen;
mod pixels;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use runslice_software::PixelRect;
use runslice_software::raster::{DisplayList, KeptRows, Rasterizer, SimdLevel};

use super::budget::Task;
use super::context::FrameContext;
use super::kept::masks::Masks;
use super::kept::outlines::{Cache, Entry};
use super::kept::pictures::Pictures;
use super::plan::{Plan, Reuse, Step, Walker};
use super::record::Recorder;
use super::region::Region;
use super::request::RenderRequest;
use super::target::Rows;
use super::view::PixelGrid;
use crate::Error;
use crate::geometry::{POINT_BYTES, Tracer};
use crate::threads::share;

/// A band of this many pixels stays in a core's second-level cache.
const BAND_PIXELS: u32 = 128 * 1024;
/// A plan is cut into this many parts for each thread, which evens out their loads.
const PARTS_PER_THREAD: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Pipeline {
    /// The scene and the canvas that the cached outlines belong to.
    traced_for: Option<(u64, PixelGrid)>,
    cache: Cache,
    /// What the outlines took after the first strip of an export that found none.
    first_strip_bytes: Option<usize>,
    pictures: Pictures,
    plan: Plan,
    lists: Vec<DisplayList>,
    /// For each list, the entries of what it has just traced.
    fresh: Vec<Vec<Entry>>,
    tracers: Vec<TraceScratch>,
    rasterizers: Vec<Rasterizer>,
    simd: SimdLevel,
    /// Draws the pictures that this one needs.
    inner: Option<Box<Pipeline>>,
}

/// What one thread traces with.
#[derive(Debug, Default)]
struct TraceScratch {
    tracer: Tracer,
    masks: Masks,
}

/// What one drawing covers, and what it has to go on.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) region: &'a Region,
    pub(super) reuse: Reuse<'a>,
    /// The pixels of each place that it can resume from.
    pub(super) kept: &'a [KeptRows<'a>],
}

impl Pipeline {
    /// Drops the cached outlines if they are of no use or take over half of `budget`.
    pub(super) fn begin_frame(&mut self, request: &RenderRequest<'_>, budget: usize) {
        let now = (request.scene.identity(), request.canvas);
        if self.traced_for.replace(now) != Some(now) {
            self.drop_outlines();
        }
        self.cache.place_new();
        let outlines = self.lists.iter_mut().map(DisplayList::outlines);
        let points =
            outlines.map(|outlines| outlines.points() + outlines.mask_bytes() / POINT_BYTES).sum();
        let masks: usize = self.tracers.iter().map(|it| it.masks.bytes_in_arenas()).sum();
        if self.cache.is_stale(points, masks / POINT_BYTES) || self.outline_bytes() > budget / 2 {
            self.drop_outlines();
        }
        self.pictures.begin_frame();
    }

    /// Drops masks and pictures until they fit in what the outlines leave of `budget`. Returns the
    /// bytes that they then take.
    pub(super) fn trim(&mut self, budget: usize) -> usize {
        let room = budget - self.outline_bytes().min(budget / 2);
        let each = room / 8 / self.tracers.len().max(1);
        let mut kept: usize = self.tracers.iter_mut().map(|it| it.masks.trim(each)).sum();
        let spare = (room - kept).saturating_sub(self.pictures.bytes_in_use());
        kept += self.inner.as_mut().map_or(0, |inner| inner.trim(spare / 2));
        kept + self.pictures.trim(room - kept)
    }

    /// Drops the outlines once most of them must be of shapes that an export has passed. Returns
    /// what the strip's pictures take.
    #[cfg(feature = "png")]
    pub(super) fn end_strip(&mut self) -> usize {
        const NOT_WORTH_DROPPING: usize = 2 << 20;
        let bytes = self.outline_bytes();
        if bytes > 3 * *self.first_strip_bytes.get_or_insert(bytes) + NOT_WORTH_DROPPING {
            self.drop_outlines();
        }
        self.pictures.bytes_in_use()
    }

    pub(super) fn clear_cache(&mut self) {
        self.drop_outlines();
        self.inner = None;
        self.trim(0);
    }

    fn outline_bytes(&mut self) -> usize {
        self.cache.bytes()
            + self.lists.iter_mut().map(|list| list.outlines().bytes()).sum::<usize>()
    }

    fn drop_outlines(&mut self) {
        self.cache.clear();
        self.first_strip_bytes = None;
        self.lists.iter_mut().for_each(|list| list.outlines().clear());
        self.tracers.iter_mut().for_each(|it| it.masks.forget_handles());
    }

    /// Draws a region into `rows`, which start at the corner of its window.
    pub(super) fn draw(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        pass @ Pass { region, reuse, .. }: Pass<'_>,
        rows: Rows<'_>,
    ) -> Result<(), Error> {
        if region.rects().is_empty() {
            return Ok(());
        }
        let canvas = request.canvas;
        let area = canvas.to_samples(region.bounds());
        let band_rows = 1 << (BAND_PIXELS / area.width().max(1)).clamp(4, 64).ilog2();
        let rows_in_flight = u64::from(band_rows) * context.threads_for(area.area()) as u64;
        let mut walker = Walker {
            plan: &mut self.plan,
            context,
            canvas,
            region,
            reuse,
            rows_in_flight,
            background: request.background,
        };
        let recorded = walker
            .walk(request)
            .and_then(|()| self.draw_pictures(context, request))
            .and_then(|()| self.record(context, request, area, band_rows));
        self.plan.clear();
        if recorded.is_err() {
            // Tracing stops short at a limit, so the outlines and masks may be incomplete.
            self.fresh.iter_mut().for_each(Vec::clear);
            self.drop_outlines();
            self.tracers.clear();
        }
        // The work was reckoned for all of the region's bounds.
        let share = (region.area() as f64 / region.bounds().area() as f64).sqrt();
        let result = recorded.and_then(|work| {
            let work = (work + Task::Store(area.area()).work()) as f64 * share;
            self.rasterize(context, request, pass, work as u64, band_rows, rows)
        });
        // Their shaders would keep dropped pictures alive, and make repaired ones be copied.
        self.lists.iter_mut().for_each(|list| list.begin(PixelRect::EMPTY, 1));
        result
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
                plan.scene(picture.scene, request.scene),
                picture,
                request.canvas,
                pictures,
                &mut |context, request, pixels| {
                    inner.get_or_insert_default().draw_offscreen(context, request, pixels)
                },
            )?;
            plan.shaders.push(shader);
        }
        Ok(())
    }

    /// Draws all of a request's viewport into rows of RGBA8.
    fn draw_offscreen(
        &mut self,
        context: FrameContext<'_>,
        request: &RenderRequest<'_>,
        pixels: &mut [u8],
    ) -> Result<(), Error> {
        let context = context.offscreen()?;
        context.charge(Task::DrawOffscreen(request.viewport.area()))?;
        let budget = context.settings.cache_budget / 4;
        let mut region = Region::default();
        region.set(request.viewport, std::iter::once(request.viewport));
        self.begin_frame(request, budget);
        let pass = Pass { region: &region, reuse: Reuse::default(), kept: &[] };
        self.draw(context, request, pass, Rows::rgba8(pixels, request.viewport.width()))?;
        // What the last drawing used may well serve the next one, in this frame.
        self.pictures.trim(budget.max(2 * self.pictures.bytes_in_use()));
        Ok(())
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
        self.tracers.resize_with(self.tracers.len().max(threads), Default::default);
        self.cache.place_new();
        for (index, (list, fresh)) in self.lists.iter_mut().zip(&mut self.fresh).enumerate() {
            list.begin(area, band_rows);
            self.cache.lend(index, fresh);
        }

        let plan = &self.plan;
        let cache = &self.cache;
        let work = AtomicU64::new(0);
        let tasks = split(plan, parts).zip(self.lists.iter_mut().zip(&mut self.fresh));
        share(
            &mut self.tracers[..threads],
            tasks,
            |TraceScratch { tracer, masks }, (steps, (list, fresh))| {
                masks.stencil.set_simd(context.settings.simd);
                // Taken out of the slice, where its length would share a cache line with other threads'.
                let mut entries = std::mem::take(fresh);
                let recorder = Recorder {
                    context,
                    request,
                    plan,
                    cache,
                    list,
                    tracer,
                    masks,
                    fresh: &mut entries,
                    cull: request.cull(&context),
                    work: 0,
                    masks_painted: 0,
                    uncached: 0,
                };
                work.fetch_add(recorder.record(steps)?, Relaxed);
                *fresh = entries;
                Ok(())
            },
        )?;
        for (index, fresh) in self.fresh.iter_mut().enumerate() {
            context.budget.shapes_flattened.fetch_add(fresh.len(), Relaxed);
            self.cache.store(index, fresh);
        }
        Ok(work.into_inner())
    }
}

/// The plan's steps in `parts` stretches of about equal weight.
fn split(plan: &Plan, parts: usize) -> impl Iterator<Item = &[Step]> + Send {
    let mut rest = &plan.steps[..];
    let mut weight = 0;
    (1..=parts as u64).map(move |part| {
        let mut count = if part == parts as u64 { rest.len() } else { 0 };
        while count < rest.len() && weight < plan.weight * part / parts as u64 {
            weight += u64::from(rest[count].weight);
            count += 1;
        }
        rest.split_off(..count).unwrap_or_default()
    })
}
