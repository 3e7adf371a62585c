//! Marks on the drawing: the selected shape's outline, and a flash over what a frame redrew.
//!
//! Each is built anew when `frame`, the number of the picture under it, changes.

use std::time::{Duration, Instant};

use anyhow::Result;
use runslice::kurbo::{Affine, Rect};
use runslice::{Color, Join, PixelRect, Shape, Stroke};

use super::document::Document;
use super::overlay::{Overlay, Slot};

const FLASH: Duration = Duration::from_millis(150);

pub(super) fn highlight(
    overlay: &mut Overlay,
    Document { scene, selected, .. }: &Document,
    camera: Affine,
    frame: u64,
) -> Result<()> {
    let Some((id, path)) = selected.and_then(|id| Some((id, scene.node(id).ok()?.path()?))) else {
        return overlay.set(Slot::Highlight, "", |_| Ok(Vec::new()));
    };
    let (transform, scale) = (camera * scene.scene_transform(id)?, overlay.scale());
    let outline = |width: f64, color| {
        Shape::new(path.clone())
            .transform(transform)
            .stroke(Stroke::screen(width * scale).join(Join::Round), color)
    };
    overlay.set(Slot::Highlight, &format!("{id:?} {frame}"), |_| {
        Ok(if transform.is_finite() {
            vec![outline(4.0, Color::WHITE), outline(2.0, Color::from_rgb8(255, 0, 170))]
        } else {
            Vec::new()
        })
    })
}

#[derive(Default)]
pub(super) struct Flashes {
    until: Option<Instant>,
}

impl Flashes {
    /// When those that show are due to go.
    pub(super) fn until(&self) -> Option<Instant> {
        self.until
    }

    pub(super) fn update(
        &mut self,
        overlay: &mut Overlay,
        redrawn: &[PixelRect],
        frame: u64,
        now: Instant,
    ) -> Result<()> {
        if !redrawn.is_empty() {
            self.until = Some(now + FLASH);
            let shapes = |_: &Overlay| Ok(redrawn.iter().map(flash).collect());
            return overlay.set(Slot::Flashes, &frame.to_string(), shapes);
        }
        if self.until.take_if(|until| *until <= now).is_some() {
            overlay.set(Slot::Flashes, "", |_| Ok(Vec::new()))?;
        }
        Ok(())
    }
}

fn flash(rect: &PixelRect) -> Shape {
    let rect = Rect::new(rect.left.into(), rect.top.into(), rect.right.into(), rect.bottom.into());
    Shape::new(rect.inset(-0.5))
        .fill(Color::from_rgba8(255, 60, 60, 50))
        .hairline(Color::from_rgb8(255, 60, 60))
}
