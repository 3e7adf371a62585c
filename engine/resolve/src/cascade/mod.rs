//! The tree of a document's elements and texts, each with its computed style.
//!
//! What a `use` shows inherits from that `use`. Where this changes a computed value, as through a custom
//! property or an `em`, the tree gets a copy of it with styles of its own. So it does where a selector
//! looked at its surroundings, since from a copy those cannot be seen.

mod hints;
mod index;
mod matcher;
mod pose;
mod styler;
mod subject;

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node};

use self::matcher::Matcher;
pub(crate) use self::pose::{Numeric, Override, Pose};
use self::styler::Styler;
use self::subject::Classes;
use crate::budget::Error;
use crate::keywords::{Keyword, Tag};
use crate::sheet::Rules;
use crate::style::{Declaration, Environment, Style, Surroundings};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
/// A copy inside this many others is taken for a loop, which whoever draws it breaks.
const MOST_NESTED_COPIES: u8 = 32;
/// How many of an element's latest copies are looked at for one that will do.
const COPIES_COMPARED: usize = 16;

/// When a `use` gets a copy of something that depends on what it inherits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Copies {
    WhereStylesDiffer,
    /// Always, since an animation may make them differ later.
    WhereStylesMayDiffer,
}

pub(crate) struct Item<'a> {
    pub(crate) node: Node<'a, 'a>,
    pub(crate) tag: Option<Tag>,
    /// Whether it lies in a `foreignObject`.
    pub(crate) is_html: bool,
    /// With its pose applied. That of a text is not kept up to date: its parent's counts.
    pub(crate) style: Arc<Style>,
    /// What its animations do to it now.
    pub(crate) pose: Option<Box<Pose>>,
    /// The size that its percentages are of.
    pub(crate) viewport: [f32; 2],
    /// The item after all that it holds.
    pub(crate) end: usize,
    /// What it shows, if it is a `use`.
    pub(crate) shown: Option<usize>,
    /// Whether it is the top of a copy, whose parent is the `use`.
    pub(crate) is_copy: bool,
    pub(crate) parent: Option<usize>,
    /// The declarations that its animations depend on, from the strongest, if those are played.
    pub(crate) moving: Vec<Declaration>,
    /// Whether any value in it depends on what it inherits.
    is_dependent: bool,
    /// Whether any rule for it or in it depends on where it stands.
    is_placed: bool,
    depth: u64,
    /// How many copies lead to it.
    nesting: u8,
}

impl<'a> Item<'a> {
    /// Empty for a text.
    pub(crate) fn name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    /// The value that an animation gives one of its attributes.
    pub(crate) fn animated(&self, name: &str) -> Option<&Override> {
        self.pose.as_ref()?.attribute(name)
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        self.animated(name).map(Override::text).or_else(|| self.node.attribute(name))
    }

    /// Its style with no animation of its own.
    pub(crate) fn base_style(&self) -> &Arc<Style> {
        self.pose.as_ref().map_or(&self.style, |pose| &pose.base)
    }

    pub(crate) fn set_pose(&mut self, pose: Pose) {
        self.style = pose.style();
        self.pose = Some(pose.into());
    }
}

