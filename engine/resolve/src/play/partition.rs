//! Divides a document by what its animations can change, so that a seek builds no more of it than that.

use std::collections::HashSet;

use crate::cascade::{Item, Tree, linked_id};
use crate::keywords::{BlendMode, ReferenceBox, Tag};
use crate::style::{Computed, Property};
use crate::time::{Animated, Target, Timeline};
use crate::value::Value;

/// What a seek does about an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It is built again, with all that it holds. Nothing in it has a role.
    Fragment,
    /// It only moves or fades, which its node does for it.
    Rigid {
        /// Whether its transform changes.
        moves: bool,
        /// Whether its opacity does.
        fades: bool,
    },
}

pub(super) struct Partition {
    /// For each item, those that link to it at any time.
    users: Vec<Vec<usize>>,
    /// For each item, the least that can be built apart and draws it. A definition has none.
    anchors: Vec<Option<usize>>,
    /// For each track, whether it can change what its item holds.
    goes_down: Vec<bool>,
    /// Whether the root is the one fragment.
    is_whole: bool,
    pub(super) roles: Vec<Option<Role>>,
}

impl Partition {
    /// `restyles` has an entry for each track.
    pub(super) fn new(
        tree: &Tree<'_>,
        timeline: &Timeline,
        restyles: &[bool],
        is_whole: bool,
    ) -> Self {
        let items = &tree.items;
        let links = links(tree, timeline);
        let mut users = vec![Vec::new(); items.len()];
        for (user, targets) in links.iter().enumerate() {
            targets.iter().for_each(|&target| users[target].push(user));
        }
        let blends = Blends::new(tree, timeline, &links);
        let anchors = anchors(tree, timeline, &links, &users, &blends);
        let tracks = || timeline.tracks.iter().zip(restyles);
        let goes_down = |target: &Target| match target {
            Target::Property(property) => property.is_inherited(),
            _ => ["viewBox", "width", "height"].iter().any(|name| target.is_attribute(name)),
        };
        let mut this = Self {
            goes_down: tracks()
                .map(|(track, &restyles)| restyles || goes_down(&track.target))
                .collect(),
            is_whole: is_whole
                || timeline.tracks.iter().any(|track| hides_links(&track.target, track.values())),
            users,
            anchors,
            roles: vec![None; items.len()],
        };
        let mut others = Vec::new();
        for (number, (track, &restyles)) in tracks().enumerate() {
            let item = track.item;
            let moves = track.target.is_placement();
            // A group that fades keeps what blends in it from reaching below, so its opacity is no mere number.
            let fades =
                track.target.property() == Some(Property::Opacity) && !blends.are_in(tree, item);
            let is_free =
                item > 0 && this.anchors[item] == Some(item) && this.users[item].is_empty();
            match (moves || fades) && is_free && !restyles {
                true => this.make_rigid(item, moves, fades),
                false => others.push((item, number)),
            }
        }
        let all = timeline.tracks.iter().enumerate().map(|(number, track)| (track.item, number));
        for item in this.walk(tree, all).touched {
            let pivots = items[item]
                .style
                .typed(Property::TransformBox)
                .is_some_and(|it: ReferenceBox| it != ReferenceBox::View);
            if pivots && item > 0 && this.anchors[item] == Some(item) {
                this.make_rigid(item, true, false);
            }
        }
        for anchor in this
            .walk(tree, others.into_iter())
            .anchors
            .into_iter()
            .chain(this.is_whole.then_some(0))
        {
            this.roles[anchor] = Some(Role::Fragment);
        }
        let mut index = 0;
        while let Some(role) = this.roles.get(index) {
            let end = if *role == Some(Role::Fragment) { items[index].end } else { index + 1 };
            this.roles[index + 1..end].fill(None);
            index = end;
        }
        this
    }

    fn make_rigid(&mut self, item: usize, moves: bool, fades: bool) {
        self.roles[item] = Some(match self.roles[item] {
            Some(Role::Rigid { moves: moved, fades: faded }) => {
                Role::Rigid { moves: moves || moved, fades: fades || faded }
            }
            _ => Role::Rigid { moves, fades },
        });
    }

    /// The parts that some tracks change, each of which is given after its item, and all the items
    /// that they touch. None stands for all.
    pub(super) fn reach(
        &self,
        tree: &Tree<'_>,
        mut tracks: impl Iterator<Item = (usize, usize)>,
    ) -> (Vec<usize>, Option<HashSet<usize>>) {
        if self.is_whole {
            return match tracks.next() {
                Some(_) => (vec![0], None),
                None => (Vec::new(), Some(HashSet::new())),
            };
        }
        let touched = self.walk(tree, tracks).touched;
        let mut parts =
            Vec::from_iter(touched.iter().copied().filter(|&item| self.roles[item].is_some()));
        parts.sort_unstable();
        (parts, Some(touched))
    }

