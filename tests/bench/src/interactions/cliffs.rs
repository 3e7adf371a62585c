//! Interactions on scenes that an app may well build, and that could fall off the quick paths. Each is timed
//! against our own cold frame of the same scene.

use std::cell::{Cell, RefCell};

use anyhow::Result;
use fastrand::Rng;
use runslice::kurbo::{Affine, Rect, Size, Vec2};
use runslice::{Color, Filter, Font, Group, NodeId, Order, Path, Scene, Shape, Text};

use super::motions::{self, Interaction};
use super::parts::{self, CORNER, FONT_FILE, PANE, SHADOW};
use super::{Build, PATIENCE, WarmFrames};
use crate::race::race_for;
use crate::rows::{Measured, Ours};
use crate::scenes::{self, SCREEN};

const ROWS_IN_LIST: u32 = 60_000;
const ROW_HEIGHT: f64 = 44.0;
const ROW_PITCH: f64 = 56.0;
/// How far a list moves in a frame.
const STEP: f64 = 9.0;

/// Each row's name and target.
pub(crate) const ROWS: [(&str, f64, Build); 12] = [
    ("siblings", 15.0, siblings),
    ("scroll-panel", 3.0, scroll_panel),
    ("scroll-two", 3.0, scroll_two),
    ("prepend", 2.5, prepend),
    ("drag-clipped", 40.0, || drag(Group::new().clip(PANE.to_rounded_rect(24.0)), None)),
    ("drag-isolated", 40.0, || drag(Group::new().isolated(), None)),
    ("drag-raised", 40.0, || drag(Group::new(), Some(Order::Front))),
    ("edits-200", 5.0, || recolour(200)),
    ("edits-2000", 1.0, || recolour(2000)),
    ("group-fade", 0.0, group_fade),
    ("blurred-drag", 0.0, blurred_drag),
    ("blurred-edit", 0.0, blurred_edit),
];

pub(crate) fn measure(build: Build, threads: usize) -> Result<Measured> {
    let mut warm = WarmFrames::new(build()?, threads)?;
    let mut cold = Ours::new("our cold frame", build()?.drawing, threads)?;
    let outcome = race_for(PATIENCE, &mut warm, &mut [&mut cold]);
    warm.check_against_fresh(threads)?;
    Ok(outcome.into())
}

fn siblings() -> Result<Interaction> {
    let (mut scene, rng) = (Scene::new(), &mut Rng::with_seed(1991));
    let group = scene.add(scene.root(), Group::new())?;
    for _ in 0..150_000 {
        let rect = Rect::from_center_size(scenes::point_in(rng, SCREEN.to_rect()), (6.0, 6.0));
        scene.add(group, Shape::new(rect).fill(scenes::color(rng, 255)))?;
    }
    motions::drifting_discs(scene, group, 250, 11.0)
}

/// Makes the rows of a list: shadowed cards with a line of text.
struct Cards {
    width: f64,
    lines: Vec<Path>,
}

impl Cards {
    fn new(pane: Rect) -> Result<Self> {
        let (font, rng) = (Font::new(FONT_FILE)?, &mut Rng::with_seed(1984));
        let line = |_| Text::new(parts::words(rng, 60), &font, 15.0).to_path();
        Ok(Self { width: pane.width() - 60.0, lines: (0..211).map(line).collect() })
    }

    fn add(&self, scene: &mut Scene, list: NodeId, row: i32) -> Result<NodeId> {
        let corner = Vec2::new(30.0, 14.0 + ROW_PITCH * f64::from(row));
        let size = Size::new(self.width, ROW_HEIGHT);
        let card = parts::add_card(scene, list, corner, size, Some(SHADOW))?;
        let line = self.lines[row.unsigned_abs() as usize % self.lines.len()].clone();
        let line = Shape::new(line).fill(Color::BLACK).transform(Affine::translate((16.0, 12.0)));
        scene.add(card, line)?;
        Ok(card)
    }
}

/// Adds a clipped pane, and returns the group in it that holds the rows.
fn add_list(scene: &mut Scene, parent: NodeId, pane: Rect, radius: f64) -> Result<NodeId> {
    let clip = if radius > 0.0 { Path::from(pane.to_rounded_rect(radius)) } else { pane.into() };
    let clipped = scene.add(parent, Group::new().clip(clip))?;
    let list = scene.add(clipped, Group::new())?;
    let cards = Cards::new(pane)?;
    for row in 0..ROWS_IN_LIST {
        cards.add(scene, list, row as i32)?;
    }
    Ok(list)
}

fn scroll(scene: &mut Scene, list: NodeId, pane: Rect, offset: f64) -> Result<()> {
    let corner = pane.origin().to_vec2() - Vec2::new(0.0, offset);
    scene.edit(list)?.set_transform(Affine::translate(corner))?;
    Ok(())
}

