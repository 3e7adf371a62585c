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
mod convert;
mod css;
mod cycle;
mod easing;
mod effect;

mod matrix;
mod motion;
mod reader;
mod schedule;
mod smil;
mod target;
mod term;
mod terms;
mod timeline;
mod timing;

use std::collections::{BTreeMap, HashMap};

use roxmltree::Node;

pub(crate) use self::animated::Animated;
pub(crate) use self::convert::{to_computed, to_matrix, to_values};
pub use self::cycle::Cycle;
use self::effect::Effect;
use self::reader::Reader;
pub(crate) use self::target::Target;
use self::timeline::Base;
pub(crate) use self::timeline::{Timeline, Track};
pub use self::timing::{Micros, micros};
use crate::budget::Error;
use crate::cascade::{is_animation, linked_id};
use crate::sheet::Rules;
use crate::style::Property;
use crate::styled::Styled;

/// An animation element of SMIL, with the number of its schedule.
type Scheduled<'a> = (Node<'a, 'a>, usize);

pub(crate) fn timeline(styled: &Styled<'_>, rules: &Rules) -> Result<Timeline, Error> {
    let document = styled.root().source().document();
    let elements = Vec::from_iter(document.descendants().filter(|&node| is_animation(node)));
    let mut timeline = Timeline { tracks: Vec::new(), schedules: Vec::new() };
    if elements.is_empty() && rules.keyframes.is_empty() {
        return Ok(timeline);
    }
    let named = document.descendants().rev().filter_map(|it| Some((it.attribute("id")?, it)));
    let ids: smil::Ids<'_> = named.collect();
    let mut numbers = HashMap::new();
    let mut by_target = HashMap::<_, Vec<_>>::new();
    for (number, &element) in elements.iter().enumerate() {
        numbers.insert(element.id(), number);
        let target = linked_id(element).map_or(element.parent(), |id| ids.get(id).copied());
        by_target.entry(target.map(|it| it.id())).or_default().push((element, number));
    }
    let number_of = |id: &str| numbers.get(&ids.get(id)?.id()).copied();
    let timings = elements.iter().map(|&element| clock_values::rules(element, number_of)).collect();
    timeline.schedules = schedule::plan(timings, &styled.environment.budget)?;
    for (index, item) in styled.tree.items.iter().enumerate() {
        let reader = &Reader::new(styled.numbered(index), rules);
        let elements = by_target.get(&Some(item.node.id())).map_or(&[][..], Vec::as_slice);
        for (target, effects) in effects(reader, elements, &ids)? {
            let base = base(reader, &target, &timeline)?;
            let color = color(reader, index, &timeline);
            timeline.tracks.push(Track { item: index, target, base, color, effects });
        }
    }
    Ok(timeline)
}

/// All that animates one item.
fn effects(
    reader: &Reader<'_>,
    elements: &[Scheduled<'_>],
    ids: &smil::Ids<'_>,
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
        for (target, effect) in css::effects(reader)? {
            effects.entry(target).or_default().push(effect);
        }
    }
    Ok(effects)
}

/// What lies under all animations of a value. The tracks of the element's ancestors are in `timeline`.
fn base(reader: &Reader<'_>, target: &Target, timeline: &Timeline) -> Result<Base, Error> {
    let own = reader.base(target)?;
    let Some(property) = target.property() else { return Ok(Base::Fixed(own)) };
    let mut parent = reader.item.parent.filter(|_| own.is_none() && property.is_inherited());
    while let Some(index) = parent {
        if let Some(track) = timeline.find(index, target) {
            return Ok(Base::Inherited(track));
        }
        let outer = reader.of(index);
        if let inherited @ Some(_) = outer.base(target)? {
            return Ok(Base::Fixed(inherited));
        }
        parent = outer.item.parent;
    }
    Ok(Base::Fixed(own.or_else(|| reader.initial(property))))
}

/// What `currentColor` is for an item.
fn color(reader: &Reader<'_>, index: usize, timeline: &Timeline) -> Base {
    let mut holder = Some(index);
    while let Some(index) = holder {
        if let Some(track) = timeline.find(index, &Target::Property(Property::Color)) {
            return Base::Inherited(track);
        }
        let item = reader.of(index).item;
        holder =
            item.parent.filter(|_| item.style.own().iter().all(|(it, _)| *it != Property::Color));
    }
    Base::Fixed(Some(convert::of_color(reader.item.style.text_color())))
}
