//! Sends pixels to a window through softbuffer, whose buffers may hold an earlier frame.

use std::num::NonZeroU32;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use runslice::PixelRect;
use winit::window::Window;

pub(super) struct Surface {
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    whole: PixelRect,
    /// What the last frame changed, which the other buffer of a pair has not seen.
    previous: Vec<PixelRect>,
}

impl Surface {
    pub(super) fn new(window: &Rc<Window>) -> Result<Self> {
        let context = softbuffer::Context::new(window.clone()).map_err(failure)?;
        let surface = softbuffer::Surface::new(&context, window.clone()).map_err(failure)?;
        Ok(Self { surface, whole: PixelRect::EMPTY, previous: Vec::new() })
    }

    /// Shows the parts of `whole` that changed. `fill` writes a row as `0RGB`, given its first pixel.
    pub(super) fn present(
        &mut self,
        whole: PixelRect,
        changed: Vec<PixelRect>,
        fill: impl Fn((usize, usize), &mut [u32]),
    ) -> Result<()> {
        let Some(softbuffer::Rect { width, height, .. }) = damage(&whole) else { return Ok(()) };
        // On Wayland a resize does not reset the buffers' ages.
        if std::mem::replace(&mut self.whole, whole) != whole {
            self.surface.resize(width, height).map_err(failure)?;
            self.previous = vec![whole];
        }
        let mut buffer = self.surface.buffer_mut().map_err(failure)?;
        let mut stale = match buffer.age() {
            1 => changed.clone(),
            2 => [&changed[..], &self.previous].concat(),
            _ => vec![whole],
        };
        if stale.iter().map(|rect| rect.area()).sum::<u64>() >= whole.area() {
            stale = vec![whole];
        }
        for PixelRect { left, top, right, bottom } in stale {
            for y in top as usize..bottom as usize {
                let row = &mut buffer[y * whole.width() as usize..];
                fill((left as usize, y), &mut row[left as usize..right as usize]);
            }
        }
        buffer
            .present_with_damage(&changed.iter().filter_map(damage).collect::<Vec<_>>())
            .map_err(failure)?;
        self.previous = changed;
        Ok(())
    }
}

fn damage(rect: &PixelRect) -> Option<softbuffer::Rect> {
    Some(softbuffer::Rect {
        x: rect.left as u32,
        y: rect.top as u32,
        width: NonZeroU32::new(rect.width())?,
        height: NonZeroU32::new(rect.height())?,
    })
}

fn failure(error: softbuffer::SoftBufferError) -> anyhow::Error {
    anyhow!("{error}")
}
