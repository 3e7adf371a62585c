//! Divides a document by what its animations can change, so that a seek reads no more of it than that.

use std::collections::BTreeSet;

use crate::budget::{Budget, Error, Task};
use crate::cascade::{Item, Tree, linked_id};
use crate::style::{Computed, Property};
use crate::time::{Target, Timeline, Track};

const CONTAINERS: [&str; 3] = ["a", "g", "svg"];
const OTHER_GRAPHICS: [&str; 12] = [
    "circle",
    "ellipse",
    "foreignObject",
    "image",
    "line",
    "path",
    "polygon",
    "polyline",
    "rect",
    "switch",
    "text",
    "use",
];

/// What a seek does about an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// It is imported again, with all that it holds. Nothing in it has a role.
    Fragment,
    /// It only moves or fades, which a group around it does for it.
    Rigid,
}

pub(super) struct Partition<'a> {
    tree: &'a Tree<'a>,
    /// For each item, those that it links to at any time.
    links: Vec<Vec<usize>>,
    pub(super) roles: Vec<Option<Role>>,
}

impl<'a> Partition<'a> {
    /// With `is_whole`, the root is the one fragment.
    pub(super) fn new(tree: &'a Tree<'a>, timeline: &Timeline, is_whole: bool) -> Self {
        let (items, links) = (&tree.items, links(tree, timeline));
        let mut users = vec![Vec::new(); items.len()];
        for (user, targets) in links.iter().enumerate() {
            targets.iter().for_each(|&target| users[target].push(user));
        }
        let this = Self { tree, links, roles: Vec::new() };
        let anchors = this.anchors(&users, timeline);
        let blends = Vec::from_iter((0..items.len()).filter(|&it| {
            !matches!(items[it].style.keyword(Property::MixBlendMode), "" | "normal")
        }));
        let is_rigid = |&Track { item, ref target, .. }: &Track| {
            let holds_blend = blends
                .get(blends.partition_point(|&it| it < item))
                .is_some_and(|&it| it < items[item].end);
            (target.is_placement()
                || (*target == Target::Property(Property::Opacity) && !holds_blend))
                && (item > 0 && anchors[item] == Some(item) && users[item].is_empty())
        };

        let mut pending = Vec::from_iter(is_whole.then_some(0));
        let (mut roles, mut inherited_until) = (vec![None; items.len()], 0);
        for track in &timeline.tracks {
            if is_rigid(track) {
                roles[track.item] = Some(Role::Rigid);
                continue;
            }
            // A definition inherits from where it stands.
            let end = items[track.item].end;
            pending.extend((track.item.max(inherited_until)..end).chain([track.item]));
            inherited_until = inherited_until.max(end);
        }
        let mut is_reached = vec![false; items.len()];
        while let Some(changed) = pending.pop() {
            anchors[changed].inspect(|&anchor| roles[anchor] = Some(Role::Fragment));
            for holder in this
                .holders(changed)
                .take_while(|&it| !std::mem::replace(&mut is_reached[it], true))
            {
                pending.extend(&users[holder]);
            }
        }
        let mut index = 0;
        while let Some(role) = roles.get(index) {
            let end = if *role == Some(Role::Fragment) { items[index].end } else { index + 1 };
            roles[index + 1..end].fill(None);
            index = end;
        }
        Self { roles, ..this }
    }

    /// For each item, the least that can be imported apart and draws it. A definition has none.
    fn anchors(&self, users: &[Vec<usize>], timeline: &Timeline) -> Vec<Option<usize>> {
        let items = &self.tree.items;
        let (mut anchors, mut is_open) = (vec![None; items.len()], vec![false; items.len()]);
        for (index, item) in items[..items[0].end].iter().enumerate() {
            let is_graphic =
                CONTAINERS.contains(&item.name()) || OTHER_GRAPHICS.contains(&item.name());
            anchors[index] = match item.parent {
                Some(parent) if !is_open[parent] => anchors[parent],
                _ => is_graphic.then_some(index),
            };
            // Some effects are measured by the box of all that an element holds.
            let has = |property| {
                matches!(item.style.get(property), Some(Computed::Link(_) | Computed::Filters(_)))
                    || timeline.find(index, &Target::Property(property)).is_some()
            };
            let is_boxed = |&link: &usize| {
                let clip = &items[link];
                clip.node.attribute("clipPathUnits") == Some("objectBoundingBox")
                    || clip.style.get(Property::ClipPath).is_some()
            };
            is_open[index] = anchors[index] == Some(index)
                && CONTAINERS.contains(&item.name())
                && users[index].is_empty()
                && !(has(Property::Mask)
                    || has(Property::Filter)
                    || self.links[index].iter().any(is_boxed));
        }
        anchors
    }

    /// The item, and those that it is written in.
    fn holders(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&it| {
            self.tree.items[it].parent.filter(|_| !self.tree.items[it].is_copy)
        })
    }

    /// What must be written for a fragment to be drawn as in the document: these items whole, and the tags of those.
    pub(super) fn needs(
        &self,
        fragment: usize,
        budget: &Budget,
    ) -> Result<[BTreeSet<usize>; 2], Error> {
        let (mut whole, mut tags, mut pending) =
            (BTreeSet::new(), BTreeSet::from([0]), vec![fragment]);
        pending.extend(&self.links[0]);
        while let Some(index) = pending.pop() {
            budget.charge(Task::Animate, 1)?;
            if whole.insert(index) {
                let held = &self.links[index..self.tree.items[index].end];
                budget.charge(Task::Animate, held.len())?;
                pending.extend(held.iter().flatten());
                for holder in self.holders(index).skip(1).take_while(|&it| tags.insert(it)) {
                    pending.extend(&self.links[holder]);
                }
            }
        }
        Ok([whole, tags])
    }
}

fn links(tree: &Tree<'_>, timeline: &Timeline) -> Vec<Vec<usize>> {
    let ids = tree.ids();
    let named = |text: &str, links: &mut Vec<usize>| {
        // An id ends at a quote or a bracket, unless it has one of its own.
        for rest in text.split('#').skip(1) {
            let ends = rest
                .match_indices(['\'', '"', ')'])
                .map(|(end, _)| end)
                .take(4)
                .chain([rest.len()]);
            links.extend(ends.filter_map(|end| ids.get(rest[..end].trim())));
        }
    };
    let own = |item: &Item<'_>| {
        let linked =
            linked_id(item.node).filter(|_| item.name() != "a").and_then(|id| ids.get(id).copied());
        let mut links = Vec::from_iter(item.shown.or(linked));
        for (_, value) in item.style.own().iter().filter(|_| item.node.is_element()) {
            if let Some(text) = value.spelt() {
                named(&text, &mut links);
            }
        }
        links
    };
    let mut links: Vec<_> = tree.items.iter().map(own).collect();
    for track in &timeline.tracks {
        track.words().for_each(|word| named(word, &mut links[track.item]));
    }
    links
}
