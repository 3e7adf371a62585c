//! Runs the commands of one band on a stack of layers.

use alloc::vec::Vec;
use core::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use crate::geometry::CANVAS;
use crate::raster::composite::layer::{Layer, LayerRef, relative};
use crate::raster::composite::{store, tones};
use crate::raster::coverage::hairlines::Batch;
use crate::raster::coverage::occlusion::Occlusion;
use crate::raster::coverage::thin_strokes::{Strokes, draw_line};
use crate::raster::draw::{Ink, PaintScratch, Window, fill_mask};
use crate::raster::fetch;
use crate::raster::list::rounded::Ring;
use crate::raster::list::{Command, DisplayList, Op, mask_onward, polylines};
use crate::raster::simd::{LANES, outlined};
use crate::raster::stack::Stack;
use crate::{Encoding, PixelFormat, PixelRect, Premul};

/// How many commands are culled, and have their data fetched into the cache, at a time.
const CHUNK: usize = u32::BITS as usize;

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

/// What a band starts from, and what it can [resume](DisplayList::resume) from.
#[derive(Clone, Copy, Debug)]
pub struct Ground<'a> {
    /// The colour under everything.
    pub background: Premul,
    /// By their numbers.
    pub kept: &'a [KeptRows<'a>],
}

/// Pixels that were drawn earlier, which cover all of the lists' area.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeptRows<'a> {
    /// Premultiplied RGBA8, with no gap between the rows.
    pub bytes: &'a [u8],
    /// Where they lie.
    pub area: PixelRect,
}

impl KeptRows<'_> {
    #[inline(always)]
    fn copy_to(self, Window { mut layer, rect }: Window<'_>) {
        for y in rect.top..rect.bottom {
            let row = (y - self.area.top) as usize * self.area.width() as usize;
            let kept = &self.bytes.as_chunks().0[row + (rect.left - self.area.left) as usize..];
            for (pixel, &bytes) in layer.pixels_mut(rect, y).iter_mut().zip(kept) {
                *pixel = u32::from_le_bytes(bytes);
            }
        }
    }
}

/// Draws bands. It holds only scratch memory, so keep one for each thread.
#[derive(Debug)]
#[repr(align(128))] // Neighbours in a slice belong to other threads, and must share no cache line.
pub struct Rasterizer {
    level: Level,
    runner: Runner,
    /// The finished pixels of the columns that the band's commands reach.
    band: Layer,
    /// A row of background as wide as the band, and how much of it shows left of those columns.
    blank: Vec<u32>,
    margin: usize,
}

