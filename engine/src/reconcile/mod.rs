//! Collects a tree of nodes, and edits a scene from the last such tree into it.
//!
//! ```text
//! nodes ─signature─▶ hashes ─align─▶ pairs ─▶ edits
//! ```

mod align;
mod signature;

use self::align::{Pair, align};
use self::signature::Signature;
use crate::{Error, Group, Node, NodeId, Scene};

#[derive(Clone, Copy, Debug)]
struct Item {
    signature: Signature,
    /// How many groups lie around it.
    depth: usize,
    /// The item after all that it holds.
    end: usize,
    id: NodeId,
}

/// What is done with an item of the new tree.
#[derive(Clone, Copy, Debug)]
enum Fate {
    /// It takes over the node of this item of the old one.
    Assigned(usize),
    Inserted {
        parent: NodeId,
        behind: Option<NodeId>,
    },
}

/// The items of a tree start with its root, and each comes before what it holds.
#[derive(Debug, Default)]
pub(crate) struct Reconciler {
    old: Vec<Item>,
    new: Vec<Item>,
    /// For each new item.
    nodes: Vec<Node>,
    fates: Vec<Fate>,
    /// The groups that have yet to be closed.
    open: Vec<usize>,
    /// Of the old and the new children of one group: their items, their signatures, and their pairs.
    siblings: [(Vec<usize>, Vec<Signature>); 2],
    pairs: Vec<Pair>,
}

impl Reconciler {
    pub(crate) fn begin(&mut self) {
        self.new.clear();
        self.nodes.clear();
        self.open.clear();
        self.add(Group::new().into(), None);
    }

    /// A group stays open.
    pub(crate) fn add(&mut self, node: Node, key: Option<u64>) {
        self.note(&node, key, NodeId::default());
        self.nodes.push(node);
    }

    /// What was added since the beginning, in order. It is kept if [`finish`](Self::finish) refuses it.
    pub(crate) fn added(&self) -> &[Node] {
        &self.nodes[1..]
    }

    fn note(&mut self, node: &Node, key: Option<u64>, id: NodeId) {
        let (index, signature) = (self.new.len(), Signature::new(node, key));
        self.new.push(Item { signature, depth: self.open.len(), end: 0, id });
        self.open.push(index);
        if node.as_group().is_none() {
            self.close();
        }
    }

    /// Begins with all that a group of a scene holds.
    #[cfg(feature = "svg")]
    fn survey(&mut self, (scene, group): (&Scene, NodeId)) -> Result<(), Error> {
        self.begin();
        self.new[0].id = group;
        for id in scene.subtree(group).skip(1) {
            let node = scene.node(id)?;
            while self.open.last().map(|&it| self.new[it].id) != node.parent() {
                self.close();
            }
            self.note(node, None, id);
        }
        self.close_all();
        Ok(())
    }

    fn close_all(&mut self) {
        (1..self.open.len()).for_each(|_| self.close());
        self.new[0].end = self.new.len();
    }

    /// Closes the innermost item, unless that is the root.
    pub(crate) fn close(&mut self) {
        let &[.., parent, index] = &self.open[..] else { return };
        self.open.pop();
        self.new[index].end = self.new.len();
        let signature = self.new[index].signature;
        self.new[parent].signature.take_in(&signature);
    }

    /// `root` is empty, or as the last call left it.
    pub(crate) fn finish(&mut self, scene: &mut Scene, root: NodeId) -> Result<(), Error> {
        self.close_all();
        scene.admit(self.nodes.iter().zip(&self.new).map(|(node, item)| (node, item.depth)))?;
        self.new[0].id = root;
        self.fates.resize(self.new.len(), Fate::Assigned(0));
        self.plan_children(Some(0).filter(|_| !self.old.is_empty()), 0, scene)?;
        // A group moves before what it holds is edited, which is how a renderer best follows a scroll.
        let mut nodes = std::mem::take(&mut self.nodes);
        for (index, node) in nodes.drain(..).enumerate().skip(1) {
            let is_group = node.as_group().is_some();
            let (partner, id) = match self.fates[index] {
                Fate::Assigned(old) => {
                    scene.assign(self.old[old].id, node)?;
                    (Some(old), self.old[old].id)
                }
                Fate::Inserted { parent, behind } => (None, scene.insert(parent, behind, node)),
            };
            self.new[index].id = id;
            if is_group {
                self.plan_children(partner, index, scene)?;
            }
        }
        self.nodes = nodes;
        std::mem::swap(&mut self.old, &mut self.new);
        Ok(())
    }

    /// Gives each child of a new group its fate, and removes those of its partner that are left over.
    fn plan_children(
        &mut self,
        partner: Option<usize>,
        group: usize,
        scene: &mut Scene,
    ) -> Result<(), Error> {
        let trees = [(&self.old, partner), (&self.new, Some(group))];
        for ((indices, signatures), (items, group)) in self.siblings.iter_mut().zip(trees) {
            indices.clear();
            indices.extend(group.into_iter().flat_map(|group| children(items, group)));
            signatures.clear();
            signatures.extend(indices.iter().map(|&index| items[index].signature));
        }
        let [(old, old_signatures), (new, new_signatures)] = &self.siblings;
        align(old_signatures, new_signatures, &mut self.pairs);

        let mut kept = self.pairs.iter().map(|&(old, _)| old).peekable();
        for (at, &index) in old.iter().enumerate() {
            if kept.next_if_eq(&at).is_none() {
                scene.remove(self.old[index].id)?;
            }
        }
        let (parent, mut pairs) = (self.new[group].id, self.pairs.iter().peekable());
        for (at, &index) in new.iter().enumerate() {
            self.fates[index] = match pairs.next_if(|&&(_, paired)| paired == at) {
                Some(&(partner, _)) => Fate::Assigned(old[partner]),
                None => Fate::Inserted {
                    parent,
                    behind: pairs.peek().map(|&&(next, _)| self.old[old[next]].id),
                },
            };
        }
        Ok(())
    }
}

/// Makes a group hold what a group of another scene does, by the fewest edits.
#[cfg(feature = "svg")]
pub(crate) fn copy_children(
    (scene, group): (&mut Scene, NodeId),
    model: (&Scene, NodeId),
) -> Result<(), Error> {
    let mut reconciler = Reconciler::default();
    reconciler.survey((scene, group))?;
    reconciler.old = std::mem::take(&mut reconciler.new);
    reconciler.survey(model)?;
    for item in &reconciler.new[1..] {
        reconciler.nodes.push(model.0.node(item.id)?.childless());
    }
    reconciler.finish(scene, group)
}

fn children(items: &[Item], group: usize) -> impl Iterator<Item = usize> {
    let within = move |child: usize| Some(child).filter(|&child| child < items[group].end);
    std::iter::successors(within(group + 1), move |&child| within(items[child].end))
}
