//! Edits of the tree that leave each node where it is on the page.

use kurbo::Affine;

use super::node::check_transform;
use super::paint_order::PaintPosition;
use super::{Edit, Group, NodeId, Order, Scene, check_depth};
use crate::Error;
use crate::error::require;

impl Scene {
    /// Moves a node into another group, and changes its transform so that it stays in its place on the page.
    ///
    /// It fails if that group's transform squashes it to a line, since no transform then leads back.
    pub fn move_into(&mut self, id: NodeId, parent: NodeId, order: Order) -> Result<(), Error> {
        let transform = self.transform_within(id, parent)?;
        self.reparent(id, parent, order)?;
        self.edit(id)?.set_transform(transform).map(drop)
    }

    /// Puts nodes into a new group, in their paint order and in their places on the page. The group takes
    /// the place of the foremost. A node that lies in another of them stays in that.
    ///
    /// With no nodes it adds an empty group to the root.
    ///
    /// ```
    /// use runslice::kurbo::{Affine, Rect};
    /// use runslice::{Color, Scene, Shape};
    ///
    /// let mut scene = Scene::new();
    /// let square = Shape::new(Rect::new(0.0, 0.0, 10.0, 10.0)).fill(Color::BLACK);
    /// let (a, b) = (scene.add(scene.root(), square.clone())?, scene.add(scene.root(), square)?);
    ///
    /// let pair = scene.group([a, b])?;
    /// scene.edit(pair)?.transform_in_scene(Affine::translate((5.0, 0.0)))?;
    /// assert_eq!(scene.ungroup(pair)?, [a, b]);
    /// assert_eq!(scene.bounds(a)?, Some(Rect::new(5.0, 0.0, 15.0, 10.0)));
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn group(&mut self, ids: impl IntoIterator<Item = NodeId>) -> Result<NodeId, Error> {
        let members = self.outermost(ids)?;
        let Some(&foremost) = members.last() else { return self.add(self.root, Group::new()) };
        let parent = self.nodes[foremost].parent.ok_or(Error::InvalidMove)?;
        let depth = self.lineage(parent).count() + 1;
        let mut transforms = Vec::with_capacity(members.len());
        for &id in &members {
            check_depth(depth + self.height(&self.nodes[id]))?;
            transforms.push(self.transform_within(id, parent)?);
        }
        let group = self.insert(parent, Some(foremost), Group::new().into());
        for (id, transform) in members.into_iter().zip(transforms) {
            self.relocate(id, group, Order::Front);
            self.edit(id)?.set_transform(transform)?;
        }
        Ok(group)
    }

    /// Replaces a group by its children, which stay in their places on the page, and returns them.
    ///
    /// Each takes on the group's opacity, and is hidden if that was. Its clip, mask, filters and blend mode
    /// go with it.
    pub fn ungroup(&mut self, id: NodeId) -> Result<Vec<NodeId>, Error> {
        let group = self.node(id)?;
        let children = Vec::from_iter(group.as_group().ok_or(Error::NotAGroup)?.ids());
        let parent = group.parent.ok_or(Error::InvalidMove)?;
        let opacity = group.opacity();
        let is_visible = group.is_visible();
        let transforms = children.iter().map(|&child| self.transform_within(child, parent));
        let transforms: Vec<Affine> = transforms.collect::<Result<_, _>>()?;
        for (&child, transform) in children.iter().zip(transforms) {
            self.relocate(child, parent, Order::Behind(id));
            let own = &self.nodes[child];
            let opacity = opacity * own.opacity();
            let is_visible = is_visible && own.is_visible();
            self.edit(child)?
                .set_transform(transform)?
                .set_opacity(opacity)?
                .set_visible(is_visible);
        }
        self.remove(id).map(|()| children)
    }

    /// Those that lie in none of the others, each once, in paint order.
    fn outermost(&self, ids: impl IntoIterator<Item = NodeId>) -> Result<Vec<NodeId>, Error> {
        let placed = |id| Some((self.positions(PaintPosition::At(id))?, id));
        let all: Option<Vec<_>> = ids.into_iter().map(placed).collect();
        let mut all = all.ok_or(Error::StaleHandle)?;
        all.sort_unstable();
        all.dedup_by(|(later, _), (earlier, _)| later.starts_with(earlier));
        Ok(all.into_iter().map(|(_, id)| id).collect())
    }

    /// The transform that a node needs in `parent`. The groups around both play no part, and so round nothing.
    fn transform_within(&self, id: NodeId, parent: NodeId) -> Result<Affine, Error> {
        let old_parent = self.node(id)?.parent.ok_or(Error::InvalidMove)?;
        self.node(parent)?;
        let mut old = Vec::from_iter(self.lineage(old_parent));
        let mut new = Vec::from_iter(self.lineage(parent));
        while old.last().zip(new.last()).is_some_and(|(a, b)| std::ptr::eq(*a, *b)) {
            old.pop();
            new.pop();
        }
        let outward = |inner, group: &&super::Node| group.transform() * inner;
        let to_common = old.iter().fold(self.nodes[id].transform(), outward);
        let transform = inverse(new.iter().fold(Affine::IDENTITY, outward))? * to_common;
        check_transform(transform).map(|()| transform)
    }
}

impl Edit<'_> {
    /// Applies a transform that is given in the scene's coordinates, whatever groups the node lies in.
    ///
    /// So `Affine::translate(drag)` follows a pointer, and `Affine::rotate_about(angle, center)` turns the
    /// node about a point of the page.
    pub fn transform_in_scene(&mut self, transform: Affine) -> Result<&mut Self, Error> {
        let node = self.node();
        let to_scene =
            node.parent.map_or(Ok(Affine::IDENTITY), |it| self.scene.scene_transform(it))?;
        // Only the difference from the identity goes through the inverse, so a move leaves the node's scale
        // and turn exactly as they are, and its pixels can be copied.
        let [a, b, c, d, e, f] = transform.as_coeffs();
        let change = Affine::new([a - 1.0, b, c, d - 1.0, e, f]) * to_scene * node.transform();
        let change = inverse(to_scene)?.with_translation(kurbo::Vec2::ZERO) * change;
        let (own, change) = (node.transform().as_coeffs(), change.as_coeffs());
        self.set_transform(Affine::new(std::array::from_fn(|at| own[at] + change[at])))
    }
}

fn inverse(transform: Affine) -> Result<Affine, Error> {
    let inverse = transform.inverse();
    let what = "the determinant of a group's transform";
    require(inverse.is_finite(), what, transform.determinant(), "far enough from zero to divide by")
        .map(|()| inverse)
}
