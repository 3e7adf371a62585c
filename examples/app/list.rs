//! The scrolling pane: a clipped group, and inside it a group of cards that moves as one.
//!
//! Every card is in the scene all the time. The renderer skips those that are out of view.

use std::time::Duration;

use runslice::kurbo::{Affine, Circle, Point, Rect, Size};
use runslice::{Clip, Error, Group, NodeId, Scene, Shape};

use crate::palette::{self, Swatch};
use crate::theme::{self, Card, Fonts, label};

const CARD: Size = Size::new(256.0, 84.0);
const GAP: f64 = 16.0;
/// The least room on each side of the cards.
const MARGIN: f64 = 24.0;
const THUMB: Size = Size::new(8.0, 64.0);
/// The room between the scrollbar's thumb and the pane's edges.
const THUMB_INSET: f64 = 6.0;
/// A glide covers about two thirds of what is left in this many seconds.
const GLIDE: f64 = 0.06;

pub(crate) struct List {
    pane: NodeId,
    content: NodeId,
    thumb: NodeId,
    cards: Vec<Card>,
    hovered: Option<usize>,
    area: Rect,
    /// How far it is scrolled, where it is gliding to, and the most that either can be.
    offset: f64,
    goal: f64,
    travel: f64,
}

impl List {
    pub(crate) fn new(scene: &mut Scene, fonts: &Fonts) -> Result<Self, Error> {
        let pane = scene.add(scene.root(), Group::new())?;
        let content = scene.add(pane, Group::new())?;
        let cards = (0..palette::COUNT)
            .map(|index| add_card(scene, content, fonts, Swatch::at(index)))
            .collect::<Result<_, _>>()?;
        let thumb = Shape::new(THUMB.to_rounded_rect(THUMB.width / 2.0));
        let thumb = scene.add(scene.root(), thumb.fill(theme::MUTED.with_alpha(0.45)))?;
        Ok(Self {
            pane,
            content,
            thumb,
            cards,
            hovered: None,
            area: Rect::ZERO,
            offset: 0.0,
            goal: 0.0,
            travel: 0.0,
        })
    }

    /// Puts as many cards in a row as fit in `area`.
    pub(crate) fn resize(
        &mut self,
        scene: &mut Scene,
        area: Rect,
        scale: f64,
    ) -> Result<(), Error> {
        let cell = CARD + Size::new(GAP, GAP);
        let columns = (((area.width() - 2.0 * MARGIN + GAP) / cell.width) as usize).max(1);
        let left = area.center().x - (columns as f64 * cell.width - GAP) / 2.0;
        for (index, card) in self.cards.iter().enumerate() {
            let x = left + (index % columns) as f64 * cell.width;
            let y = area.y0 + MARGIN + (index / columns) as f64 * cell.height;
            scene.edit(card.group)?.set_transform(theme::snapped(Point::new(x, y), scale))?;
        }
        scene.edit(self.pane)?.set_clip(Some(Clip::new(area)))?;

        let height = self.cards.len().div_ceil(columns) as f64 * cell.height - GAP + 2.0 * MARGIN;
        (self.area, self.travel) = (area, (height - area.height()).max(0.0));
        self.goal = self.goal.min(self.travel);
        self.scroll_to(scene, self.goal, scale)
    }

    /// Sets off a glide.
    pub(crate) fn scroll_by(&mut self, distance: f64) {
        self.goal = (self.goal + distance).clamp(0.0, self.travel);
    }

    pub(crate) fn is_gliding(&self) -> bool {
        self.offset != self.goal
    }

    pub(crate) fn glide(
        &mut self,
        scene: &mut Scene,
        step: Duration,
        scale: f64,
    ) -> Result<(), Error> {
        if !self.is_gliding() {
            return Ok(());
        }
        let left = (self.goal - self.offset) * (-step.as_secs_f64() / GLIDE).exp();
        self.scroll_to(scene, if left.abs() < 1.0 { self.goal } else { self.goal - left }, scale)
    }

    /// All that scrolling takes: one transform for the cards, and one for the thumb.
    fn scroll_to(&mut self, scene: &mut Scene, offset: f64, scale: f64) -> Result<(), Error> {
        self.offset = offset;
        scene.edit(self.content)?.set_transform(theme::snapped(Point::new(0.0, -offset), scale))?;
        let thumb = (self.area.x1 - THUMB_INSET - THUMB.width, self.thumb_top());
        scene.edit(self.thumb)?.set_transform(Affine::translate(thumb))?;
        Ok(())
    }

    pub(crate) fn thumb(&self) -> NodeId {
        self.thumb
    }

    pub(crate) fn thumb_top(&self) -> f64 {
        self.area.y0 + THUMB_INSET + self.thumb_travel() * self.offset / self.travel.max(1.0)
    }

    pub(crate) fn move_thumb_to(
        &mut self,
        scene: &mut Scene,
        top: f64,
        scale: f64,
    ) -> Result<(), Error> {
        let fraction = (top - self.area.y0 - THUMB_INSET) / self.thumb_travel();
        self.goal = self.travel * fraction.clamp(0.0, 1.0);
        self.scroll_to(scene, self.goal, scale)
    }

    fn thumb_travel(&self) -> f64 {
        (self.area.height() - THUMB.height - 2.0 * THUMB_INSET).max(1.0)
    }

    /// Which card `group` is, if it is one.
    pub(crate) fn index_of(&self, group: NodeId) -> Option<usize> {
        self.cards.iter().position(|card| card.group == group)
    }

    pub(crate) fn hovered(&self) -> Option<usize> {
        self.hovered
    }

    pub(crate) fn set_hovered(
        &mut self,
        scene: &mut Scene,
        hovered: Option<usize>,
    ) -> Result<(), Error> {
        if let Some(index) = std::mem::replace(&mut self.hovered, hovered) {
            scene
                .edit(self.cards[index].face)?
                .set_fill(theme::SURFACE)?
                .set_stroke_paint(theme::BORDER)?;
        }
        if let Some(index) = hovered {
            scene
                .edit(self.cards[index].face)?
                .set_fill(theme::HIGHLIGHT)?
                .set_stroke_paint(theme::ACCENT)?;
        }
        Ok(())
    }
}

fn add_card(
    scene: &mut Scene,
    parent: NodeId,
    fonts: &Fonts,
    swatch: Swatch,
) -> Result<Card, Error> {
    let card = Card::new(scene, parent, CARD, 2.0)?;
    for shape in [
        Shape::new(Circle::new((42.0, 42.0), 26.0)).fill(swatch.color()),
        label(fonts.sans(swatch.name(), 18.0), (82.0, 13.0), theme::INK),
        label(fonts.mono(swatch.hex(), 12.5), (82.0, 38.0), theme::MUTED),
        label(fonts.sans(swatch.css(), 13.0), (82.0, 56.0), theme::MUTED),
    ] {
        scene.add(card.group, shape)?;
    }
    Ok(card)
}