/// What running commands takes.
#[derive(Debug, Default)]
struct Runner {
    scratch: PaintScratch,
    occlusion: Occlusion,
    hairlines: Batch,
    stack: Stack,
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
            runner: Runner::default(),
            band: Layer::default(),
            blank: Vec::new(),
            margin: 0,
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
        match backdrop {
            Backdrop::Color(background) => {
                self.draw_over(lists, band, part, Ground { background, kept: &[] });
            }
            Backdrop::Rgba8 { rows, stride } => {
                let area = area_of(lists, band, part);
                self.shape_band(area, area, Premul::TRANSPARENT);
                dispatch!(self.level, simd => self.band.load(simd, rows, stride));
                self.runner.run(self.level, lists, band, self.band.open(), &[]);
            }
        }
    }

    /// The same, for lists that may resume from kept pixels.
    #[doc(hidden)]
    pub fn draw_over(
        &mut self,
        lists: &[DisplayList],
        band: usize,
        part: PixelRect,
        ground: Ground<'_>,
    ) {
        let area = area_of(lists, band, part);
        let drawn = drawn_part(lists, band, area);
        self.shape_band(area, drawn, ground.background);
        if !starts_from_kept(lists, band, drawn) {
            self.band.clear(ground.background.0);
        }
        self.runner.run(self.level, lists, band, self.band.open(), ground.kept);
    }

    /// Draws a part of a band straight into `rows` of RGBA8, which start at its corner. That takes whole
    /// words, and a few more after the part's last. Returns whether it could.
    #[doc(hidden)]
    pub fn draw_in_place(
        &mut self,
        lists: &[DisplayList],
        band: usize,
        part: PixelRect,
        ground: Ground<'_>,
        rows: &mut [u8],
        stride: usize,
    ) -> bool {
        const PIXEL: usize = size_of::<u32>();
        let area = area_of(lists, band, part);
        let last_row = (area.height() as usize).saturating_sub(1) * stride;
        let rows = rows.get_mut(..last_row + PIXEL * (area.width() as usize + LANES));
        // Layers count their pixels in 32 bits.
        let is_plain =
            cfg!(target_endian = "little") && stride.is_multiple_of(PIXEL) && last_row < 1 << 30;
        let Some(Ok(pixels)) = rows.filter(|_| is_plain).map(bytemuck::try_cast_slice_mut) else {
            return false;
        };
        let mut base: LayerRef<'_> = Layer { pixels, area, stride: stride / PIXEL };
        if !starts_from_kept(lists, band, area) {
            dispatch!(self.level, _simd => base.fill(ground.background.0));
        }
        self.runner.run(self.level, lists, band, base, ground.kept);
        true
    }

    /// Readies the band to hold `drawn`, a part of `area` that has background beside it.
    fn shape_band(&mut self, area: PixelRect, drawn: PixelRect, background: Premul) {
        // Memory that grew band by band would be mapped afresh each time.
        self.band.reshape(area);
        self.runner.scratch.reserve(area);
        self.band.reshape(drawn);
        self.blank.clear();
        self.blank.resize(area.width() as usize, background.0);
        self.margin = drawn.left.abs_diff(area.left) as usize;
    }

    /// Averages each square of [`SAMPLES_PER_SIDE`](crate::raster::SAMPLES_PER_SIDE)² pixels of the drawn
    /// band into one, so that a frame recorded at that scale is anti-aliased without seams.
    pub fn resolve_samples(&mut self) {
        let mut resolved = self.runner.stack.spare.pop().unwrap_or_default();
        dispatch!(self.level, simd => store::resolve(simd, &self.band, &mut resolved));
        self.runner.stack.spare.push(core::mem::replace(&mut self.band, resolved));
        self.blank.truncate(self.blank.len() / store::SAMPLES_PER_SIDE as usize);
        self.margin /= store::SAMPLES_PER_SIDE as usize;
    }

    /// Writes the drawn band to `rows`, which start `stride` bytes apart, as far as it fits.
    pub fn store(&self, format: PixelFormat, rows: &mut [u8], stride: usize) {
        self.store_encoded(Encoding::new(format, None), rows, stride);
    }

    /// The same, with a dither or from within a byte.
    #[doc(hidden)]
    pub fn store_encoded(&self, encoding: Encoding, rows: &mut [u8], stride: usize) {
        let (left, rest) = self.blank.split_at(self.margin);
        let margins = [left, &rest[self.band.area.width() as usize..]];
        self.store_between(margins, self.band.area, encoding, rows, stride);
    }

    /// The same for just the pixels in `part` of what was drawn, which `rows` start at the corner of.
    #[doc(hidden)]
    pub fn store_part(&self, part: PixelRect, encoding: Encoding, rows: &mut [u8], stride: usize) {
        let drawn = self.band.area;
        let [left, right] = [part.left, part.right].map(|x| x.clamp(drawn.left, drawn.right));
        let before = (left.min(part.right) - part.left).max(0) as usize;
        let after = part.width() as usize - before - (right - left) as usize;
        let margins = [&self.blank[..before], &self.blank[..after]];
        let area = PixelRect { left, right, ..part };
        self.store_between(margins, area, encoding, rows, stride);
    }

    fn store_between(
        &self,
        margins: [&[u32]; 2],
        area: PixelRect,
        encoding: Encoding,
        rows: &mut [u8],
        stride: usize,
    ) {
        if !encoding.is_plain() {
            return dispatch!(self.level, _ => tones::encode(&self.band, area, margins, encoding, rows, stride));
        }
        dispatch!(self.level, simd => store::convert(simd, &self.band, area, margins, encoding.format, rows, stride));
    }
}

