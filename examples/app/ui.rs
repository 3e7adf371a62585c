//! The app without its window: one scene, the widgets that edit it, and where input goes.
//!
//! A widget adds its nodes once and keeps the handles of those that it will change. None of them
//! draws, or says what to draw again.

use std::time::Duration;

use runslice::kurbo::{Point, Rect, Size, Vec2};
use runslice::{Error, NodeId, Scene, View};

use crate::dialog::Dialog;
use crate::header::{self, Header};
use crate::inspector::Inspector;
use crate::list::List;
use crate::palette::Swatch;
use crate::theme::Fonts;

/// What is being dragged, and how far from its corner the pointer took hold.
#[derive(Clone, Copy)]
enum Grip {
    Inspector(Vec2),
    Thumb(f64),
}

pub(crate) struct Ui {
    scene: Scene,
    fonts: Fonts,
    header: Header,
    list: List,
    inspector: Inspector,
    dialog: Dialog,
    /// Pixels to a point.
    scale: f64,
    pointer: Option<Point>,
    grip: Option<Grip>,
    /// Whether input has edited the scene since the last frame.
    is_edited: bool,
}

impl Ui {
    pub(crate) fn new(size: Size) -> Result<Self, Error> {
        let (mut scene, fonts) = (Scene::new(), Fonts::load()?);
        let mut ui = Self {
            // From back to front.
            list: List::new(&mut scene, &fonts)?,
            header: Header::new(&mut scene, &fonts)?,
            inspector: Inspector::new(&mut scene, &fonts)?,
            dialog: Dialog::new(&mut scene)?,
            scene,
            fonts,
            scale: 1.0,
            pointer: None,
            grip: None,
            is_edited: false,
        };
        ui.resize(size, 1.0)?;
        Ok(ui)
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.scene
    }

    pub(crate) fn resize(&mut self, size: Size, scale: f64) -> Result<(), Error> {
        (self.scale, self.is_edited) = (scale, true);
        let body = Rect::new(0.0, header::HEIGHT, size.width, size.height);
        self.header.resize(&mut self.scene, size.width)?;
        self.list.resize(&mut self.scene, body, scale)?;
        self.inspector.resize(&mut self.scene, body, scale)?;
        self.dialog.resize(&mut self.scene, size)
    }

    pub(crate) fn point_at(&mut self, pointer: Point) -> Result<(), Error> {
        self.pointer = Some(pointer);
        let Some(grip) = self.grip else { return self.update_hover() };
        self.is_edited = true;
        match grip {
            Grip::Inspector(hold) => {
                self.inspector.move_to(&mut self.scene, pointer - hold, self.scale)
            }
            Grip::Thumb(hold) => {
                self.list.move_thumb_to(&mut self.scene, pointer.y - hold, self.scale)
            }
        }
    }

    pub(crate) fn leave(&mut self) -> Result<(), Error> {
        self.pointer = None;
        self.update_hover()
    }

    pub(crate) fn press(&mut self) -> Result<(), Error> {
        let (Some(pointer), Some((shape, group))) = (self.pointer, self.hit()) else {
            return Ok(());
        };
        if self.dialog.is_dismissed_by(shape) {
            self.dialog.close();
        } else if group == self.inspector.group() {
            self.grip = Some(Grip::Inspector(pointer - self.inspector.corner()));
        } else if shape == self.list.thumb() {
            self.grip = Some(Grip::Thumb(pointer.y - self.list.thumb_top()));
        } else if let Some(index) = self.list.index_of(group) {
            self.dialog.open(&mut self.scene, &self.fonts, Swatch::at(index))?;
        }
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.grip = None;
    }

    pub(crate) fn scroll(&mut self, distance: f64) {
        if !self.dialog.is_open() {
            self.list.scroll_by(distance);
        }
    }

    pub(crate) fn dismiss(&mut self) {
        self.dialog.close();
    }

    pub(crate) fn needs_frame(&self) -> bool {
        self.is_edited || self.list.is_gliding() || self.dialog.is_fading()
    }

    /// Makes the edits for a frame that comes `step` after the last one.
    pub(crate) fn advance(&mut self, step: Duration) -> Result<(), Error> {
        if self.list.is_gliding() || self.dialog.is_fading() {
            self.list.glide(&mut self.scene, step, self.scale)?;
            self.dialog.fade(&mut self.scene, step)?;
            // The pointer is still, but what lies under it is not.
            self.update_hover()?;
        }
        // The time rides along with frames that are drawn anyway, so an idle app stays idle.
        self.header.show_frame_time(&mut self.scene, &self.fonts)?;
        self.is_edited = false;
        Ok(())
    }

    pub(crate) fn record_frame(&mut self, time: Duration) {
        self.header.record_frame(time);
    }

    /// The frontmost shape under the pointer, and the group that holds it.
    fn hit(&self) -> Option<(NodeId, NodeId)> {
        let shape = *self.scene.hit_point(&View::new(), self.pointer?, 0.0).first()?;
        Some((shape, self.scene.node(shape).ok()?.parent()?))
    }

    fn update_hover(&mut self) -> Result<(), Error> {
        let hovered = self.hit().and_then(|(_, group)| self.list.index_of(group));
        if hovered != self.list.hovered() {
            self.is_edited = true;
            self.list.set_hovered(&mut self.scene, hovered)?;
            if let Some(index) = hovered {
                self.inspector.show(&mut self.scene, &self.fonts, Swatch::at(index))?;
            }
        }
        Ok(())
    }
}
