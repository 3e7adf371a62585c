//! Draws a chart into the caller's RGB buffer, over what that holds.
//!
//! Most of a chart's pixels are in boxes of whole pixels: the background, the mesh, bars and cells.
//! Those are painted straight into the buffer. All else goes into a scene, and marks the tiles that it
//! touches. The engine draws just those tiles, over an image of what they hold. The part of a box that
//! is on a marked tile goes into the scene too, so every pixel gets its paints in order, and the bytes
//! that one scene of it all would give.

mod rgb;
mod smooth;
mod tiles;

use std::cell::Cell;

use runslice::{Error, PixelFormat, PixelRect, Renderer, Shape, Target, View};

use self::rgb::Rgb;
use self::smooth::Smooth;
use self::tiles::Tiles;
use crate::calls::{Call, placed};
use crate::ink::Ink;
use crate::marks::{Mark, rect_of};

/// No more calls than this wait, which bounds the memory.
const MOST_WAITING: usize = 1 << 14;
/// When so many boxes in a row have met marked tiles, more are likely to. Drawing the tiles clears their way.
const MOST_HELD_BOXES: usize = 16;
/// What a thread keeps of glyph masks and outlines for its next chart.
const CACHE_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub(crate) struct Buffer<'a> {
    rgb: Rgb<'a>,
    picture: PixelRect,
    smooth: Smooth,
    waiting: usize,
    /// How many boxes have met marked tiles since the last call that was no box.
    held_boxes: usize,
}

/// What a thread keeps from one chart to the next, since a new renderer would take longer than the chart.
#[derive(Default)]
struct Scratch {
    renderer: Renderer,
    rgba: Vec<u8>,
}

impl<'a> Buffer<'a> {
    /// None if there are too few bytes.
    pub(crate) fn new(bytes: &'a mut [u8], size: (u32, u32)) -> Option<Self> {
        let rgb = Rgb::new(bytes, size)?;
        let picture = PixelRect::from_size(size.0, size.1);
        let picture = if picture.is_empty() { PixelRect::EMPTY } else { picture };
        Some(Self { rgb, picture, smooth: Smooth::new(picture), waiting: 0, held_boxes: 0 })
    }

    /// Drops what waits.
    pub(crate) fn forget(&mut self) {
        self.smooth.clear();
        self.waiting = 0;
        self.held_boxes = 0;
    }

    /// `rect` is a part of the picture, and not empty.
    #[inline]
    pub(crate) fn add_box(&mut self, rect: PixelRect, ink: Ink) -> Result<(), Error> {
        if self.smooth.tiles.meet(rect) {
            return self.add_in_pieces(rect, ink);
        }
        self.rgb.paint(rect, ink.premultiplied());
        Ok(())
    }

    #[inline(never)]
    fn add_in_pieces(&mut self, rect: PixelRect, ink: Ink) -> Result<(), Error> {
        let color = ink.premultiplied();
        let mut held = Vec::new();
        for (piece, is_marked) in Tiles::bands(rect).flat_map(|band| self.smooth.tiles.pieces(band))
        {
            if is_marked { held.push(piece) } else { self.rgb.paint(piece, color) }
        }
        for piece in held {
            self.smooth.add_node(Mark::Box(piece).shape(ink))?;
        }
        self.held_boxes += 1;
        self.count_call()
    }

    pub(crate) fn add(&mut self, call: Call) -> Result<(), Error> {
        self.smooth.add(call)?;
        self.held_boxes = 0;
        self.count_call()
    }

    fn count_call(&mut self) -> Result<(), Error> {
        self.waiting += 1;
        if self.waiting > MOST_WAITING || self.held_boxes > MOST_HELD_BOXES {
            return self.present();
        }
        Ok(())
    }

    /// Draws all that waits.
    pub(crate) fn present(&mut self) -> Result<(), Error> {
        thread_local!(static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
        // There is none while the thread ends.
        let mut scratch = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        scratch.renderer.set_cache_budget(CACHE_BYTES);
        let result =
            Tiles::bands(self.picture).try_for_each(|band| self.draw_band(band, &mut scratch));
        self.forget();
        SPARE.try_with(|spare| spare.set(Some(scratch))).ok();
        result
    }

    fn draw_band(&mut self, band: PixelRect, scratch: &mut Scratch) -> Result<(), Error> {
        let Scratch { renderer, rgba } = scratch;
        let pieces = self.smooth.tiles.pieces(band);
        let marked: Vec<_> =
            pieces.filter_map(|(rect, is_marked)| is_marked.then_some(rect)).collect();
        let Some(span) = marked.iter().copied().reduce(PixelRect::union) else { return Ok(()) };
        let stride = 4 * span.width() as usize;
        rgba.resize(rgba.len().max(stride * span.height() as usize), 0);

        let held = marked.iter().map(|&rect| match self.rgb.flat_color(rect) {
            Some(color) => Ok(Shape::new(rect_of(rect)).fill(color)),
            None => Ok(placed(self.rgb.read(rect, rgba)?, (rect.left, rect.top))),
        });
        let held = held.collect::<Result<_, Error>>()?;
        let mut target =
            Target::new(rgba, span.width(), span.height(), stride, PixelFormat::Rgba8)?;
        renderer.set_view(View::new().origin((span.left, span.top)));
        self.smooth.over(held, |scene| renderer.render(scene, &mut target).map(drop))?;
        for rect in marked {
            self.rgb.write(rect, &rgba[4 * (rect.left - span.left) as usize..], stride);
        }
        Ok(())
    }
}
