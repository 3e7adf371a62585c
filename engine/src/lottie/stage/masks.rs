//! A layer's masks, as a drawing in which each adds to or takes from those before it.

use std::sync::Arc;

use kurbo::{Rect, Shape as _};

use super::meter::Meter;
use super::stencil::Stencil;
use crate::lottie::model::{LayerMask, MaskMode, Step};
use crate::{Color, Compose, Error, FillRule, Group, MaskKind, NodeId, Path, Scene, Shape};

/// It stands for the whole plane.
const PLANE: Rect = Rect::new(-1e5, -1e5, 1e5, 1e5);

#[derive(Clone)]
pub(super) struct Masks {
    stencil: Stencil,
    parts: Vec<Part>,
}

#[derive(Clone)]
struct Part {
    model: Arc<LayerMask>,
    is_inverted: bool,
    /// All of it, its fill, and the stroke that makes that larger or smaller.
    whole: NodeId,
    fill: NodeId,
    rim: Option<NodeId>,
}

impl Masks {
    pub(super) fn build(models: &[Arc<LayerMask>], id: NodeId) -> Result<Self, Error> {
        let mut drawing = Scene::new();
        let root = drawing.root();
        let mut parts = Vec::new();
        for model in models {
            let mut is_inverted = model.is_inverted;
            // The first takes from the whole plane.
            let compose = match model.mode {
                MaskMode::Subtract if parts.is_empty() && model.opacity.is_always(100.0) => {
                    is_inverted ^= true;
                    Compose::SrcOver
                }
                MaskMode::Subtract if parts.is_empty() => {
                    drawing.add(root, Shape::new(PLANE).fill(Color::WHITE))?;
                    Compose::DestOut
                }
                _ if parts.is_empty() => Compose::SrcOver,
                MaskMode::Add => Compose::SrcOver,
                MaskMode::Subtract => Compose::DestOut,
                MaskMode::Intersect => Compose::DestIn,
                MaskMode::Difference => Compose::Xor,
            };
            let rule = if is_inverted { FillRule::EvenOdd } else { FillRule::NonZero };
            let fill = Shape::new(Path::default()).fill(Color::WHITE).fill_rule(rule);
            let model = model.clone();
            parts.push(if model.expansion.is_always(0.0) {
                let fill = drawing.add(root, fill.blend(compose))?;
                Part { model, is_inverted, whole: fill, fill, rim: None }
            } else {
                let whole = drawing.add(root, Group::new().isolated().blend(compose))?;
                let fill = drawing.add(whole, fill)?;
                Part {
                    model,
                    is_inverted,
                    whole,
                    fill,
                    rim: Some(drawing.add(whole, Shape::new(Path::default()))?),
                }
            });
        }
        Ok(Self { stencil: Stencil::new(id, drawing, MaskKind::Alpha, false), parts })
    }

    pub(super) fn show(
        &mut self,
        step: Step,
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        self.stencil.redraw(scene, |drawing| {
            self.parts.iter().try_for_each(|part| part.show(step, drawing, meter))
        })
    }
}

impl Part {
    fn show(&self, step: Step, drawing: &mut Scene, meter: &mut Meter<'_>) -> Result<(), Error> {
        drawing.edit(self.whole)?.set_opacity(self.model.opacity.share(step.to) as f32)?;
        if !self.model.activity.changes(step) {
            return Ok(());
        }
        let contour = self.model.outline.at(step.to);
        meter.add_path(3 * contour.vertices.len())?;
        let around = self.is_inverted.then(|| PLANE.path_elements(0.0)).into_iter().flatten();
        drawing.edit(self.fill)?.set_path(Path::from_iter(around.chain(contour.elements())))?;
        if let Some(rim) = self.rim {
            let expansion = self.model.expansion.number(step.to);
            let adds = (expansion > 0.0) != self.is_inverted;
            drawing
                .edit(rim)?
                .set_path(Path::from_iter(contour.elements()))?
                .set_stroke(2.0 * expansion.abs(), Color::WHITE)?
                .set_blend(if adds { Compose::SrcOver } else { Compose::DestOut });
        }
        Ok(())
    }
}
