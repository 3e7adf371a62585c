//! The list in immediate mode: every frame makes all its calls, which our time includes.

use std::rc::Rc;

use anyhow::{Result, ensure};
use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Rect, Shape, Vec2};
use runslice::{Canvas, Color, FillRule, Font, Frame, Path, Pixmap, Renderer, Scene, Stroke};

use super::parts::{self, CARD, COLUMNS, CORNER, FONT_FILE, GAP, LINES, LIST_TRAVEL, PANE, SHADOW};
use super::peer::{Lettering, sampled_turn};
use super::{PATIENCE, batch};
use crate::peers::{GlyphRun, Op, Shaper, Vello};
use crate::race::{Contender, check_same_picture, race_for};
use crate::rows::Measured;
use crate::scenes::{self, Drawing, SCREEN};

/// How many different cards there are.
const CONTENTS: usize = 211;

/// What differs from one frame to the next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Hover,
    Insert,
    Scroll,
    All,
}

pub(crate) const ROWS: [(&str, f64, Change); 4] = [
    ("canvas-hover", 15.0, Change::Hover),
    ("canvas-insert", 10.0, Change::Insert),
    ("canvas-scroll", 5.0, Change::Scroll),
    ("canvas-all", 1.0, Change::All),
];

/// The calls that both renderers get.
trait Calls {
    fn clip(&mut self, rect: Rect);
    fn translate(&mut self, by: Vec2);
    fn pop(&mut self);
    fn shadow(&mut self, rect: Rect);
    fn fill(&mut self, shape: impl Shape, color: Color);
    fn stroke(&mut self, shape: impl Shape, color: Color);
    fn glyphs(&mut self, run: &GlyphRun, color: Color);
}

struct List {
    change: Change,
    /// For each card, the colour of its disc and its shaped lines.
    contents: Vec<(Color, Vec<GlyphRun>)>,
}

impl List {
    fn new(change: Change) -> Result<Self> {
        let (mut shaper, rng) = (Shaper::new(FONT_FILE)?, &mut Rng::with_seed(1984));
        let content = |_| {
            let line = |(_, size, lengths, _): parts::Line| {
                let length = rng.usize(lengths);
                shaper.shape(&parts::words(rng, length), size as f32)
            };
            let lines = LINES.into_iter().map(line).collect::<Result<_>>()?;
            Ok((scenes::color(rng, 255), lines))
        };
        Ok(Self { change, contents: (0..CONTENTS).map(content).collect::<Result<_>>()? })
    }

    /// Draws the cards that are in view.
    fn draw(&self, frame: u32, out: &mut impl Calls) {
        let frame_of = |change| if self.change == change { frame } else { 0 };
        let travelled = f64::from(9 * frame_of(Change::Scroll)) % (2.0 * LIST_TRAVEL);
        let (top, pitch) = (LIST_TRAVEL - (travelled - LIST_TRAVEL).abs(), CARD.to_vec2() + GAP);
        let row_at = |y: f64| (y / pitch.y) as u32;
        let cards =
            COLUMNS * row_at(top - GAP.y)..COLUMNS * (row_at(top + PANE.height() + GAP.y) + 1);
        out.clip(PANE);
        out.translate(PANE.origin().to_vec2() + GAP - Vec2::new(0.0, top));
        for card in cards {
            let turn = frame_of(Change::All);
            let (disc, lines) = &self.contents[(card + 31 * turn) as usize % CONTENTS];
            let (shrink, tint) = (f64::from(turn % 7), (turn % 13) as u8);
            let rect = CARD.to_rect().inset(-shrink / 2.0);
            let shade =
                if card == 13 { (frame_of(Change::Hover) % 2) as u8 * 30 } else { 0 } + tint;
            out.translate(Vec2::new(
                f64::from(card % COLUMNS) * pitch.x,
                f64::from(card / COLUMNS) * pitch.y,
            ));
            out.shadow(rect + Vec2::new(0.0, SHADOW.drop.into()));
            out.fill(rect.to_rounded_rect(CORNER), Color::from_rgb8(248 - shade, 249 - shade, 252));
            out.stroke(
                rect.inset(-0.5).to_rounded_rect(CORNER - 0.5),
                Color::from_rgb8(200, 205, 215 - tint),
            );
            if card == 0 && frame_of(Change::Insert) % 2 == 1 {
                out.fill(Rect::new(420.0, 12.0, 476.0, 34.0).to_rounded_rect(11.0), *disc);
            }
            out.fill(Circle::new((48.0, 48.0), 28.0 - shrink), *disc);
            for (run, (top, _, _, color)) in lines.iter().zip(LINES) {
                out.translate(Vec2::new(92.0, top));
                out.glyphs(run, color.with_alpha(1.0 - f32::from(tint) / 100.0));
                out.pop();
            }
            out.pop();
        }
        out.pop();
        out.pop();
    }
}

impl Calls for (Frame<'_>, &Font) {
    fn clip(&mut self, rect: Rect) {
        self.0.push_clip(rect);
    }

    fn translate(&mut self, by: Vec2) {
        self.0.push_transform(Affine::translate(by));
    }

    fn pop(&mut self) {
        self.0.pop();
    }

    fn shadow(&mut self, rect: Rect) {
        self.0.box_shadow(rect, CORNER, SHADOW.deviation, SHADOW.color);
    }

    fn fill(&mut self, shape: impl Shape, color: Color) {
        self.0.fill(shape, color);
    }

    fn stroke(&mut self, shape: impl Shape, color: Color) {
        self.0.stroke(shape, 1.0, color);
    }

    fn glyphs(&mut self, run: &GlyphRun, color: Color) {
        self.0.glyphs(&run.in_font(self.1), color);
    }
}

