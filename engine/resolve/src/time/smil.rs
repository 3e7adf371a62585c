//! From a SMIL animation element to its effect.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{BezPath, PathEl, Point};
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::animated::{Animated, Kind};
use super::easing::Easing;
use super::effect::{Clock, Composition, Effect, Keyframe};
use super::motion::Route;
use super::reader::Reader;
use super::target::Target;
use super::term::Term;
use crate::budget::{Error, Task};
use crate::cascade::{Item, linked_id};
use crate::host::Concern;
use crate::outline::Outline;
use crate::place::Place;
use crate::style::Property;

pub(super) type Ids<'a> = HashMap<&'a str, Node<'a, 'a>>;

/// The values that an element lists, and how they are meant.
struct Values {
    /// None for the one that lies under the animation.
    list: Vec<Option<Animated>>,
    is_additive: bool,
    route: Option<Route>,
}

/// `number` is that of its schedule. It warns of one that is left out.
pub(super) fn effect(
    reader: &Reader<'_>,
    (element, number): (Node<'_, '_>, usize),
    ids: &Ids<'_>,
) -> Result<Option<(Target, Effect)>, Error> {
    let (tag, name) =
        (element.tag_name().name(), element.attribute("attributeName").unwrap_or_default().trim());
    let warn = |message: &str| {
        reader.environment.host.warn(Concern::Animation, Place::of(element), message, name)
    };
    reader
        .environment
        .budget
        .charge(Task::Animate, element.attributes().map(|it| 8 + it.value().len() / 2).sum())?;
    let Some(target) = target(tag, name, reader.item) else {
        warn(&format!("<{tag}> of {{}} is not supported, and is ignored"));
        return Ok(None);
    };
    let values = if target == Target::Motion {
        motion(element, ids)
    } else {
        values(reader, element, &target)?
    };
    let effect = values.and_then(|values| {
        let is_sum = |name| {
            element.attribute(name) == Some("sum") && tag != "set" && values.list[0].is_some()
        };
        Some(Effect {
            clock: Clock::Smil(number),
            is_additive: values.is_additive || is_sum("additive"),
            accumulates: is_sum("accumulate"),
            keyframes: keyframes(element, values.list)?,
            route: values.route.map(Arc::new),
        })
    });
    if effect.is_none() {
        warn(&format!("<{tag}> {{}} is ignored: its values, key times or splines are invalid"));
    }
    Ok(effect.map(|effect| (target, effect)))
}

fn target(tag: &str, name: &str, item: &Item<'_>) -> Option<Target> {
    let property = Target::of_attribute(name, item.name()).property();
    match (tag, property, name) {
        ("animateMotion", ..) => Some(Target::Motion),
        _ if (tag == "animateTransform") != (property == Some(Property::Transform)) => None,
        (_, Some(property), _) => Target::of_property(property, item),
        (_, _, "xlink:href") => Some(Target::Attribute("href".into())),
        (_, _, "" | "id" | "style" | "xmlns") => None,
        _ => name
            .chars()
            .enumerate()
            .all(|(at, c)| c.is_ascii_alphabetic() || (at > 0 && c.is_ascii_digit()))
            .then(|| Target::Attribute(name.into())),
    }
}

fn items<'a>(element: Node<'a, '_>, name: &str) -> Option<Vec<&'a str>> {
    let text = element.attribute(name)?.trim();
    Some(text.strip_suffix(';').unwrap_or(text).split(';').map(str::trim).collect())
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    NumberListParser::from(text).map(|number| number.ok().filter(|it| it.is_finite())).collect()
}

