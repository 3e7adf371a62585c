//! SMIL and CSS animations: from a styled tree to a timeline, and from that and a moment to values.
//!
//! ```text
//! animation elements ─smil─▶ ┐
//! @keyframes ─────────css──▶ effects ─▶ a track for each value ─a moment─▶ values
//! ```
//!
//! The values follow from the moment alone, whatever was asked for before.

mod animated;
mod clock_values;
mod css;
mod cycle;
mod easing;
mod effect;
mod extent;
mod matrix;
mod motion;
mod schedule;
mod smil;
mod target;
mod term;
mod terms;
mod timeline;
mod timing;

use std::collections::{BTreeMap, HashMap};

use roxmltree::{Document, Node};

pub(crate) use self::animated::Animated;
pub use self::cycle::Cycle;
use self::effect::Effect;
use self::target::Reader;
pub(crate) use self::target::Target;
use self::timeline::Base;
pub(crate) use self::timeline::{Timeline, Track};
pub use self::timing::{Micros, micros};
use crate::bounds::Bounds;
use crate::budget::Error;
use crate::cascade::{Item, Tree, is_animation, linked_id};
use crate::host::Place;
use crate::sheet::Rules;
use crate::style::{Environment, Output, Property};

pub(crate) fn timeline<'a>(
    (document, tree): (&'a Document<'a>, &'a Tree<'a>),
    rules: &Rules,
    environment: &'a Environment<'a>,
) -> Result<Timeline, Error> {
    let elements: Vec<Node<'_, '_>> =
        document.descendants().filter(|it| is_animation(it.tag_name().name())).collect();
    let ids: smil::Ids<'_> =
        document.descendants().rev().filter_map(|it| Some((it.attribute("id")?, it))).collect();
    let (mut numbers, mut by_target) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
    for (number, &element) in elements.iter().enumerate() {
        numbers.insert(element.id(), number);
        let target = linked_id(element).map_or(element.parent(), |id| ids.get(id).copied());
        by_target.entry(target.map(|it| it.id())).or_default().push((element, number));
    }
    let number_of = |id: &str| numbers.get(&ids.get(id)?.id()).copied();
    let timings = elements.iter().map(|&element| clock_values::rules(element, number_of)).collect();
    let schedules = schedule::plan(timings, &environment.budget)?;

    let bounds = &Bounds::new(tree, environment);
    let reader = |index| Reader::new((tree, index), environment, bounds);
    let of_item = |(index, item): (usize, &Item<'_>)| {
        let elements = by_target.get(&Some(item.node.id())).map_or(&[][..], Vec::as_slice);
        effects(&reader(index), (elements, &ids), rules)
    };
    let mut all = tree.items.iter().enumerate().map(of_item).collect::<Result<Vec<_>, _>>()?;
    let extents = extent::plan(tree, bounds, &all);
    for extent in extents.iter().filter(|it| it.pivots) {
        all[extent.item].entry(Target::Motion).or_default();
    }

    let mut timeline = Timeline { tracks: Vec::new(), schedules, extents };
    for (index, mut effects) in all.into_iter().enumerate() {
        if effects.keys().any(Target::is_placement) {
            Target::PLACEMENT.into_iter().for_each(|part| _ = effects.entry(part).or_default());
        }
        for (target, effects) in effects {
            let base = base(&reader(index), tree, &target, &timeline)?;
            timeline.tracks.push(Track { item: index, target, base, effects });
        }
    }
    Ok(timeline)
}

/// All that animates one item. `elements` are SMIL's, with the numbers of their schedules.
fn effects(
    reader: &Reader<'_>,
    (elements, ids): (&[(Node<'_, '_>, usize)], &smil::Ids<'_>),
    rules: &Rules,
) -> Result<BTreeMap<Target, Vec<Effect>>, Error> {
    let mut effects = BTreeMap::<_, Vec<_>>::new();
    for &element in elements {
        if let Some((target, effect)) = smil::effect(reader, element, ids)?
            && !reader.hides_smil(&target)
        {
            effects.entry(target).or_default().push(effect);
        }
    }
    if !reader.item.moving.is_empty() {
        for (target, effect) in css::effects(reader, rules)? {
            effects.entry(target).or_default().push(effect);
        }
    }
    let warn = |message| reader.environment.host.warn(Place::of(reader.item.node), message, "");
    let is_label = |node: Node<'_, '_>| node.has_tag_name("foreignObject");
    if !effects.is_empty() && reader.item.node.ancestors().skip(1).any(is_label) {
        warn("the animation of HTML is not supported, and is ignored");
        effects.clear();
    }
    let is_geometry =
        |it: &Target| matches!(it.property().map(Property::output), Some(Output::Geometry(_)));
    if is_label(reader.item.node) && effects.keys().any(is_geometry) {
        warn("the animation of a <foreignObject>'s box is not supported, and is ignored");
    }
    Ok(effects)
}

/// What lies under all animations of a value. The tracks of the element's ancestors are in `timeline`.
fn base(
    reader: &Reader<'_>,
    tree: &Tree<'_>,
    target: &Target,
    timeline: &Timeline,
) -> Result<Base, Error> {
    let own = reader.base(target)?;
    let Some(property) = target.property() else { return Ok(Base::Fixed(own)) };
    let mut parent = reader.item.parent.filter(|_| own.is_none() && property.is_inherited());
    while let Some(index) = parent {
        if let Some(track) = timeline.find(index, target) {
            return Ok(Base::Inherited(track));
        }
        if let inherited @ Some(_) = reader.of(index).base(target)? {
            return Ok(Base::Fixed(inherited));
        }
        parent = tree.items[index].parent;
    }
    Ok(Base::Fixed(own.or_else(|| reader.initial(property))))
}
