//! The interactions: each is a scene and the edits that an app would make for each frame.
//!
//! Whatever moves turns round at the end of its range, so it stays in view however long a race
//! lasts. The ranges are no multiples of the steps, so the way back does not repeat the way out.

use std::f64::consts::TAU;

use anyhow::Result;
use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Line, Point, Rect, Vec2};
use runslice::{Color, Font, Group, Instances, NodeId, Path, Scene, Shape, Text};

use super::parts::{self, Shadow, TextLine};
use crate::scenes::{self, Drawing, SCREEN};

const ACCENT: Color = Color::from_rgb8(20, 100, 240);

/// Edits a scene to show the frame of this number, whichever frame it showed before.
pub(crate) type Pose = Box<dyn Fn(&mut Scene, u32) -> Result<()>>;

pub(crate) struct Interaction {
    pub(super) drawing: Drawing,
    pub(super) pose: Pose,
    /// The text, where there is enough of it that a peer's text API could matter.
    pub(super) lines: Vec<TextLine>,
}

impl Interaction {
    pub(super) fn new(
        mut scene: Scene,
        pose: impl Fn(&mut Scene, u32) -> Result<()> + 'static,
    ) -> Result<Self> {
        pose(&mut scene, 0)?;
        Ok(Self { drawing: Drawing::new(scene, SCREEN), pose: Box::new(pose), lines: Vec::new() })
    }
}

/// Where something is in `0..=range` after going `distance` from 0, to and fro.
fn bounce(distance: f64, range: f64) -> f64 {
    // The cast rounds down. `%` is a slow call, and this is timed 100,000 times in `particles`.
    let (distance, lap) = (distance.abs(), 2.0 * range);
    range - (distance - f64::from((distance / lap) as u32) * lap - range).abs()
}

fn bounce_in(area: Rect, travel: Vec2) -> Point {
    area.origin() + Vec2::new(bounce(travel.x, area.width()), bounce(travel.y, area.height()))
}

fn scene_with_map() -> Result<Scene> {
    let mut scene = Scene::new();
    let root = scene.root();
    parts::add_map(&mut scene, root)?;
    Ok(scene)
}

pub(super) fn scroll(step: f64, shadow: Option<Shadow>) -> Result<Interaction> {
    let mut scene = Scene::new();
    let (list, lines) = parts::add_list(&mut scene, shadow)?;
    let interaction = Interaction::new(scene, move |scene, frame| {
        let offset = bounce(step * f64::from(frame), parts::LIST_TRAVEL);
        scene.edit(list)?.set_transform(Affine::translate((0.0, -offset)))?;
        Ok(())
    })?;
    Ok(Interaction { lines, ..interaction })
}

pub(super) fn panel_drag() -> Result<Interaction> {
    let mut scene = scene_with_map()?;
    let root = scene.root();
    let (panel, _) = parts::add_panel(&mut scene, root, &Font::new(parts::FONT_FILE)?)?;
    Interaction::new(scene, move |scene, frame| place_panel(scene, panel, frame))
}

pub(super) fn place_panel(scene: &mut Scene, panel: NodeId, frame: u32) -> Result<()> {
    let corners = (SCREEN - parts::PANEL).to_rect().inset(-31.0);
    let corner = bounce_in(corners, Vec2::new(11.0, 5.0) * f64::from(frame));
    scene.edit(panel)?.set_transform(Affine::translate(corner.to_vec2()))?;
    Ok(())
}

pub(super) fn panel_label() -> Result<Interaction> {
    let (mut scene, font) = (scene_with_map()?, Font::new(parts::FONT_FILE)?);
    let root = scene.root();
    let (_, lines) = parts::add_panel(&mut scene, root, &font)?;
    Interaction::new(scene, move |scene, frame| {
        let words = parts::words(&mut Rng::with_seed(frame.into()), parts::PANEL_LINE_LENGTH);
        scene.edit(lines[7])?.set_text(&Text::new(words, &font, parts::PANEL_TEXT_SIZE))?;
        Ok(())
    })
}

pub(super) fn rubber_line() -> Result<Interaction> {
    // The middle of `ends` is 1,700 px from `start`.
    let (start, ends) = (Point::new(150.0, 150.0), Rect::new(1549.0, 871.0, 1751.0, 1029.0));
    let mut scene = scene_with_map()?;
    let line = Shape::new(Line::new(start, ends.origin())).stroke(2.0, ACCENT);
    let line = scene.add(scene.root(), line)?;
    Interaction::new(scene, move |scene, frame| {
        let end = bounce_in(ends, Vec2::new(7.0, 5.0) * f64::from(frame));
        scene.edit(line)?.set_path(Line::new(start, end))?;
        Ok(())
    })
}

