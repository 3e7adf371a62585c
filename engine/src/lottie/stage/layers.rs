//! The layers of a composition in one place.
//!
//! A layer is a group, which has its name, its transform with its parents', and its opacity. A matte
//! needs one more group around that, and the masks of a precomposition one more inside.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::effects;
use super::masks::Masks;
use super::meter::Meter;
use super::pose::{Pose, Posed};
use super::recolor::Recolor;
use super::shapes::Shapes;
use super::stencil::Stencil;
use super::text::Words;
use crate::lottie::model::{Composition, Content, Layer, Precomposition, Step};
use crate::{Color, Error, Group, NodeId, Paint, Scene, Shape};

/// The region of a layer's effects lies on a grid of this side, so that it seldom changes.
const REGION_GRID: f64 = 16.0;
/// No region reaches further out.
const PLANE: Rect = Rect::new(-1e9, -1e9, 1e9, 1e9);

#[derive(Clone)]
pub(crate) struct Layers {
    model: Arc<Composition>,
    /// For each layer that is a parent: its own transform, and that with its parents'.
    own_transforms: Vec<Affine>,
    transforms: Vec<Affine>,
    drawn: Vec<PlacedLayer>,
    shown: Option<f64>,
}

#[derive(Clone)]
struct PlacedLayer {
    model: Arc<Layer>,
    node: Posed,
    /// The group that has its content, its effects and its masks.
    inner: NodeId,
    content: PlacedContent,
    region: Option<Rect>,
    masks: Option<Masks>,
    matte: Option<Box<PlacedMatte>>,
    /// The frame that all of that is at, and its own transform there.
    shown: Option<f64>,
    transform: Affine,
}

#[derive(Clone)]
struct PlacedMatte {
    stencil: Stencil,
    source: PlacedLayer,
}

#[derive(Clone)]
enum PlacedContent {
    Nothing,
    Sheet { node: Posed, is_solid: bool, replaced: Option<Color> },
    Shapes(Shapes),
    Text(Words),
    Precomposition(Arc<Precomposition>, Layers),
}

