//! The items of a shape layer, with each repeater's copies laid out.
//!
//! Each style is one node, whose path holds all the figures that it paints. A group is a node only if
//! it holds several, and otherwise hands its transform and its opacity down.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Affine;

use super::figures::PlacedFigure;
use super::meter::Meter;
use super::pose::{Pose, Posed, is_sound};
use super::recolor::Recolor;
use super::{modifiers, styles};
use crate::lottie::model::{Activity, Ink, Item, Modifier, Repeater, ShapeGroup, Step, Style};
use crate::{Color, Error, Group, Mix, NodeId, Path, Scene, Shape};

/// The group that is the layer itself.
const LAYER: usize = 0;

#[derive(Clone)]
pub(super) struct Shapes {
    activity: Arc<Activity>,
    /// Each comes before those that it holds.
    groups: Vec<PlacedGroup>,
    /// In the order of the items, so that those of a group lie together.
    figures: Vec<PlacedFigure>,
    batches: Vec<Batch>,
    styles: Vec<PlacedStyle>,
}

#[derive(Clone)]
enum Source {
    Layer,
    Group(Arc<ShapeGroup>),
    Copy(Arc<Repeater>, usize),
}

#[derive(Clone)]
struct PlacedGroup {
    source: Source,
    parent: usize,
    /// How many styles, and groups with any, it holds.
    painted: usize,
    node: Option<Posed>,
    /// None for a copy that is not made now.
    own: Option<Pose>,
    /// Whether it and those around it are made.
    is_present: bool,
    has_moved: bool,
    /// What it leaves to those that it holds.
    handed_down: Pose,
}

/// Modifiers that work on the same figures, or on some of them, in order.
#[derive(Clone)]
struct Batch {
    figures: Range<usize>,
    modifiers: Vec<(Arc<Modifier>, Range<usize>)>,
}

#[derive(Clone)]
struct PlacedStyle {
    model: Arc<Style>,
    group: usize,
    figures: Range<usize>,
    node: Posed,
    replaced: Option<Color>,
    /// These wait while it does not show.
    has_old_path: bool,
    has_old_paint: bool,
}

