//! Drawing commands, sorted into bands as they are recorded.

pub(crate) mod mask;
pub(crate) mod outline;
pub(crate) mod rounded;
pub(crate) mod sides;

use alloc::vec::Vec;
use core::ops::Range;

use peniko::BlendMode;

use self::mask::{CoverageMask, Stored};
use self::rounded::{Ring, Rounded};
use self::sides::Sides;
use crate::geometry::{CANVAS, SHIFT};
use crate::raster::composite::blend::MaskKind;
use crate::raster::composite::layer::relative;
use crate::raster::list::outline::{Outline, Outlines, Polylines, RunRange};
use crate::raster::paint::shader::Shader;
use crate::{FillRule, FixedPoint, Pixel, PixelRect, Premul};

/// How much of a pixel a fill takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// All of it if its centre is inside, and otherwise none.
    Center,
    /// The share of its area that is inside.
    Area,
    /// The share of 32 points in it that are inside. That is coarser and slower than its area, but
    /// right where an outline lies on top of itself. A box or a frame gets its area.
    Sampled,
}

/// How a stroke of at most one pixel is stepped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pen {
    /// Aliased: the pixels whose diamonds the path passes through.
    Hairline,
    /// Anti-aliased: neighbouring pixels share ink of this width, in 1/32768 px, up to one pixel.
    Smooth(u16),
}

impl Pen {
    /// How many pixels ink can lie beyond those that the path passes through.
    pub(crate) fn reach(self) -> i32 {
        i32::from(self != Self::Hairline)
    }
}

/// A colour, or a handle to a shader of the same list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paint(pub(crate) Source);

