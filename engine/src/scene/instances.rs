//! Nodes that show shared content many times.

use std::sync::Arc;

use kurbo::Affine;
use peniko::Color;

use super::assign::are_same_shapes;
use super::index::Index;
use super::node::{Content, check_transform, nesting_of};
use super::{Edit, Extent, Node, NodeId, Scene};
use crate::{Error, Paint};

/// Finding a copy through the index takes as long as looking at this many.
const PRICE_OF_INDEX: f64 = 5.0;
/// If no more than these few copies change, or one in this many, only those are redrawn.
const FEW_CHANGES: usize = 16;
const SPARSE_CHANGES: usize = 8;

/// What a node of instances holds.
#[derive(Clone, Debug)]
pub(crate) struct Copies {
    pub(crate) content: Arc<Scene>,
    pub(crate) transforms: Vec<Affine>,
    pub(crate) colors: Vec<Color>,
    /// That of one copy before its transform, and that of all.
    each: Extent,
    extent: Extent,
    index: Index,
    /// The arrays before the last change, whose memory serves the next.
    spare_transforms: Vec<Affine>,
    spare_colors: Vec<Color>,
}

impl Copies {
    pub(super) fn new(content: Arc<Scene>) -> Self {
        Self {
            each: content.nodes[content.root()].extent(),
            content,
            transforms: Vec::new(),
            colors: Vec::new(),
            extent: Extent::EMPTY,
            index: Index::default(),
            spare_transforms: Vec::new(),
            spare_colors: Vec::new(),
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        self.extent
    }

    /// A copy with no index and no spare memory.
    pub(super) fn to_record(&self) -> Self {
        Self {
            transforms: self.transforms.clone(),
            colors: self.colors.clone(),
            extent: self.extent,
            ..Self::new(self.content.clone())
        }
    }

    pub(super) fn measure(&mut self) {
        let extents = self.transforms.iter().map(|&transform| self.each.transform(transform));
        self.extent = extents.fold(Extent::EMPTY, Extent::union);
    }

    /// Checks every number, and returns how deeply it nests other scenes.
    pub(super) fn check(&self) -> Result<u32, Error> {
        check_transforms(&self.transforms)?;
        check_colors(&self.colors)?;
        nesting_of([&self.content])
    }

    /// The only node of its content, if that is a plain shape with nothing around it.
    pub(crate) fn lone_shape(&self) -> Option<NodeId> {
        let root = &self.content.nodes[self.content.root()];
        let id = root.children().next().filter(|_| self.content.node_count() == 2)?;
        let is_bare =
            root.transform() == Affine::IDENTITY && !root.is_isolated() && root.clip().is_none();
        (is_bare && !self.each.is_empty() && self.content.nodes[id].as_plain_shape().is_some())
            .then_some(id)
    }

    /// Appends to `found`, in order, the copies whose extent passes `test`, as
    /// [`Children::select`](super::Children::select) does. Returns how many were looked at.
    #[inline(always)]
    pub(crate) fn select(
        &self,
        share: f64,
        test: impl Fn(&Extent) -> bool,
        found: &mut Vec<u32>,
    ) -> usize {
        let count = self.transforms.len();
        let extent_of = |index: u32| self.each.transform(self.transforms[index as usize]);
        if PRICE_OF_INDEX * share >= 1.0 {
            found.extend((0..count as u32).filter(|&index| test(&extent_of(index))));
            return count;
        }
        let (start, mut seen) = (found.len(), 0);
        self.index.search(count, extent_of, &test, |index| {
            seen += 1;
            found.extend(test(&extent_of(index)).then_some(index));
        });
        found[start..].sort_unstable();
        seen
    }

    /// Whether it is known to show the same content as `other`. A canvas makes a lone shape anew for each frame.
    pub(super) fn is_akin_to(&self, other: &Self) -> bool {
        let shapes = self.lone_shape().zip(other.lone_shape());
        Arc::ptr_eq(&self.content, &other.content)
            || shapes.is_some_and(|(a, b)| {
                are_same_shapes(&self.content.nodes[a], &other.content.nodes[b])
            })
    }

    fn extent_at(&self, transforms: &[Affine], index: usize) -> Extent {
        transforms.get(index).map_or(Extent::EMPTY, |&transform| self.each.transform(transform))
    }
}

fn check_transforms(transforms: &[Affine]) -> Result<(), Error> {
    // A product with zero is NaN unless the number is finite, and summing those needs no branch.
    let sums = transforms.iter().fold([0.0; 6], |sums: [f64; 6], transform| {
        std::array::from_fn(|at| sums[at] + transform.as_coeffs()[at] * 0.0)
    });
    match sums == [0.0; 6] {
        true => Ok(()),
        false => transforms.iter().copied().try_for_each(check_transform),
    }
}

fn check_colors(colors: &[Color]) -> Result<(), Error> {
    colors.iter().try_for_each(|&color| Paint::Solid(color).check())
}

impl Node {
    /// What a node of [`Instances`](crate::Instances) shows.
    pub fn instance_content(&self) -> Option<&Arc<Scene>> {
        self.as_copies().map(|copies| &copies.content)
    }

