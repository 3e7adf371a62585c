//! Lays the overlay over the picture over the chequers, in the window's buffer, where they changed.

use std::num::NonZeroU32;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use runslice::{PixelRect, Pixmap, Premul};
use winit::window::Window;

/// The side of a chequer, in logical pixels, and the two greys.
const CHEQUER: f64 = 8.0;
const GREYS: [u8; 2] = [255, 216];

pub(super) struct Screen {
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    size: (u32, u32),
    /// What the last frame changed, which the other buffer of a pair has not seen.
    previous: Vec<PixelRect>,
}

impl Screen {
    pub(super) fn new(window: &Rc<Window>) -> Result<Self> {
        let context = softbuffer::Context::new(window.clone()).map_err(failure)?;
        Ok(Self {
            surface: softbuffer::Surface::new(&context, window.clone()).map_err(failure)?,
            size: (0, 0),
            previous: Vec::new(),
        })
    }

    /// Shows the two layers, which are of one size and differ from the last ones only in `changed`.
    pub(super) fn present(
        &mut self,
        [picture, overlay]: [&Pixmap; 2],
        mut changed: Vec<PixelRect>,
    ) -> Result<()> {
        let (size, window) = ((picture.width(), picture.height()), self.surface.window().clone());
        let (Some(width), Some(height)) = (NonZeroU32::new(size.0), NonZeroU32::new(size.1)) else {
            return Ok(());
        };
        let whole = PixelRect::from_size(size.0, size.1);
        // On Wayland a resize does not reset the buffers' ages.
        if std::mem::replace(&mut self.size, size) != size {
            self.surface.resize(width, height).map_err(failure)?;
            changed = vec![whole];
        }
        if changed.is_empty() {
            return Ok(());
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
        let chequer = (CHEQUER * window.scale_factor()).round().max(1.0) as usize;
        for rect in
            stale.into_iter().map(|rect| rect.intersect(whole)).filter(|rect| !rect.is_empty())
        {
            for y in rect.top as usize..rect.bottom as usize {
                let row = y * size.0 as usize + rect.left as usize
                    ..y * size.0 as usize + rect.right as usize;
                let [picture, overlay] =
                    [picture, overlay].map(|layer| &layer.bytes().as_chunks().0[row.clone()]);
                for (x, (shown, (&picture, &overlay))) in (rect.left as usize..)
                    .zip(buffer[row].iter_mut().zip(picture.iter().zip(overlay)))
                {
                    let mut color = Premul::from_rgba8(picture);
                    if overlay[3] != 0 {
                        color = Premul::from_rgba8(overlay).over(color);
                    }
                    if color.alpha() != 255 {
                        color = over_backdrop(color, GREYS[(x / chequer + y / chequer) % 2]);
                    }
                    *shown = color.to_xrgb();
                }
            }
        }
        let damage = |rect: &PixelRect| {
            Some(softbuffer::Rect {
                x: rect.left as u32,
                y: rect.top as u32,
                width: NonZeroU32::new(rect.width())?,
                height: NonZeroU32::new(rect.height())?,
            })
        };
        buffer
            .present_with_damage(&changed.iter().filter_map(damage).collect::<Vec<_>>())
            .map_err(failure)?;
        self.previous = changed;
        Ok(())
    }
}

pub(super) fn over_backdrop(color: Premul, grey: u8) -> Premul {
    color.over(Premul::from_rgba8([grey, grey, grey, 255]))
}

fn failure(error: softbuffer::SoftBufferError) -> anyhow::Error {
    anyhow!("cannot draw to the window: {error}")
}
