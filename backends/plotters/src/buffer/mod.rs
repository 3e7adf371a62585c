//! Draws a chart into the caller's RGB buffer, over what that holds.
//!
//! Most of a chart's pixels are in boxes of whole pixels: the background, the mesh, bars and cells.
//! Those are painted at once, and so are small circles, through a stamp that the engine has drawn. All
//! else waits in a scene, and marks the tiles that it touches. The engine later draws just those tiles,
//! over an image of what they hold. What would be painted on a marked tile waits too, so every pixel
//! gets its paints in order, and the bytes that one scene of it all would give.

mod lanes;
mod rgb;
mod scratch;
mod smooth;
mod stamps;
mod tiles;

use runslice::{Error, PixelFormat, PixelRect, Target, View};

use self::rgb::Rgb;
use self::scratch::Scratch;
use self::smooth::Smooth;
use self::stamps::Stamps;
use self::tiles::Tiles;
use crate::calls::{Call, placed};
use crate::ink::Ink;
use crate::marks::Mark;

/// No more calls than this wait, which bounds the memory.
const MOST_WAITING: usize = 1 << 14;
/// When so many boxes and circles in a row have met marked tiles, more are likely to. Drawing the tiles clears their way.
const MOST_HELD: usize = 16;
/// The engine draws in place if a vector may reach past each row by this many bytes.
const ROW_GAP: usize = 64;

#[derive(Debug)]
pub(crate) struct Buffer<'a> {
    rgb: Rgb<'a>,
    picture: PixelRect,
    smooth: Smooth,
    stamps: Stamps,
    waiting: usize,
    /// How many boxes and circles have met marked tiles since the last call that was neither.
    held: usize,
}

impl<'a> Buffer<'a> {
    /// None if there are too few bytes.
    pub(crate) fn new(bytes: &'a mut [u8], size: (u32, u32)) -> Option<Self> {
        let rgb = Rgb::new(bytes, size)?;
        let picture = PixelRect::from_size(size.0, size.1);
        let picture = if picture.is_empty() { PixelRect::EMPTY } else { picture };
        Some(Self {
            rgb,
            picture,
            smooth: Smooth::new(picture),
            stamps: Stamps::default(),
            waiting: 0,
            held: 0,
        })
    }

    /// Drops what waits.
    pub(crate) fn forget(&mut self) {
        self.smooth.clear();
        self.waiting = 0;
        self.held = 0;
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
            self.smooth.add_node(Mark::Box(piece).shape(ink.color()))?;
        }
        self.held += 1;
        self.count_call()
    }

    pub(crate) fn add(&mut self, call: Call) -> Result<(), Error> {
        if let Call::Mark(mark, ink) = call
            && let Some((stamp, rect)) = self.stamps.of(mark)?
        {
            let shown = rect.intersect(self.picture);
            if shown.is_empty() {
                return Ok(());
            }
            if !self.smooth.tiles.meet(shown) {
                self.rgb.stamp(stamp, rect, shown, ink.premultiplied());
                return Ok(());
            }
            self.held += 1;
        } else {
            self.held = 0;
        }
        self.smooth.add(call)?;
        self.count_call()
    }

    fn count_call(&mut self) -> Result<(), Error> {
        self.waiting += 1;
        if self.waiting > MOST_WAITING || self.held > MOST_HELD {
            return self.present();
        }
        Ok(())
    }

    /// Draws all that waits.
    pub(crate) fn present(&mut self) -> Result<(), Error> {
        let mut bands = Tiles::bands(self.picture);
        let result =
            Scratch::with(|scratch| bands.try_for_each(|band| self.draw_band(band, scratch)));
        self.forget();
        result
    }

    fn draw_band(&mut self, band: PixelRect, scratch: &mut Scratch) -> Result<(), Error> {
        let Scratch { renderer, rgba } = scratch;
        let pieces = self.smooth.tiles.pieces(band);
        let marked: Vec<_> =
            pieces.filter_map(|(rect, is_marked)| is_marked.then_some(rect)).collect();
        let Some(span) = marked.iter().copied().reduce(PixelRect::union) else { return Ok(()) };
        let stride = 4 * span.width() as usize + ROW_GAP;
        rgba.resize(rgba.len().max(stride * span.height() as usize), 0);

        // Text and pies mostly lie on one colour, which takes no image.
        let mut background = None;
        let mut backdrop = Vec::new();
        for &rect in &marked {
            match self.rgb.flat_color(rect) {
                Some(color) if *background.get_or_insert(color) == color => {}
                _ => backdrop.push(placed(self.rgb.read(rect, rgba)?, (rect.left, rect.top))),
            }
        }
        let mut target =
            Target::new(rgba, span.width(), span.height(), stride, PixelFormat::Rgba8)?;
        let view = View::new().origin((span.left, span.top));
        renderer.set_view(view.background(background.unwrap_or(view.background)));
        self.smooth.over(backdrop, |scene| renderer.render(scene, &mut target).map(drop))?;
        for rect in marked {
            self.rgb.write(rect, &rgba[4 * (rect.left - span.left) as usize..], stride);
        }
        Ok(())
    }
}