fn values(
    reader: &Reader<'_>,
    element: Node<'_, '_>,
    target: &Target,
) -> Result<Option<Values>, Error> {
    let is_transform = element.has_tag_name("animateTransform");
    let read = |text: &str| match is_transform {
        true => Ok(function(element.attribute("type").unwrap_or("translate"), text)),
        false => reader.written(target, text),
    };
    let given = |name| element.attribute(name).map(read).transpose();
    let plain = |list: Option<Vec<Animated>>| {
        list.map(|list| Values {
            list: list.into_iter().map(Some).collect(),
            is_additive: false,
            route: None,
        })
    };
    if element.has_tag_name("set") {
        return Ok(plain(given("to")?.flatten().map(|to| vec![to])));
    }
    if let Some(list) = items(element, "values") {
        return Ok(plain(list.into_iter().map(read).collect::<Result<_, _>>()?));
    }
    Ok(match (given("from")?, given("to")?, given("by")?) {
        (Some(Some(from)), Some(Some(to)), _) => plain(Some(vec![from, to])),
        (Some(Some(from)), None, Some(Some(by))) => {
            plain(from.zip(&by, |a, b| a + b).map(|to| vec![from, to]))
        }
        (None, None, Some(Some(by))) if !by.terms().is_empty() => {
            plain(Some(vec![by.times(0.0), by]))
                .map(|values| Values { is_additive: true, ..values })
        }
        // Browsers start a transform from the element's first function if that is of its type, or else from zeros.
        (None, Some(Some(to)), _) if is_transform => {
            let first = reader.base(target)?.and_then(|base| base.terms().first().cloned());
            let from = first
                .map(|it| Animated::Terms(Kind::Transform, vec![it]))
                .filter(|it| it.distance(&to).is_some());
            plain(Some(vec![from.unwrap_or_else(|| to.times(0.0)), to]))
        }
        (None, Some(Some(to @ Animated::Word(_))), _) if matches!(target, Target::Attribute(_)) => {
            plain(Some(vec![to]))
        }
        (None, Some(to @ Some(_)), _) => {
            Some(Values { list: vec![None, to], is_additive: false, route: None })
        }
        _ => None,
    })
}

/// A value of an `animateTransform` of this type.
fn function(kind: &str, text: &str) -> Option<Animated> {
    let term = match (kind, &numbers(text)?[..]) {
        ("translate", &[x]) => Term::new("translate", [x, 0.0]),
        ("translate", &[x, y]) => Term::new("translate", [x, y]),
        ("scale", &[both]) => Term::new("scale", [both, both]),
        ("scale", &[x, y]) => Term::new("scale", [x, y]),
        ("rotate", &[angle]) => Term::new("rotate", [angle, 0.0, 0.0]),
        ("rotate", &[angle, x, y]) => Term::new("rotate", [angle, x, y]),
        ("skewX", &[angle]) => Term::new("skew", [angle, 0.0]),
        ("skewY", &[angle]) => Term::new("skew", [0.0, angle]),
        _ => return None,
    };
    Some(Animated::Terms(Kind::Transform, vec![term]))
}

/// The values are shares of a route.
fn motion(element: Node<'_, '_>, ids: &Ids<'_>) -> Option<Values> {
    let linked = element
        .children()
        .filter(|it| it.has_tag_name("mpath"))
        .find_map(|it| ids.get(linked_id(it)?));
    let data = linked.and_then(|path| path.attribute("d")).or(element.attribute("path"));
    let point =
        |text: &str| <[f64; 2]>::try_from(numbers(text)?).ok().map(|[x, y]| Point::new(x, y));
    let given = |name| element.attribute(name).and_then(point);
    let start = given("from").unwrap_or_default();
    let points = || match items(element, "values") {
        Some(list) => list.into_iter().map(point).collect(),
        None => Some(vec![start, given("to").or_else(|| Some(start + given("by")?.to_vec2()))?]),
    };
    let path: BezPath = match data {
        Some(data) => Outline::parse(data).path,
        None => (0..)
            .zip(points()?)
            .map(|(at, to)| if at == 0 { PathEl::MoveTo(to) } else { PathEl::LineTo(to) })
            .collect(),
    };
    let route = Route::new(&path, element.attribute("rotate").unwrap_or_default())?;
    let shares: Vec<f64> = match items(element, "keyPoints") {
        Some(list) => list
            .into_iter()
            .map(|it| it.parse().ok().filter(|it| (0.0..=1.0).contains(it)))
            .collect::<Option<_>>()?,
        None if data.is_some() => vec![0.0, 1.0],
        None => route.stops().collect(),
    };
    let is_additive = data.is_none()
        && element.has_attribute("by")
        && !["values", "from", "to"].iter().any(|it| element.has_attribute(*it));
    let list =
        shares.into_iter().map(|share| Some(Animated::single(Kind::Numbers, [share]))).collect();
    Some(Values { list, is_additive, route: Some(route) })
}

