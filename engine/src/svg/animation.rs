//! Moves an imported scene from one moment of its animations to another.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use kurbo::Affine;
use runslice_resolve::{Cycle, Moment, micros};

use super::boxes::Boxes;
use super::loader::Reloader;
use crate::error::{require, require_length};
use crate::{Error, NodeId, Scene, reconcile};

/// The SMIL and CSS animations of a [`Document`](super::Document).
///
/// A seek edits the document's scene, so the next frame redraws only what moved. The picture depends on
/// the time alone, and not on the seeks before it.
///
/// ```
/// use runslice::svg::{Document, Options};
/// use runslice::{Pixmap, Renderer};
///
/// let file = br#"<svg width="99" height="20"><circle cy="10" r="8">
///     <animate attributeName="cx" from="10" to="90" dur="2s" repeatCount="indefinite"/>
/// </circle></svg>"#;
/// let mut options = Options::default();
/// options.time = Some(0.0);
/// let Document { mut scene, animation, .. } = Document::parse(file, &options)?;
/// let mut animation = animation.expect("the file is animated");
/// assert_eq!((animation.duration(), animation.loops()), (2.0, true));
///
/// let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(99, 20)?);
/// for frame in 0..120 {
///     animation.seek(&mut scene, f64::from(frame) / 60.0)?;
///     renderer.render(&scene, &mut pixmap.target())?;
/// }
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone)]
pub struct Animation {
    reloader: Arc<Reloader>,
    cycle: Cycle,
    /// In the player's order. None for one that is not drawn.
    rigids: Vec<Option<Rigid>>,
    fragments: Vec<Option<NodeId>>,
    /// The moment that the fragments show.
    shown: Option<Moment>,
}

// The reloader's fonts lack these only because their bytes are behind a `dyn`.
impl UnwindSafe for Animation {}
impl RefUnwindSafe for Animation {}

/// A part that only moves or fades.
#[derive(Clone, Copy)]
struct Rigid {
    /// It holds the part, and is hidden while the transform leaves no area.
    group: NodeId,
    /// That or its only child, since a shape fades with no layer.
    posed: NodeId,
}

impl Animation {
    /// Finds the player's groups in `scene`, and takes their names off.
    pub(super) fn new(reloader: Reloader, scene: &mut Scene) -> Result<Self, Error> {
        let player = &reloader.player;
        let rigid = |(id, (transform, opacity)): (_, (Option<_>, Option<_>))| {
            let group = scene.find(id)?;
            let is_free = |&child: &NodeId| {
                scene.node(child).is_ok_and(|it| {
                    (transform.is_none() || it.transform() == Affine::IDENTITY)
                        && (opacity.is_none() || it.opacity() == 1.0)
                })
            };
            let mut children = scene.node(group).ok()?.children();
            let only_child = children.next().filter(|_| children.next().is_none());
            Some(Rigid { group, posed: only_child.filter(is_free).unwrap_or(group) })
        };
        let rigids = player.rigid_ids().zip(player.poses(&player.moment(0))).map(rigid).collect();
        let fragments = player.fragment_ids().map(|id| group_of(scene, id)).collect();
        for id in player.rigid_ids().chain(player.fragment_ids().flatten()) {
            if let Some(group) = scene.find(id) {
                scene.edit(group)?.set_name(None);
            }
        }
        Ok(Self {
            cycle: player.cycle(),
            reloader: reloader.into(),
            rigids,
            fragments,
            shown: None,
        })
    }

    /// In seconds: until the last animation has ended or, if it [loops](Self::loops), one whole cycle.
    ///
    /// A cycle lasts until all loops come round together. Where that takes over a minute, it is the
    /// longest of them. It is repeated until it also takes in what plays only once, or starts late.
    pub fn duration(&self) -> f64 {
        self.cycle.duration as f64 / 1e6
    }

    /// Whether any part of it goes on for ever.
    pub fn loops(&self) -> bool {
        self.cycle.loops
    }

    /// In seconds: the time from which a [`duration`](Self::duration) of it can be repeated with no jump.
    ///
    /// That is zero unless it loops, and has parts that start late or play only once.
    pub fn lead_in(&self) -> f64 {
        self.cycle.lead_in as f64 / 1e6
    }

    /// In seconds: the time at which all that ends has ended.
    pub(super) fn settled(&self) -> f64 {
        self.cycle.settled.min(self.reloader.player.horizon()) as f64 / 1e6
    }

    /// Makes `scene`, which is that of its document, show the moment `seconds` after the start. Any time
    /// from zero on takes about as long, also past the duration.
    ///
    /// Your own edits to the scene stay, unless they are to a part that is animated.
    pub fn seek(&mut self, scene: &mut Scene, seconds: f64) -> Result<(), Error> {
        self.show(scene, seconds).map(drop)
    }

    /// Returns the boxes of what it imported.
    pub(super) fn show(&mut self, scene: &mut Scene, seconds: f64) -> Result<Option<Boxes>, Error> {
        let (player, time) = (&self.reloader.player, micros(seconds));
        require_length("the time", seconds)?;
        let expected =
            "earlier, since this file's animations start one another and never come round";
        require(time <= player.horizon(), "the time", seconds, expected)?;
        let (moment, mut boxes) = (player.moment(time), None);
        if let Some((stale, text)) = player.changes(self.shown.as_ref(), &moment) {
            let (model, ids) = (self.reloader.load(&text)?, Vec::from_iter(player.fragment_ids()));
            self.shown = None;
            for number in stale {
                let group = self.fragments[number].filter(|&it| scene.node(it).is_ok());
                if let Some((group, like)) = group.zip(group_of(&model.scene, ids[number])) {
                    reconcile::copy_children((scene, group), (&model.scene, like))?;
                }
            }
            boxes = Some(model.boxes);
        }
        for (rigid, pose) in self.rigids.iter().zip(player.poses(&moment)) {
            rigid.map_or(Ok(()), |rigid| rigid.pose(scene, pose))?;
        }
        self.shown = Some(moment);
        Ok(boxes)
    }
}

impl Rigid {
    fn pose(
        self,
        scene: &mut Scene,
        (transform, opacity): (Option<Affine>, Option<f32>),
    ) -> Result<(), Error> {
        let (Ok(group), Ok(node)) = (scene.node(self.group), scene.node(self.posed)) else {
            return Ok(());
        };
        let is_shown = transform.is_none_or(|it| it.is_finite() && it.determinant().is_normal());
        let transform = transform.filter(|&it| is_shown && it != node.transform());
        let opacity = opacity.filter(|&it| it != node.opacity());
        if group.is_visible() != is_shown {
            scene.edit(self.group)?.set_visible(is_shown);
        }
        let mut edit = scene.edit(self.posed)?;
        transform.map_or(Ok(()), |it| edit.set_transform(it).map(drop))?;
        opacity.map_or(Ok(()), |it| edit.set_opacity(it).map(drop))
    }
}

/// With no id, the root.
fn group_of(scene: &Scene, id: Option<&str>) -> Option<NodeId> {
    id.map_or(Some(scene.root()), |id| scene.find(id))
}

impl std::fmt::Debug for Animation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Animation")
            .field("duration", &self.duration())
            .field("loops", &self.loops())
            .finish_non_exhaustive()
    }
}