fn scroll_panel() -> Result<Interaction> {
    let mut scene = Scene::new();
    let shadow = Filter::drop_shadow(0.0, SHADOW.drop, SHADOW.deviation, SHADOW.color);
    let panel = scene.add(scene.root(), Group::new().filter(shadow))?;
    let outline = PANE.to_rounded_rect(CORNER);
    scene.add(panel, Shape::new(outline).fill(Color::from_rgb8(236, 239, 244)))?;
    let list = add_list(&mut scene, panel, PANE, CORNER)?;
    scene.add(panel, Shape::new(outline).stroke(1.0, scenes::BORDER))?;
    Interaction::new(scene, move |scene, frame| scroll(scene, list, PANE, STEP * f64::from(frame)))
}

fn scroll_two() -> Result<Interaction> {
    let mut scene = Scene::new();
    let root = scene.root();
    let left = Rect { x1: 950.0, ..PANE };
    let right = Rect { x0: 970.0, ..PANE };
    let left_list = add_list(&mut scene, root, left, 0.0)?;
    let right_list = add_list(&mut scene, root, right, 0.0)?;
    Interaction::new(scene, move |scene, frame| {
        scroll(scene, left_list, left, STEP * f64::from(frame))?;
        scroll(scene, right_list, right, (STEP - 2.0) * f64::from(frame))
    })
}

/// The new rows lie above the first, and so out of view, as those of a log that is being read do.
fn prepend() -> Result<Interaction> {
    let mut scene = Scene::new();
    let root = scene.root();
    let list = add_list(&mut scene, root, PANE, 0.0)?;
    let cards = Cards::new(PANE)?;
    let first_row = Cell::new(0);
    Interaction::new(scene, move |scene, frame| {
        scroll(scene, list, PANE, STEP * f64::from(frame))?;
        first_row.set(first_row.get() - 1);
        let card = cards.add(scene, list, first_row.get())?;
        Ok(scene.reorder(card, Order::Back)?)
    })
}

/// The map and a card lie in `group`. With an order, the card is put there in each frame.
fn drag(group: Group, order: Option<Order>) -> Result<Interaction> {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), group)?;
    parts::add_map(&mut scene, group)?;
    let (panel, _) = parts::add_panel(&mut scene, group, &Font::new(FONT_FILE)?)?;
    Interaction::new(scene, move |scene, frame| {
        if let Some(order) = order {
            scene.reorder(panel, order)?;
        }
        motions::place_panel(scene, panel, frame)
    })
}

/// Each frame picks its own polygons.
fn recolour(count: usize) -> Result<Interaction> {
    let mut scene = Scene::new();
    let root = scene.root();
    let map = parts::add_map(&mut scene, root)?;
    let polygons: Vec<NodeId> = scene.node(map)?.children().collect();
    let rng = RefCell::new(Rng::with_seed(1992));
    Interaction::new(scene, move |scene, _| {
        let rng = &mut *rng.borrow_mut();
        for _ in 0..count {
            let polygon = polygons[rng.usize(..polygons.len())];
            scene.edit(polygon)?.set_fill(scenes::color(rng, 255))?;
        }
        Ok(())
    })
}

/// The whole map pulses.
fn group_fade() -> Result<Interaction> {
    let mut scene = Scene::new();
    let root = scene.root();
    let map = parts::add_map(&mut scene, root)?;
    Interaction::new(scene, move |scene, frame| {
        scene.edit(map)?.set_opacity(0.6 + 0.3 * (frame as f32 / 10.0).sin())?;
        Ok(())
    })
}

/// A scene with a panel in a blurred group, that group, and the panel's lines of text.
fn blurred_panel() -> Result<(Scene, NodeId, Vec<NodeId>)> {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), Group::new().filter(Filter::blur(2.0)))?;
    let (panel, lines) = parts::add_panel(&mut scene, group, &Font::new(FONT_FILE)?)?;
    scene.edit(panel)?.set_filters([])?;
    Ok((scene, group, lines))
}

fn blurred_drag() -> Result<Interaction> {
    let (scene, group, _) = blurred_panel()?;
    Interaction::new(scene, move |scene, frame| {
        let shift = 240.0 * Vec2::from_angle(f64::from(frame) / 30.0);
        scene.edit(group)?.set_transform(Affine::translate(shift.round()))?;
        Ok(())
    })
}

fn blurred_edit() -> Result<Interaction> {
    let (scene, _, lines) = blurred_panel()?;
    Interaction::new(scene, move |scene, frame| {
        let color = scenes::color(&mut Rng::with_seed(frame.into()), 255);
        scene.edit(lines[frame as usize % lines.len()])?.set_fill(color)?;
        Ok(())
    })
}
