//! Boxes that change, for the elements that turn about a point of their own box.

use std::collections::{BTreeMap, HashMap};

use kurbo::{Affine, Rect, Vec2};

use super::effect::Effect;
use super::target::Target;
use crate::bounds::{Bounds, DEEPEST, Figure};
use crate::cascade::Tree;
use crate::style::{Property, transform_of};

/// For each item, the effects on each of its values.
pub(super) type Effects = [BTreeMap<Target, Vec<Effect>>];

/// How to measure one item at any moment. Its rectangle, transform and display are those with no animation.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub(super) item: usize,
    pub(super) form: Form,
    pub(super) still: Option<Rect>,
    pub(super) transform: Affine,
    pub(super) offset: Vec2,
    pub(super) is_shown: bool,
    /// Whether the origin of its transform follows its box.
    pub(super) pivots: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Still,
    /// With what animates each of its names, and the number that this has otherwise.
    Figure(Figure, Vec<(Target, Option<f64>)>),
    /// The numbers of the extents in it, which come before its own.
    Group(Vec<usize>),
}

struct Planner<'a> {
    tree: &'a Tree<'a>,
    bounds: &'a Bounds<'a>,
    effects: &'a Effects,
    extents: Vec<Extent>,
    /// For each item that was met, the number of its extent. None while that is being made.
    numbers: HashMap<usize, Option<usize>>,
}

/// The extents of the items that pivot, and of all in them.
pub(super) fn plan(tree: &Tree<'_>, bounds: &Bounds<'_>, effects: &Effects) -> Vec<Extent> {
    let mut planner =
        Planner { tree, bounds, effects, extents: Vec::new(), numbers: HashMap::new() };
    for item in 1..tree.items.len() {
        if planner.turns_about_own_box(item) {
            planner.extent(item, 0);
        }
    }
    if planner.extents.iter().any(|it| it.pivots) { planner.extents } else { Vec::new() }
}

impl Planner<'_> {
    fn turns_about_own_box(&self, item: usize) -> bool {
        let style = &self.tree.items[item].style;
        !matches!(style.keyword(Property::TransformBox), "" | "view-box")
            && (self.effects[item].keys().any(Target::is_placement)
                || transform_of(style, 0.0, Rect::default).is_some())
    }

    fn extent(&mut self, item: usize, depth: usize) -> Option<usize> {
        if let Some(&known) = self.numbers.get(&item) {
            return known;
        }
        self.numbers.insert(item, None);
        let (bounds, form) = (self.bounds, self.form(item, depth));
        self.numbers.insert(item, Some(self.extents.len()));
        self.extents.push(Extent {
            item,
            pivots: !matches!(form, Form::Still) && self.turns_about_own_box(item),
            form,
            still: bounds.fill_box(item, depth),
            transform: bounds.transform(item, depth).unwrap_or_default(),
            offset: bounds.offset(item),
            is_shown: bounds.is_shown(item),
        });
        Some(self.extents.len() - 1)
    }

    fn form(&mut self, item: usize, depth: usize) -> Form {
        let (bounds, effects, element) = (self.bounds, self.effects, self.tree.items[item].name());
        if let Some(figure) = Figure::of(element) {
            let input =
                |name: &&str| (Target::of_attribute(name, element), bounds.number(item, name));
            let inputs = Vec::from_iter(figure.names().iter().map(input));
            let changes = inputs.iter().any(|(target, _)| effects[item].contains_key(target));
            return if changes { Form::Figure(figure, inputs) } else { Form::Still };
        }
        let members = bounds.members(item).filter(|_| depth < DEEPEST);
        let members = Vec::from_iter(members.filter_map(|it| self.extent(it, depth + 1)));
        let moves = |it: &Target| it.is_placement() || *it == Target::Property(Property::Display);
        let changes = |Extent { item, form, .. }: &Extent| {
            !matches!(form, Form::Still) || effects[*item].keys().any(moves)
        };
        if members.iter().any(|&it| changes(&self.extents[it])) {
            Form::Group(members)
        } else {
            Form::Still
        }
    }
}
