//! Polylines in fixed point, kept in one arena and cut into short runs with bounds.
//!
//! A band skips the runs that miss it, so a long path costs each band only its own part.

use alloc::vec::Vec;

use super::mask::{CoverageMask, Stored};
use crate::geometry::SHIFT;
use crate::{FixedPoint, Pixel, PixelRect};

/// The most segments in a run.
const RUN_SEGMENTS: usize = 24;

/// A point's x and y, as vectors can load them.
pub(crate) type Vertex = [i32; 2];

/// The segments of a polyline.
#[inline(always)]
pub(crate) fn segments(points: &[Vertex]) -> impl Iterator<Item = (FixedPoint, FixedPoint)> {
    let point = |[x, y]: Vertex| FixedPoint { x, y };
    points.windows(2).map(move |ends| (point(ends[0]), point(ends[1])))
}

/// A handle to finished polylines in an [`Outlines`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub(crate) runs: RunRange,
    bounds: PixelRect,
    points: u32,
}

impl Outline {
    /// The pixels that a fill can touch.
    pub fn bounds(self) -> PixelRect {
        self.bounds
    }

    /// How many points it holds.
    pub fn points(self) -> usize {
        self.points as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RunRange {
    /// Which of a frame's lists holds the runs.
    pub(crate) list: u16,
    start: u32,
    end: u32,
}

/// Consecutive segments of one subpath.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// The pixels that hold its points.
    pub(crate) bounds: PixelRect,
    start: u32,
    /// On the first run of a subpath so small that it may miss every diamond, the number of points
    /// in that subpath. Otherwise zero.
    speck: u32,
    len: u8,
    /// The last segment closes an open subpath: fills have it and strokes do not.
    closes: bool,
}

/// Builds and holds outlines and masks.
#[derive(Debug)]
pub struct Outlines {
    list: u16,
    points: Vec<Vertex>,
    runs: Vec<Run>,
    masks: Vec<u8>,
    /// Where the subpath under construction starts.
    subpath: usize,
    /// Where the outline under construction starts.
    first_point: usize,
    first_run: usize,
    bounds: PixelRect,
}

impl Outlines {
    pub(crate) fn new(list: u16) -> Self {
        Self {
            list,
            points: Vec::new(),
            runs: Vec::new(),
            masks: Vec::new(),
            subpath: 0,
            first_point: 0,
            first_run: 0,
            bounds: PixelRect::EMPTY,
        }
    }

    /// Starts a subpath.
    #[inline]
    pub fn move_to(&mut self, point: FixedPoint) {
        if self.points.len() > self.subpath {
            self.end_subpath();
        }
        self.points.push([point.x, point.y]);
    }

    /// Continues the subpath.
    #[inline]
    pub fn line_to(&mut self, point: FixedPoint) {
        self.points.push([point.x, point.y]);
    }

    /// Continues the subpath through each of `points`.
    #[inline]
    pub fn lines_to(&mut self, points: impl IntoIterator<Item = FixedPoint>) {
        self.points.extend(points.into_iter().map(|point| [point.x, point.y]));
    }

    /// Ends the subpath with a segment back to its start.
    #[inline]
    pub fn close(&mut self) {
        if let Some(&first) = self.points.get(self.subpath) {
            // A single segment and its way back would get a stroke's ink twice.
            if self.points.len() != self.subpath + 2 {
                self.points.push(first);
            }
            self.end_subpath();
        }
    }

    /// Ends the outline, and returns all the subpaths since the last one.
    #[inline(always)]
    pub fn finish(&mut self) -> Outline {
        if self.points.len() > self.subpath {
            self.end_subpath();
        }
        let outline = Outline {
            runs: RunRange {
                list: self.list,
                start: self.first_run as u32,
                end: self.runs.len() as u32,
            },
            bounds: core::mem::take(&mut self.bounds),
            points: (self.points.len() - self.first_point) as u32,
        };
        (self.first_point, self.first_run) = (self.points.len(), self.runs.len());
        outline
    }

    /// Adds a mask for `bounds`, whose rows `write` gets zeroed and with no gaps between them.
    ///
    /// With a side over 65,535 px, or past 4 GiB of masks, it is empty and `write` is not called.
    pub fn add_mask(&mut self, bounds: PixelRect, write: impl FnOnce(&mut [u8])) -> CoverageMask {
        let end = u32::try_from(self.masks.len() as u64 + bounds.area());
        let (Ok(width @ 1..), Ok(height @ 1..), Ok(end)) =
            (u16::try_from(bounds.width()), u16::try_from(bounds.height()), end)
        else {
            return CoverageMask::default();
        };
        let start = self.masks.len();
        self.masks.resize(end as usize, 0);
        write(&mut self.masks[start..]);
        let stored =
            Stored { list: self.list, size: [width, height], start: start as u32, stretch: [0; 2] };
        CoverageMask { corner: Pixel { x: bounds.left, y: bounds.top }, stored }
    }

