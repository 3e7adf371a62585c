//! The bar along the top, with the time that a frame takes.

use std::collections::VecDeque;
use std::time::Duration;

use runslice::kurbo::{Affine, Circle, Point, Rect, Size, Vec2};
use runslice::{Align, Color, Error, Group, NodeId, Scene, Shape};

use crate::palette::Swatch;
use crate::theme::{self, Fonts, label};

pub(crate) const HEIGHT: f64 = 64.0;
const BADGE: Size = Size::new(170.0, 32.0);
/// The time shown is the mean of this many frames, so that it can be read.
const FRAMES: usize = 20;

pub(crate) struct Header {
    bar: NodeId,
    badge: NodeId,
    readout: NodeId,
    times: VecDeque<Duration>,
}

impl Header {
    pub(crate) fn new(scene: &mut Scene, fonts: &Fonts) -> Result<Self, Error> {
        let header = scene.add(scene.root(), Group::new())?;
        let bar = scene.add(header, Shape::new(Rect::ZERO).fill(theme::INK))?;
        for petal in 0..6 {
            let center = Point::new(48.0, 32.0)
                + Vec2::from_angle(f64::from(petal * 60).to_radians()) * 10.0;
            let color = Swatch::at(3 * petal as usize).with_shade(5).color();
            scene.add(header, Shape::new(Circle::new(center, 4.5)).fill(color))?;
        }
        let hint = fonts.sans("Scroll the list, drag the panel, click a card", 15.0);
        scene.add(header, label(fonts.sans("Swatches", 23.0), (76.0, 18.0), Color::WHITE))?;
        scene.add(header, label(hint, (196.0, 25.0), theme::BORDER))?;

        let badge = scene.add(header, Group::new())?;
        let pill = Shape::new(BADGE.to_rounded_rect(BADGE.height / 2.0));
        scene.add(badge, pill.fill(Color::from_rgb8(36, 44, 68)))?;
        let green = Color::from_rgb8(120, 235, 180);
        let readout = scene.add(badge, label(fonts.mono("", 14.0), (0.0, 8.0), green))?;
        Ok(Self { bar, badge, readout, times: VecDeque::new() })
    }

    pub(crate) fn resize(&self, scene: &mut Scene, width: f64) -> Result<(), Error> {
        scene.edit(self.bar)?.set_path(Size::new(width, HEIGHT).to_rect())?;
        let corner = (width - BADGE.width - 34.0, (HEIGHT - BADGE.height) / 2.0);
        scene.edit(self.badge)?.set_transform(Affine::translate(corner))?;
        Ok(())
    }

    /// Notes how long a frame's edits and its `render` took, and leaves the scene alone.
    pub(crate) fn record_frame(&mut self, time: Duration) {
        self.times.push_front(time);
        self.times.truncate(FRAMES);
    }

    pub(crate) fn show_frame_time(&self, scene: &mut Scene, fonts: &Fonts) -> Result<(), Error> {
        let words = match self.times.iter().sum::<Duration>().checked_div(self.times.len() as u32) {
            Some(mean) => format!("{:.2} ms a frame", mean.as_secs_f64() * 1000.0),
            None => "first frame".to_owned(),
        };
        let text = fonts.mono(words, 14.0).wrap(BADGE.width).align(Align::Center);
        scene.edit(self.readout)?.set_text(&text)?;
        Ok(())
    }
}
