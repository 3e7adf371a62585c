//! Shows a renderer's frames in windows, through softbuffer.

use std::num::NonZeroU32;

use iced_graphics::compositor::{self, Display, Information, SurfaceError, Window};
use iced_graphics::core::Color;
use iced_graphics::core::renderer::Headless;
use iced_graphics::error::{Error, Reason};
use iced_graphics::{Settings, Shell, Viewport};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use runslice::{PixelFormat, PixelRect, Target};

use crate::renderer::{NAME, Renderer};

/// softbuffer's pixels, with the alpha that a transparent window needs in their top byte.
const FORMAT: PixelFormat =
    if cfg!(target_endian = "little") { PixelFormat::Bgra8 } else { PixelFormat::Xrgb };

/// The compositor that iced takes for [`Renderer`].
pub struct Compositor {
    context: softbuffer::Context<Box<dyn Display>>,
    settings: Settings,
}

/// What a [`Compositor`] has for each window.
pub struct Surface {
    /// None if the window system refused it.
    pixels: Option<softbuffer::Surface<Box<dyn Display>, Box<dyn Window>>>,
}

impl compositor::Default for Renderer {
    type Compositor = Compositor;
}

impl compositor::Compositor for Compositor {
    type Renderer = Renderer;
    type Surface = Surface;

    async fn with_backend(
        settings: Settings,
        display: impl Display,
        _: impl Window,
        _: Shell,
        backend: Option<&str>,
    ) -> Result<Self, Error> {
        if let Some(other) = backend.filter(|&name| name != NAME) {
            let reason = Reason::DidNotMatch { preferred_backend: other.to_owned() };
            return Err(Error::GraphicsAdapterNotFound { backend: NAME, reason });
        }
        let context = softbuffer::Context::new(Box::new(display) as _);
        Ok(Self { context: context.map_err(|it| Error::BackendError(it.to_string()))?, settings })
    }

    fn create_renderer(&self) -> Renderer {
        Renderer::new(self.settings.default_font, self.settings.default_text_size)
    }

    fn create_surface<W: Window + Clone>(&mut self, window: W, _: u32, _: u32) -> Surface {
        let pixels = softbuffer::Surface::new(&self.context, Box::new(window) as _);
        Surface {
            pixels: pixels
                .inspect_err(|error| log::error!("a window cannot be drawn in: {error}"))
                .ok(),
        }
    }

    /// Does nothing, since each frame takes the size of its viewport.
    fn configure_surface(&mut self, _: &mut Surface, _: u32, _: u32) {}

    fn information(&self) -> Information {
        Information { adapter: "CPU".to_owned(), backend: NAME.to_owned() }
    }

    fn present(
        &mut self,
        renderer: &mut Renderer,
        surface: &mut Surface,
        viewport: &Viewport,
        background: Color,
        on_pre_present: impl FnOnce(),
    ) -> Result<(), SurfaceError> {
        let (width, height) = (viewport.physical_width(), viewport.physical_height());
        let (Some(surface), Some(columns), Some(rows)) =
            (&mut surface.pixels, NonZeroU32::new(width), NonZeroU32::new(height))
        else {
            return Ok(());
        };
        // Elsewhere a window can lose pixels while it is covered, and iced does not pass that on.
        let handle = surface.window().window_handle().map(|it| it.as_raw());
        let keeps_pixels = matches!(handle, Ok(RawWindowHandle::Wayland(_)));
        surface.resize(columns, rows).map_err(|_| SurfaceError::Lost)?;
        let mut buffer = surface.buffer_mut().map_err(|_| SurfaceError::Lost)?;
        let age = buffer.age();
        let target = Target::new(
            bytemuck::cast_slice_mut(&mut buffer),
            width,
            height,
            FORMAT.row_bytes(width),
            FORMAT,
        );
        let damage = target.and_then(|it| {
            renderer.draw(&mut it.with_age(age), viewport.scale_factor(), background)
        });
        // iced would ask again at once for a frame that failed, and it would fail again.
        let damage =
            damage.inspect_err(|error| log::error!("a frame could not be drawn: {error}")).ok();
        on_pre_present();
        let presented = match damage.filter(|_| keeps_pixels && age > 0) {
            Some(damage) => {
                buffer.present_with_damage(&Vec::from_iter(damage.rects().iter().filter_map(rect)))
            }
            None => buffer.present(),
        };
        presented.map_err(|_| SurfaceError::Lost)
    }

    fn screenshot(
        &mut self,
        renderer: &mut Renderer,
        viewport: &Viewport,
        background: Color,
    ) -> Vec<u8> {
        renderer.screenshot(viewport.physical_size(), viewport.scale_factor(), background)
    }
}

fn rect(pixels: &PixelRect) -> Option<softbuffer::Rect> {
    Some(softbuffer::Rect {
        x: pixels.left.try_into().ok()?,
        y: pixels.top.try_into().ok()?,
        width: pixels.width().try_into().ok()?,
        height: pixels.height().try_into().ok()?,
    })
}

impl std::fmt::Debug for Compositor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compositor").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Surface").finish_non_exhaustive()
    }
}
