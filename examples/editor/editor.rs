//! The drawing, the selection, and all that can be done to them. It knows nothing of the window.

use std::path::Path;

use runslice::kurbo::{Affine, Point, Rect, Size};
use runslice::svg::{Document, Fonts, Options};
use runslice::{
    BooleanOp, Color, Error, FillRule, Group, HitTest, NodeId, PixelRect, Scene, Shape, Stroke,
    View,
};

const ACCENT: Color = Color::from_rgb8(0, 110, 255);
const PALETTE: [Color; 3] =
    [Color::from_rgb8(230, 80, 60), Color::from_rgb8(250, 190, 50), Color::from_rgb8(60, 170, 110)];

pub(crate) struct Editor {
    pub(crate) scene: Scene,
    pub(crate) size: Size,
    pub(crate) view: View,
    /// Front first.
    pub(crate) selection: Vec<NodeId>,
    /// Holds the frames of the selection, which undo passes over.
    frames: NodeId,
    colors_used: usize,
}

impl Editor {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let mut options = Options::default();
        options.fonts = Fonts::new().system().last_resort(epaint_default_fonts::UBUNTU_LIGHT);
        let Document { mut scene, size, .. } = Document::open(path, &options)?;
        let frames = scene.add(scene.root(), Group::new())?;
        scene.set_history_limit(500);
        scene.checkpoint();
        Ok(Self { scene, size, view: View::new(), selection: Vec::new(), frames, colors_used: 0 })
    }

    /// Selects what lies at a point of the window, unless that is selected. Returns whether anything does.
    pub(crate) fn click(&mut self, point: Point) -> bool {
        let hit = self.selectable(self.hit_test().at(&self.scene, point)).first().copied();
        if !hit.is_some_and(|id| self.selection.contains(&id)) {
            self.selection = Vec::from_iter(hit);
        }
        hit.is_some()
    }

    /// Selects what lies wholly in a part of the window.
    pub(crate) fn enclose(&mut self, Rect { x0, y0, x1, y1 }: Rect) {
        let marquee = PixelRect::new(x0 as i32, y0 as i32, x1 as i32, y1 as i32);
        self.selection = self.selectable(self.hit_test().enclosed(&self.scene, marquee));
    }

    pub(crate) fn transform(&mut self, transform: Affine) -> Result<(), Error> {
        for &id in &self.selection {
            self.scene.edit(id)?.transform_in_scene(transform)?;
        }
        Ok(())
    }

    pub(crate) fn rotate(&mut self, degrees: f64) -> Result<(), Error> {
        let center = self.boxes().reduce(|a, b| a.union(b)).unwrap_or_default().center();
        self.transform(Affine::rotate_about(degrees.to_radians(), center))
    }

    pub(crate) fn recolor(&mut self) -> Result<(), Error> {
        for &id in &self.selection {
            self.scene.edit(id)?.set_fill(PALETTE[self.colors_used % PALETTE.len()])?;
        }
        self.colors_used += 1;
        Ok(())
    }

    /// Changes the words of each selected text.
    pub(crate) fn reword(&mut self, change: impl Fn(&mut String)) -> Result<(), Error> {
        for &id in &self.selection {
            if let Some(mut text) = self.scene.node(id)?.text() {
                change(&mut text.words);
                self.scene.edit(id)?.set_words(&text.words)?;
            }
        }
        Ok(())
    }

    pub(crate) fn duplicate(&mut self) -> Result<(), Error> {
        for id in &mut self.selection {
            *id = self.scene.duplicate(*id)?.root;
        }
        self.transform(Affine::translate((20.0, 20.0)))
    }

    /// Merges the selected shapes into the hindmost.
    pub(crate) fn unite(&mut self) -> Result<(), Error> {
        self.selection.retain(|&id| self.scene.node(id).is_ok_and(|node| node.path().is_some()));
        let Some(kept) = self.selection.pop() else { return Ok(()) };
        let to_kept = self.scene.scene_transform(kept)?.inverse();
        for id in std::mem::replace(&mut self.selection, vec![kept]) {
            let (own, other) = (self.scene.node(kept)?, self.scene.node(id)?);
            let (Some(own_path), Some(other_path)) = (own.path(), other.path()) else { continue };
            let placed = to_kept * self.scene.scene_transform(id)? * other_path.to_bez_path();
            let rules = [own.fill_rule(), other.fill_rule()];
            let union = own_path.combine_by(&placed.into(), BooleanOp::Union, rules)?;
            self.scene.edit(kept)?.set_path(union)?.set_fill_rule(FillRule::NonZero)?;
            self.scene.remove(id)?;
        }
        Ok(())
    }

    pub(crate) fn delete(&mut self) -> Result<(), Error> {
        self.selection.drain(..).try_for_each(|id| self.scene.remove(id))
    }

    /// Writes an SVG, or a PDF if the name ends so.
    pub(crate) fn save(&mut self, path: &Path) -> Result<(), Error> {
        self.show_frames([])?;
        let mut file = Vec::new();
        let warnings = match path.extension().is_some_and(|ending| ending == "pdf") {
            true => runslice_pdf::Writer::new(self.size).write(&self.scene, &mut file)?,
            false => runslice_svg::Writer::new(self.size).write(&self.scene, &mut file)?,
        };
        std::fs::write(path, file)?;
        warnings.iter().for_each(|warning| eprintln!("{warning}"));
        println!("saved {}", path.display());
        Ok(())
    }

    /// Frames what is selected, and a marquee in the window.
    pub(crate) fn show_selection(&mut self, marquee: Option<Rect>) -> Result<(), Error> {
        // An undo may have taken some away.
        self.selection.retain(|&id| self.scene.node(id).is_ok());
        let marquee = marquee.map(|it| self.view.transform.inverse().transform_rect_bbox(it));
        self.show_frames(Vec::from_iter(self.boxes().chain(marquee)))
    }

    fn show_frames(&mut self, boxes: impl IntoIterator<Item = Rect>) -> Result<(), Error> {
        self.scene.without_history(|scene| {
            Vec::from_iter(scene.node(self.frames)?.children())
                .into_iter()
                .try_for_each(|it| scene.remove(it))?;
            let frame = |area| Shape::new(area).stroke(Stroke::screen(1.5), ACCENT);
            boxes.into_iter().try_for_each(|area| scene.add(self.frames, frame(area)).map(drop))
        })
    }

    fn boxes(&self) -> impl Iterator<Item = Rect> {
        self.selection.iter().filter_map(|&id| self.scene.bounds(id).ok()?)
    }

    fn hit_test(&self) -> HitTest {
        HitTest::new(&self.view).tolerance(3.0).text_boxes()
    }

    fn selectable(&self, mut hits: Vec<NodeId>) -> Vec<NodeId> {
        hits.retain(|&id| self.scene.node(id).is_ok_and(|node| node.parent() != Some(self.frames)));
        hits
    }
}