fn keyframes(element: Node<'_, '_>, values: Vec<Option<Animated>>) -> Option<Vec<Keyframe>> {
    let (count, is_motion) = (values.len(), element.has_tag_name("animateMotion"));
    let is_paced = is_motion && !element.has_attribute("keyPoints");
    let mode = match element.attribute("calcMode") {
        _ if count == 1 || values.iter().flatten().all(Animated::is_discrete) => "discrete",
        Some(mode @ ("discrete" | "linear" | "spline")) => mode,
        Some("paced") if is_paced || !is_motion => "paced",
        _ if is_paced => "paced",
        _ => "linear",
    };
    let (times, splines) = times_and_splines(element, mode, count)?;
    let spans = if mode == "discrete" { count } else { count - 1 };
    let offsets = if mode == "paced" { paced(&values) } else { times };
    let offsets =
        offsets.unwrap_or_else(|| (0..count).map(|index| index as f64 / spans as f64).collect());
    let easings = match mode {
        "spline" => splines,
        "discrete" => vec![Easing::HOLD; count - 1],
        _ => vec![Easing::Linear; count - 1],
    };
    let is_valid = (offsets.len(), easings.len()) == (count, count - 1)
        && offsets[0] == 0.0
        && offsets.is_sorted()
        && (offsets[count - 1] == 1.0 || (mode == "discrete" && offsets[count - 1] < 1.0));
    let keyframes =
        offsets.into_iter().zip(values).zip(easings.into_iter().chain([Easing::Linear]));
    is_valid.then(|| {
        keyframes
            .map(|((offset, value), easing)| Keyframe {
                offset,
                value,
                easing,
                composition: Composition::Replace,
            })
            .collect()
    })
}

/// Those that count in this `mode`, for so many values.
fn times_and_splines(
    element: Node<'_, '_>,
    mode: &str,
    count: usize,
) -> Option<(Option<Vec<f64>>, Vec<Easing>)> {
    let times: Option<Vec<f64>> = match items(element, "keyTimes").filter(|_| mode != "paced") {
        Some(list) => Some(list.into_iter().map(|it| it.parse().ok()).collect::<Option<_>>()?),
        None => None,
    };
    let splines = if mode == "spline" { splines(element)? } else { Vec::new() };
    let is_listed = element.has_attribute("values")
        || (element.has_tag_name("animateMotion") && element.has_attribute("keyPoints"));
    // With no list of values, browsers take key times only to place a step or to pick a spline.
    Some(match (mode, times) {
        (_, times) if is_listed => (times, splines),
        ("discrete", times) => (times.filter(|it| it.len() == count), splines),
        ("spline", Some(times)) => (None, vec![Easing::picked(&times, splines)?]),
        _ => (None, vec![Easing::Linear]),
    })
}

/// Browsers need no semicolons between them.
fn splines(element: Node<'_, '_>) -> Option<Vec<Easing>> {
    let numbers = numbers(element.attribute("keySplines")?.replace(';', " ").trim())?;
    let (controls, rest) = numbers.as_chunks();
    let is_valid = rest.is_empty() && numbers.iter().all(|it| (0.0..=1.0).contains(it));
    is_valid.then(|| controls.iter().copied().map(Easing::Bezier).collect())
}

/// The offsets at which the values go by at an even speed.
fn paced(values: &[Option<Animated>]) -> Option<Vec<f64>> {
    let mut ways = vec![0.0];
    for [from, to] in values.array_windows() {
        ways.push(ways[ways.len() - 1] + from.as_ref()?.distance(to.as_ref()?)?);
    }
    let total = ways[ways.len() - 1];
    (total > 0.0 && total.is_finite()).then(|| ways.into_iter().map(|way| way / total).collect())
}
