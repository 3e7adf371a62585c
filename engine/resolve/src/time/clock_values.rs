//! Reads the timing attributes of a SMIL animation.

use roxmltree::Node;

use super::schedule::{Condition, Mark, Restart, Rules};
use super::timing::{FOREVER, Micros, micros, repeated};

/// `number_of` finds an animation by its id.
pub(super) fn rules(element: Node<'_, '_>, number_of: impl Fn(&str) -> Option<usize>) -> Rules {
    let attribute = |name: &str| element.attribute(name).map(str::trim).filter(|it| !it.is_empty());
    let length = |name| match attribute(name)? {
        "indefinite" => Some(FOREVER),
        text => seconds(text).filter(|&it| it > 0.0).map(|it| micros(it).max(1)),
    };
    let list = |name| {
        attribute(name)
            .into_iter()
            .flat_map(|it| it.split(';'))
            .map(str::trim)
            .filter(|it| !it.is_empty())
    };
    let conditions =
        |name| Vec::from_iter(list(name).filter_map(|text| condition(text, &number_of)));
    let count = attribute("repeatCount").and_then(|text| match text {
        "indefinite" => Some(f64::INFINITY),
        _ => text.parse().ok().filter(|it: &f64| it.is_finite() && *it > 0.0),
    });
    let period = length("dur").unwrap_or(FOREVER);
    let lengths = [count.map(|count| repeated(period, count)), length("repeatDur")];
    let bounds =
        (length("min").filter(|&it| it < FOREVER).unwrap_or(0), length("max").unwrap_or(FOREVER));
    let (min, max) = if bounds.0 <= bounds.1 { bounds } else { (0, FOREVER) };
    Rules {
        begins: if attribute("begin").is_some() {
            conditions("begin")
        } else {
            vec![Condition { base: None, offset: 0 }]
        },
        ends: conditions("end"),
        has_last_end: attribute("end").is_some() && list("end").all(|it| offset(it).is_some()),
        period,
        length: lengths.into_iter().flatten().min().unwrap_or(period),
        min,
        max,
        restart: match attribute("restart") {
            Some("whenNotActive") => Restart::WhenNotActive,
            Some("never") => Restart::Never,
            _ => Restart::Always,
        },
        freezes: attribute("fill") == Some("freeze"),
    }
}

/// None for what never happens, such as a click.
fn condition(text: &str, number_of: impl Fn(&str) -> Option<usize>) -> Option<Condition> {
    if let Some(offset) = offset(text) {
        return Some(Condition { base: None, offset });
    }
    // An id may have dots of its own. Browsers take a bare hyphen in it for a minus, unless a plus follows.
    text.rmatch_indices('.').find_map(|(dot, _)| {
        let rest = &text[dot + 1..];
        let (event, shift) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let mark = match event.trim() {
            "begin" | "beginEvent" => Mark::Begin,
            "end" | "endEvent" => Mark::End,
            other => Mark::Repeat(other.strip_prefix("repeat(")?.strip_suffix(')')?.parse().ok()?),
        };
        let is_readable =
            |id: &&str| shift.starts_with('+') || !id.replace("\\-", "").contains('-');
        let id = Some(&text[..dot]).filter(is_readable)?;
        let base = Some((number_of(&id.replace('\\', ""))?, mark));
        Some(Condition { base, offset: if shift.is_empty() { 0 } else { offset(shift)? } })
    })
}

fn offset(text: &str) -> Option<Micros> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    Some(micros(sign * seconds(text.strip_prefix(['+', '-']).unwrap_or(text).trim())?))
}

/// A number with a unit, or hours, minutes and seconds with colons between them.
fn seconds(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let units = [("ms", 0.001), ("min", 60.0), ("h", 3600.0), ("s", 1.0)];
    match units.into_iter().find_map(|(unit, size)| Some((text.strip_suffix(unit)?, size))) {
        Some((amount, size)) => Some(number(amount)? * size),
        None => text.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + number(part)?)),
    }
}
