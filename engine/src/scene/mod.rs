//! The scene graph: a tree of nodes behind handles, which records where it changes.
//!
//! It knows nothing of pixels. After every call, each group's entry for a child holds all of that
//! child's ink, and the journal holds every place where the picture may differ from before. A call that
//! changes nothing records nothing.

mod arena;
mod arrange;
mod assign;
mod box_shadow;
mod build;
mod changes;
mod children;
mod copy;
mod edit;
mod extent;
mod filter_crop;
mod glass;
mod history;
mod index;
mod instances;
mod journal;
#[cfg(feature = "lottie")]
mod masks;
mod names;
mod node;
mod paint_order;
mod primitive;
mod summary;
#[cfg(all(feature = "svg", feature = "text"))]
mod text;
mod undo;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kurbo::Affine;

use self::arena::Arena;
pub use self::arena::NodeId;
pub(crate) use self::box_shadow::BoxShadow;
pub use self::build::{Group, Instances, Shape};
use self::changes::Part;
pub(crate) use self::children::{Child, Children, Selected};
pub use self::copy::Copied;
pub use self::edit::Edit;
pub(crate) use self::extent::{Extent, bounding_box, pixels_of, rect_of};
pub use self::history::Checkpoint;
use self::history::{History, Record, Removed};
pub(crate) use self::instances::Copies;
use self::journal::Journal;
pub(crate) use self::journal::{Cause, Change, Detail, Filtered, Ink, MOST_DETAILS};
use self::names::{Names, Rank};
#[cfg(feature = "svg")]
pub(crate) use self::node::Common;
pub(crate) use self::node::{Content, Figure};
pub use self::node::{Node, PaintOrder};
pub(crate) use self::paint_order::{PaintPosition, Positions};
pub(crate) use self::primitive::{DISC_STRAY, Primitive, SpriteLook};
#[cfg(all(feature = "svg", feature = "text"))]
pub use self::text::PlacedText;
#[cfg(all(feature = "svg", feature = "text"))]
pub(crate) use self::text::{TextChange, TextSource};
use crate::{Error, Limit};

/// Walks of the tree recurse, so its depth has a bound that any thread's stack can hold.
const MOST_DEPTH: usize = 2048;

/// A place among a group's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// In front of them all.
    Front,
    /// Behind them all.
    Back,
    /// Just in front of this one.
    InFrontOf(NodeId),
    /// Just behind this one.
    Behind(NodeId),
}

/// Tells scenes apart, so that what a renderer remembers of one is never applied to another.
#[derive(Debug)]
struct Identity(u64);

impl Identity {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::new()
    }
}

/// A tree of groups and shapes, drawn from the first child to the last.
///
/// ```
/// use runslice::kurbo::{Affine, Rect};
/// use runslice::{Color, Group, Scene, Shape};
///
/// let mut scene = Scene::new();
/// let cart = scene.add(scene.root(), Group::new())?;
/// let body = scene.add(cart, Shape::new(Rect::new(0.0, 0.0, 40.0, 20.0)).fill(Color::BLACK))?;
/// scene.edit(cart)?.set_transform(Affine::translate((100.0, 0.0)))?;
/// assert_eq!(scene.bounds(body)?, Some(Rect::new(100.0, 0.0, 140.0, 20.0)));
///
/// scene.remove(cart)?;
/// assert!(scene.edit(body).is_err());
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    identity: Identity,
    pub(crate) nodes: Arena,
    root: NodeId,
    names: Names,
    glass: BTreeSet<NodeId>,
    pub(crate) journal: Journal,
    history: History,
    revision: u64,
    /// How deeply other scenes have nested in it, as masks, patterns and filter images.
    nesting: u32,
    /// The most copies that an edited node of instances has had.
    most_copies: usize,
}

impl Scene {
    /// A scene with an empty root group.
    pub fn new() -> Self {
        let mut nodes = Arena::default();
        let root = nodes.insert(Group::new().into());
        Self {
            identity: Identity::new(),
            nodes,
            root,
            names: Names::default(),
            glass: BTreeSet::new(),
            journal: Journal::new(),
            history: History::new(),
            revision: 0,
            nesting: 0,
            most_copies: 0,
        }
    }

    /// The group that holds everything.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// How many nodes there are, with the root.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node behind a handle.
    pub fn node(&self, id: NodeId) -> Result<&Node, Error> {
        self.nodes.get(id).ok_or(Error::StaleHandle)
    }