pub(crate) struct Tree<'a> {
    /// Each comes before what it holds. After the root and all in it come the copies.
    pub(crate) items: Vec<Item<'a>>,
    /// The first item with each id, among those that are no copies.
    ids: HashMap<&'a str, usize>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        rules: &Rules,
        copies: Copies,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let classes = &Classes::default();
        let styler = &mut Styler::new(rules, Matcher::new(rules, document, classes, environment)?);
        let mut tree = Self { items: Vec::new(), ids: HashMap::new() };
        tree.add(document.root_element(), None, styler, environment)?;
        let items = tree.items.iter().enumerate().rev();
        tree.ids = items.filter_map(|(at, it)| Some((it.node.attribute("id")?, at))).collect();
        tree.follow_uses(copies, styler, environment)?;
        // Texts are items too.
        if tree.expanded_count() > environment.options.most_nodes.saturating_mul(2) {
            return Err(Error::Nodes);
        }
        Ok(tree)
    }

    /// The item that the fragment of a link names, as it is written or with its escapes decoded.
    pub(crate) fn linked(&self, fragment: &str) -> Option<usize> {
        let decoded = || self.ids.get(&*percent_decode_str(fragment).decode_utf8().ok()?);
        self.ids.get(fragment).or_else(decoded).copied()
    }

    pub(crate) fn has_uses(&self) -> bool {
        self.items.iter().any(|item| item.shown.is_some())
    }

    /// Works out the styles of some items and of all that inherits from them again, with their poses.
    pub(crate) fn restyle(
        &mut self,
        tops: &[usize],
        rules: &Rules,
        environment: &Environment<'_>,
    ) -> Result<(), Error> {
        let class_of =
            |item: &Item<'_>| Some((item.node.id(), item.animated("class")?.text().to_owned()));
        let classes = &self.items.iter().filter_map(class_of).collect();
        let document = self.items[0].node.document();
        let styler = &mut Styler::new(rules, Matcher::new(rules, document, classes, environment)?);
        // A copy comes after its `use`, so the least is never waiting for another.
        let mut pending = BTreeSet::from_iter(tops.iter().copied());
        let mut done = 0;
        while let Some(top) = pending.pop_first() {
            if top < done {
                continue;
            }
            done = self.items[top].end;
            let copy = self.ancestors(top).find(|item| item.is_copy);
            styler.matcher.confine_to(copy.map(|item| item.node));
            for index in top..done {
                let item = &self.items[index];
                pending.extend(item.shown.filter(|&shown| self.items[shown].parent == Some(index)));
                if item.node.is_text() {
                    continue;
                }
                let overrides = item.pose.as_ref().map_or(&[][..], |pose| &pose.declarations);
                let is_dependent = &Cell::new(false);
                let around = self.surroundings(item.parent, is_dependent, environment);
                let base = Arc::new(styler.style(item.node, item.is_html, overrides, around)?.0);
                match self.items[index].pose.take() {
                    Some(pose) => self.items[index].set_pose(Pose { base, ..*pose }),
                    None => self.items[index].style = base,
                }
            }
        }
        Ok(())
    }

    /// Works out again what percentages in an item are of.
    pub(crate) fn reframe(&mut self, top: usize) {
        let mut viewports = HashMap::new();
        for index in top + 1..self.items[top].end {
            let parent = self.items[index].parent.unwrap_or(top);
            self.items[index].viewport =
                *viewports.entry(parent).or_insert_with(|| inner_viewport(&self.items[parent]));
        }
    }

    fn surroundings<'s>(
        &'s self,
        parent: Option<usize>,
        is_dependent: &'s Cell<bool>,
        environment: &'s Environment<'s>,
    ) -> Surroundings<'s> {
        let outer = parent.map(|parent| &self.items[parent]);
        Surroundings {
            environment,
            parent: outer.map_or(&environment.initial, |outer| &outer.style),
            root: outer.map(|_| &*self.items[0].style),
            viewport: outer.map_or(environment.page, inner_viewport),
            is_dependent,
        }
    }

    /// How many items there are once each `use` is replaced by what it shows. A loop counts once.
    fn expanded_count(&self) -> u64 {
        let mut counts = vec![None; self.items.len()];
        let parts = |index: usize| self.children(index).chain(self.items[index].shown);
        // Each with whether its parts are counted.
        let mut pending = vec![(0, false)];
        while let Some((index, is_ready)) = pending.pop() {
            if is_ready {
                let counts_of_parts = parts(index).map(|part| counts[part].unwrap_or(0));
                counts[index] = Some(counts_of_parts.fold(1, u64::saturating_add));
            } else if counts[index].is_none() {
                counts[index] = Some(0);
                pending.push((index, true));
                pending.extend(parts(index).map(|part| (part, false)));
            }
        }
        counts[0].unwrap_or(0)
    }

    pub(crate) fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| Some(child).filter(|&child| child < self.items[index].end);
        std::iter::successors(within(index + 1), move |&child| within(self.items[child].end))
    }

    /// From the item itself outwards.
    pub(crate) fn ancestors(&self, index: usize) -> impl Iterator<Item = &Item<'a>> {
        std::iter::successors(Some(&self.items[index]), |item| Some(&self.items[item.parent?]))
    }

    /// Adds an element and all in it: the root, or a copy for a `use`.
    fn add<'r>(
        &mut self,
        top: Node<'a, 'a>,
        user: Option<usize>,
        styler: &mut Styler<'r>,
        environment: &Environment<'_>,
    ) -> Result<(), Error>
    where
        'a: 'r,
    {
        let start = self.items.len();
        let nesting = user.map_or(0, |user| self.items[user].nesting + 1);
        styler.matcher.confine_to(user.and(Some(top)));
        let mut pending = vec![(top, user, false)];
        while let Some((node, parent, is_html)) = pending.pop() {
            if self.items.len() as u64 > environment.options.most_nodes.saturating_mul(2) {
                return Err(Error::Nodes);
            }
            let index = self.items.len();
            let outer = parent.map(|parent| &self.items[parent]);
            let depth = outer.map_or(1, |outer| outer.depth + u64::from(node.is_element()));
            if depth > environment.options.most_depth {
                return Err(Error::Depth);
            }
            let name = node.tag_name().name();
            let tag = Tag::named(name);
            let is_dependent = &Cell::new(node.is_text() || tag == Some(Tag::Use));
            let around = self.surroundings(parent, is_dependent, environment);
            let viewport = around.viewport;
            let (style, moving) = match outer {
                Some(outer) if node.is_text() => (outer.style.clone(), Vec::new()),
                _ => styler
                    .style(node, is_html, &[], around)
                    .map(|(style, moving)| (style.into(), moving))?,
            };
            // The values of an animation may draw on what is inherited too.
            let is_animated = !moving.is_empty()
                || (environment.options.plays && node.children().any(is_animation));
            let is_dependent = is_dependent.get() || is_animated;
            self.items.push(Item {
                node,
                tag,
                is_html,
                style,
                pose: None,
                viewport,
                end: index + 1,
                shown: None,
                is_copy: user.is_some() && index == start,
                parent,
                moving,
                is_dependent,
                is_placed: styler.matcher.take_is_placed(),
                depth,
                nesting,
            });

            let holds_html = is_html || tag == Some(Tag::ForeignObject);
            let holds_text =
                holds_html || matches!(tag, Some(Tag::Text | Tag::Tspan | Tag::TextPath | Tag::A));
            let is_kept = |child: &Node<'_, '_>| match child.tag_name().name() {
                "" => holds_text && child.is_text(),
                "style" | "title" | "desc" | "metadata" => false,
                _ if environment.options.plays && is_animation(*child) => false,
                _ => holds_html || matches!(child.tag_name().namespace(), None | Some(SVG)),
            };
            pending.extend(
                node.children().rev().filter(is_kept).map(|child| (child, Some(index), holds_html)),
            );
        }
        for index in (start + 1..self.items.len()).rev() {
            let Item { parent: Some(parent), end, is_dependent, is_placed, .. } = self.items[index]
            else {
                continue;
            };
            self.items[parent].end = self.items[parent].end.max(end);
            self.items[parent].is_dependent |= is_dependent;
            self.items[parent].is_placed |= is_placed;
        }
        Ok(())
    }

    fn follow_uses<'r>(
        &mut self,
        when: Copies,
        styler: &mut Styler<'r>,
        environment: &Environment<'_>,
    ) -> Result<(), Error>
    where
        'a: 'r,
    {
        let mut copies = HashMap::<usize, Vec<usize>>::new();
        let mut next = 0;
        while let Some(item) = self.items.get(next) {
            let user = next;
            next += 1;
            let link = (item.tag == Some(Tag::Use)).then(|| linked_id(item.node));
            let Some(target) = link.flatten().and_then(|id| self.linked(id)) else {
                continue;
            };
            let will_do = |&shown: &usize| {
                let parent = self.items[shown].parent.map(|parent| &self.items[parent].style);
                !self.items[shown].is_dependent
                    || (when == Copies::WhereStylesDiffer
                        && parent.is_none_or(|parent| parent.passes_on_the_same(&item.style)))
            };
            let is_loop = (target..self.items[target].end).contains(&user)
                || item.nesting >= MOST_NESTED_COPIES;
            let made = copies.entry(target).or_default();
            let known = match is_loop || (!self.items[target].is_placed && will_do(&target)) {
                true => Some(target),
                false => made.iter().rev().take(COPIES_COMPARED).copied().find(will_do),
            };
            self.items[user].shown = known.or(Some(self.items.len()));
            if known.is_none() {
                made.push(self.items.len());
                self.add(self.items[target].node, Some(user), styler, environment)?;
            }
        }
        Ok(())
    }
}

