//! From an element's `animation` properties, and the `@keyframes` that they name, to effects.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::easing::Easing;
use super::effect::{Clock, Composition, Effect, Keyframe};
use super::reader::Reader;
use super::target::Target;
use super::timing::{Playback, micros};
use crate::budget::Error;
use crate::keywords::{Keyword, ReferenceBox};
use crate::sheet::Keyframes;
use crate::style::{self, Context, Declaration};
use crate::value::{Value, family_name, split};

/// The longhands, in the order in which the shorthand tries them on each of its values.
const PARTS: [&str; 10] = [
    "duration",
    "timing-function",
    "delay",
    "iteration-count",
    "direction",
    "fill-mode",
    "play-state",
    "name",
    "composition",
    "timeline",
];
/// The shorthand can only reset those after this many.
const SET_BY_SHORTHAND: usize = 8;

/// Through how many ancestors an `inherit` is followed.
const MOST_INHERITED: u8 = 4;

/// For each of [`PARTS`], a value for each animation, or none for its initial one.
type Lists = [Vec<Option<Value>>; PARTS.len()];

/// The weakest come first.
pub(super) fn effects(reader: &Reader<'_>) -> Result<Vec<(Target, Effect)>, Error> {
    let context = &reader.context();
    let lists = lists(reader, MOST_INHERITED);
    let mut effects = Vec::new();
    for index in 0..lists[SET_BY_SHORTHAND - 1].len() {
        let [duration, easing, delay, count, direction, fill, state, name, composition, timeline] =
            lists.each_ref().map(|list| list.get(index % list.len().max(1))?.as_ref());
        let is = |value: Option<&Value>, words| value.is_some_and(|it| it.among(words).is_some());
        let name =
            name.filter(|it| !it.is("none")).and_then(|it| family_name(std::slice::from_ref(it)));
        // One that follows a scroll never runs.
        let Some(keyframes) = name
            .and_then(|it| reader.rules.keyframes.get(&it))
            .filter(|_| timeline.is_none_or(|it| it.is("auto")))
        else {
            continue;
        };
        let time = |value: Option<&Value>| {
            value.and_then(|it| style::seconds(it, context)).map_or(0, |it| micros(it.into()))
        };
        let clock = Clock::Css(Playback {
            delay: time(delay),
            duration: time(duration),
            count: count
                .map_or(1.0, |it| style::number(it, context).map_or(f64::INFINITY, f64::from)),
            is_reversed: is(direction, "reverse alternate-reverse"),
            alternates: is(direction, "alternate alternate-reverse"),
            fills_backwards: is(fill, "backwards both"),
            fills_forwards: is(fill, "forwards both"),
            is_paused: is(state, "paused"),
        });
        let easing = easing.and_then(|it| Easing::parse(it, context)).unwrap_or(Easing::EASE);
        let composition = composition.and_then(composition_of).unwrap_or(Composition::Replace);
        for (target, keyframes) in by_target(reader, keyframes, &easing, composition)?
            .into_iter()
            .filter(|it| !reader.is_important(&it.0))
        {
            effects.push((
                target,
                Effect { clock, keyframes, is_additive: false, accumulates: false, route: None },
            ));
        }
    }
    Ok(effects)
}

fn lists(reader: &Reader<'_>, depth: u8) -> Lists {
    let mut own = Lists::default();
    let inherited = LazyCell::new(|| {
        let parent = reader.item.parent.filter(|_| depth > 0);
        parent.map(|it| lists(&reader.of(it), depth - 1)).unwrap_or_default()
    });
    for declaration in reader.item.moving.iter().rev() {
        match (declaration.name.strip_prefix("animation"), &declaration.values[..]) {
            (Some(rest), [word]) if word.is("inherit") => {
                let is_named =
                    |&at: &usize| rest.is_empty() || rest.strip_prefix('-') == Some(PARTS[at]);
                (0..PARTS.len()).filter(is_named).for_each(|at| own[at].clone_from(&inherited[at]));
            }
            _ => _ = declare(&mut own, declaration, reader),
        }
    }
    own
}