    /// A mask from [`add_mask`](Self::add_mask), less the rows at its top and bottom that cover nothing.
    pub fn without_blank_rows(&self, mut mask: CoverageMask) -> CoverageMask {
        let [width, height] = mask.stored.size.map(usize::from);
        let Some(bytes) = self.mask_onward(mask.stored).filter(|_| width > 0) else { return mask };
        let is_blank = |row: &&[u8]| row.iter().fold(0, |any, level| any | level) == 0;
        let rows = bytes[..width * height].chunks_exact(width);
        let above = rows.clone().take_while(is_blank).count();
        if above == height {
            return CoverageMask::default();
        }
        let below = rows.rev().take_while(is_blank).count();
        mask.corner.y += above as i32;
        mask.stored.start += (above * width) as u32;
        mask.stored.size[1] -= (above + below) as u16;
        mask
    }

    /// A mask's bytes and all that follow them, which a vector may read too.
    #[inline]
    pub(crate) fn mask_onward(&self, mask: Stored) -> Option<&[u8]> {
        let bytes = self.masks.get(mask.start as usize..)?;
        (bytes.len() >= usize::from(mask.size[0]) * usize::from(mask.size[1])).then_some(bytes)
    }

    /// How many points all the outlines hold.
    #[inline]
    pub fn points(&self) -> usize {
        self.points.len()
    }

    /// How many bytes all the masks hold.
    #[inline]
    pub fn mask_bytes(&self) -> usize {
        self.masks.len()
    }

    /// The memory in use, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.points[..]) + size_of_val(&self.runs[..]) + self.masks.len()
    }

    /// Forgets every outline and mask, and keeps the memory. Old handles then draw arbitrary shapes or none.
    pub fn clear(&mut self) {
        self.points.clear();
        self.runs.clear();
        self.masks.clear();
        self.subpath = 0;
        self.first_point = 0;
        self.first_run = 0;
        self.bounds = PixelRect::EMPTY;
    }

    fn end_subpath(&mut self) {
        let first = self.subpath;
        let drawn = self.points.len() - self.subpath;
        if drawn < 2 {
            return self.points.truncate(first);
        }
        let is_open = self.points[first] != self.points[first + drawn - 1];
        if is_open {
            self.points.push(self.points[first]);
        }
        let last = self.points.len() - 1;
        let first_run = self.runs.len();
        let mut start = first;
        let mut whole = PixelRect::EMPTY;
        while start < last {
            let end = last.min(start + RUN_SEGMENTS);
            let bounds = pixels_holding(&self.points[start..=end]);
            let len = (end - start + 1) as u8;
            let closes = is_open && end == last;
            self.runs.push(Run { bounds, start: start as u32, speck: 0, len, closes });
            start = end;
            whole = whole.union(bounds);
        }
        if whole.width() <= 2 && whole.height() <= 2 {
            self.runs[first_run].speck = drawn as u32;
        }
        (self.subpath, self.bounds) = (self.points.len(), self.bounds.union(whole));
    }

    #[inline]
    pub(crate) fn polylines(&self, range: RunRange) -> Polylines<'_> {
        let runs = self.runs.get(range.start as usize..range.end as usize).unwrap_or_default();
        Polylines { points: &self.points, runs }
    }
}

#[inline]
fn pixels_holding(points: &[Vertex]) -> PixelRect {
    let (mut left, mut top, mut right, mut bottom) = (i32::MAX, i32::MAX, i32::MIN, i32::MIN);
    for &[x, y] in points {
        (left, top, right, bottom) = (left.min(x), top.min(y), right.max(x), bottom.max(y));
    }
    PixelRect::new(left >> SHIFT, top >> SHIFT, (right >> SHIFT) + 1, (bottom >> SHIFT) + 1)
}

/// One outline, as the steppers read it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Polylines<'a> {
    points: &'a [Vertex],
    pub(crate) runs: &'a [Run],
}

impl<'a> Polylines<'a> {
    /// The runs that have a point in the rows of `window` and start left of its right side.
    #[inline(always)]
    pub(crate) fn reaching(self, window: PixelRect) -> impl Iterator<Item = &'a Run> {
        self.runs.iter().filter(move |Run { bounds, .. }| {
            (bounds.top < window.bottom)
                & (bounds.bottom > window.top)
                & (bounds.left < window.right)
        })
    }

    #[inline(always)]
    pub(crate) fn filled(self, run: &Run) -> &'a [Vertex] {
        &self.points[run.start as usize..][..run.len.into()]
    }

    /// The run's points and all that follow them, which a vector may read too.
    #[inline(always)]
    pub(crate) fn onward(self, run: &Run) -> &'a [Vertex] {
        &self.points[run.start as usize..]
    }

    #[inline(always)]
    pub(crate) fn stroked(self, run: &Run) -> &'a [Vertex] {
        &self.points[run.start as usize..][..usize::from(run.len) - usize::from(run.closes)]
    }

    /// The whole subpath, if `run` starts one that may miss every diamond. Otherwise no points.
    #[inline(always)]
    pub(crate) fn speck(self, run: &Run) -> &'a [Vertex] {
        &self.points[run.start as usize..][..run.speck as usize]
    }
}
