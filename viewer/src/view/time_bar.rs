//! The bar above the status line that shows an animation's time, and seeks.

use anyhow::Result;
use runslice::kurbo::{Affine, Circle, Point, Rect, Size, Vec2};
use runslice::{Color, Shape};

use super::overlay::{DARK, Overlay, STATUS_HEIGHT, Slot};
use super::playback::Playback;

/// In logical pixels.
pub(super) const HEIGHT: f64 = 24.0;
const LABEL_WIDTH: f64 = 220.0;
const MARGIN: f64 = 16.0;
const PLAYED: Color = Color::from_rgb8(90, 170, 255);

/// Where the bar lies in a window, in physical pixels.
pub(super) struct TimeBar {
    pub(super) area: Rect,
    track: Rect,
}

impl TimeBar {
    pub(super) fn new(window: Size, scale: f64) -> Self {
        let bottom = window.height - (STATUS_HEIGHT * scale).round();
        let area = Rect::new(0.0, bottom - (HEIGHT * scale).round(), window.width, bottom);
        let (left, y) = (LABEL_WIDTH * scale, area.center().y);
        let right = (window.width - MARGIN * scale).max(left + 1.0);
        Self { area, track: Rect::new(left, y - 2.0 * scale, right, y + 2.0 * scale) }
    }

    /// Whether a press at a point seeks. One on the label does not.
    pub(super) fn takes(&self, point: Point) -> bool {
        self.area.contains(point) && point.x >= self.track.x0 - self.area.height()
    }

    /// How much of the duration lies left of a point.
    pub(super) fn share_at(&self, point: Point) -> f64 {
        ((point.x - self.track.x0) / self.track.width()).clamp(0.0, 1.0)
    }
}

pub(super) fn update(overlay: &mut Overlay, playback: Option<&Playback>) -> Result<()> {
    let Some((playback, duration)) = playback.and_then(|it| Some((it, it.duration()?))) else {
        return overlay.set(Slot::Time, "", |_| Ok(Vec::new()));
    };
    let (time, state) = (playback.position(), if playback.is_paused { "  paused" } else { "" });
    let label = format!("{time:.2} of {duration:.2} s{state}");
    overlay.set(Slot::Time, &label, |overlay| {
        let (scale, text) = (overlay.scale(), overlay.text(&label));
        let TimeBar { area, track } = TimeBar::new(overlay.size(), scale);
        let x = track.x0 + track.width() * if time < duration { time / duration } else { 1.0 };
        let corner = Vec2::new(8.0 * scale, area.center().y - text.measure().height / 2.0).round();
        Ok(vec![
            Shape::new(area).fill(DARK),
            Shape::text(&text).fill(Color::WHITE).transform(Affine::translate(corner)),
            Shape::new(track).fill(Color::from_rgb8(80, 84, 96)),
            Shape::new(Rect { x1: x, ..track }).fill(PLAYED),
            Shape::new(Circle::new((x, track.center().y), 6.0 * scale)).fill(PLAYED),
        ])
    })
}