    /// The node with this name, or with this `id` in an imported SVG; of several, the first named.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.names.first(name)
    }

    /// A node and all that it holds, in paint order. Empty for a stale handle.
    pub fn subtree(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self.nodes.get(id)?.children().rev());
            Some(id)
        })
    }

    /// Adds a [`Group`], a [`Shape`] or [`Instances`] in front of the other children of `parent`.
    ///
    /// A clone of another scene's [`Node`] is added without its children.
    pub fn add(&mut self, parent: NodeId, node: impl Into<Node>) -> Result<NodeId, Error> {
        let mut node = node.into();
        self.check_room(parent, 1)?;
        self.nesting = self.nesting.max(node.check()?);
        if let Content::Group(children) = &mut node.content {
            **children = Children::new();
        }
        Ok(self.insert(parent, None, node))
    }

    /// Opens a node for changes.
    pub fn edit(&mut self, id: NodeId) -> Result<Edit<'_>, Error> {
        self.node(id)?;
        Ok(Edit { scene: self, id })
    }

    /// Removes a node and all that it holds.
    pub fn remove(&mut self, id: NodeId) -> Result<(), Error> {
        self.node(id)?.parent.ok_or(Error::InvalidMove)?;
        let place = self.place_to_record(id);
        self.detach(id, Cause::Edit);
        let mut removed = Vec::new();
        for id in self.subtree(id).collect::<Vec<_>>() {
            let node = self.nodes.take(id);
            self.list_glass(id);
            let rank = self.names.forget(node.common.name.as_ref(), id);
            match place {
                Some(_) => removed.push(Removed { id, node, rank }),
                None => self.nodes.release(id),
            }
        }
        if let Some(place) = place {
            self.history.push(Record::Present(place, removed));
        }
        Ok(())
    }

    /// Moves a node among its siblings. That takes about the same time however many there are.
    pub fn reorder(&mut self, id: NodeId, order: Order) -> Result<(), Error> {
        let parent = self.node(id)?.parent.ok_or(Error::InvalidMove)?;
        self.check_sibling(id, parent, order)?;
        self.relocate(id, parent, order);
        Ok(())
    }

    /// Moves a node into another group. It keeps its transform, which then counts from there.
    pub fn reparent(&mut self, id: NodeId, parent: NodeId, order: Order) -> Result<(), Error> {
        let node = self.node(id)?;
        // What goes no deeper fits as it did.
        let goes_deeper = self.lineage(parent).count() >= self.lineage(id).count();
        self.check_room(parent, if goes_deeper { self.height(node) } else { 1 })?;
        if self.lineage(parent).any(|ancestor| std::ptr::eq(ancestor, node)) {
            return Err(Error::InvalidMove);
        }
        self.check_sibling(id, parent, order)?;
        self.relocate(id, parent, order);
        Ok(())
    }

    /// The transform from a node's coordinates to the scene's.
    pub fn scene_transform(&self, id: NodeId) -> Result<Affine, Error> {
        self.node(id)?;
        Ok(self.lineage(id).fold(Affine::IDENTITY, |inner, node| node.transform() * inner))
    }

    /// Whether anything in it has a blend mode.
    pub(crate) fn blends(&self) -> bool {
        self.nodes[self.root].blends()
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity.0
    }

    /// A node, its parent, and so on to the root.
    pub(crate) fn lineage(&self, id: NodeId) -> impl Iterator<Item = &Node> {
        std::iter::successors(self.nodes.get(id), |node| self.nodes.get(node.parent?))
    }

    fn height(&self, node: &Node) -> usize {
        1 + node.children().map(|child| self.height(&self.nodes[child])).max().unwrap_or(0)
    }

    fn check_room(&self, parent: NodeId, height: usize) -> Result<(), Error> {
        self.node(parent)?.as_group().ok_or(Error::NotAGroup)?;
        check_depth(self.lineage(parent).count() + height)
    }

    fn check_sibling(&self, id: NodeId, parent: NodeId, order: Order) -> Result<(), Error> {
        match order {
            Order::InFrontOf(other) | Order::Behind(other)
                if other == id || self.node(other)?.parent != Some(parent) =>
            {
                Err(Error::InvalidMove)
            }
            _ => Ok(()),
        }
    }

    fn is_at(&self, id: NodeId, parent: NodeId, order: Order) -> bool {
        let position = self.nodes[id].position;
        let siblings =
            self.nodes[parent].as_group().filter(|_| self.nodes[id].parent == Some(parent));
        siblings.is_some_and(|siblings| match order {
            Order::Front => position + 1 == siblings.positions().end,
            Order::Back => position == siblings.positions().start,
            Order::InFrontOf(other) => {
                siblings.are_neighbours(self.nodes[other].position, position)
            }
            Order::Behind(other) => siblings.are_neighbours(position, self.nodes[other].position),
        })
    }

    fn relocate(&mut self, id: NodeId, parent: NodeId, order: Order) {
        if self.is_at(id, parent, order) {
            return;
        }
        if let Some(place) = self.place_to_record(id) {
            self.history.push(Record::Placed(id, place));
        }
        self.detach(id, Cause::Reorder);
        let position = self.position_for(parent, order);
        self.attach(id, parent, position, Cause::Reorder);
    }

    /// The position that a node goes behind, unless it goes in front of all.
    fn position_for(&self, parent: NodeId, order: Order) -> Option<u32> {
        match order {
            Order::Front => None,
            Order::Back => Some(self.nodes[parent].as_group()?.positions().start),
            Order::InFrontOf(other) => Some(self.nodes[other].position + 1),
            Order::Behind(other) => Some(self.nodes[other].position),
        }
    }

    fn attach(&mut self, id: NodeId, parent: NodeId, position: Option<u32>, cause: Cause) {
        self.recording(
            cause,
            PaintPosition::At(id),
            Some(parent),
            [Part::Nothing, Part::Node(id)],
            |scene| {
                let room = scene.children_mut(parent).insert(position, id);
                scene.nodes[id].parent = Some(parent);
                scene.nodes[id].position = room.position;
                scene.renumber(parent, room.moved);
                scene.propagate(id);
            },
        );
    }

    fn detach(&mut self, id: NodeId, cause: Cause) {
        let Node { parent: Some(parent), position, .. } = self.nodes[id] else { return };
        let outlasting = self.site_before(id).filter(|_| cause != Cause::Reorder);
        let paint_position = outlasting.unwrap_or(PaintPosition::At(id));
        self.recording(
            cause,
            paint_position,
            Some(parent),
            [Part::Node(id), Part::Nothing],
            |scene| {
                let moved = scene.children_mut(parent).remove(position);
                scene.renumber(parent, moved);
                scene.propagate(parent);
                scene.nodes[parent].revision = scene.revision;
            },
        );
    }

    /// Tells the children of `parent` at `positions` where they are.
    fn renumber(&mut self, parent: NodeId, positions: Range<u32>) {
        for position in positions {
            let id = self.children_mut(parent).all()[position as usize].id;
            if let Some(child) = self.nodes.get_mut(id) {
                child.position = position;
            }
        }
    }

    fn children_mut(&mut self, group: NodeId) -> &mut Children {
        match &mut self.nodes[group].content {
            Content::Group(children) => children,
            _ => unreachable!("parents are checked to be groups"),
        }
    }

    /// Applies `change`, which also gets the new revision, and records where the node was and is.
    fn change(&mut self, id: NodeId, cause: Cause, change: impl FnOnce(&mut Node, u64)) {
        self.record_look(id);
        self.recording(
            cause,
            PaintPosition::At(id),
            self.nodes[id].parent,
            [Part::Node(id); 2],
            |scene| {
                change(&mut scene.nodes[id], scene.revision + 1);
                scene.list_glass(id);
                scene.propagate(id);
            },
        );
    }

    /// The same for a change to what a node holds, which lies in these extents before and after, or anywhere.
    fn change_part(
        &mut self,
        id: NodeId,
        extents: Option<[Extent; 2]>,
        change: impl FnOnce(&mut Node),
    ) {
        let parts = extents.map_or([Part::Content(id); 2], |extents| extents.map(Part::Extent));
        self.recording(Cause::Edit, PaintPosition::At(id), Some(id), parts, |scene| {
            change(&mut scene.nodes[id]);
            scene.nodes[id].revision = scene.revision + 1;
            scene.propagate(id);
        });
    }

    /// Starts a new revision, and brings every group above `id` up to date with it.
    fn propagate(&mut self, mut id: NodeId) {
        self.revision += 1;
        while let node @ &Node { parent: Some(parent), position, .. } = &self.nodes[id] {
            let plain_weight = node.as_plain_shape().map_or(0, |figure| figure.path.weight());
            let child = Child { id, extent: node.extent(), plain_weight, blends: node.blends() };
            let primitive = Primitive::of(node);
            self.children_mut(parent).update(position, child, primitive);
            self.nodes[parent].revision = self.revision;
            id = parent;
        }
    }

    /// A node keeps its rank if it has that name already.
    fn rename(&mut self, id: NodeId, name: Option<Arc<str>>, rank: Rank) {
        let own = &mut self.nodes[id].common.name;
        if *own == name {
            return;
        }
        let old_rank = self.names.forget(own.as_ref(), id);
        self.names.learn(name.as_ref(), id, rank);
        let old = std::mem::replace(own, name);
        if self.history.is_recording() {
            self.history.push(Record::Named(id, old, old_rank));
        }
    }
}

/// Fails if so many nodes cannot lie in one another.
fn check_depth(depth: usize) -> Result<(), Error> {
    match depth {
        ..=MOST_DEPTH => Ok(()),
        _ => Err(Limit::Depth.passed(MOST_DEPTH as u64, "groups in one another")),
    }
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene").field("nodes", &self.nodes.len()).finish_non_exhaustive()
    }
}
