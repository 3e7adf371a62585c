//! vello_cpu drawing an interaction's frames whole, from a list of just what is in view.
//!
//! Culling, shaping and building the list are not timed.

use std::collections::HashMap;
use std::time::Instant;

use anyhow::{Context, Result};
use runslice::kurbo::{Affine, Rect, Shape};
use runslice::{NodeId, Paint};

use super::BATCH;
use super::motions::Interaction;
use super::parts::{CORNER, FONT_FILE, SHADOW};
use crate::peers::{GlyphRun, Op, Shaper, Vello};
use crate::race::Contender;
use crate::scenes::SCREEN;

/// How many of a batch's frames it draws. None of them owes anything to the one before.
const SAMPLES: u32 = 3;

/// How vello_cpu is given text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lettering {
    /// A path for each line.
    Outlines,
    /// Glyph runs, as its docs advise.
    Glyphs,
    /// Glyph runs through its atlas, which its docs call experimental.
    Atlas,
}

impl Lettering {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Outlines => "vello_cpu",
            Self::Glyphs => "vello_cpu glyphs",
            Self::Atlas => "vello_cpu atlas",
        }
    }
}

/// The mean milliseconds of a few frames of a turn's batch. `prepare` readies the one of each number.
pub(super) fn sampled_turn<C: Contender>(
    turn: u32,
    peer: &mut C,
    prepare: impl Fn(&mut C, u32),
) -> f64 {
    let (stride, mut seconds) = (BATCH / SAMPLES, 0.0);
    for sample in 0..SAMPLES {
        prepare(peer, turn * BATCH + sample * stride + stride / 2);
        let start = Instant::now();
        peer.frame();
        seconds += start.elapsed().as_secs_f64();
    }
    seconds * 1000.0 / f64::from(SAMPLES)
}

pub(super) struct WholeFrames {
    interaction: Interaction,
    lettering: Lettering,
    runs: HashMap<NodeId, GlyphRun>,
    vello: Vello,
    /// How many turns it has had.
    turns: u32,
}

impl WholeFrames {
    pub(super) fn new(
        interaction: Interaction,
        lettering: Lettering,
        threads: usize,
    ) -> Result<Self> {
        let (mut shaper, mut runs) = (Shaper::new(FONT_FILE)?, HashMap::new());
        if lettering != Lettering::Outlines {
            for line in &interaction.lines {
                runs.insert(line.id, shaper.shape(&line.words, line.size as f32)?);
            }
        }
        let vello = Vello::new(&interaction.drawing, &[], threads);
        Ok(Self { interaction, lettering, runs, vello, turns: 0 })
    }

    /// Builds the list for the frame of this number.
    pub(super) fn prepare(&mut self, frame: u32) -> Result<()> {
        let Interaction { drawing, pose, .. } = &mut self.interaction;
        pose(&mut drawing.scene, frame)?;
        let (root, mut ops) = (drawing.scene.root(), Vec::new());
        self.walk(root, Affine::IDENTITY, SCREEN.to_rect(), &mut ops)?;
        self.vello.set_ops(&ops);
        Ok(())
    }

    /// Handles only what the interactions' scenes hold.
    fn walk(&self, id: NodeId, parent: Affine, mut visible: Rect, ops: &mut Vec<Op>) -> Result<()> {
        let scene = &self.interaction.drawing.scene;
        if !scene.bounds(id)?.is_some_and(|bounds| bounds.overlaps(visible)) {
            return Ok(());
        }
        let node = scene.node(id)?;
        let transform = parent * node.transform();
        if let Some(clip) = node.clip() {
            let to_screen = transform * clip.transform;
            visible = visible.intersect((to_screen * clip.path.to_bez_path()).bounding_box());
            ops.push(Op::PushClip(clip.clone().transform(to_screen)));
        }
        if !node.filters().is_empty() {
            // The only filter is a card's shadow, which has the shape of its box.
            let outline = node.children().next().context("a card has a box")?;
            let bounds = scene.bounds(outline)?.context("a card's box is drawn")?;
            ops.push(Op::Shadow {
                outline: bounds.to_rounded_rect(CORNER),
                deviation: SHADOW.deviation,
                transform: Affine::translate((0.0, f64::from(SHADOW.drop))),
                color: SHADOW.color,
            });
        }
        node.children().try_for_each(|child| self.walk(child, transform, visible, ops))?;
        if let Some(content) = node.instance_content() {
            // The only content is a filled shape.
            let shape = content.subtree(content.root()).last().context("a scene has a root")?;
            let path = content.node(shape)?.path().context("the content is a shape")?;
            for (&copy, &color) in node.instance_transforms().iter().zip(node.instance_colors()) {
                let (path, transform, rule) = (path.clone(), transform * copy, node.fill_rule());
                ops.push(Op::Draw {
                    path,
                    transform,
                    rule,
                    pen: None,
                    paint: color.into(),
                    is_smooth: true,
                });
            }
        }

        let fill = node.fill().map(|paint| (None, paint));
        let stroke = node.stroke().map(|(pen, paint)| (Some(pen.clone()), paint));
        for (pen, paint) in fill.into_iter().chain(stroke) {
            // Only the veil has an opacity, and with one paint it needs no layer.
            let paint = match paint {
                Paint::Solid(color) => color.multiply_alpha(node.opacity()).into(),
                paint => paint.clone(),
            };
            ops.push(if let Some(run) = self.runs.get(&id) {
                let uses_atlas = self.lettering == Lettering::Atlas;
                Op::Glyphs { run: run.clone(), transform, paint, uses_atlas }
            } else {
                let path = node.path().context("a shape has a path")?.clone();
                Op::Draw { path, transform, rule: node.fill_rule(), pen, paint, is_smooth: true }
            });
        }
        ops.extend(node.clip().map(|_| Op::PopClip));
        Ok(())
    }
}

impl Contender for WholeFrames {
    fn name(&self) -> &'static str {
        self.lettering.name()
    }

    fn frame(&mut self) {
        self.vello.frame();
    }

    fn turn(&mut self) -> f64 {
        self.turns += 1;
        sampled_turn(self.turns - 1, self, |peer, frame| {
            peer.prepare(frame).expect("the edits are valid")
        })
    }

    fn picture(&self) -> &[u8] {
        self.vello.picture()
    }
}
