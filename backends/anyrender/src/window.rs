//! Draws to a window, through softbuffer.

use std::error::Error;
use std::num::NonZeroU32;
use std::sync::Arc;

use anyrender::{RenderContext, RendererConfig, WindowHandle, WindowRenderer};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use runslice::{Color, Hinting, PixelRect, Renderer, Target, View};
use softbuffer::{Context, Surface};

use crate::RunslicePainter;

type Window = Arc<dyn WindowHandle>;

/// Draws frames in a window, and redraws only the pixels that changed.
///
/// On Wayland it also presents only those. Elsewhere a window can lose pixels while it is covered, and
/// anyrender does not pass that on, so each frame is presented whole.
pub struct RunsliceWindowRenderer {
    painter: RunslicePainter,
    renderer: Renderer,
    surface: Option<Surface<Window, Window>>,
    size: (u32, u32),
    error: Option<Box<dyn Error>>,
}

impl RunsliceWindowRenderer {
    /// A renderer whose background is white.
    pub fn new() -> Self {
        RendererConfig::new().into()
    }

    /// Why the window could not be resumed, or why the last frame failed.
    pub fn error(&self) -> Option<&(dyn Error + 'static)> {
        self.error.as_deref()
    }

    /// Why the last frame left out each call that it did. See [`RunslicePainter::skipped`].
    pub fn skipped(&self) -> &[runslice::Error] {
        self.painter.skipped()
    }

    fn present(&mut self) -> Result<(), Box<dyn Error>> {
        let (scene, (width, height)) = (self.painter.finish()?, self.size);
        let (Some(surface), Some(columns), Some(rows)) =
            (&mut self.surface, NonZeroU32::new(width), NonZeroU32::new(height))
        else {
            return Ok(());
        };
        surface.resize(columns, rows)?;
        let handle = surface.window().window_handle().map(|handle| handle.as_raw());
        let keeps_pixels = matches!(handle, Ok(RawWindowHandle::Wayland(_)));
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age();
        let damage = self
            .renderer
            .render(scene, &mut Target::xrgb(&mut buffer, width, height)?.with_age(age))?;
        let rects: Vec<_> = damage.rects().iter().filter_map(to_softbuffer).collect();
        Ok(if age == 0 || !keeps_pixels {
            buffer.present()
        } else {
            buffer.present_with_damage(&rects)
        }?)
    }
}

fn to_softbuffer(rect: &PixelRect) -> Option<softbuffer::Rect> {
    let (width, height) = (NonZeroU32::new(rect.width())?, NonZeroU32::new(rect.height())?);
    Some(softbuffer::Rect { x: rect.left as u32, y: rect.top as u32, width, height })
}

impl Default for RunsliceWindowRenderer {
    fn default() -> Self {
        Self::new()
    }
}

impl From<RendererConfig> for RunsliceWindowRenderer {
    /// Takes the base colour. The window is always opaque.
    fn from(config: RendererConfig) -> Self {
        let mut renderer = Renderer::new();
        let background = config.base_color.unwrap_or(Color::WHITE);
        renderer.set_view(View::new().background(background).hinting(Hinting::Light));
        Self { painter: RunslicePainter::new(), renderer, surface: None, size: (0, 0), error: None }
    }
}

impl std::fmt::Debug for RunsliceWindowRenderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RunsliceWindowRenderer").field("size", &self.size).finish_non_exhaustive()
    }
}

impl RenderContext for RunsliceWindowRenderer {}

impl WindowRenderer for RunsliceWindowRenderer {
    type ScenePainter<'a> = RunslicePainter;

    fn resume<F: FnOnce() + 'static>(
        &mut self,
        window: Window,
        width: u32,
        height: u32,
        on_ready: F,
    ) {
        let surface =
            Context::new(window.clone()).and_then(|context| Surface::new(&context, window));
        (self.surface, self.error) = match surface {
            Ok(surface) => (Some(surface), None),
            Err(error) => (None, Some(error.into())),
        };
        self.set_size(width, height);
        on_ready();
    }

    fn complete_resume(&mut self) -> bool {
        self.is_active()
    }

    fn suspend(&mut self) {
        self.surface = None;
        self.renderer.clear_cache();
    }

    fn is_active(&self) -> bool {
        self.surface.is_some()
    }

    fn set_size(&mut self, width: u32, height: u32) {
        self.size = (width, height);
    }

    fn render<F: FnOnce(&mut RunslicePainter)>(&mut self, draw_fn: F) {
        if self.is_active() {
            draw_fn(&mut self.painter);
            self.error = self.present().err();
        }
    }
}
