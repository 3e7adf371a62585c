//! A text as its node keeps it, to be read and set again.

use std::collections::HashMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use kurbo::{Affine, Point, Rect};
use runslice_resolve::{Slant, TextAnchor, Wording};

use super::chooser::Errand;
use super::dress::Dress;
use super::lettering::Letterer;
use super::placing::Layout;
use super::typesetter::Typesetter;
use crate::import::usage::Usage;
use crate::import::warnings::Warnings;
use crate::scene::{PlacedText, TextChange, TextSource};
use crate::{Align, Error, Limit, NodeId, Path, Scene, reconcile};

#[derive(Clone)]
pub(in crate::svg) struct SetText {
    /// As the file has it.
    pub(in crate::svg) wording: Wording,
    /// The words that replace those of the file.
    pub(in crate::svg) words: Option<Box<str>>,
    /// For each span.
    pub(in crate::svg) dresses: Box<[Arc<Dress>]>,
    /// Its box with the words that it has now.
    pub(in crate::svg) bounds: Option<Rect>,
    /// The box that its paints are made for.
    pub(in crate::svg) painted_box: Option<Rect>,
    pub(in crate::svg) typesetter: Arc<Typesetter>,
    /// Whether its shapes are outlines that were saved, perhaps from fonts that are not here.
    pub(in crate::svg) is_outlined: bool,
}

// Its fonts never change, and all that is remembered of them lies behind locks.
impl UnwindSafe for SetText {}
impl RefUnwindSafe for SetText {}

impl SetText {
    /// Adds its shapes to `group`, which becomes the text. `count` is told of each.
    pub(in crate::svg) fn draw(
        self,
        layout: &Layout,
        scene: &mut Scene,
        group: NodeId,
        count: &mut dyn FnMut(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        Letterer { layout, drawings: &self.typesetter.drawings, scene, count }
            .draw(&self.dresses, group)?;
        scene.set_text_source(group, Some(Arc::new(self)));
        Ok(())
    }

    /// Changes the paints of its shapes, and keeps their outlines.
    fn repaint(
        &self,
        change: &TextChange<'_>,
        scene: &mut Scene,
        group: NodeId,
    ) -> Result<(), Error> {
        let is_letter = |&id: &NodeId| {
            let mut around =
                scene.lineage(id).take_while(|it| !std::ptr::eq(*it, &scene.nodes[group]));
            scene.nodes[id].path().is_some() && around.all(|it| it.filters().is_empty())
        };
        for id in Vec::from_iter(scene.subtree(group).filter(is_letter)) {
            let mut edit = scene.edit(id)?;
            match change.clone() {
                TextChange::Words(_) => &mut edit,
                TextChange::Fill(Some(paint)) => edit.set_fill(paint)?,
                TextChange::Fill(None) => edit.remove_fill()?,
                TextChange::Stroke(Some((stroke, paint))) => edit.set_stroke(stroke, paint)?,
                TextChange::Stroke(None) => edit.remove_stroke()?,
                TextChange::StrokePaint(paint) => edit.set_stroke_paint(paint)?,
            };
        }
        let new = Self { dresses: self.dresses(change, self.painted_box), ..self.clone() };
        scene.set_text_source(group, Some(Arc::new(new)));
        Ok(())
    }

    /// The dresses after a change, shared as they were.
    fn dresses(&self, change: &TextChange<'_>, painted_box: Option<Rect>) -> Box<[Arc<Dress>]> {
        let boxes = self.painted_box.zip(painted_box).filter(|(old, new)| old != new);
        let rebox = boxes.map(|(old, new)| {
            Affine::map_unit_square(new) * Affine::map_unit_square(old).inverse()
        });
        let mut changed = HashMap::<_, Arc<Dress>>::new();
        let dress = |old: &Arc<Dress>| {
            changed
                .entry(Arc::as_ptr(old))
                .or_insert_with(|| old.changed(change, rebox.unwrap_or_default()).into())
                .clone()
        };
        self.dresses.iter().map(dress).collect()
    }
}

impl TextSource for SetText {
    fn describe(&self) -> PlacedText {
        let span = &self.wording.spans[self.wording.main_span()];
        let font = &span.style.font;
        let [x, y] = self.wording.anchor();
        PlacedText {
            words: self.words.as_deref().map_or_else(|| self.wording.words(), str::to_owned),
            families: font.families.iter().map(|name| name.to_string()).collect(),
            size: span.style.size,
            weight: font.weight,
            is_italic: font.slant != Slant::Upright,
            anchor: Point::new(x, y),
            align: match span.anchor {
                TextAnchor::Start => Align::Start,
                TextAnchor::Middle => Align::Center,
                TextAnchor::End => Align::End,
            },
            bounds: self.bounds,
            line_height: self.wording.line_step().abs(),
        }
    }

    fn apply(&self, change: TextChange<'_>, scene: &mut Scene, group: NodeId) -> Result<(), Error> {
        if self.is_outlined && change.is_of_colors() {
            return self.repaint(&change, scene, group);
        }
        let words = if let TextChange::Words(words) = change {
            Some(words.into())
        } else {
            self.words.clone()
        };
        let usage = &Usage::new(&self.typesetter.limits);
        let errand =
            Errand { usage, warnings: &Warnings::default(), place: None, mention: &|_| None };
        let reworded = words.as_deref().map(|words| self.wording.with_words(words));
        let layout = self.typesetter.lay_out(reworded.as_ref().unwrap_or(&self.wording), errand)?;
        let bounds = layout.bounds();
        let painted_box = bounds.filter(|it| it.area() > 0.0).or(self.painted_box);
        let dresses = self.dresses(&change, painted_box);
        let new = Self {
            wording: self.wording.clone(),
            words,
            dresses,
            bounds,
            painted_box,
            typesetter: self.typesetter.clone(),
            is_outlined: false,
        };
        let mut model = Scene::new();
        let root = model.root();
        new.draw(&layout, &mut model, root, &mut |path| {
            usage.spend(Limit::Points, path.point_count() as u64).map(drop)
        })?;
        reconcile::copy_children((scene, group), (&model, root))?;
        scene.set_text_source(group, model.node(root)?.as_group().and_then(|it| it.text.clone()));
        Ok(())
    }
}

impl std::fmt::Debug for SetText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.describe().fmt(f)
    }
}