impl Shapes {
    pub(super) fn build(
        items: &[Item],
        activity: &Arc<Activity>,
        scene: &mut Scene,
        layer: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Error> {
        let mut shapes = Self {
            activity: activity.clone(),
            groups: Vec::new(),
            figures: Vec::new(),
            batches: Vec::new(),
            styles: Vec::new(),
        };
        shapes.lay_out(Source::Layer, items, LAYER, layer, meter)?;
        // Items are listed from the front, and nodes from the back.
        for index in (0..shapes.styles.len()).rev() {
            let parent = shapes.node_around(shapes.styles[index].group, scene, layer)?;
            let style = &mut shapes.styles[index];
            let shape =
                Shape::new(Path::default()).fill_rule(style.model.rule).blend(style.model.mix);
            style.node = Posed::new(scene.add(parent, shape)?);
        }
        Ok(shapes)
    }

    /// Its styles have the `layer` for a node until they get their own.
    fn lay_out(
        &mut self,
        source: Source,
        items: &[Item],
        parent: usize,
        layer: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let group = self.groups.len();
        let first_figure = self.figures.len();
        self.groups.push(PlacedGroup {
            source,
            parent,
            painted: 0,
            node: None,
            own: Some(Pose::PLAIN),
            is_present: true,
            has_moved: false,
            handed_down: Pose::PLAIN,
        });
        for item in items {
            let figures = first_figure..self.figures.len();
            match item {
                Item::Group(inner) => {
                    self.lay_out(Source::Group(inner.clone()), &inner.items, group, layer, meter)?
                }
                Item::Repeater(repeater) => (0..repeater.most).try_for_each(|index| {
                    self.lay_out(
                        Source::Copy(repeater.clone(), index),
                        &repeater.items,
                        group,
                        layer,
                        meter,
                    )
                })?,
                Item::Figure(figure) => self.figures.push(PlacedFigure::new(figure.clone(), group)),
                Item::Modifier(_) | Item::Style(_) if figures.is_empty() => {}
                Item::Modifier(modifier) => {
                    meter.add(figures.len())?;
                    self.add_modifier(modifier.clone(), figures);
                }
                Item::Style(style) => {
                    meter.add(figures.len())?;
                    let node = Posed::new(layer);
                    self.styles.push(PlacedStyle {
                        model: style.clone(),
                        group,
                        figures,
                        node,
                        replaced: None,
                        has_old_path: true,
                        has_old_paint: true,
                    });
                    self.groups[group].painted += 1;
                }
            }
        }
        self.groups[parent].painted +=
            usize::from(group != LAYER && self.groups[group].painted > 0);
        Ok(())
    }

    fn add_modifier(&mut self, modifier: Arc<Modifier>, figures: Range<usize>) {
        let first_inside =
            self.batches.partition_point(|batch| batch.figures.start < figures.start);
        let mut inside = self.batches.drain(first_inside..).map(|batch| batch.modifiers);
        let mut modifiers = inside.next().unwrap_or_default();
        modifiers.extend(inside.flatten());
        modifiers.push((modifier, figures.clone()));
        self.batches.push(Batch { figures, modifiers });
    }

    /// The node that holds what a group paints. It is made if that is its first.
    fn node_around(
        &mut self,
        index: usize,
        scene: &mut Scene,
        layer: NodeId,
    ) -> Result<NodeId, Error> {
        let group = &self.groups[index];
        let mix = match (&group.node, &group.source) {
            (Some(node), _) => return Ok(node.id),
            (None, Source::Layer) => return Ok(layer),
            (None, Source::Group(model)) => model.mix,
            (None, Source::Copy(..)) => Mix::Normal,
        };
        let needs_node = group.painted > 1 || mix != Mix::Normal;
        let outer = self.node_around(group.parent, scene, layer)?;
        if !needs_node {
            return Ok(outer);
        }
        let id = scene.add(outer, Group::new().blend(mix))?;
        self.groups[index].node = Some(Posed::new(id));
        Ok(id)
    }

    /// Whether it is one node, which can take the layer's opacity.
    pub(super) fn is_single(&self) -> bool {
        self.groups[LAYER].painted == 1
    }

    pub(super) fn show(
        &mut self,
        step: Step,
        opacity: f64,
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let faded = Pose::PLAIN.faded(opacity);
        if std::mem::replace(&mut self.groups[LAYER].handed_down, faded) == faded
            && !self.activity.changes(step)
        {
            return Ok(());
        }
        for index in LAYER + 1..self.groups.len() {
            let (before, rest) = self.groups.split_at_mut(index);
            let parent = &before[rest[0].parent];
            rest[0].show(step, parent, scene)?;
        }
        for figure in &mut self.figures {
            figure.trace(step, self.groups[figure.group].is_present, meter)?;
        }
        for batch in &self.batches {
            batch.apply(step, &mut self.figures, meter)?;
        }
        self.styles
            .iter_mut()
            .try_for_each(|style| style.show(step, &self.groups, &self.figures, scene, meter))
    }

    pub(super) fn recolor(&mut self, recolor: Recolor<'_>) -> bool {
        let mut is_found = false;
        for style in &mut self.styles {
            let Ink::Solid { slot, .. } = &style.model.ink else { continue };
            let names =
                between(&self.groups, style.group, LAYER).filter_map(|group| match &group.source {
                    Source::Group(model) => Some(&*model.name),
                    _ => None,
                });
            let recolor = names.chain([&**slot, &style.model.name]).fold(recolor, Recolor::within);
            is_found |= recolor.apply(&mut style.replaced);
        }
        is_found
    }
}

/// A group and those around it, up to one that is left out.
fn between(
    groups: &[PlacedGroup],
    inner: usize,
    outer: usize,
) -> impl Iterator<Item = &PlacedGroup> {
    let indices = std::iter::successors(Some(inner), |&index| Some(groups[index].parent));
    indices.take_while(move |&index| index != outer).map(|index| &groups[index])
}

impl PlacedGroup {
    fn show(&mut self, step: Step, parent: &Self, scene: &mut Scene) -> Result<(), Error> {
        let last = self.own;
        match &self.source {
            Source::Group(model) if let Some(own) = &model.transform => {
                let kept = last.filter(|_| !own.activity.changes(step));
                let transform = kept.map_or_else(|| own.at(step.to), |it| it.transform);
                self.own = Some(Pose { transform, opacity: own.opacity.share(step.to) });
            }
            Source::Copy(repeater, index) if repeater.activity.changes(step) => {
                self.own = repeater
                    .copy(*index, step.to)
                    .map(|(transform, opacity)| Pose { transform, opacity });
            }
            _ => {}
        }
        self.has_moved = self.own.map(|it| it.transform) != last.map(|it| it.transform);
        self.is_present = parent.is_present && self.own.is_some();
        let pose = parent.handed_down.around(self.own.unwrap_or(Pose::HIDDEN));
        match &mut self.node {
            Some(node) => node.set(pose, scene)?,
            None => self.handed_down = pose,
        }
        Ok(())
    }
}

impl Batch {
    fn apply(
        &self,
        step: Step,
        all: &mut [PlacedFigure],
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let figures = &mut all[self.figures.clone()];
        if !(figures.iter().any(|it| it.has_changed)
            || self.modifiers.iter().any(|(it, _)| it.activity.changes(step)))
        {
            return Ok(());
        }
        for figure in figures {
            figure.path = figure.plain.clone();
            figure.has_changed = true;
        }
        let mut modifiers = self.modifiers.iter();
        modifiers.try_for_each(|(it, figures)| {
            modifiers::apply(&it.change, &mut all[figures.clone()], step.to, meter)
        })
    }
}

impl PlacedStyle {
    fn show(
        &mut self,
        step: Step,
        groups: &[PlacedGroup],
        figures: &[PlacedFigure],
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let figures = &figures[self.figures.clone()];
        let differs = |it: &PlacedFigure| {
            it.has_changed || between(groups, it.group, self.group).any(|it| it.has_moved)
        };
        self.has_old_path |= step.from.is_none() || figures.iter().any(differs);
        self.has_old_paint |= self.model.activity.changes(step);
        let has_ink = self.model.pen.as_ref().is_none_or(|pen| pen.width.number(step.to) > 0.0);
        let opacity = if has_ink { self.model.opacity.share(step.to) } else { 0.0 };
        let pose = groups[self.group].handed_down.faded(opacity);
        if pose.shows() || step.from.is_none() {
            if std::mem::take(&mut self.has_old_path) {
                scene.edit(self.node.id)?.set_path(self.path(groups, figures, meter)?)?;
            }
            if std::mem::take(&mut self.has_old_paint) {
                styles::paint(
                    &self.model,
                    self.replaced,
                    step.to,
                    &mut scene.edit(self.node.id)?,
                    meter,
                )?;
            }
        }
        self.node.set(pose, scene)
    }

    fn path(
        &self,
        groups: &[PlacedGroup],
        figures: &[PlacedFigure],
        meter: &mut Meter<'_>,
    ) -> Result<Path, Error> {
        if let [only] = figures
            && only.group == self.group
        {
            return Ok(only.path.clone());
        }
        let mut elements = Vec::new();
        for figure in figures {
            meter.add_path(figure.path.point_count())?;
            let poses = between(groups, figure.group, self.group).filter_map(|group| group.own);
            let transform = poses.fold(Affine::IDENTITY, |inner, pose| pose.transform * inner);
            if is_sound(transform) {
                elements.extend(figure.path.elements().map(|element| transform * element));
            }
        }
        Ok(elements.into_iter().collect())
    }
}