/// None if it is about something else, or invalid.
fn declare(lists: &mut Lists, declaration: &Declaration, reader: &Reader<'_>) -> Option<()> {
    let rest = declaration.name.strip_prefix("animation")?;
    let values = style::with_variables(declaration, &reader.item.style, &reader.environment.budget);
    let values = values.filter(
        |it| !matches!(&it[..], [word] if word.among("initial inherit unset revert").is_some()),
    );
    let (context, animations) =
        (&reader.context(), values.iter().flat_map(|values| split(values, ',')));
    if let Some(name) = rest.strip_prefix('-') {
        let part = PARTS.iter().position(|it| *it == name)?;
        let valid = |values: &[Value]| {
            matches!(values, [value] if accepts(name, value, context))
                .then(|| Some(values[0].clone()))
        };
        lists[part] = animations.map(valid).collect::<Option<_>>()?;
        return Some(());
    }
    let mut new = Lists::default();
    for (index, values) in animations.enumerate() {
        new.iter_mut().for_each(|list| list.push(None));
        for value in values {
            let is_free =
                |&part: &usize| new[part][index].is_none() && accepts(PARTS[part], value, context);
            let part = (0..SET_BY_SHORTHAND).find(is_free)?;
            new[part][index] = Some(value.clone());
        }
    }
    *lists = new;
    Some(())
}

fn accepts(part: &str, value: &Value, context: &Context<'_>) -> bool {
    let among = |words| value.among(words).is_some();
    match part {
        "duration" => style::seconds(value, context).is_some_and(|it| it >= 0.0),
        "timing-function" => Easing::parse(value, context).is_some(),
        "delay" => style::seconds(value, context).is_some(),
        "iteration-count" => {
            among("infinite") || style::number(value, context).is_some_and(|it| it >= 0.0)
        }
        "direction" => among("normal reverse alternate alternate-reverse"),
        "fill-mode" => among("none forwards backwards both"),
        "play-state" => among("running paused"),
        "name" => matches!(value, Value::Ident(_) | Value::Text(_)),
        "composition" => composition_of(value).is_some(),
        _ => true,
    }
}

fn composition_of(value: &Value) -> Option<Composition> {
    value.among("replace add accumulate").map(|word| match word {
        "add" => Composition::Add,
        "accumulate" => Composition::Accumulate,
        _ => Composition::Replace,
    })
}

/// The first part of the last value that a keyframe gives a property.
fn setting(reader: &Reader<'_>, declarations: &[Declaration], name: &str) -> Option<Value> {
    let declaration = declarations.iter().rfind(|it| *it.name == *name)?;
    style::with_variables(declaration, &reader.item.style, &reader.environment.budget)?
        .first()
        .cloned()
}

/// Each property has the keyframes that name it. Where it lacks a first or a last, it has its own value.
fn by_target(
    reader: &Reader<'_>,
    rule: &Keyframes,
    easing: &Easing,
    composition: Composition,
) -> Result<BTreeMap<Target, Vec<Keyframe>>, Error> {
    let own_easing = |declarations: &[Declaration]| {
        Easing::parse(
            &setting(reader, declarations, "animation-timing-function")?,
            &reader.context(),
        )
    };
    let at_start = rule.frames.iter().take_while(|(offset, _)| *offset == 0.0);
    let first_easing = at_start.filter_map(|(_, declarations)| own_easing(declarations)).last();
    let implied = |offset| Keyframe {
        offset,
        value: None,
        easing: first_easing.as_ref().unwrap_or(easing).clone(),
        composition: Composition::Replace,
    };
    let own_box = reader.transform_box.get();
    let mut all = BTreeMap::<_, Vec<Keyframe>>::new();
    for (offset, declarations) in &rule.frames {
        let easing = own_easing(declarations).unwrap_or_else(|| easing.clone());
        let own_composition = setting(reader, declarations, "animation-composition");
        let composition = own_composition.as_ref().and_then(composition_of).unwrap_or(composition);
        reader.transform_box.set(match setting(reader, declarations, "transform-box") {
            Some(Value::Ident(word)) => ReferenceBox::named(&word),
            _ => own_box,
        });
        for declaration in
            declarations.iter().filter(|it| !it.is_important && !it.name.starts_with("animation"))
        {
            for (target, value) in reader.declared(declaration)? {
                let keyframes = all.entry(target).or_insert_with(|| vec![implied(0.0)]);
                keyframes.pop_if(|last| last.offset == *offset);
                keyframes.push(Keyframe {
                    offset: *offset,
                    value: Some(value),
                    easing: easing.clone(),
                    composition,
                });
            }
        }
    }
    reader.transform_box.set(own_box);
    for keyframes in all.values_mut().filter(|it| it.last().is_some_and(|last| last.offset < 1.0)) {
        keyframes.push(implied(1.0));
    }
    Ok(all)
}
