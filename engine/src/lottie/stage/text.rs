//! A text layer: a node for each letter, which its animators move and paint.

use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::layout::{Layout, Letter};
use super::meter::Meter;
use super::pose::{Pose, Posed};
use super::recolor::Recolor;
use crate::lottie::model::{Animator, Lettering, Paragraph, Step, opaque, skew, tilt};
use crate::{Color, Error, Join, NodeId, Scene, Shape, Stroke};

/// What a percentage of the alignment counts from, upward, as a share of the size.
const ALIGNED_HEIGHT: f64 = 1.2 * 0.714;

#[derive(Clone)]
pub(super) struct Words {
    model: Arc<Lettering>,
    group: NodeId,
    replaced_words: Option<Arc<str>>,
    replaced_color: Option<Color>,
    /// The paragraph that the next two are of.
    paragraph: Option<usize>,
    layout: Layout,
    nodes: Vec<Posed>,
}

/// What the animators make of one letter.
struct Look {
    /// About its pivot.
    pose: Pose,
    /// The room that is added before it.
    tracking: f64,
    fill: Option<[f64; 3]>,
    stroke: Option<[f64; 3]>,
    stroke_width: f64,
}

impl Words {
    pub(super) fn new(model: Arc<Lettering>, group: NodeId) -> Self {
        Self {
            model,
            group,
            replaced_words: None,
            replaced_color: None,
            paragraph: None,
            layout: Layout::default(),
            nodes: Vec::new(),
        }
    }

    pub(super) fn recolor(&mut self, recolor: Recolor<'_>) -> bool {
        recolor.apply(&mut self.replaced_color)
    }

    /// Returns whether `name` is its slot's or its `layer`'s.
    pub(super) fn reword(&mut self, layer: &str, name: &str, words: &Arc<str>) -> bool {
        let is_named = !name.is_empty() && (name == layer || name == &*self.model.slot);
        if is_named {
            self.replaced_words = Some(words.clone());
            self.paragraph = None;
        }
        is_named
    }

    pub(super) fn show(
        &mut self,
        step: Step,
        scene: &mut Scene,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let index =
            self.model.paragraphs.partition_point(|it| it.frame <= step.to).saturating_sub(1);
        if self.paragraph != Some(index) {
            self.set(index, scene, meter)?;
        } else if !self.model.activity.changes(step) {
            return Ok(());
        }
        self.animate(index, step.to, scene)
    }

    fn set(&mut self, index: usize, scene: &mut Scene, meter: &mut Meter<'_>) -> Result<(), Error> {
        self.paragraph = None;
        self.nodes.drain(..).try_for_each(|node| scene.remove(node.id))?;
        self.layout = Layout::new(
            &self.model.paragraphs[index],
            self.replaced_words.as_deref(),
            self.model.grouping,
        );
        for letter in self.layout.lines.iter().flat_map(|line| &line.letters) {
            meter.add_path(letter.outline.point_count())?;
            self.nodes.push(Posed::new(scene.add(self.group, Shape::new(letter.outline.clone()))?));
        }
        self.paragraph = Some(index);
        Ok(())
    }

    fn animate(&mut self, index: usize, frame: f64, scene: &mut Scene) -> Result<(), Error> {
        let Lettering { paragraphs, animators, alignment, .. } = &*self.model;
        let paragraph = &paragraphs[index];
        let alignment = alignment.vector(frame) / 100.0;
        let look_of = |letter| look(letter, &self.layout, paragraph, animators, frame);
        let is_tracked =
            paragraph.justification > 0.0 && animators.iter().any(|it| !it.tracking.is_always(0.0));
        let mut nodes = self.nodes.iter_mut();
        for line in &self.layout.lines {
            let mut added: f64 =
                line.letters.iter().filter(|_| is_tracked).map(|it| look_of(it).tracking).sum();
            if added != 0.0 && paragraph.justification < 1.0 {
                added += animators.iter().map(|it| it.tracking.number(frame)).sum::<f64>();
            }
            let mut pen = paragraph.origin
                + Vec2::new(line.left - paragraph.justification * added, line.baseline);
            for ((place, letter), node) in line.letters.iter().enumerate().zip(&mut nodes) {
                let look = look_of(letter);
                if place > 0 || paragraph.justification > 0.0 {
                    pen.x += look.tracking;
                }
                let pivot = Vec2::new(
                    letter.pivot + alignment.x * letter.span / 2.0,
                    alignment.y * ALIGNED_HEIGHT * paragraph.size,
                );
                let transform =
                    look.pose.transform.pre_translate(-pivot).then_translate(pen + pivot);
                node.set(Pose { transform, ..look.pose }, scene)?;
                pen.x += letter.advance + paragraph.tracking;

                let mut shape = scene.edit(node.id)?;
                if let Some(fill) = look.fill {
                    shape.set_fill(self.replaced_color.unwrap_or(opaque(fill)))?;
                }
                let replaced_stroke = self.replaced_color.filter(|_| look.fill.is_none());
                match look.stroke.filter(|_| look.stroke_width > 0.0) {
                    Some(color) => shape.set_stroke(
                        Stroke::new(look.stroke_width).join(Join::Round),
                        replaced_stroke.unwrap_or(opaque(color)),
                    )?,
                    None => shape.remove_stroke()?,
                };
            }
        }
        Ok(())
    }
}

fn look(
    letter: &Letter,
    layout: &Layout,
    paragraph: &Paragraph,
    animators: &[Animator],
    frame: f64,
) -> Look {
    let Paragraph { fill, stroke, stroke_width, .. } = *paragraph;
    let mut look = Look { pose: Pose::PLAIN, tracking: 0.0, fill, stroke, stroke_width };
    let mut anchor = Vec2::ZERO;
    let mut scale = Affine::IDENTITY;
    let mut turn = Affine::IDENTITY;
    let mut position = Vec2::ZERO;
    for animator in animators {
        let unit = animator.selector.unit as usize;
        let weight = animator.selector.weight(
            letter.indices[unit].into(),
            layout.counts[unit].into(),
            frame,
        );
        let [x, y] = animator.scale.at(frame).map(|percent| 1.0 + (percent / 100.0 - 1.0) * weight);
        let skewed =
            skew(animator.skew.angle(frame) * weight, animator.skew_axis.angle(frame) * weight);
        anchor += animator.anchor.vector(frame) * weight;
        scale = scale.then_scale_non_uniform(x, y);
        turn = tilt(&[animator.rotation.each_ref().map(|it| it.angle(frame) * weight)])
            * skewed
            * turn;
        position += animator.position.vector(frame) * weight;
        look.tracking += animator.tracking.number(frame) * weight;
        look.stroke_width += animator.stroke_width.number(frame) * weight;
        if let Some(opacity) = &animator.opacity {
            look.pose.opacity += (opacity.share(frame) * weight - look.pose.opacity) * weight;
        }
        let mixed = |from: [f64; 3], to: [f64; 3]| {
            std::array::from_fn(|at| (from[at] + (to[at] - from[at]) * weight).clamp(0.0, 1.0))
        };
        if let Some(color) = &animator.fill {
            look.fill = look.fill.map(|own| mixed(own, color.at(frame)));
        }
        if let Some(color) = &animator.stroke {
            look.stroke = Some(mixed(look.stroke.unwrap_or_default(), color.at(frame)));
        }
    }
    look.pose.transform = (turn * scale).pre_translate(-anchor).then_translate(position);
    look
}
