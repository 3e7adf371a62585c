//! Lays the overlay over the picture over the chequers, in the window, where they changed.

use std::rc::Rc;

use anyhow::{Context, Result};
use runslice::{PixelRect, Pixmap, Premul};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

use super::buffered;
#[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
use super::x11;

/// The side of a chequer, in logical pixels, and the two greys.
const CHEQUER: f64 = 8.0;
const GREYS: [u8; 2] = [255, 216];
const FAILURE: &str = "cannot draw to the window";

pub(super) struct Screen {
    window: Rc<Window>,
    surface: Surface,
    size: (u32, u32),
}

#[derive(PartialEq)]
pub(super) enum Presented {
    Done,
    /// The system will ask for a redraw when it wants the next frame.
    ToBeAnswered,
}

enum Surface {
    Buffered(Box<buffered::Surface>),
    #[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
    X11(Box<x11::Surface>),
}

impl Surface {
    fn new(window: &Rc<Window>) -> Result<Self> {
        #[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
        if let Some(surface) = x11::Surface::new(window)? {
            return Ok(Self::X11(surface.into()));
        }
        Ok(Self::Buffered(buffered::Surface::new(window)?.into()))
    }
}

impl Screen {
    pub(super) fn new(window: &Rc<Window>) -> Result<Self> {
        let surface = Surface::new(window).context(FAILURE)?;
        Ok(Self { window: window.clone(), surface, size: (0, 0) })
    }

    /// Shows the two layers, which are of one size and differ from the last ones only in `changed`.
    pub(super) fn present(
        &mut self,
        layers @ [picture, _]: [&Pixmap; 2],
        mut changed: Vec<PixelRect>,
    ) -> Result<Presented> {
        let size = (picture.width(), picture.height());
        let whole = PixelRect::from_size(size.0, size.1);
        changed.iter_mut().for_each(|rect| *rect = rect.intersect(whole));
        if std::mem::replace(&mut self.size, size) != size
            || changed.iter().map(|rect| rect.area()).sum::<u64>() >= whole.area()
        {
            changed = vec![whole];
        }
        changed.retain(|rect| !rect.is_empty());
        if changed.is_empty() {
            return Ok(Presented::Done);
        }
        self.window.pre_present_notify();
        let chequer = (CHEQUER * self.window.scale_factor()).round().max(1.0) as usize;
        let fill = |start, row: &mut [u32]| compose(layers, chequer, start, row);
        match &mut self.surface {
            Surface::Buffered(surface) => surface.present(whole, changed, fill),
            #[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
            Surface::X11(surface) => surface.present(&changed, fill),
        }
        .context(FAILURE)?;
        // Elsewhere an answer would come at once, and could not be told from the loss of the window's pixels.
        let handle = self.window.window_handle().map(|handle| handle.as_raw());
        if !matches!(handle, Ok(RawWindowHandle::Wayland(_))) {
            return Ok(Presented::Done);
        }
        self.window.request_redraw();
        Ok(Presented::ToBeAnswered)
    }
}

/// Fills `row` with what is shown from a pixel rightward.
fn compose(layers: [&Pixmap; 2], chequer: usize, (left, y): (usize, usize), row: &mut [u32]) {
    let [picture, overlay] =
        layers.map(|layer| &layer.bytes().as_chunks().0[y * layer.width() as usize + left..]);
    for (x, (shown, (&picture, &overlay))) in
        (left..).zip(row.iter_mut().zip(picture.iter().zip(overlay)))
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

pub(super) fn over_backdrop(color: Premul, grey: u8) -> Premul {
    color.over(Premul::from_rgba8([grey, grey, grey, 255]))
}
