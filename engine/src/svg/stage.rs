//! A document that is built, and whose scene can be taken to other moments.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kurbo::Affine;
use runslice_resolve::{Cascaded, Changes, Cycle, Element, Micros, Moment, Styled, micros};

use super::build::{Builder, Part, Parts, Rigid, Shared, transform_of};
use super::drawings::Drawing;
use super::element;
use super::host::{Assets, Host};
use super::options::Options;
use super::repair::Xml;
use crate::error::{require, require_length};
use crate::import::usage::Usage;
use crate::import::warnings::Warnings;
use crate::{Error, Scene, reconcile};

self_cell::self_cell! {
    struct Tree<'t> {
        owner: Xml<'t>,
        #[covariant]
        dependent: Cascaded,
    }
}

pub(super) struct Stage<'t> {
    tree: Tree<'t>,
    assets: Assets,
    /// What the last seeks have built, as far as it still holds.
    shared: Shared,
    parts: Parts,
}

/// A stage, and the moment that one scene shows. Its clones share the stage, and take turns on it.
#[derive(Clone)]
pub(super) struct Played<'t> {
    stage: Arc<Mutex<Stage<'t>>>,
    cycle: Option<Cycle>,
    horizon: Micros,
    shown: Moment,
    /// Whether its rigid parts have had a seek. They are built with no transform.
    is_posed: bool,
}

impl<'t> Stage<'t> {
    /// The scene is that with no animation applied. It needs a seek if there is any.
    pub(super) fn build(
        xml: Xml<'t>,
        assets: Assets,
        options: &Options,
        usage: &Usage<'_>,
        warnings: &Warnings,
    ) -> Result<(Self, Drawing), Error> {
        let mut built = None;
        let tree = Tree::try_new(xml, |xml| {
            let host = &Host::new(xml.document(), &assets, options, usage, warnings);
            let cascaded = host.checked(Cascaded::new(xml.document(), &host.settings(), host))?;
            let mut shared = Shared::default();
            let result = cascaded.read(&host.settings(), host, |styled| {
                Builder::new(styled, host, &mut shared).with_roles(cascaded.roles()).document()
            });
            built = Some(host.checked(Ok(result))??);
            host.reports.finish();
            Ok::<_, Error>(cascaded)
        })?;
        let (drawing, parts) = built.expect("the tree is made only once it is built");
        Ok((Self { tree, assets, shared: Shared::lasting(), parts }, drawing))
    }

    pub(super) fn xml(&self) -> &Xml<'t> {
        self.tree.borrow_owner()
    }
}

impl<'t> Played<'t> {
    pub(super) fn new(stage: Stage<'t>) -> Self {
        let cascaded = stage.tree.borrow_dependent();
        let cycle = cascaded.cycle();
        let horizon = cascaded.horizon();
        Self {
            stage: Arc::new(stage.into()),
            cycle,
            horizon,
            shown: Moment::default(),
            is_posed: false,
        }
    }

    /// None if nothing is played.
    pub(super) fn cycle(&self) -> Option<Cycle> {
        self.cycle
    }

    pub(super) fn horizon(&self) -> Micros {
        self.horizon
    }

    fn stage(&self) -> MutexGuard<'_, Stage<'t>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn with_xml<T>(&self, read: impl FnOnce(&roxmltree::Document<'_>) -> T) -> T {
        read(self.stage().xml().document())
    }

    pub(super) fn seek(
        &mut self,
        scene: &mut Scene,
        seconds: f64,
        options: &Options,
        usage: &Usage<'_>,
    ) -> Result<(), Error> {
        require_length("the time", seconds)?;
        let expected =
            "earlier, since this file's animations start one another and never come round";
        require(micros(seconds) <= self.horizon, "the time", seconds, expected)?;
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let Stage { tree, assets, shared, parts } = &mut *stage;
        tree.with_dependent_mut(|xml, cascaded| {
            let warnings = &Warnings::default();
            let host = &Host::new(xml.document(), assets, options, usage, warnings);
            let settings = &host.settings();
            let changes = cascaded.seek(micros(seconds), &self.shown, settings, host);
            shared.forget(changes.as_ref().ok());
            let Changes { moment, parts: stale, .. } = host.checked(changes)?;
            // Should this fail on its way, the next seek finds every part stale.
            self.shown = Moment::unknown();
            let unposed = (!self.is_posed)
                .then(|| parts.iter().filter(|(_, part)| matches!(part, Part::Rigid(_))));
            let stale = stale.iter().filter_map(|number| parts.get_key_value(number));
            let result = cascaded.read(settings, host, |styled| {
                let stale = stale.chain(unposed.into_iter().flatten());
                catch_up(scene, stale, styled, Builder::new(styled, host, shared), options)
            });
            host.checked(Ok(result))??;
            self.shown = moment;
            self.is_posed = true;
            Ok(())
        })
    }
}

/// Makes some parts of a scene show their elements as they are now. One that was removed stays so.
fn catch_up<'p, 'a>(
    scene: &mut Scene,
    parts: impl Iterator<Item = (&'p usize, &'p Part)>,
    styled: &'a Styled<'a>,
    mut builder: Builder<'a>,
    options: &Options,
) -> Result<(), Error> {
    for (&number, part) in parts {
        match part {
            Part::Rigid(rigid) => pose(scene, rigid, styled.numbered(number))?,
            Part::Fragment(fragment) if scene.node(fragment.holder).is_ok() => {
                let model = builder.fragment(styled.numbered(number), fragment)?;
                reconcile::copy_children((scene, fragment.holder), (&model, model.root()))?;
            }
            Part::Fragment(_) => {}
            Part::Whole => {
                let (mut model, _) = builder.document()?;
                // What was asked for may not be drawn at this moment.
                if element::keep(&mut model, styled.root().source().document(), options).is_err() {
                    model.scene = Scene::new();
                }
                let root = scene.root();
                reconcile::copy_children((scene, root), (&model.scene, model.scene.root()))?;
            }
        }
    }
    builder.finish()
}

fn pose(scene: &mut Scene, rigid: &Rigid, element: Element<'_>) -> Result<(), Error> {
    let Ok(node) = scene.node(rigid.node) else { return Ok(()) };
    let transform = rigid.moves.then(|| transform_of(element, rigid.viewport) * rigid.inner);
    let has_area = |it: &Affine| it.is_finite() && it.determinant().is_normal();
    let is_visible =
        transform.map(|it| rigid.is_visible && has_area(&it)).filter(|&it| it != node.is_visible());
    let transform = transform.filter(|it| has_area(it) && *it != node.transform());
    let opacity = rigid.fades.then(|| element.opacity()).filter(|&it| it != node.opacity());
    let mut edit = scene.edit(rigid.node)?;
    is_visible.into_iter().for_each(|it| _ = edit.set_visible(it));
    transform.map_or(Ok(()), |it| edit.set_transform(it).map(drop))?;
    opacity.map_or(Ok(()), |it| edit.set_opacity(it).map(drop))
}
