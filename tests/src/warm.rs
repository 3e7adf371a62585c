//! A window that is kept up to date frame by frame, and compared with what a fresh renderer draws.

use runslice::{
    CancelToken, Error, Hinting, Limit, Limits, PixelFormat, PixelRect, Renderer, Scene, Target,
    View,
};

use crate::Dice;

const STRIDE: usize = 4 * 256 + 8;
const MOST_ROWS: usize = 176;

/// In how many of the frames that were compared each way of saving work played a part.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reached {
    /// Some of the target was redrawn, but not all.
    pub partial: usize,
    /// Pixels were copied, though the view stood still.
    pub scrolled: usize,
    /// Something was drawn over a kept backdrop.
    pub backdrop: usize,
    /// Something was painted through a mask.
    pub mask: usize,
    /// A kept picture was used.
    pub reused: usize,
    /// A kept picture was repaired.
    pub repaired: usize,
    /// Less was kept than before, for want of room.
    pub evicted: usize,
    /// The frame before had stopped short.
    pub interrupted: usize,
}

impl std::iter::Sum for Reached {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |a, b| Self {
            partial: a.partial + b.partial,
            scrolled: a.scrolled + b.scrolled,
            backdrop: a.backdrop + b.backdrop,
            mask: a.mask + b.mask,
            reused: a.reused + b.reused,
            repaired: a.repaired + b.repaired,
            evicted: a.evicted + b.evicted,
            interrupted: a.interrupted + b.interrupted,
        })
    }
}

pub(crate) struct Window {
    pub(crate) view: View,
    pub(crate) size: (u32, u32),
    pub(crate) reached: Reached,
    renderer: Renderer,
    format: PixelFormat,
    /// The buffers of a swap chain, and the screen that gets only the damaged parts of each.
    buffers: Vec<Vec<u8>>,
    screen: Vec<u8>,
    frames: usize,
    budget: usize,
    bytes_kept: usize,
    was_interrupted: bool,
}

impl Window {
    pub(crate) fn new(dice: &mut Dice<'_>, size: (u32, u32), limits: Limits) -> Self {
        use PixelFormat::*;
        let mut window = Self {
            view: View::new().hinting(dice.pick(&[Hinting::None, Hinting::Light, Hinting::Full])),
            size,
            reached: Reached::default(),
            renderer: Renderer::new(),
            format: dice.pick(&[Rgba8, Rgba8, Rgba8, Bgra8, StraightRgba8, Xrgb, Rgb565, A8]),
            buffers: vec![vec![0; STRIDE * MOST_ROWS]; 1 + dice.below(3)],
            screen: vec![0; STRIDE * MOST_ROWS],
            frames: 0,
            budget: 0,
            bytes_kept: 0,
            was_interrupted: false,
        };
        window.renderer.set_limits(limits);
        window.renderer.set_threads(dice.pick(&[1, 0, 5]));
        window.set_budget(dice);
        window
    }

    pub(crate) fn set_budget(&mut self, dice: &mut Dice<'_>) {
        self.budget = dice.pick(&[0, 20_000, 600_000, 1 << 30, 1 << 30, 1 << 30]);
        self.renderer.set_cache_budget(self.budget);
    }

    /// Starts a frame that is cancelled, or that may run into a limit on its way.
    pub(crate) fn interrupt(&mut self, scene: &Scene, dice: &mut Dice<'_>) {
        let (limits, token) = (self.renderer.limits().clone(), CancelToken::new());
        match dice.below(4) {
            0 => token.cancel(),
            1 => self
                .renderer
                .set_limits(limits.clone().with(Limit::Depth, 1 + dice.below(3) as u64)),
            _ => self.renderer.set_limits(limits.clone().with(Limit::Points, dice.byte().into())),
        }
        self.renderer.set_cancel_token(token);
        self.was_interrupted = self.present(scene).is_err();
        self.renderer.set_cancel_token(CancelToken::new());
        self.renderer.set_limits(limits);
    }

    /// Draws a frame and checks it. Wild numbers, beyond the precision of `f64`, need not give any
    /// one picture; of them only calm is asked.
    pub(crate) fn show(&mut self, scene: &Scene, is_wild: bool) {
        let ((width, height), had_view) = (self.size, self.renderer.view() == self.view);
        let (mut fresh, mut expected) = (Renderer::new(), vec![0; STRIDE * MOST_ROWS]);
        fresh.set_limits(self.renderer.limits().clone());
        fresh.set_view(self.view);
        let mut target =
            Target::new(&mut expected, width, height, STRIDE, self.format).expect("it fits");
        let (warm, cold) = (self.present(scene), fresh.render(scene, &mut target).map(drop));
        if is_wild {
            return;
        }
        let ((stats, redrawn), ()) = (warm.expect("a warm frame"), cold.expect("a fresh frame"));
        let (length, frame) = (width as usize * self.format.bytes_per_pixel(), self.frames);
        for (name, bytes) in [("buffer", &self.buffers[0]), ("screen", &self.screen)] {
            for y in 0..height as usize {
                let [ours, expected] =
                    [bytes, &expected].map(|bytes| &bytes[STRIDE * y..][..length]);
                if ours != expected {
                    let byte = ours.iter().zip(expected).position(|(a, b)| a != b);
                    panic!(
                        "byte {byte:?} of row {y} of the {name} in frame {frame}, after {stats:?}"
                    );
                }
            }
        }
        let kept = self.renderer.bytes_kept();
        assert!(kept <= self.budget, "{kept} bytes with a budget of {}", self.budget);

        let reached = &mut self.reached;
        reached.partial += usize::from(redrawn > 0 && redrawn < u64::from(width * height));
        reached.scrolled += usize::from(stats.pixels_moved > 0 && had_view);
        reached.backdrop += usize::from(stats.pixels_over_backdrop > 0);
        reached.mask += usize::from(stats.masks_painted > 0);
        reached.reused += usize::from(stats.pictures_reused > 0);
        reached.repaired += usize::from(stats.pictures_repaired > 0);
        reached.evicted += usize::from(std::mem::replace(&mut self.bytes_kept, kept) > self.budget);
        reached.interrupted += usize::from(std::mem::take(&mut self.was_interrupted));
    }

    /// Draws into the next buffer, and copies its damage to the screen. Also returns the area redrawn.
    fn present(&mut self, scene: &Scene) -> Result<(runslice::Stats, u64), Error> {
        let ((width, height), bytes) = (self.size, self.format.bytes_per_pixel());
        self.renderer.set_view(self.view);
        self.buffers.rotate_left(1);
        let age = if self.frames >= self.buffers.len() { self.buffers.len() as u8 } else { 0 };
        self.frames += 1;
        let target = Target::new(&mut self.buffers[0], width, height, STRIDE, self.format);
        let damage = self.renderer.render(scene, &mut target?.with_age(age))?;
        assert!(damage.rects().len() <= 128);
        for rect in damage.rects() {
            assert!(PixelRect::from_size(width, height).encloses(*rect));
            for start in (rect.top..rect.bottom).map(|y| STRIDE * y as usize) {
                let row = start + bytes * rect.left as usize..start + bytes * rect.right as usize;
                self.screen[row.clone()].copy_from_slice(&self.buffers[0][row]);
            }
        }
        Ok((damage.stats(), damage.redrawn().iter().map(|rect| rect.area()).sum()))
    }
}