impl Paint {
    /// One colour everywhere.
    #[inline]
    pub const fn solid(color: Premul) -> Self {
        Self(Source::Solid(color))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Solid(Premul),
    Shader(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub(crate) runs: RunRange,
    pub(crate) rule: FillRule,
    pub(crate) coverage: Coverage,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// `occludes` marks an opaque fill that is worth testing for what it hides.
    Fill {
        region: Region,
        source: Source,
        occludes: bool,
    },
    Box {
        sides: Sides,
        source: Source,
        occludes: bool,
    },
    /// The list's frame with this number.
    Frame {
        number: u32,
        source: Source,
    },
    Rounded {
        shape: Rounded,
        source: Source,
        occludes: bool,
    },
    /// The list's ring with this number.
    Ring {
        number: u32,
        source: Source,
    },
    Stroke {
        runs: RunRange,
        pen: Pen,
        source: Source,
    },
    Line {
        from: FixedPoint,
        to: FixedPoint,
        pen: Pen,
        color: Premul,
    },
    /// The command's offset is where the mask's top left corner lies.
    Mask {
        mask: Stored,
        color: Premul,
    },
    /// The bin's batch of hairlines with this number.
    Hairlines(u32),
    /// Takes the pixels of the kept rows with this number.
    Resume(u8),
    PushLayer,
    PopLayer {
        opacity: u8,
        blend: BlendMode,
    },
    PopMask(MaskKind),
    /// It is known to cover these pixels fully.
    PushClip(PixelRect),
    PopClip(Region),
    PopRoundedClip(Rounded),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Command {
    /// It changes no pixel outside these.
    pub(crate) bounds: PixelRect,
    /// Where (0, 0) of its geometry and its paint lies.
    pub(crate) offset: Pixel,
    pub(crate) op: Op,
}

/// An opaque aliased segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hairline {
    pub(crate) from: FixedPoint,
    pub(crate) to: FixedPoint,
    pub(crate) color: Premul,
}

/// The commands that reach one band.
#[derive(Debug, Default)]
pub(crate) struct Bin {
    pub(crate) commands: Vec<Command>,
    pub(crate) hairlines: Vec<Hairline>,
    /// Where each batch of them starts.
    batches: Vec<usize>,
    /// The last command's scissor if it is a batch, which can then take more. Otherwise empty.
    open_batch: PixelRect,
    /// How many commands may hide others.
    pub(crate) occluders: usize,
    /// Their total width.
    pub(crate) occluded_width: usize,
    /// The first column that any command reaches, and the one after the last.
    pub(crate) columns: Option<(i32, i32)>,
}

impl Bin {
    /// Which of the hairlines a batch has.
    pub(crate) fn batch(&self, number: u32) -> Range<usize> {
        let start_of = |number| self.batches.get(number).copied().unwrap_or(self.hairlines.len());
        start_of(number as usize)..start_of(number as usize + 1)
    }

    fn clear(&mut self) {
        self.commands.clear();
        self.hairlines.clear();
        self.batches.clear();
        self.open_batch = PixelRect::EMPTY;
        self.occluders = 0;
        self.occluded_width = 0;
        self.columns = None;
    }

    #[inline(always)]
    fn push(&mut self, command @ Command { bounds, .. }: Command) {
        self.commands.push(command);
        self.open_batch = PixelRect::EMPTY;
        let (left, right) = self.columns.unwrap_or((bounds.left, bounds.right));
        self.columns = Some((left.min(bounds.left), right.max(bounds.right)));
    }

    #[inline(always)]
    fn push_hairline(&mut self, scissor: PixelRect, line: Hairline) {
        if self.open_batch != scissor {
            self.start_batch(scissor);
        }
        self.hairlines.push(line);
    }

    #[cold]
    fn start_batch(&mut self, scissor: PixelRect) {
        let op = Op::Hairlines(self.batches.len() as u32);
        self.push(Command { bounds: scissor, offset: Pixel::default(), op });
        self.batches.push(self.hairlines.len());
        self.open_batch = scissor;
    }
}

/// Commands for a [`Rasterizer`](crate::raster::Rasterizer), with the outlines and shaders that they use.
///
/// A frame is a slice of lists, drawn one after another, so that several threads can record it. A
/// layer may open in one list and close in a later one, and a command may use any list's outline.
///
/// Layers and clips take the current scissor as their bounds. Close each under the scissor that it
/// was opened with, and keep the scissor of its content within that, or the pixels are unspecified.
#[derive(Debug)]
#[repr(align(128))] // Neighbours in a slice belong to other threads, and must share no cache line.
pub struct DisplayList {
    outlines: Outlines,
    pub(crate) shaders: Vec<Shader>,
    /// The outer and the inner box of each frame.
    pub(crate) frames: Vec<[Sides; 2]>,
    pub(crate) rings: Vec<Ring>,
    pub(crate) bins: Vec<Bin>,
    area: PixelRect,
    scissor: PixelRect,
    offset: Pixel,
    /// A band has 2^band_shift rows.
    band_shift: u32,
}

impl DisplayList {
    /// An empty list that will stand at `index` in the frame's slice.
    pub fn new(index: u16) -> Self {
        Self {
            outlines: Outlines::new(index),
            shaders: Vec::new(),
            frames: Vec::new(),
            rings: Vec::new(),
            bins: Vec::new(),
            area: PixelRect::EMPTY,
            scissor: PixelRect::EMPTY,
            offset: Pixel::default(),
            band_shift: 0,
        }
    }

    /// Drops the commands and shaders, keeps the outlines, and starts recording for `area`.
    ///
    /// `band_rows` is rounded down to a power of two from 1 to 1024. Give every list of a frame the
    /// same arguments.
    pub fn begin(&mut self, area: PixelRect, band_rows: u32) {
        let used = self.bands();
        self.bins[..used].iter_mut().for_each(Bin::clear);
        self.shaders.clear();
        self.frames.clear();
        self.rings.clear();
        self.area = area.intersect(CANVAS);
        self.offset = Pixel::default();
        self.scissor = self.area;
        self.band_shift = band_rows.clamp(1, 1024).ilog2();
        if self.bins.len() < self.bands() {
            self.bins.resize_with(self.bands(), Bin::default);
        }
    }

    /// How many bands the area has.
    pub fn bands(&self) -> usize {
        if self.area.is_empty() {
            0
        } else {
            self.area.height().div_ceil(1 << self.band_shift) as usize
        }
    }

    /// The pixels of one band.
    pub fn band_area(&self, band: usize) -> PixelRect {
        if band >= self.bands() {
            return PixelRect::EMPTY;
        }
        let top = self.area.top + ((band as i32) << self.band_shift);
        PixelRect { top, bottom: self.area.bottom.min(top + (1 << self.band_shift)), ..self.area }
    }

    /// How many commands reach a band.
    #[doc(hidden)]
    pub fn commands_in(&self, band: usize) -> usize {
        self.bins.get(band).map_or(0, |bin| bin.commands.len())
    }

    /// The outlines, which outlive [`begin`](Self::begin).
    #[inline]
    pub fn outlines(&mut self) -> &mut Outlines {
        &mut self.outlines
    }

    /// Keeps the following commands inside `scissor`.
    #[inline]
    pub fn set_scissor(&mut self, scissor: PixelRect) {
        self.scissor = scissor.intersect(self.area);
    }

    /// Moves the outlines, segments, masks and shaders of the following commands by whole pixels, at
    /// most 2^18. That gives the same pixels, moved, so one outline can serve anywhere.
    ///
    /// Moved back by the offset, the area must still lie within ±2^20 px.
    #[inline]
    pub fn set_offset(&mut self, offset: Pixel) {
        const FARTHEST: i32 = 1 << 18;
        let [x, y] = [offset.x, offset.y].map(|at| at.clamp(-FARTHEST, FARTHEST));
        self.offset = Pixel { x, y };
    }

    /// Makes a paint of `shader`, for this list's commands until the next [`begin`](Self::begin).
    pub fn shade(&mut self, shader: Shader) -> Paint {
        self.shaders.push(shader);
        Paint(Source::Shader(self.shaders.len() as u32 - 1))
    }

    /// Fills an outline.
    #[inline(always)]
    pub fn fill(
        &mut self,
        outline: Outline,
        rule: FillRule,
        coverage: Coverage,
        Paint(source): Paint,
    ) {
        let bounds = self.moved(outline.bounds());
        // The test walks every edge once more, so it pays for large shapes with few of them.
        let occludes = self.is_worth_hiding_under(bounds, source)
            && coverage != Coverage::Sampled
            && outline.points() <= 8 + bounds.width() as usize / 8;
        let region = Region { runs: outline.runs, rule, coverage };
        self.record_fill(bounds, Op::Fill { region, source, occludes }, occludes);
    }

    /// Fills the upright box between two opposite corners: the same pixels as [`fill`](Self::fill), sooner.
    #[inline(always)]
    pub fn fill_box(&mut self, corners: [FixedPoint; 2], coverage: Coverage, Paint(source): Paint) {
        let sides = Sides::new(corners, coverage);
        let bounds = self.moved(sides.outer());
        let occludes = self.is_worth_hiding_under(bounds, source);
        self.record_fill(bounds, Op::Box { sides, source, occludes }, occludes);
    }

    /// The same for the part of a box that lies outside another.
    #[inline(always)]
    pub fn fill_frame(
        &mut self,
        outer: [FixedPoint; 2],
        inner: [FixedPoint; 2],
        coverage: Coverage,
        Paint(source): Paint,
    ) {
        let outer = Sides::new(outer, coverage);
        let number = self.frames.len() as u32;
        self.frames.push([outer, Sides::new(inner, coverage).within(outer)]);
        self.record(self.moved(outer.outer()), Op::Frame { number, source });
    }

    /// Fills a disc or a rounded box by area, from a formula.
    #[doc(hidden)]
    #[inline(always)]
    pub fn fill_rounded(&mut self, shape: Rounded, Paint(source): Paint) {
        let bounds = self.moved(shape.outer());
        let occludes = self.is_worth_hiding_under(bounds, source);
        self.record_fill(bounds, Op::Rounded { shape, source, occludes }, occludes);
    }

    /// The same for the part of one that lies outside another.
    #[doc(hidden)]
    #[inline]
    pub fn fill_ring(&mut self, outer: Rounded, hole: Rounded, Paint(source): Paint) {
        let number = self.rings.len() as u32;
        self.rings.push(Ring { outer, hole: Some(hole) });
        self.record(self.moved(outer.outer()), Op::Ring { number, source });
    }

    /// Replaces the pixels in the scissor by one of [`Ground::kept`](crate::raster::Ground::kept).
    #[doc(hidden)]
    pub fn resume(&mut self, number: u8) {
        self.record_at(self.scissor, Pixel::default(), Op::Resume(number));
    }

    /// Paints a colour through a mask.
    #[inline]
    pub fn fill_mask(&mut self, mask: CoverageMask, color: Premul) {
        let bounds = mask.bounds().translate(self.offset.x, self.offset.y);
        let offset = Pixel { x: bounds.left, y: bounds.top };
        self.record_at(bounds, offset, Op::Mask { mask: mask.stored, color });
    }

    /// Strokes an outline thinly, blending each pixel once.
    #[inline]
    pub fn stroke(&mut self, outline: Outline, pen: Pen, Paint(source): Paint) {
        if !outline.bounds().is_empty() {
            self.record(
                self.moved(outline.bounds()).inflate(pen.reach()),
                Op::Stroke { runs: outline.runs, pen, source },
            );
        }
    }

    /// Strokes one segment in one colour: the same pixels as [`stroke`](Self::stroke), sooner.
    #[inline(always)]
    pub fn line(&mut self, from: FixedPoint, to: FixedPoint, pen: Pen, color: Premul) {
        let (left, right) = (from.x.min(to.x) >> SHIFT, (from.x.max(to.x) >> SHIFT) + 1);
        let (top, bottom) = (from.y.min(to.y) >> SHIFT, (from.y.max(to.y) >> SHIFT) + 1);
        let bounds = self.moved(PixelRect::new(left, top, right, bottom)).inflate(pen.reach());
        let is_batched = pen == Pen::Hairline && color.alpha() == 255;
        // A batch has no offset of its own.
        let (from, to) = match self.offset {
            Pixel { x: 0, y: 0 } if is_batched => (from, to),
            Pixel { x, y } if is_batched && CANVAS.inflate(-1).encloses(bounds) => {
                let moved =
                    |at: FixedPoint| FixedPoint { x: at.x + (x << SHIFT), y: at.y + (y << SHIFT) };
                (moved(from), moved(to))
            }
            _ => {
                self.record(bounds, Op::Line { from, to, pen, color });
                return;
            }
        };
        let (scissor, shown) = (self.scissor, bounds.intersect(self.scissor));
        if !shown.is_empty() {
            for bin in self.bins_for(shown) {
                bin.push_hairline(scissor, Hairline { from, to, color });
            }
        }
    }

    /// Opens a transparent layer.
    pub fn push_layer(&mut self) {
        self.record(self.scissor, Op::PushLayer);
    }

    /// Closes a layer by blending it onto what is below.
    pub fn pop_layer(&mut self, opacity: u8, blend: BlendMode) {
        self.record(self.scissor, Op::PopLayer { opacity, blend });
    }

    /// Closes a layer by using it as a mask on what is below.
    pub fn pop_mask(&mut self, kind: MaskKind) {
        self.record(self.scissor, Op::PopMask(kind));
    }

    /// Opens a clip. Its content is drawn straight onto what is there, so it does not isolate.
    pub fn push_clip(&mut self) {
        self.push_clip_around(PixelRect::EMPTY);
    }

    /// The same for one that covers `inside` fully, whose pixels then need not be saved.
    #[doc(hidden)]
    pub fn push_clip_around(&mut self, inside: PixelRect) {
        self.record(self.scissor, Op::PushClip(inside));
    }

    /// Closes a clip by undoing all that was drawn outside `outline` since it was opened.
    pub fn pop_clip(&mut self, outline: Outline, rule: FillRule, coverage: Coverage) {
        self.record(self.scissor, Op::PopClip(Region { runs: outline.runs, rule, coverage }));
    }

    /// The same for a disc or a rounded box.
    #[doc(hidden)]
    pub fn pop_rounded_clip(&mut self, shape: Rounded) {
        self.record(self.scissor, Op::PopRoundedClip(shape));
    }

    #[inline(always)]
    fn is_worth_hiding_under(&self, bounds: PixelRect, source: Source) -> bool {
        bounds.width() >= 64
            && bounds.height() >= 1 << self.band_shift
            && match source {
                Source::Solid(color) => color.alpha() == 255,
                Source::Shader(index) => {
                    self.shaders.get(index as usize).is_some_and(Shader::is_opaque)
                }
            }
    }

    #[inline(always)]
    fn record_fill(&mut self, bounds: PixelRect, op: Op, occludes: bool) {
        let width = bounds.intersect(self.scissor).width() as usize;
        for bin in self.record(bounds, op).iter_mut().filter(|_| occludes) {
            bin.occluders += 1;
            bin.occluded_width += width;
        }
    }

    /// For the bounds of fixed-point geometry.
    #[inline(always)]
    fn moved(&self, bounds: PixelRect) -> PixelRect {
        relative(bounds, Pixel { x: -self.offset.x, y: -self.offset.y })
    }

    #[inline(always)]
    fn record(&mut self, bounds: PixelRect, op: Op) -> &mut [Bin] {
        self.record_at(bounds, self.offset, op)
    }

    /// Each band gets its own copy of the command, so that it reads them in one sweep of memory.
    #[inline(always)]
    fn record_at(&mut self, bounds: PixelRect, offset: Pixel, op: Op) -> &mut [Bin] {
        let bounds = bounds.intersect(self.scissor);
        if bounds.is_empty() {
            return &mut [];
        }
        let bins = self.bins_for(bounds);
        bins.iter_mut().for_each(|bin| bin.push(Command { bounds, offset, op }));
        bins
    }

    /// The bins of some pixels of the area.
    #[inline(always)]
    fn bins_for(&mut self, bounds: PixelRect) -> &mut [Bin] {
        let band_of = |row: i32| ((row - self.area.top) >> self.band_shift) as usize;
        let bands = band_of(bounds.top)..band_of(bounds.bottom - 1) + 1;
        &mut self.bins[bands]
    }
}

/// Looks an outline up in whichever of the frame's lists holds it.
#[inline(always)]
pub(crate) fn polylines(lists: &[DisplayList], runs: RunRange) -> Polylines<'_> {
    lists.get(usize::from(runs.list)).map(|list| list.outlines.polylines(runs)).unwrap_or_default()
}

/// The same for a mask.
#[inline(always)]
pub(crate) fn mask_onward(lists: &[DisplayList], mask: Stored) -> Option<&[u8]> {
    lists.get(usize::from(mask.list))?.outlines.mask_onward(mask)
}