struct CanvasFrames {
    list: Rc<List>,
    font: Font,
    canvas: Canvas,
    renderer: Renderer,
    pixmap: Pixmap,
    /// The number of the last frame.
    frame: u32,
}

impl CanvasFrames {
    /// Draws the frame after this one.
    fn new(list: &Rc<List>, screen: &Drawing, threads: usize, frame: u32) -> Result<Self> {
        let (mut renderer, pixmap) = (Renderer::new(), Pixmap::new(screen.width, screen.height)?);
        renderer.set_threads(threads);
        renderer.set_view(screen.view);
        let (list, font, canvas) = (list.clone(), Font::new(FONT_FILE)?, Canvas::new());
        let mut ours = Self { list, font, canvas, renderer, pixmap, frame };
        ours.frame();
        Ok(ours)
    }
}

impl Contender for CanvasFrames {
    fn name(&self) -> &'static str {
        "runslice"
    }

    fn frame(&mut self) {
        let mut calls = (self.canvas.frame(), &self.font);
        self.frame += 1;
        self.list.draw(self.frame, &mut calls);
        let scene = calls.0.finish().expect("the calls are valid");
        self.renderer
            .render(scene, &mut self.pixmap.target())
            .expect("the frame is within the limits");
    }

    fn turn(&mut self) -> f64 {
        batch(self)
    }

    fn picture(&self) -> &[u8] {
        self.pixmap.bytes()
    }
}

/// vello_cpu, whose list of calls is built outside its time.
struct PeerFrames {
    list: Rc<List>,
    font: Font,
    lettering: Lettering,
    vello: Vello,
    turns: u32,
    ops: Vec<Op>,
    /// For each open push, the transform inside it and whether it clips.
    pushes: Vec<(Affine, bool)>,
}

impl PeerFrames {
    fn prepare(&mut self, frame: u32) {
        self.list.clone().draw(frame, self);
        self.vello.set_ops(&std::mem::take(&mut self.ops));
    }

    fn transform(&self) -> Affine {
        self.pushes.last().map_or(Affine::IDENTITY, |&(transform, _)| transform)
    }

    fn draw(&mut self, path: Path, pen: Option<Stroke>, color: Color) {
        let (transform, rule) = (self.transform(), FillRule::NonZero);
        self.ops.push(Op::Draw {
            path,
            transform,
            rule,
            pen,
            paint: color.into(),
            is_smooth: true,
        });
    }
}

impl Calls for PeerFrames {
    fn clip(&mut self, rect: Rect) {
        self.ops.push(Op::PushClip(runslice::Clip::new(rect).transform(self.transform())));
        self.pushes.push((self.transform(), true));
    }

    fn translate(&mut self, by: Vec2) {
        self.pushes.push((self.transform().pre_translate(by), false));
    }

    fn pop(&mut self) {
        self.ops.extend(self.pushes.pop().filter(|&(_, clips)| clips).map(|_| Op::PopClip));
    }

    fn shadow(&mut self, rect: Rect) {
        let (outline, transform) = (rect.to_rounded_rect(CORNER), self.transform());
        self.ops.push(Op::Shadow {
            outline,
            deviation: SHADOW.deviation,
            transform,
            color: SHADOW.color,
        });
    }

    fn fill(&mut self, shape: impl Shape, color: Color) {
        self.draw(shape.into(), None, color);
    }

    fn stroke(&mut self, shape: impl Shape, color: Color) {
        self.draw(shape.into(), Some(Stroke::new(1.0)), color);
    }

    fn glyphs(&mut self, run: &GlyphRun, color: Color) {
        if self.lettering == Lettering::Outlines {
            return self.draw(run.in_font(&self.font).to_path(), None, color);
        }
        let (transform, uses_atlas) = (self.transform(), self.lettering == Lettering::Atlas);
        self.ops.push(Op::Glyphs { run: run.clone(), transform, paint: color.into(), uses_atlas });
    }
}

impl Contender for PeerFrames {
    fn name(&self) -> &'static str {
        self.lettering.name()
    }

    fn frame(&mut self) {
        self.vello.frame();
    }

    fn turn(&mut self) -> f64 {
        self.turns += 1;
        sampled_turn(self.turns - 1, self, Self::prepare)
    }

    fn picture(&self) -> &[u8] {
        self.vello.picture()
    }
}

pub(crate) fn measure(change: Change, threads: usize) -> Result<Measured> {
    let (list, screen) = (Rc::new(List::new(change)?), Drawing::new(Scene::new(), SCREEN));
    let mut ours = CanvasFrames::new(&list, &screen, threads, 0)?;
    let mut peers = [Lettering::Outlines, Lettering::Glyphs, Lettering::Atlas].map(|lettering| {
        let (list, font, vello) =
            (list.clone(), ours.font.clone(), Vello::new(&screen, &[], threads));
        PeerFrames { list, font, lettering, vello, turns: 0, ops: Vec::new(), pushes: Vec::new() }
    });
    let outcome =
        race_for(PATIENCE, &mut ours, &mut peers.each_mut().map(|it| it as &mut dyn Contender));

    for peer in &mut peers {
        peer.prepare(ours.frame);
        peer.frame();
        check_same_picture(&ours, peer, screen.width)?;
    }
    let fresh = CanvasFrames::new(&list, &screen, threads, ours.frame - 1)?;
    ensure!(ours.picture() == fresh.picture(), "frame {} differs from a new canvas's", ours.frame);
    Ok(outcome.into())
}