    /// For each of its copies, the transform from the content to the node. Other nodes have none.
    pub fn instance_transforms(&self) -> &[Affine] {
        self.as_copies().map_or(&[], |copies| &copies.transforms)
    }

    /// The colours of its first copies.
    pub fn instance_colors(&self) -> &[Color] {
        self.as_copies().map_or(&[], |copies| &copies.colors)
    }

    pub(crate) fn as_copies(&self) -> Option<&Copies> {
        if let Content::Instances(copies) = &self.content { Some(copies) } else { None }
    }
}

impl Edit<'_> {
    /// Replaces the transforms of a node of [`Instances`](crate::Instances), and so the number of its copies.
    ///
    /// If few of them differ, only those are redrawn.
    pub fn set_instance_transforms(
        &mut self,
        transforms: impl IntoIterator<Item = Affine>,
    ) -> Result<&mut Self, Error> {
        let mut new = std::mem::take(&mut self.scene.copies_mut(self.id)?.spare_transforms);
        new.clear();
        new.extend(transforms);
        check_transforms(&new)?;
        self.scene.replace_transforms(self.id, new)?;
        Ok(self)
    }

    /// Replaces their colours. See [`Instances::colors`](crate::Instances::colors).
    pub fn set_instance_colors(
        &mut self,
        colors: impl IntoIterator<Item = Color>,
    ) -> Result<&mut Self, Error> {
        let mut new = std::mem::take(&mut self.scene.copies_mut(self.id)?.spare_colors);
        new.clear();
        new.extend(colors);
        check_colors(&new)?;
        self.scene.replace_colors(self.id, new)?;
        Ok(self)
    }
}

impl Scene {
    fn copies_mut(&mut self, id: NodeId) -> Result<&mut Copies, Error> {
        match &mut self.nodes[id].content {
            Content::Instances(copies) => Ok(copies),
            _ => Err(Error::NotInstances),
        }
    }

    pub(super) fn replace_transforms(&mut self, id: NodeId, new: Vec<Affine>) -> Result<(), Error> {
        let copies = self.copies_mut(id)?;
        let old = &copies.transforms;
        let count = old.len().max(new.len());
        let changed = few_of(count, |index| old.get(index) != new.get(index));
        let parts = changed.as_ref().map(|changed| {
            let extents = |&index| [copies.extent_at(old, index), copies.extent_at(&new, index)];
            changed.iter().map(extents).collect()
        });
        match changed {
            Some(changed) => {
                changed.into_iter().for_each(|index| copies.index.loosen(index as u32))
            }
            None => copies.index.loosen_all(),
        }
        if copies.transforms != new {
            self.record_copies(id);
        }
        self.change_copies(id, count, parts, |copies| {
            copies.spare_transforms = std::mem::replace(&mut copies.transforms, new);
            copies.measure();
        });
        Ok(())
    }

    pub(super) fn replace_colors(&mut self, id: NodeId, new: Vec<Color>) -> Result<(), Error> {
        let copies = self.copies_mut(id)?;
        let count = copies.transforms.len();
        let components =
            |colors: &[Color], index: usize| colors.get(index).map(|color| color.components);
        let changed =
            few_of(count, |index| components(&copies.colors, index) != components(&new, index));
        let extents = |index| [copies.extent_at(&copies.transforms, index); 2];
        let parts = changed.map(|changed| changed.into_iter().map(extents).collect());
        if copies.colors != new {
            self.record_copies(id);
        }
        self.change_copies(id, count, parts, |copies| {
            copies.spare_colors = std::mem::replace(&mut copies.colors, new);
        });
        Ok(())
    }

    /// `parts` are the extents before and after of the copies that change, if those are few of `count`.
    fn change_copies(
        &mut self,
        id: NodeId,
        count: usize,
        parts: Option<Vec<[Extent; 2]>>,
        change: impl FnOnce(&mut Copies),
    ) {
        let change = |node: &mut Node| {
            if let Content::Instances(copies) = &mut node.content {
                change(copies);
            }
        };
        self.most_copies = self.most_copies.max(count);
        match parts.as_deref() {
            Some([]) => change(&mut self.nodes[id]),
            Some([first, rest @ ..]) => {
                self.change_part(id, Some(*first), change);
                rest.iter().for_each(|&part| self.change_part(id, Some(part), |_| {}));
            }
            None => self.change_part(id, None, change),
        }
    }
}

/// The indices below `count` that differ, unless those are many.
fn few_of(count: usize, differs: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let most = FEW_CHANGES.max(count / SPARSE_CHANGES);
    let differing = || (0..count).filter(|&index| differs(index));
    differing().nth(most).is_none().then(|| differing().collect())
}