pub(super) fn selection() -> Result<Interaction> {
    // The middle of `ends` is (1100, 700) from `start`.
    let (start, ends) = (Point::new(300.5, 150.5), Rect::new(1199.5, 749.5, 1602.5, 950.5));
    let mut scene = scene_with_map()?;
    let band = Shape::new(Rect::from_points(start, ends.origin()));
    let band = scene.add(scene.root(), band.fill(ACCENT.with_alpha(0.25)).stroke(1.0, ACCENT))?;
    Interaction::new(scene, move |scene, frame| {
        let end = bounce_in(ends, Vec2::new(8.0, 4.0) * f64::from(frame));
        scene.edit(band)?.set_path(Rect::from_points(start, end))?;
        Ok(())
    })
}

pub(super) fn sprites() -> Result<Interaction> {
    let mut scene = scene_with_map()?;
    let group = scene.add(scene.root(), Group::new())?;
    drifting_discs(scene, group, 250, 11.0)
}

pub(super) fn particles() -> Result<Interaction> {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), Group::new())?;
    drifting_discs(scene, group, 50_000, 2.5)
}

/// The same, through one node of instances.
pub(super) fn instanced_particles() -> Result<Interaction> {
    let (radius, mut scene) = (2.5, Scene::new());
    let drifts = Drift::many(50_000, radius);
    let disc = Shape::new(Circle::new(Point::ZERO, radius)).fill(Color::BLACK);
    let discs = Instances::of_shape(disc)?.colors(drifts.iter().map(|drift| drift.color));
    let discs = scene.add(scene.root(), discs)?;
    Interaction::new(scene, move |scene, frame| {
        scene.edit(discs)?.set_instance_transforms(drifts.iter().map(|it| it.at(frame, radius)))?;
        Ok(())
    })
}

/// A translucent disc that goes its own way at 2.7 px a frame.
struct Drift {
    color: Color,
    start: Vec2,
    step: Vec2,
}

impl Drift {
    fn many(count: usize, radius: f64) -> Vec<Self> {
        let (area, rng) = (SCREEN.to_rect().inset(-radius), &mut Rng::with_seed(1983));
        let drift = |_| Self {
            color: scenes::color(rng, 160),
            start: scenes::point_in(rng, area) - area.origin(),
            step: Vec2::from_angle(rng.f64() * TAU) * 2.7,
        };
        (0..count).map(drift).collect()
    }

    fn at(&self, frame: u32, radius: f64) -> Affine {
        let area = SCREEN.to_rect().inset(-radius);
        Affine::translate(bounce_in(area, self.start + self.step * f64::from(frame)).to_vec2())
    }
}

/// Such discs of one path in `group`, a node each.
pub(super) fn drifting_discs(
    mut scene: Scene,
    group: NodeId,
    count: usize,
    radius: f64,
) -> Result<Interaction> {
    let disc = Path::from(Circle::new(Point::ZERO, radius));
    let mut discs = Vec::new();
    for drift in Drift::many(count, radius) {
        discs.push((scene.add(group, Shape::new(disc.clone()).fill(drift.color))?, drift));
    }
    Interaction::new(scene, move |scene, frame| {
        for (id, drift) in &discs {
            scene.edit(*id)?.set_transform(drift.at(frame, radius))?;
        }
        Ok(())
    })
}

pub(super) fn fade() -> Result<Interaction> {
    let mut scene = scene_with_map()?;
    let veil = scene.add(scene.root(), Shape::new(SCREEN.to_rect()).fill(Color::BLACK))?;
    Interaction::new(scene, move |scene, frame| {
        scene.edit(veil)?.set_opacity((0.05 + bounce(0.0173 * f64::from(frame), 0.65)) as f32)?;
        Ok(())
    })
}

/// About the middle of the screen, between 1 and 1.35 times the map's size.
pub(super) fn zoom() -> Result<Interaction> {
    let mut scene = Scene::new();
    let root = scene.root();
    let map = parts::add_map(&mut scene, root)?;
    Interaction::new(scene, move |scene, frame| {
        let scale = bounce(1.01_f64.ln() * f64::from(frame), 1.35_f64.ln()).exp();
        scene.edit(map)?.set_transform(Affine::scale_about(scale, SCREEN.to_rect().center()))?;
        Ok(())
    })
}