impl Runner {
    /// Runs a band's commands on `base`.
    fn run(
        &mut self,
        level: Level,
        lists: &[DisplayList],
        band: usize,
        mut base: LayerRef<'_>,
        kept: &[KeptRows<'_>],
    ) {
        if base.area.is_empty() {
            return;
        }
        self.scratch.reserve(base.area);
        self.occlusion.find(lists, band, base.area);
        dispatch!(level, simd => self.run_commands(simd, lists, band, &mut base, kept));
        self.stack.clear();
    }

    #[inline(always)]
    fn run_commands<S: Simd>(
        &mut self,
        simd: S,
        lists: &[DisplayList],
        band: usize,
        base: &mut LayerRef<'_>,
        kept: &[KeptRows<'_>],
    ) {
        let area = base.area;
        // `in_sight` is listed from the last command, if at all.
        let mut unseen = self.occlusion.in_sight.len();
        for (list_index, list) in lists.iter().enumerate() {
            let Some(bin) = list.bins.get(band) else { continue };
            for chunk in bin.commands.chunks(CHUNK) {
                let touching = Touching::new(chunk, area);
                fetch::ahead(lists, list, touching.map(|index| &chunk[index]));
                for index in touching {
                    let command = &chunk[index];
                    let mut top = self.stack.top(base);
                    let shown = self.occlusion.in_sight.get(unseen.wrapping_sub(index + 1));
                    let Range { start, end } = shown.cloned().unwrap_or(area.left..area.right);
                    let in_sight = PixelRect { left: start, right: end, ..area };
                    let rect = command.bounds.intersect(top.area).intersect(in_sight);
                    let is_hairlines = matches!(command.op, Op::Hairlines(_));
                    if self.hairlines.ends_before(is_hairlines.then_some(rect)) {
                        self.hairlines.draw(simd, lists, band, &mut top);
                    }
                    match command.op {
                        Op::PushLayer | Op::PushClip(_) => outlined(
                            simd,
                            #[inline(always)]
                            || self.stack.push(command.op, rect, base),
                        ),
                        Op::PopLayer { .. }
                        | Op::PopMask(_)
                        | Op::PopClip(_)
                        | Op::PopRoundedClip(_) => outlined(
                            simd,
                            #[inline(always)]
                            || self.stack.pop(simd, lists, command, &mut self.scratch, base),
                        ),
                        _ if rect.is_empty() => {}
                        Op::Hairlines(batch) => {
                            self.hairlines.add(list_index, bin.batch(batch), rect)
                        }
                        Op::Resume(number) => {
                            if let Some(rows) = kept.get(usize::from(number)) {
                                rows.copy_to(Window { layer: top, rect });
                            }
                        }
                        _ => {
                            top.count_from(command.offset);
                            let window =
                                Window { layer: top, rect: relative(rect, command.offset) };
                            paint(simd, &mut self.scratch, lists, list, &command.op, window);
                        }
                    }
                }
                unseen = unseen.saturating_sub(chunk.len());
            }
        }
        if self.hairlines.ends_before(None) {
            self.hairlines.draw(simd, lists, band, &mut self.stack.top(base));
        }
    }
}

/// The indices of those commands of a chunk that reach an area, as bits.
#[derive(Clone, Copy)]
struct Touching(u32);

impl Touching {
    #[inline(always)]
    fn new(chunk: &[Command], area: PixelRect) -> Self {
        let touches = |Command { bounds, .. }: &Command| {
            (bounds.left < area.right)
                & (bounds.right > area.left)
                & (bounds.top < area.bottom)
                & (bounds.bottom > area.top)
        };
        Self(chunk.iter().rev().fold(0, |bits, command| bits << 1 | u32::from(touches(command))))
    }
}

impl Iterator for Touching {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(index)
    }
}

/// Paints a command of `list`, in that command's own coordinates.
#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    scratch: &mut PaintScratch,
    lists: &[DisplayList],
    list: &DisplayList,
    op: &Op,
    mut window: Window<'_>,
) {
    let ink = |source| Ink { source, shaders: &list.shaders };
    match *op {
        Op::Fill { region, source, .. } => {
            scratch.fill(simd, polylines(lists, region.runs), region, ink(source), window);
        }
        Op::Box { sides, source, .. } => scratch.fill_box(simd, sides, ink(source), window),
        Op::Frame { number, source } => {
            scratch.fill_frame(simd, list.frames[number as usize], ink(source), window);
        }
        Op::Rounded { shape, source, .. } => {
            scratch.fill_ring(simd, &Ring { outer: shape, hole: None }, ink(source), window);
        }
        Op::Ring { number, source } => {
            scratch.fill_ring(simd, &list.rings[number as usize], ink(source), window);
        }
        Op::Stroke { runs, pen, source } => {
            let strokes = Strokes { polylines: polylines(lists, runs), pen };
            scratch.stroke(simd, strokes, ink(source), window);
        }
        Op::Line { from, to, pen, color } => {
            draw_line(simd, &mut window.layer, window.rect, (from, to), pen, color);
        }
        Op::Mask { mask, color } => {
            if let Some(bytes) = mask_onward(lists, mask) {
                fill_mask(simd, mask, bytes, color, window);
            }
        }
        _ => {}
    }
}

/// The pixels of a band that lie in `part`.
fn area_of(lists: &[DisplayList], band: usize, part: PixelRect) -> PixelRect {
    let area = lists.first().map(|list| list.band_area(band).intersect(part));
    area.filter(|area| !area.is_empty()).unwrap_or_default()
}

/// Whether a band's first command replaces all of `area`, which then needs no clearing.
fn starts_from_kept(lists: &[DisplayList], band: usize, area: PixelRect) -> bool {
    let first = lists.iter().find_map(|list| list.bins.get(band)?.commands.first());
    first.is_some_and(|first| matches!(first.op, Op::Resume(_)) && first.bounds.encloses(area))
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