/// Whether it is one of SMIL's animations.
pub(crate) fn is_animation(node: Node<'_, '_>) -> bool {
    Tag::named(node.tag_name().name()) == Some(Tag::Animation)
}

/// An element's link. `href` wins over `xlink:href`.
pub(crate) fn link<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let links = element
        .attributes()
        .filter(|it| it.name() == "href" && matches!(it.namespace(), None | Some(XLINK)));
    Some(links.min_by_key(|link| link.namespace())?.value().trim())
}

/// The id that an element links to.
pub(crate) fn linked_id<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    link(element)?.strip_prefix('#')
}

/// The size that percentages in an element are of.
fn inner_viewport(item: &Item<'_>) -> [f32; 2] {
    if !matches!(item.tag, Some(Tag::Svg | Tag::Symbol | Tag::Marker)) {
        return item.viewport;
    }
    if let Some(view) =
        item.attribute("viewBox").and_then(|it| it.parse::<svgtypes::ViewBox>().ok())
    {
        return [view.w as f32, view.h as f32];
    }
    let side = |name, outer: f32| match item
        .attribute(name)
        .filter(|_| item.parent.is_some())
        .map(str::parse)
    {
        Some(Ok(svgtypes::Length { number, unit: svgtypes::LengthUnit::Percent })) => {
            outer * number as f32 / 100.0
        }
        Some(Ok(length)) => length.number as f32,
        _ => outer,
    };
    [side("width", item.viewport[0]), side("height", item.viewport[1])]
}
