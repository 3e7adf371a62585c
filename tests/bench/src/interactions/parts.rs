//! What the interactions' scenes are made of: a list of cards, a map and a panel.

use anyhow::Result;
use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Rect, Size, Vec2};
use runslice::{Color, Filter, Font, Group, NodeId, Scene, Shape, Text};

use crate::scenes::{self, SCREEN};

pub(super) const FONT_FILE: &[u8] = epaint_default_fonts::UBUNTU_LIGHT;
pub(super) const SHADOW: Shadow =
    Shadow { drop: 4.0, deviation: 7.0, color: Color::from_rgba8(0, 0, 0, 90) };
/// The radius of a card's corners.
pub(super) const CORNER: f64 = 10.0;
pub(super) const PANEL: Size = Size::new(640.0, 480.0);
pub(super) const PANEL_TEXT_SIZE: f64 = 16.0;
pub(super) const PANEL_LINE_LENGTH: usize = 62;

pub(super) const PANE: Rect = Rect::new(170.0, 40.0, 1750.0, 1040.0);
pub(super) const CARD: Size = Size::new(492.0, 96.0);
const CARDS: u32 = 900;
pub(super) const COLUMNS: u32 = 3;
pub(super) const GAP: Vec2 = Vec2::new(26.0, 14.0);
/// How far the list can scroll.
pub(super) const LIST_TRAVEL: f64 =
    (CARDS / COLUMNS) as f64 * (CARD.height + GAP.y) + GAP.y - (PANE.y1 - PANE.y0);

const DARK: Color = Color::from_rgb8(25, 30, 40);
const GREY: Color = Color::from_rgb8(90, 98, 112);

/// The top of a card's line of text, its size, the lengths that it can have, and its colour.
pub(super) type Line = (f64, f64, std::ops::Range<usize>, Color);
pub(super) const LINES: [Line; 3] =
    [(13.0, 19.0, 18..30, DARK), (41.0, 15.0, 34..44, GREY), (64.0, 14.0, 34..46, GREY)];

#[derive(Clone, Copy)]
pub(super) struct Shadow {
    pub(super) drop: f32,
    pub(super) deviation: f32,
    pub(super) color: Color,
}

/// What a text node says, which the scene does not keep.
pub(super) struct TextLine {
    pub(super) id: NodeId,
    pub(super) words: String,
    pub(super) size: f64,
}

/// `length` characters of made-up words.
pub(super) fn words(rng: &mut Rng, length: usize) -> String {
    let letter = |index| match index {
        0 => rng.uppercase(),
        _ if rng.u8(..6) == 0 => ' ',
        _ => rng.lowercase(),
    };
    (0..length).map(letter).collect()
}

/// A group whose first child is a rounded box with a 1 px border.
pub(super) fn add_card(
    scene: &mut Scene,
    parent: NodeId,
    corner: Vec2,
    size: Size,
    shadow: Option<Shadow>,
) -> Result<NodeId> {
    let mut group = Group::new().transform(Affine::translate(corner));
    if let Some(Shadow { drop, deviation, color }) = shadow {
        group = group.filter(Filter::drop_shadow(0.0, drop, deviation, color));
    }
    let card = scene.add(parent, group)?;
    let outline = Shape::new(size.to_rect().inset(-0.5).to_rounded_rect(CORNER - 0.5));
    scene.add(
        card,
        outline.fill(Color::from_rgb8(248, 249, 252)).stroke(1.0, Color::from_rgb8(200, 205, 215)),
    )?;
    Ok(card)
}

/// Adds a clipped pane, and returns the group inside it that holds the cards, and their text.
pub(super) fn add_list(
    scene: &mut Scene,
    shadow: Option<Shadow>,
) -> Result<(NodeId, Vec<TextLine>)> {
    let (font, rng, mut lines) = (Font::new(FONT_FILE)?, &mut Rng::with_seed(1984), Vec::new());
    let pane = scene.add(scene.root(), Group::new().clip(PANE))?;
    let list = scene.add(pane, Group::new())?;
    for index in 0..CARDS {
        let cell = Vec2::new(
            f64::from(index % COLUMNS) * (CARD.width + GAP.x),
            f64::from(index / COLUMNS) * (CARD.height + GAP.y),
        );
        let card = add_card(scene, list, PANE.origin().to_vec2() + GAP + cell, CARD, shadow)?;
        scene
            .add(card, Shape::new(Circle::new((48.0, 48.0), 28.0)).fill(scenes::color(rng, 255)))?;
        for (top, size, lengths, color) in LINES {
            let length = rng.usize(lengths);
            let words = words(rng, length);
            let text = Shape::text(&Text::new(&words, &font, size)).fill(color);
            let id = scene.add(card, text.transform(Affine::translate((92.0, top))))?;
            lines.push(TextLine { id, words, size });
        }
    }
    Ok((list, lines))
}

/// Adds a group of 40,000 stroked polygons of radius 4 to 11.
pub(super) fn add_map(scene: &mut Scene, parent: NodeId) -> Result<NodeId> {
    let (map, rng) = (scene.add(parent, Group::new())?, &mut Rng::with_seed(1965));
    for _ in 0..40_000 {
        scene.add(map, scenes::polygon(rng, SCREEN, 4.0..11.0).stroke(1.0, scenes::BORDER))?;
    }
    Ok(map)
}

/// Adds a shadowed card in the middle of the screen, and returns it and its 18 lines of text.
pub(super) fn add_panel(
    scene: &mut Scene,
    parent: NodeId,
    font: &Font,
) -> Result<(NodeId, Vec<NodeId>)> {
    let (corner, rng) = ((SCREEN - PANEL).to_vec2() / 2.0, &mut Rng::with_seed(1973));
    let panel = add_card(scene, parent, corner, PANEL, Some(SHADOW))?;
    let add_line = |index| {
        let text = Shape::text(&Text::new(words(rng, PANEL_LINE_LENGTH), font, PANEL_TEXT_SIZE))
            .fill(DARK);
        scene.add(panel, text.transform(Affine::translate((24.0, 26.0 + 24.0 * f64::from(index)))))
    };
    Ok((panel, (0..18).map(add_line).collect::<Result<_, _>>()?))
}
