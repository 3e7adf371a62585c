//! All that lies over the drawing. It is a scene too, so only what changes in it is redrawn.

use anyhow::Result;
use runslice::kurbo::{Affine, Point, Rect, Size, Vec2};
use runslice::{Color, Font, Group, NodeId, PixelRect, Pixmap, Renderer, Scene, Shape, Text};

/// In logical pixels.
pub(super) const STATUS_HEIGHT: f64 = 24.0;
const TEXT_SIZE: f64 = 13.0;
const PADDING: f64 = 12.0;
pub(super) const DARK: Color = Color::from_rgb8(28, 30, 36);

/// The parts of the overlay, from back to front.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Highlight,
    Flashes,
    Loupe,
    Error,
    Help,
    Time,
    Status,
}

pub(super) struct Overlay {
    font: Font,
    scene: Scene,
    renderer: Renderer,
    pixels: Pixmap,
    /// For each slot, its group and a description of what that holds.
    slots: Vec<(NodeId, String)>,
    /// Physical pixels to a logical one.
    scale: f64,
}

impl Overlay {
    pub(super) fn new(font: Font) -> Result<Self> {
        let mut scene = Scene::new();
        let slots = (0..=Slot::Status as usize)
            .map(|_| Ok((scene.add(scene.root(), Group::new())?, String::new())))
            .collect::<Result<_>>()?;
        let mut renderer = Renderer::new();
        renderer.set_threads(1);
        Ok(Self { font, scene, renderer, pixels: Pixmap::new(0, 0)?, slots, scale: 1.0 })
    }

    pub(super) fn pixels(&self) -> &Pixmap {
        &self.pixels
    }

    pub(super) fn resize(&mut self, (width, height): (u32, u32), scale: f64) -> Result<()> {
        if (self.pixels.width(), self.pixels.height(), self.scale) != (width, height, scale) {
            (self.pixels, self.scale) = (Pixmap::new(width, height)?, scale);
            self.slots.iter_mut().for_each(|(_, description)| *description = "\0".to_owned());
        }
        Ok(())
    }

    /// Fills a slot with what `build` makes, unless it already holds what `description` describes.
    /// An empty description empties it.
    pub(super) fn set(
        &mut self,
        slot: Slot,
        description: &str,
        build: impl FnOnce(&Self) -> Result<Vec<Shape>>,
    ) -> Result<()> {
        let group = self.slots[slot as usize].0;
        if self.slots[slot as usize].1 == description {
            return Ok(());
        }
        self.slots[slot as usize].1 = description.to_owned();
        for old in self.scene.node(group)?.children().collect::<Vec<_>>() {
            self.scene.remove(old)?;
        }
        for shape in if description.is_empty() { Vec::new() } else { build(self)? } {
            self.scene.add(group, shape)?;
        }
        Ok(())
    }

    pub(super) fn set_status(&mut self, line: &str) -> Result<()> {
        self.set(Slot::Status, line, |overlay| {
            let (size, text) = (overlay.size(), overlay.text(line));
            let bar = Rect::new(
                0.0,
                size.height - (STATUS_HEIGHT * overlay.scale).round(),
                size.width,
                size.height,
            );
            let corner =
                Vec2::new(8.0 * overlay.scale, bar.center().y - text.measure().height / 2.0)
                    .round();
            Ok(vec![
                Shape::new(bar).fill(DARK),
                Shape::text(&text).fill(Color::WHITE).transform(Affine::translate(corner)),
            ])
        })
    }

    pub(super) fn set_help(&mut self, words: &str) -> Result<()> {
        self.set(Slot::Help, words, |overlay| {
            Ok(overlay.panel(&overlay.text(words), DARK.with_alpha(0.94), 0.5))
        })
    }

    pub(super) fn set_error(&mut self, words: &str) -> Result<()> {
        self.set(Slot::Error, words, |overlay| {
            let text =
                overlay.text(words).wrap(overlay.size().width - 4.0 * PADDING * overlay.scale);
            Ok(overlay.panel(&text, Color::from_rgb8(160, 24, 32), 0.0))
        })
    }

    /// Redraws what changed, and returns where that is.
    pub(super) fn update(&mut self) -> Result<&[PixelRect]> {
        Ok(self.renderer.render(&self.scene, &mut self.pixels.target())?.rects())
    }

    pub(super) fn size(&self) -> Size {
        Size::new(self.pixels.width().into(), self.pixels.height().into())
    }

    pub(super) fn scale(&self) -> f64 {
        self.scale
    }

    pub(super) fn text(&self, words: &str) -> Text {
        Text::new(words, &self.font, TEXT_SIZE * self.scale).line_height(1.35)
    }

    /// White text in a box, centred across the window and `height` of the way down it.
    fn panel(&self, text: &Text, color: Color, height: f64) -> Vec<Shape> {
        let padding = PADDING * self.scale;
        let room = self.size() - text.measure() - Size::new(4.0 * padding, 4.0 * padding);
        let corner = Point::new(
            room.width.max(0.0) / 2.0 + 2.0 * padding,
            room.height.max(0.0) * height + 2.0 * padding,
        )
        .round();
        let frame = Rect::from_origin_size(corner, text.measure())
            .inflate(padding, padding)
            .to_rounded_rect(padding / 2.0);
        vec![
            Shape::new(frame).fill(color),
            Shape::text(text).fill(Color::WHITE).transform(Affine::translate(corner.to_vec2())),
        ]
    }
}
