//! Runs the commands of one band on a stack of layers.

use alloc::vec::Vec;
use core::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use crate::geometry::CANVAS;
use crate::raster::composite::layer::{Layer, relative};
use crate::raster::composite::{blend, store};
use crate::raster::coverage::hairlines::Batch;
use crate::raster::coverage::occlusion::Occlusion;
use crate::raster::coverage::thin_strokes::{Strokes, draw_line};
use crate::raster::draw::Brush;
use crate::raster::fetch;
use crate::raster::list::{Bin, Command, DisplayList, Op, mask_onward, polylines};
use crate::raster::simd::outlined;
use crate::{PixelFormat, PixelRect, Premul};

/// How many commands' data is fetched into the cache at a time.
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

/// What commands are drawn over.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Backdrop<'a> {
    /// One colour.
    Color(Premul),
    /// Premultiplied pixels, such as [`Rasterizer::store`] wrote for the commands before these.
    Rgba8 {
        /// From the top left corner of what is drawn. Where they end, the result is unspecified.
        rows: &'a [u8],
        /// The bytes from one row to the next.
        stride: usize,
    },
}

/// Draws bands. It holds only scratch memory, so keep one for each thread.
#[derive(Debug)]
#[repr(align(128))] // Neighbours in a slice belong to other threads, and must share no cache line.
pub struct Rasterizer {
    level: Level,
    brush: Brush,
    occlusion: Occlusion,
    hairlines: Batch,
    /// What commands draw on. Between bands, the finished pixels of the columns that they reach.
    top: Layer,
    /// A row of background as wide as the band, and how much of it shows left of `top`.
    blank: Vec<u32>,
    margin: usize,
    /// The layers under `top`, and the pixels that open clips saved.
    held: Vec<Layer>,
    spare: Vec<Layer>,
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
            brush: Brush::default(),
            occlusion: Occlusion::default(),
            hairlines: Batch::default(),
            top: Layer::default(),
            blank: Vec::new(),
            margin: 0,
            held: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Draws one band of a frame over `background`, and keeps the pixels for [`store`](Self::store).
    pub fn draw(&mut self, lists: &[DisplayList], band: usize, background: Premul) {
        self.draw_part(lists, band, CANVAS, Backdrop::Color(background));
    }

    /// Draws the pixels of one band that lie in `part`, and keeps just those for [`store`](Self::store).
    pub fn draw_part(
        &mut self,
        lists: &[DisplayList],
        band: usize,
        part: PixelRect,
        backdrop: Backdrop<'_>,
    ) {
        let area = lists.first().map(|list| list.band_area(band).intersect(part));
        let area = area.filter(|area| !area.is_empty()).unwrap_or_default();
        let (drawn, background) = match backdrop {
            Backdrop::Color(color) => (drawn_part(lists, band, area), color),
            Backdrop::Rgba8 { .. } => (area, Premul::TRANSPARENT),
        };
        // Memory that grew band by band would be mapped afresh each time.
        self.top.reshape(area);
        self.brush.reserve(area);
        self.top.reshape(drawn);
        self.blank.clear();
        self.blank.resize(area.width() as usize, background.0);
        self.margin = drawn.left.abs_diff(area.left) as usize;
        if !drawn.is_empty() {
            self.occlusion.find(lists, band, drawn);
            dispatch!(self.level, simd => self.run(simd, lists, band, backdrop));
        }
    }

    /// Averages each square of [`SAMPLES_PER_SIDE`](crate::raster::SAMPLES_PER_SIDE)² pixels of the drawn
    /// band into one, so that a frame recorded at that scale is anti-aliased without seams.
    pub fn resolve_samples(&mut self) {
        let mut resolved = self.spare.pop().unwrap_or_default();
        dispatch!(self.level, simd => store::resolve(simd, &self.top, &mut resolved));
        self.spare.push(core::mem::replace(&mut self.top, resolved));
        self.blank.truncate(self.blank.len() / store::SAMPLES_PER_SIDE as usize);
        self.margin /= store::SAMPLES_PER_SIDE as usize;
    }

