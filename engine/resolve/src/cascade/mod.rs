//! The tree of a document's elements and texts, each with its computed style.
//!
//! What a `use` shows inherits from that `use`. Where this changes a computed value, as through a custom
//! property or an `em`, the tree gets a copy of it with styles of its own. So it does where a selector
//! looked at its surroundings, since from a copy those cannot be seen.

mod hints;
mod index;
mod matcher;
mod styler;
mod subject;

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::{Document, Node};

use self::matcher::Matcher;
use self::styler::Styler;
use crate::budget::Error;
use crate::sheet::Rules;
use crate::style::{Declaration, Environment, Style, Surroundings};

const SVG: &str = "http://www.w3.org/2000/svg";
pub(crate) const XLINK: &str = "http://www.w3.org/1999/xlink";
/// A copy inside this many others is taken for a loop, which whoever draws it breaks.
const MOST_NESTED_COPIES: u8 = 32;
/// How many of an element's latest copies are looked at for one that will do.
const COPIES_COMPARED: usize = 16;

pub(crate) struct Item<'a> {
    pub(crate) node: Node<'a, 'a>,
    /// That of a text is its parent's.
    pub(crate) style: Arc<Style>,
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
}

pub(crate) struct Tree<'a> {
    /// Each comes before what it holds. After the root and all in it come the copies.
    pub(crate) items: Vec<Item<'a>>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        rules: &Rules,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let matcher = Matcher::new(rules, document, environment)?;
        let styler = &mut Styler { rules, matcher, inline: HashMap::new() };
        let mut tree = Self { items: Vec::new() };
        tree.add((document.root_element(), None), styler, environment)?;
        tree.follow_uses(styler, environment)?;
        // Texts are items too.
        if tree.expanded_count() > environment.options.most_nodes.saturating_mul(2) {
            return Err(Error::Nodes);
        }
        Ok(tree)
    }

    /// The first item with each id, among those that are no copies.
    pub(crate) fn ids(&self) -> HashMap<&'a str, usize> {
        let originals = self.items[..self.items[0].end].iter().enumerate().rev();
        originals.filter_map(|(at, it)| Some((it.node.attribute("id")?, at))).collect()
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
        (top, user): (Node<'a, 'a>, Option<usize>),
        styler: &mut Styler<'r>,
        environment: &Environment<'_>,
    ) -> Result<(), Error>
    where
        'a: 'r,
    {
        let (start, nesting) =
            (self.items.len(), user.map_or(0, |user| self.items[user].nesting + 1));
        if user.is_some() {
            styler.matcher.confine_to(top);
        }
        let mut pending = vec![(top, user, false)];
        while let Some((node, parent, is_html)) = pending.pop() {
            if self.items.len() as u64 > environment.options.most_nodes.saturating_mul(2) {
                return Err(Error::Nodes);
            }
            let (index, outer) = (self.items.len(), parent.map(|parent| &self.items[parent]));
            let depth = outer.map_or(1, |outer| outer.depth + u64::from(node.is_element()));
            if depth > environment.options.most_depth {
                return Err(Error::Depth);
            }
            let viewport = outer.map_or(environment.page, |outer| inner_viewport(outer));
            let is_dependent = &Cell::new(node.is_text() || node.has_tag_name("use"));
            let (style, moving) = match outer {
                Some(outer) if node.is_text() => (outer.style.clone(), Vec::new()),
                _ => {
                    let parent = outer.map_or(&environment.initial, |outer| &outer.style);
                    let root = self.items.first().map(|root| &*root.style);
                    let around = Surroundings { environment, parent, root, viewport, is_dependent };
                    let (style, moving) = styler.style((node, is_html), around)?;
                    (Arc::new(style), moving)
                }
            };
            let is_dependent = is_dependent.get();
            self.items.push(Item {
                node,
                style,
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

            let name = node.tag_name().name();
            let holds_html = is_html || name == "foreignObject";
            let holds_text = holds_html || matches!(name, "text" | "tspan" | "textPath" | "a");
            let is_kept = |child: &Node<'_, '_>| match child.tag_name().name() {
                "" => holds_text && child.is_text(),
                "style" | "title" | "desc" | "metadata" => false,
                name if is_animation(name) && environment.options.plays => false,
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
        styler: &mut Styler<'r>,
        environment: &Environment<'_>,
    ) -> Result<(), Error>
    where
        'a: 'r,
    {
        let ids = self.ids();
        let (mut copies, mut next) = (HashMap::<usize, Vec<usize>>::new(), 0);
        while let Some(item) = self.items.get(next) {
            let user = next;
            next += 1;
            let link = linked_id(item.node).filter(|_| item.name() == "use");
            let Some(&target) = link.and_then(|id| ids.get(id)) else {
                continue;
            };
            let will_do = |&shown: &usize| {
                let parent = self.items[shown].parent.map(|parent| &self.items[parent].style);
                !self.items[shown].is_dependent
                    || parent.is_none_or(|parent| parent.passes_on_the_same(&item.style))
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
                self.add((self.items[target].node, Some(user)), styler, environment)?;
            }
        }
        Ok(())
    }
}

/// Whether an element of this name is one of SMIL's animations.
pub fn is_animation(name: &str) -> bool {
    matches!(name, "animate" | "animateColor" | "animateMotion" | "animateTransform" | "set")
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
    if !matches!(item.name(), "svg" | "symbol" | "marker") {
        return item.viewport;
    }
    if let Some(view) =
        item.node.attribute("viewBox").and_then(|it| it.parse::<svgtypes::ViewBox>().ok())
    {
        return [view.w as f32, view.h as f32];
    }
    let side = |name, outer: f32| match item
        .node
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
