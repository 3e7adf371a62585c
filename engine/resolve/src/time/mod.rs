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
mod easing;
mod effect;
mod matrix;
mod motion;
mod schedule;
mod smil;
mod target;
mod terms;
mod timeline;
mod timing;

use std::collections::{BTreeMap, HashMap};

use roxmltree::{Document, Node};

pub(crate) use self::animated::Animated;
use self::effect::Effect;
use self::target::Reader;
pub(crate) use self::target::Target;
use self::timeline::Base;
pub(crate) use self::timeline::{Timeline, Track};
pub use self::timing::{Micros, micros};
use crate::bounds::Bounds;
use crate::budget::Error;
use crate::cascade::{Tree, is_animation, linked_id};
use crate::sheet::Rules;
use crate::style::Environment;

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
    let mut timeline =
        Timeline { tracks: Vec::new(), schedules: schedule::plan(timings, &environment.budget)? };

    let bounds = &Bounds::new(tree, environment);
    for (index, item) in tree.items.iter().enumerate() {
        let (reader, mut effects) =
            (&Reader::new((tree, index), environment, bounds), BTreeMap::<_, Vec<Effect>>::new());
        for &element in by_target.get(&Some(item.node.id())).into_iter().flatten() {
            if let Some((target, effect)) = smil::effect(reader, element, &ids)?
                && !reader.hides_smil(&target)
            {
                effects.entry(target).or_default().push(effect);
            }
        }
        if !item.moving.is_empty() {
            for (target, effect) in css::effects(reader, rules)? {
                effects.entry(target).or_default().push(effect);
            }
        }
        if !effects.is_empty()
            && tree.ancestors(index).skip(1).any(|it| it.name() == "foreignObject")
        {
            environment.host.warn(
                crate::Place::of(item.node),
                "the animation of HTML is not supported, and is ignored",
                "",
            );
            continue;
        }
        if effects.keys().any(Target::is_placement) {
            Target::PLACEMENT.into_iter().for_each(|part| _ = effects.entry(part).or_default());
        }
        for (target, effects) in effects {
            let base = base(reader, tree, &target, &timeline)?;
            timeline.tracks.push(Track { item: index, target, base, effects });
        }
    }
    Ok(timeline)
}

/// What lies under all animations of a value. The tracks of the element's ancestors are in `timeline`.
fn base(
    reader: &Reader<'_>,
    tree: &Tree<'_>,
    target: &Target,
    timeline: &Timeline,
) -> Result<Base, Error> {
    let own = reader.base(target)?;
    let &Target::Property(property) = target else { return Ok(Base::Fixed(own)) };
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
