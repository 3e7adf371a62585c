//! Draws a frame's damage, each rectangle over the backdrops that serve it.

use runslice_software::raster::KeptRows;
use runslice_software::{PixelRect, Premul};

use super::context::FrameContext;
use super::frame_id::FrameId;
use super::kept::backdrops::{Backdrops, Choice, MOST_BACKDROPS};
use super::kept::groups::Groups;
use super::kept::salvage::{self, Overpaint};
use super::pipeline::{Pass, Pipeline};
use super::placement::Placement;
use super::plan::{Resume, Reuse};
use super::region::Region;
use super::request::{RenderRequest, Subject};
use super::target::{Rows, Target};
use crate::Error;
use crate::scene::Selected;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The rectangles that are still to draw, and those of one pass.
    pending: Vec<(Choice, PixelRect)>,
    chosen: Region,
    /// The tiles that a backdrop lacks of those, and the part of them that cannot be taken from the target.
    runs: Vec<PixelRect>,
    lacking: Region,
    overpainted: Region,
    selected: Vec<Selected>,
}

pub(super) struct Redraw<'a> {
    pub(super) context: FrameContext<'a>,
    pub(super) request: RenderRequest<'a>,
    pub(super) now: &'a FrameId,
    pub(super) damage: &'a Region,
    pub(super) groups: &'a Groups,
    pub(super) pipeline: &'a mut Pipeline,
    pub(super) backdrops: &'a mut Backdrops,
    pub(super) scratch: &'a mut Scratch,
}

impl Redraw<'_> {
    /// Returns how many pixels had a backdrop.
    pub(super) fn run(mut self, target: &mut Target<'_>) -> Result<u64, Error> {
        if self.damage.rects().is_empty() {
            return Ok(0);
        }
        self.pipeline.begin_frame(&self.request, self.context.settings.cache_budget);
        let pending = &mut self.scratch.pending;
        pending.clear();
        pending.extend(
            self.damage.rects().iter().map(|&rect| (self.backdrops.choice_for(rect), rect)),
        );
        let mut over_backdrop = 0;
        while let Some(&(choice, _)) = self.scratch.pending.first() {
            let rects = self.scratch.pending.extract_if(.., |(own, _)| *own == choice);
            self.scratch.chosen.set(self.now.window, rects.map(|(_, rect)| rect));
            let mut earlier = None;
            for index in choice.indices() {
                self.fill(index, earlier.replace(index), target)?;
            }
            self.draw(choice, target)?;
            over_backdrop += if earlier.is_some() { self.scratch.chosen.area() } else { 0 };
        }
        Ok(over_backdrop)
    }

    /// Draws the chosen rectangles.
    fn draw(&mut self, choice: Choice, target: &mut Target<'_>) -> Result<(), Error> {
        let mut resumes = [Resume::default(); MOST_BACKDROPS];
        let mut kept = [KeptRows::default(); MOST_BACKDROPS];
        for (number, index) in choice.indices().enumerate() {
            resumes[number] = self.backdrops.kept[index].resume();
            kept[number] = self.backdrops.kept[index].rows();
        }
        let reuse = Reuse { resumes: &resumes[..choice.indices().count()], ..self.groups.reuse() };
        let pass = Pass { region: &self.scratch.chosen, reuse, kept: &kept };
        self.pipeline.draw(self.context, &self.request, pass, target.rows(self.now))
    }

    /// Gives a backdrop the tiles that it lacks of the chosen rectangles. An `earlier` one has them all.
    fn fill(
        &mut self,
        index: usize,
        earlier: Option<usize>,
        target: &mut Target<'_>,
    ) -> Result<(), Error> {
        let scene = self.request.scene;
        let window = self.now.window;
        let Scratch { chosen, runs, lacking, overpainted, selected, .. } = self.scratch;
        let (behind, [backdrop, ..]) = self.backdrops.kept.split_at_mut(index) else {
            return Ok(());
        };
        backdrop.claim(chosen.rects(), runs);
        if runs.is_empty() {
            return Ok(());
        }
        lacking.set(window, runs.iter().copied());
        let mut region = &*lacking;
        if backdrop.enclosures.open.is_empty()
            && !self.damage.is_whole()
            && salvage::is_lossless(scene, self.now)
        {
            runs.iter().for_each(|&run| {
                salvage::copy(&target.rows(self.now), window, run, &mut backdrop.pixels)
            });
            overpainted.reset(window);
            let mut overpaint = Overpaint { scene, tiles: lacking, found: overpainted, selected };
            self.damage.rects().iter().for_each(|&rect| overpaint.add(rect));
            overpaint.add_from(
                scene.root(),
                &backdrop.positions,
                Placement::new(self.request.canvas),
            );
            overpainted.settle();
            region = overpainted;
        }

        let earlier =
            earlier.map(|index| &behind[index]).filter(|earlier| backdrop.goes_on_from(earlier));
        let (resume, kept) = (earlier.map(|it| it.resume()), earlier.map(|it| it.rows()));
        let reuse = Reuse { resumes: resume.as_slice(), ..self.groups.reuse() };
        let layer = backdrop.enclosures.innermost_layer();
        let request = RenderRequest {
            subject: Subject::Below {
                positions: &backdrop.positions,
                layer_depth: layer.map_or(0, |it| it.depth),
                background: self.request.background,
            },
            background: if layer.is_some() { Premul::TRANSPARENT } else { self.request.background },
            ..self.request
        };
        let rows = Rows::rgba8(&mut backdrop.pixels, window.width());
        self.pipeline.draw(
            self.context,
            &request,
            Pass { region, reuse, kept: kept.as_slice() },
            rows,
        )
    }
}