    /// Writes the drawn band to `rows`, which start `stride` bytes apart, as far as it fits.
    pub fn store(&self, format: PixelFormat, rows: &mut [u8], stride: usize) {
        let (left, rest) = self.blank.split_at(self.margin);
        let margins = [left, &rest[self.top.area.width() as usize..]];
        dispatch!(self.level, simd => store::convert(simd, &self.top, margins, format, rows, stride));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        lists: &[DisplayList],
        band: usize,
        backdrop: Backdrop<'_>,
    ) {
        match backdrop {
            Backdrop::Color(color) => self.top.clear(color.0),
            Backdrop::Rgba8 { rows, stride } => self.top.load(simd, rows, stride),
        }
        for (list_index, list) in lists.iter().enumerate() {
            let Some(bin @ Bin { commands, .. }) = list.bins.get(band) else { continue };
            for (index, command) in commands.iter().enumerate() {
                if index % FETCHED_AHEAD == 0 {
                    fetch::ahead(
                        (lists, list),
                        &commands[index..commands.len().min(index + FETCHED_AHEAD)],
                    );
                }
                let (area, shown) = (self.top.area, self.occlusion.in_sight.pop());
                let Range { start, end } = shown.unwrap_or(area.left..area.right);
                let (left, right) = (start.max(area.left), end.min(area.right));
                let window = command.bounds.intersect(PixelRect { left, right, ..area });
                let is_hairlines = matches!(command.op, Op::Hairlines(_));
                if self.hairlines.ends_before(is_hairlines.then_some(window)) {
                    self.hairlines.draw(simd, lists, band, &mut self.top);
                }
                match command.op {
                    op if op.is_push_or_pop() => outlined(
                        simd,
                        #[inline(always)]
                        || self.push_or_pop(simd, lists, command, window),
                    ),
                    _ if window.is_empty() => {}
                    Op::Hairlines(batch) => {
                        self.hairlines.add(list_index, bin.batch(batch), window)
                    }
                    _ => self.paint(simd, (lists, list), command, window),
                }
            }
        }
        if self.hairlines.ends_before(None) {
            self.hairlines.draw(simd, lists, band, &mut self.top);
        }
        self.spare.append(&mut self.held);
    }

    /// Paints a command of `list` in that command's own coordinates.
    #[inline(always)]
    fn paint<S: Simd>(
        &mut self,
        simd: S,
        (lists, list): (&[DisplayList], &DisplayList),
        &Command { offset, ref op, .. }: &Command,
        window: PixelRect,
    ) {
        let area = self.top.area;
        self.top.count_from(offset);
        let window = (&mut self.top, relative(window, offset));
        match *op {
            Op::Fill { region, source, .. } => {
                let shape = (polylines(lists, region.runs), region);
                self.brush.fill(simd, shape, (source, &list.shaders), window);
            }
            Op::Box { sides, source, .. } => {
                self.brush.fill_box(simd, sides, (source, &list.shaders), window);
            }
            Op::Frame { number, source } => {
                let boxes = list.frames[number as usize];
                self.brush.fill_frame(simd, boxes, (source, &list.shaders), window);
            }
            Op::Stroke { runs, pen, source } => {
                let shape = Strokes(polylines(lists, runs), pen);
                self.brush.stroke(simd, shape, (source, &list.shaders), window);
            }
            Op::Line { from, to, pen, color } => {
                draw_line(simd, window.0, window.1, (from, to), pen, color)
            }
            Op::Mask { mask, color } => {
                if let Some(bytes) = mask_onward(lists, mask) {
                    Brush::mask(simd, (mask, bytes), color, window);
                }
            }
            _ => {}
        }
        self.top.area = area;
    }

    #[inline(always)]
    fn push_or_pop<S: Simd>(
        &mut self,
        simd: S,
        lists: &[DisplayList],
        &Command { offset, op, .. }: &Command,
        window: PixelRect,
    ) {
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
                    let shape = (polylines(lists, region.runs), region);
                    let area = self.top.area;
                    self.top.count_from(offset);
                    layer.count_from(offset);
                    self.brush.restore(simd, shape, &layer, &mut self.top);
                    self.top.area = area;
                }
                _ => {}
            }
        }
        self.spare.push(layer);
    }
}

/// The columns of a band that its commands reach, widened to whole cache lines and sample squares.
fn drawn_part(lists: &[DisplayList], band: usize, area: PixelRect) -> PixelRect {
    const GRAIN: i32 = store::LINE as i32;
    let columns = lists.iter().filter_map(|list| list.bins.get(band)?.columns);
    let reach = columns.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (left, right) = reach.unwrap_or((area.left, area.left));
    let [left, right] = [left, right + GRAIN - 1]
        .map(|x| area.right.min(area.left + (x - area.left).max(0) / GRAIN * GRAIN));
    PixelRect { left, right, ..area }
}
