//! A dialog over a veil. Fading sets two opacities, and the rest of the scene is left alone.

use std::time::Duration;

use runslice::kurbo::{Affine, Circle, Rect, RoundedRect, Size};
use runslice::{Align, Color, Error, Group, NodeId, Scene, Shape};

use crate::palette::{SHADES, Swatch};
use crate::theme::{self, Card, Fonts, label};

const SIZE: Size = Size::new(456.0, 340.0);
const BUTTON: Rect = Rect::new(328.0, 278.0, 428.0, 316.0);
const FADE: Duration = Duration::from_millis(220);
const VEIL_OPACITY: f32 = 0.55;

pub(crate) struct Dialog {
    veil: NodeId,
    card: NodeId,
    /// The group that is replaced for each swatch.
    content: Option<NodeId>,
    button: Vec<NodeId>,
    is_open: bool,
    /// From 0, hidden, to 1.
    shown: f32,
}

impl Dialog {
    pub(crate) fn new(scene: &mut Scene) -> Result<Self, Error> {
        let veil = scene.add(scene.root(), Shape::new(Rect::ZERO).fill(theme::INK).hidden())?;
        let card = Card::new(scene, scene.root(), SIZE, 14.0)?.group;
        scene.edit(card)?.set_visible(false);
        Ok(Self { veil, card, content: None, button: Vec::new(), is_open: false, shown: 0.0 })
    }

    pub(crate) fn resize(&self, scene: &mut Scene, window: Size) -> Result<(), Error> {
        scene.edit(self.veil)?.set_path(window.to_rect())?;
        let corner = ((window - SIZE).to_vec2() / 2.0).round();
        scene.edit(self.card)?.set_transform(Affine::translate(corner))?;
        Ok(())
    }

    pub(crate) fn open(
        &mut self,
        scene: &mut Scene,
        fonts: &Fonts,
        swatch: Swatch,
    ) -> Result<(), Error> {
        let content = scene.add(self.card, Group::new())?;
        if let Some(old) = self.content.replace(content) {
            scene.remove(old)?;
        }
        let mut add = |shape| scene.add(content, shape);
        add(Shape::new(RoundedRect::new(28.0, 28.0, 148.0, 148.0, 16.0)).fill(swatch.color()))?;
        add(label(fonts.sans(swatch.name(), 32.0), (172.0, 40.0), theme::INK))?;
        add(label(fonts.mono(swatch.hex(), 15.0), (172.0, 90.0), theme::MUTED))?;
        add(label(fonts.mono(swatch.css(), 15.0), (172.0, 114.0), theme::MUTED))?;

        add(label(fonts.sans("Shades of this hue", 15.0), (28.0, 172.0), theme::MUTED))?;
        for shade in 0..SHADES {
            let strip = Rect::from_origin_size((29.0 + 16.0 * shade as f64, 200.0), (14.0, 48.0));
            add(Shape::new(strip.to_rounded_rect(4.0)).fill(swatch.with_shade(shade).color()))?;
            if shade == swatch.shade {
                add(Shape::new(Circle::new((strip.center().x, 257.0), 3.0)).fill(theme::INK))?;
            }
        }

        let caption = fonts.sans("Close", 16.0).wrap(BUTTON.width()).align(Align::Center);
        self.button = vec![
            add(Shape::new(BUTTON.to_rounded_rect(8.0)).fill(theme::ACCENT))?,
            add(label(caption, (BUTTON.x0, BUTTON.y0 + 10.0), Color::WHITE))?,
        ];
        self.is_open = true;
        Ok(())
    }

    pub(crate) fn close(&mut self) {
        self.is_open = false;
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn is_dismissed_by(&self, shape: NodeId) -> bool {
        shape == self.veil || self.button.contains(&shape)
    }

    pub(crate) fn is_fading(&self) -> bool {
        self.shown != if self.is_open { 1.0 } else { 0.0 }
    }

    pub(crate) fn fade(&mut self, scene: &mut Scene, step: Duration) -> Result<(), Error> {
        if !self.is_fading() {
            return Ok(());
        }
        let step = step.div_duration_f32(FADE);
        self.shown = (self.shown + if self.is_open { step } else { -step }).clamp(0.0, 1.0);
        let eased = self.shown * self.shown * (3.0 - 2.0 * self.shown);
        // Hit tests ignore opacity, so what has faded out must be hidden too.
        for (id, opacity) in [(self.veil, VEIL_OPACITY * eased), (self.card, eased)] {
            scene.edit(id)?.set_opacity(opacity.min(1.0))?.set_visible(self.shown > 0.0);
        }
        Ok(())
    }
}
