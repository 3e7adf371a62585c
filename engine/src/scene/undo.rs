//! Takes a scene from one checkpoint to another, by playing its history as edits.

use super::history::{Aspect, Checkpoint, Direction, Place, Record, Removed};
use super::journal::Cause;
use super::{NodeId, Order, Scene};
use crate::Error;

impl Scene {
    /// Marks the present state, and so ends one step of undo. The first call starts the history.
    ///
    /// A step takes time and memory for what changes in it, whatever the scene's size. Handles stay good:
    /// a node that comes back has the handle that it had. The next frame redraws only what differs.
    ///
    /// ```
    /// use runslice::kurbo::Circle;
    /// use runslice::{Color, Scene, Shape};
    ///
    /// let mut scene = Scene::new();
    /// let dot = scene.add(scene.root(), Shape::new(Circle::new((8.0, 8.0), 5.0)).fill(Color::BLACK))?;
    /// scene.checkpoint();
    /// scene.remove(dot)?;
    ///
    /// assert!(scene.undo() && scene.node(dot).is_ok());
    /// assert!(scene.redo() && scene.node(dot).is_err());
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn checkpoint(&mut self) -> Checkpoint {
        let (checkpoint, lost) = self.history.seal();
        self.release(lost.into_iter().flat_map(|step| step.records));
        checkpoint
    }

    /// Goes back to the last checkpoint that differs from the present state. Returns whether there is one.
    pub fn undo(&mut self) -> bool {
        self.go(Direction::Back)
    }

    /// Takes back an [`undo`](Self::undo), unless the scene was edited since. Returns whether it did.
    pub fn redo(&mut self) -> bool {
        self.go(Direction::Forward)
    }

    /// Whether [`undo`](Self::undo) would do anything.
    pub fn can_undo(&self) -> bool {
        self.history.can_go(Direction::Back)
    }

    /// Whether [`redo`](Self::redo) would do anything.
    pub fn can_redo(&self) -> bool {
        self.history.can_go(Direction::Forward)
    }

    /// Undoes or redoes as far as `checkpoint`.
    ///
    /// It fails with [`Error::StaleCheckpoint`] if that lies beyond the history's limit, or was undone
    /// before a later edit.
    pub fn restore(&mut self, checkpoint: Checkpoint) -> Result<(), Error> {
        let (direction, steps) = self.history.way_to(checkpoint).ok_or(Error::StaleCheckpoint)?;
        for _ in 0..steps {
            self.go(direction);
        }
        Ok(())
    }

    /// Keeps at most this many steps of undo, from the next checkpoint on. At first there is no limit.
    pub fn set_history_limit(&mut self, steps: usize) {
        self.history.most_steps = steps;
    }

    /// Forgets every checkpoint. No history is kept until the next one.
    pub fn clear_history(&mut self) {
        let records = self.history.clear();
        self.release(records);
    }

    /// Runs edits that undo and redo pass over, such as those of a selection's frame or a cursor.
    ///
    /// Keep such nodes in a group of their own. A node that is also edited outside this call is set
    /// back as a whole by an undo.
    pub fn without_history<T>(&mut self, edit: impl FnOnce(&mut Self) -> T) -> T {
        let was_paused = std::mem::replace(&mut self.history.is_paused, true);
        let result = edit(self);
        self.history.is_paused = was_paused;
        result
    }

    fn go(&mut self, direction: Direction) -> bool {
        if !self.history.can_go(direction) {
            return false;
        }
        self.checkpoint();
        let Some(step) = self.history.steps(direction).pop_back() else { return false };
        let was_paused = std::mem::replace(&mut self.history.is_paused, false);
        for record in step.records.into_iter().rev() {
            // Only an edit that was made without history can have left a record with nothing to apply to.
            self.play(record).ok();
        }
        self.history.is_paused = was_paused;
        let opposite = match direction {
            Direction::Back => Direction::Forward,
            Direction::Forward => Direction::Back,
        };
        self.history.close(opposite, step.destination);
        true
    }

    fn play(&mut self, record: Record) -> Result<(), Error> {
        match record {
            Record::Absent(id) => self.remove(id),
            Record::Present(place, nodes) => self.bring_back(place, nodes),
            Record::Placed(id, place) => self.reparent(id, place.parent, self.order_at(place)),
            Record::Named(id, name, rank) => {
                self.node(id)?;
                self.rename(id, name, rank);
                Ok(())
            }
            Record::Look(id, mut look) => {
                look.common.name.clone_from(&self.node(id)?.common.name);
                self.assign(id, *look)
            }
            Record::Copies(id, copies) => {
                let node = self.node(id)?.with_copies(copies);
                self.assign(id, node)
            }
        }
    }

    fn bring_back(&mut self, place: Place, nodes: Vec<Removed>) -> Result<(), Error> {
        if let Err(error) = self.check_room(place.parent, height_of(&nodes)) {
            self.release([Record::Present(place, nodes)]);
            return Err(error);
        }
        let top = nodes[0].id;
        for Removed { id, node, rank } in nodes.into_iter().rev() {
            self.names.learn(node.common.name.as_ref(), id, rank);
            self.nodes.put_back(id, node);
            self.list_glass(id);
        }
        let position = self.position_for(place.parent, self.order_at(place));
        // After edits without history, that may not be the place which it left.
        self.attach(top, place.parent, position, Cause::Reorder);
        self.record_added(top);
        Ok(())
    }

    fn order_at(&self, Place { parent, next }: Place) -> Order {
        let is_sibling =
            |&id: &NodeId| self.nodes.get(id).is_some_and(|node| node.parent == Some(parent));
        next.filter(is_sibling).map_or(Order::Front, Order::Behind)
    }

    /// Frees the slots of the nodes that will never come back.
    fn release(&mut self, records: impl IntoIterator<Item = Record>) {
        for record in records {
            if let Record::Present(_, nodes) = record {
                nodes.iter().for_each(|removed| self.nodes.release(removed.id));
            }
        }
    }

    /// Where a node lies, if the history wants to know.
    pub(super) fn place_to_record(&self, id: NodeId) -> Option<Place> {
        let node = &self.nodes[id];
        let parent = node.parent.filter(|_| self.history.is_recording())?;
        Some(Place { parent, next: self.nodes[parent].as_group()?.after(node.position) })
    }

    #[inline]
    pub(super) fn record_added(&mut self, id: NodeId) {
        if self.history.is_recording() {
            self.history.push(Record::Absent(id));
        }
    }

    /// To be called before a node's look changes.
    #[inline]
    pub(super) fn record_look(&mut self, id: NodeId) {
        if self.history.claims(id, Aspect::Look) {
            self.history.push(Record::Look(id, self.nodes[id].look().into()));
        }
    }

    /// To be called before a node's copies change.
    pub(super) fn record_copies(&mut self, id: NodeId) {
        if let Some(copies) = self.nodes[id].as_copies()
            && self.history.claims(id, Aspect::Copies)
        {
            self.history.push(Record::Copies(id, copies.to_record().into()));
        }
    }
}

/// How many of these nodes lie in one another. Each comes before those that it holds.
fn height_of(nodes: &[Removed]) -> usize {
    let mut open = Vec::new();
    let mut height = 0;
    for Removed { id, node, .. } in nodes {
        while open.pop_if(|last| Some(*last) != node.parent).is_some() {}
        open.push(*id);
        height = height.max(open.len());
    }
    height
}
