//! Draws to bytes.

use anyrender::{ImageRenderer, RenderContext};
use runslice::{Error, Hinting, PixelFormat, PixelRect, Renderer, Target, View};

use crate::RunslicePainter;

/// Draws frames as premultiplied RGBA8, on a transparent background.
///
/// It keeps a copy of the last frame, redraws what changed in that, and copies all of it to the caller's buffer.
#[derive(Debug)]
pub struct RunsliceImageRenderer {
    painter: RunslicePainter,
    renderer: Renderer,
    size: (u32, u32),
    pixels: Vec<u8>,
    outcome: Result<Vec<PixelRect>, Error>,
}

impl RunsliceImageRenderer {
    /// The pixels that the last frame changed, or why it failed. A frame that fails leaves the buffer as it was.
    pub fn outcome(&self) -> Result<&[PixelRect], &Error> {
        self.outcome.as_deref()
    }

    /// Why the last frame left out each call that it did. See [`RunslicePainter::skipped`].
    pub fn skipped(&self) -> &[Error] {
        self.painter.skipped()
    }

    fn draw(&mut self, buffer: &mut [u8]) -> Result<Vec<PixelRect>, Error> {
        let (scene, (width, height)) = (self.painter.finish()?, self.size);
        let stride = (width as usize).saturating_mul(4);
        // The caller's buffer shows that this much memory can be had.
        Target::new(buffer, width, height, stride, PixelFormat::Rgba8)?;
        self.pixels.resize(stride * height as usize, 0);
        let mut target =
            Target::new(&mut self.pixels, width, height, stride, PixelFormat::Rgba8)?.with_age(1);
        let damage = self.renderer.render(scene, &mut target)?.rects().to_vec();
        buffer[..self.pixels.len()].copy_from_slice(&self.pixels);
        Ok(damage)
    }
}

impl RenderContext for RunsliceImageRenderer {}

impl ImageRenderer for RunsliceImageRenderer {
    type ScenePainter<'a> = RunslicePainter;

    fn new(width: u32, height: u32) -> Self {
        let (painter, pixels) = Default::default();
        let mut renderer = Renderer::new();
        renderer.set_view(View::new().hinting(Hinting::Light));
        Self { painter, renderer, size: (width, height), pixels, outcome: Ok(Vec::new()) }
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.size = (width, height);
    }

    /// Does nothing, since every frame starts empty.
    fn reset(&mut self) {}

    fn render_to_vec<F: FnOnce(&mut RunslicePainter)>(&mut self, draw_fn: F, vec: &mut Vec<u8>) {
        vec.resize(4 * self.size.0 as usize * self.size.1 as usize, 0);
        self.render(draw_fn, vec);
    }

    fn render<F: FnOnce(&mut RunslicePainter)>(&mut self, draw_fn: F, buffer: &mut [u8]) {
        draw_fn(&mut self.painter);
        self.outcome = self.draw(buffer);
    }
}