impl Layers {
    pub(crate) fn build(
        model: &Arc<Composition>,
        scene: &mut Scene,
        parent: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Error> {
        let mut drawn = Vec::new();
        for layer in model.layers.iter().rev().filter(|layer| layer.is_drawn) {
            drawn.push(PlacedLayer::with_matte(layer, model, scene, parent, meter)?);
        }
        let transforms = vec![Affine::IDENTITY; model.layers.len()];
        Ok(Self {
            model: model.clone(),
            own_transforms: transforms.clone(),
            transforms,
            drawn,
            shown: None,
        })
    }

    pub(crate) fn show(
        &mut self,
        frame: f64,
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        if self.shown == Some(frame) {
            return Ok(());
        }
        // After a failure nothing is known of what it shows.
        let step = Step { from: self.shown.take(), to: frame };
        for &index in &self.model.parents {
            let Layer { transform, parent, .. } = &*self.model.layers[index];
            if transform.activity.changes(step) {
                self.own_transforms[index] = transform.at(frame);
            }
            let own = self.own_transforms[index];
            self.transforms[index] = parent.map_or(own, |parent| self.transforms[parent] * own);
        }
        self.drawn
            .iter_mut()
            .try_for_each(|layer| layer.show(frame, &self.transforms, scene, meter))?;
        self.shown = Some(frame);
        Ok(())
    }

    /// Returns whether the colour is for anything in it. The next frame shows it.
    pub(crate) fn recolor(&mut self, recolor: Recolor<'_>) -> bool {
        self.change_layers(|layer| layer.recolor(recolor))
    }

    /// The same for words.
    pub(crate) fn reword(&mut self, name: &str, words: &Arc<str>) -> bool {
        self.change_layers(|layer| layer.reword(name, words))
    }

    fn change_layers(&mut self, change: impl FnMut(&mut PlacedLayer) -> bool) -> bool {
        self.shown = None;
        self.drawn.iter_mut().map(change).filter(|&is_found| is_found).count() > 0
    }
}

impl PlacedLayer {
    fn with_matte(
        model: &Arc<Layer>,
        composition: &Composition,
        scene: &mut Scene,
        parent: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Error> {
        let outermost = Group::new().blend(model.mix);
        let Some(matte) = model.matte else {
            return Self::build(model, outermost, scene, parent, meter);
        };
        let matted = scene
            .add(parent, if model.blends_inside { outermost.isolated() } else { outermost })?;
        let mut drawing = Scene::new();
        let root = drawing.root();
        let source =
            Self::build(&composition.layers[matte.layer], Group::new(), &mut drawing, root, meter)?;
        let stencil = Stencil::new(matted, drawing, matte.kind, matte.is_inverted);
        let mut layer = Self::build(model, Group::new(), scene, matted, meter)?;
        layer.matte = Some(Box::new(PlacedMatte { stencil, source }));
        Ok(layer)
    }

    fn build(
        model: &Arc<Layer>,
        group: Group,
        scene: &mut Scene,
        parent: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Error> {
        let id = scene
            .add(parent, if model.name.is_empty() { group } else { group.name(&model.name) })?;
        let mut inner = id;
        let mut is_cut = !model.masks.is_empty();
        if let Content::Precomposition(precomposition) = &model.content {
            scene.edit(id)?.set_clip(precomposition.size.map(|size| size.to_rect().into()))?;
            if is_cut {
                inner = scene.add(id, Group::new())?;
            }
            is_cut = true;
        }
        // In a browser, blending stops at a clip.
        scene.edit(inner)?.set_isolated(is_cut && model.blends_inside);
        let content = match &model.content {
            Content::Nothing => PlacedContent::Nothing,
            Content::Sheet { size, paint } => PlacedContent::Sheet {
                node: Posed::new(scene.add(inner, Shape::new(size.to_rect()).fill(paint.clone()))?),
                is_solid: matches!(paint, Paint::Solid(_)),
                replaced: None,
            },
            Content::Shapes { items, activity } => {
                PlacedContent::Shapes(Shapes::build(items, activity, scene, inner, meter)?)
            }
            Content::Text(lettering) => PlacedContent::Text(Words::new(lettering.clone(), inner)),
            Content::Precomposition(own) => PlacedContent::Precomposition(
                own.clone(),
                Layers::build(&own.content, scene, inner, meter)?,
            ),
        };
        Ok(Self {
            model: model.clone(),
            node: Posed::new(id),
            inner,
            content,
            region: None,
            masks: (!model.masks.is_empty())
                .then(|| Masks::build(&model.masks, inner))
                .transpose()?,
            matte: None,
            shown: None,
            transform: Affine::IDENTITY,
        })
    }

    fn show(
        &mut self,
        frame: f64,
        parents: &[Affine],
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let model = &*self.model;
        let opacity =
            if model.frames.contains(&frame) { model.transform.opacity.share(frame) } else { 0.0 };
        // The first frame makes what is hidden too, so that later ones only have to show it.
        if opacity == 0.0 {
            self.node.set(Pose::HIDDEN, scene)?;
            if self.shown.is_some() {
                return Ok(());
            }
        }
        let step = Step { from: self.shown.take(), to: frame };
        if model.transform.activity.changes(step) {
            self.transform = model.transform.at(frame);
        }
        // One node fades by itself, where a group would need a layer.
        let hands_down = opacity > 0.0
            && model.effects.is_empty()
            && !model.blends_inside
            && self.content.is_single();
        let (own, handed_down) = if hands_down { (1.0, opacity) } else { (opacity, 1.0) };
        let transform =
            model.parent.map_or(self.transform, |parent| parents[parent] * self.transform);
        self.node.set(Pose { transform, opacity: own }, scene)?;
        self.content.show(step, handed_down, scene, meter)?;
        if !model.effects.is_empty() {
            self.show_effects(step, scene)?;
        }
        if let Some(masks) = &mut self.masks {
            masks.show(step, scene, meter)?;
        }
        if let Some(PlacedMatte { stencil, source }) = self.matte.as_deref_mut() {
            stencil.redraw(scene, |drawing| source.show(frame, parents, drawing, meter))?;
        }
        self.shown = Some(frame);
        Ok(())
    }

    fn show_effects(&mut self, step: Step, scene: &mut Scene) -> Result<(), Error> {
        let extent = scene.node(self.inner)?.content_extent();
        let content = match extent.pad.is_finite() {
            _ if extent.is_empty() => Rect::ZERO,
            true => extent.rect.intersect(PLANE),
            false => PLANE,
        };
        let cells = content.scale_from_origin(1.0 / REGION_GRID).inflate(0.25, 0.25).expand();
        let region = cells.scale_from_origin(REGION_GRID);
        if self.region.replace(region) != Some(region) || self.model.effect_activity.changes(step) {
            scene.edit(self.inner)?.set_filters(effects::filters(
                &self.model.effects,
                step.to,
                region,
            ))?;
        }
        Ok(())
    }

    fn recolor(&mut self, recolor: Recolor<'_>) -> bool {
        let recolor = recolor.within(&self.model.name);
        let in_matte =
            self.matte.as_mut().is_some_and(|matte| matte.source.recolor(recolor.apart()));
        let in_content = match &mut self.content {
            PlacedContent::Nothing => false,
            PlacedContent::Sheet { is_solid, replaced, .. } => *is_solid && recolor.apply(replaced),
            PlacedContent::Shapes(shapes) => shapes.recolor(recolor),
            PlacedContent::Text(words) => words.recolor(recolor),
            PlacedContent::Precomposition(_, layers) => layers.recolor(recolor),
        };
        self.forget_if(in_matte || in_content)
    }

    fn reword(&mut self, name: &str, words: &Arc<str>) -> bool {
        let in_matte = self.matte.as_mut().is_some_and(|matte| matte.source.reword(name, words));
        let in_content = match &mut self.content {
            PlacedContent::Text(text) => text.reword(&self.model.name, name, words),
            PlacedContent::Precomposition(_, layers) => layers.reword(name, words),
            _ => false,
        };
        self.forget_if(in_matte || in_content)
    }

    fn forget_if(&mut self, has_changed: bool) -> bool {
        self.shown.take_if(|_| has_changed);
        has_changed
    }
}

impl PlacedContent {
    fn is_single(&self) -> bool {
        match self {
            Self::Sheet { .. } => true,
            Self::Shapes(shapes) => shapes.is_single(),
            Self::Nothing | Self::Text(_) | Self::Precomposition(..) => false,
        }
    }

    /// Only a single node takes an `opacity`.
    fn show(
        &mut self,
        step: Step,
        opacity: f64,
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        match self {
            Self::Nothing => Ok(()),
            Self::Sheet { node, replaced, .. } => {
                if let Some(color) = replaced.take() {
                    scene.edit(node.id)?.set_fill(color)?;
                }
                node.set(Pose::PLAIN.faded(opacity), scene)
            }
            Self::Shapes(shapes) => shapes.show(step, opacity, scene, meter),
            Self::Text(words) => words.show(step, scene, meter),
            Self::Precomposition(model, layers) => {
                layers.show(model.clock.at(step.to), scene, meter)
            }
        }
    }
}