    fn walk(&self, tree: &Tree<'_>, tracks: impl Iterator<Item = (usize, usize)>) -> Reached {
        let mut pending = Vec::new();
        let mut inherited_until = 0;
        for (item, track) in tracks {
            pending.push(item);
            // A definition inherits from where it stands.
            if self.goes_down[track] {
                pending.extend((item + 1).max(inherited_until)..tree.items[item].end);
                inherited_until = inherited_until.max(tree.items[item].end);
            }
        }
        let mut reached =
            Reached { touched: HashSet::with_capacity(2 * pending.len()), anchors: Vec::new() };
        while let Some(changed) = pending.pop() {
            reached.anchors.extend(self.anchors[changed]);
            let outer = |&it: &usize| tree.items[it].parent.filter(|_| !tree.items[it].is_copy);
            for holder in std::iter::successors(Some(changed), outer) {
                if !reached.touched.insert(holder) {
                    break;
                }
                pending.extend(&self.users[holder]);
            }
        }
        reached
    }
}

/// Where some changes lead.
struct Reached {
    /// The items that changed, those that hold them, those that link to any of these, and so on.
    touched: HashSet<usize>,
    /// The anchors of those that changed or link.
    anchors: Vec<usize>,
}

/// The items that blend at any time, or show anything that may, in order.
struct Blends(Vec<usize>);

impl Blends {
    fn new(tree: &Tree<'_>, timeline: &Timeline, links: &[Vec<usize>]) -> Self {
        let blends = |&item: &usize| {
            tree.items[item]
                .style
                .typed(Property::MixBlendMode)
                .is_some_and(|it: BlendMode| it != BlendMode::Normal)
                || timeline.find(item, &Target::Property(Property::MixBlendMode)).is_some()
        };
        let all = 0..tree.items.len();
        let any = all.clone().any(|item| blends(&item));
        let may_show =
            |item: usize| any && tree.items[item].tag == Some(Tag::Use) && !links[item].is_empty();
        Self(all.filter(|item| blends(item) || may_show(*item)).collect())
    }

    fn are_in(&self, tree: &Tree<'_>, item: usize) -> bool {
        let next = self.0.get(self.0.partition_point(|&it| it < item));
        next.is_some_and(|&it| it < tree.items[item].end)
    }
}

/// Whether a track can bring links into the styles of other elements.
fn hides_links<'a>(target: &Target, mut values: impl Iterator<Item = &'a Animated>) -> bool {
    let is_link = |value: &Value| matches!(value, Value::Url(_));
    target.is_attribute("class")
        || values.any(|it| matches!(it, Animated::Tokens(all) if all.iter().any(is_link)))
}

fn anchors(
    tree: &Tree<'_>,
    timeline: &Timeline,
    links: &[Vec<usize>],
    users: &[Vec<usize>],
    blends: &Blends,
) -> Vec<Option<usize>> {
    let items = &tree.items;
    let mut anchors = vec![None; items.len()];
    // Whether its children are built apart from it.
    let mut is_open = vec![false; items.len()];
    for (index, item) in items[..items[0].end].iter().enumerate() {
        let is_container = matches!(item.tag, Some(Tag::A | Tag::G | Tag::Svg));
        let is_leaf = item.tag.is_some_and(|tag| {
            tag.is_shape()
                || matches!(
                    tag,
                    Tag::ForeignObject | Tag::Image | Tag::Switch | Tag::Text | Tag::Use
                )
        });
        anchors[index] = match item.parent {
            Some(parent) if !is_open[parent] => anchors[parent],
            _ => (is_container || is_leaf).then_some(index),
        };
        // Some effects are measured by the box of all that an element holds.
        let has = |property| {
            item.style.get(property).is_some_and(|it| !matches!(it, Computed::Keyword(_)))
                || timeline.find(index, &Target::Property(property)).is_some()
        };
        let is_boxed = |&link: &usize| {
            items[link].node.attribute("clipPathUnits") == Some("objectBoundingBox")
                || items[link].style.get(Property::ClipPath).is_some()
        };
        let has_measured_clip = || {
            has(Property::ClipPath)
                && (links[index].is_empty()
                    || links[index].iter().any(is_boxed)
                    || blends.are_in(tree, index))
        };
        is_open[index] = is_container
            && anchors[index] == Some(index)
            && users[index].is_empty()
            && !(has(Property::MaskImage) || has(Property::Filter) || has_measured_clip());
    }
    anchors
}

/// For each item, those that it links to at any time.
fn links(tree: &Tree<'_>, timeline: &Timeline) -> Vec<Vec<usize>> {
    let target = |url: &str| tree.linked(url.trim().strip_prefix('#')?);
    let of_value = |value: &Computed| {
        Vec::from_iter(value.links().into_iter().filter_map(|it| target(&it.url)))
    };
    let own = |item: &Item<'_>| {
        let linked = linked_id(item.node)
            .filter(|_| item.tag != Some(Tag::A))
            .and_then(|id| tree.linked(id));
        let values = item.style.own().iter().filter(|_| item.node.is_element());
        item.shown
            .or(linked)
            .into_iter()
            .chain(values.flat_map(|(_, value)| of_value(value)))
            .collect()
    };
    let mut links: Vec<Vec<usize>> = tree.items.iter().map(own).collect();
    for track in &timeline.tracks {
        for value in track.values() {
            match value {
                Animated::Word(url) => links[track.item].extend(target(url)),
                Animated::Whole(computed) => links[track.item].extend(of_value(computed)),
                _ => {}
            }
        }
    }
    links
}
