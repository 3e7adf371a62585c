//! `@media` and `@supports`. The medium is a colour screen the size of the page, with a mouse.

use std::cell::Cell;

use crate::style::{self, Axis, Context, Declaration, Environment, Origin, Surroundings};
use crate::value::{Value, split};

/// Those that are "none" or "no-preference" are false on their own.
const FEATURES: [(&str, &str); 14] = [
    ("any-hover", "hover"),
    ("any-pointer", "fine"),
    ("color-gamut", "srgb"),
    ("display-mode", "browser"),
    ("dynamic-range", "standard"),
    ("forced-colors", "none"),
    ("hover", "hover"),
    ("inverted-colors", "none"),
    ("pointer", "fine"),
    ("prefers-contrast", "no-preference"),
    ("prefers-reduced-motion", "no-preference"),
    ("prefers-reduced-transparency", "no-preference"),
    ("scripting", "none"),
    ("update", "fast"),
];

pub(super) fn media(queries: &[Value], environment: &Environment<'_>) -> bool {
    with_context(environment, |context| {
        let holds = |values: &[Value]| condition(values, &|_, inside| feature(inside, context));
        let query = |query: &[Value]| {
            let (is_negated, kind, rest) = match query {
                [word, kind @ Value::Ident(_), rest @ ..] if word.among("not only").is_some() => {
                    (word.is("not"), kind, rest)
                }
                [kind @ Value::Ident(_), rest @ ..] if !kind.is("not") => (false, kind, rest),
                _ => return holds(query),
            };
            let is_met = match rest {
                [] => true,
                [and, rest @ ..] => holds(rest).filter(|_| and.is("and"))?,
            };
            Some((is_met && kind.among("all screen").is_some()) != is_negated)
        };
        queries.is_empty() || split(queries, ',').any(|it| query(it) == Some(true))
    })
}

pub(super) fn supports(values: &[Value], environment: &Environment<'_>) -> bool {
    with_context(environment, |context| {
        let test = |function: &str, inside: &[Value]| match (function, inside) {
            ("", [Value::Ident(name), Value::Delim(':'), values @ ..]) => {
                let declaration =
                    Declaration::of_values(name, values.into(), "", Origin::Inline, false);
                Some(style::is_supported(&declaration, context))
            }
            _ => Some(matches!(function, "selector" | "font-format")),
        };
        condition(values, &test) == Some(true)
    })
}

fn with_context(environment: &Environment<'_>, test: impl Fn(&Context<'_>) -> bool) -> bool {
    let (parent, viewport, is_dependent) =
        (&environment.initial, environment.page, &Cell::new(false));
    let around = Surroundings { environment, parent, root: None, viewport, is_dependent };
    test(&Context { takes_numbers: false, ..Context::new(around, parent, Axis::X) })
}

type Test<'a> = &'a dyn Fn(&str, &[Value]) -> Option<bool>;

/// Tests in parentheses, joined by `not`, `and` or `or`. None where it is unknown.
fn condition(values: &[Value], test: Test<'_>) -> Option<bool> {
    let term = |value: &Value| match value.as_function()? {
        ("", inside @ ([Value::Function(..), ..] | [Value::Ident(_), Value::Function(..)])) => {
            condition(inside, test)
        }
        (function, inside) => test(function, inside),
    };
    match values {
        [not, value] if not.is("not") => term(value).map(|holds| !holds),
        [first, rest @ ..] => rest.chunks(2).fold(term(first), |left, pair| {
            let [joint, right] = pair else { return None };
            let (deciding, right) = (Some(joint.among("and or")? == "or"), term(right));
            if left == deciding || right == deciding { deciding } else { left.and(right) }
        }),
        [] => None,
    }
}

fn feature(values: &[Value], context: &Context<'_>) -> Option<bool> {
    let name_of = |value: &Value| match value {
        Value::Ident(name) => {
            Some(name.to_ascii_lowercase().replace("-webkit-", "").replace("device-", ""))
        }
        _ => None,
    };
    match values {
        [name] => match (word_of(&name_of(name)?, context), amount_of(&name_of(name)?, context)) {
            (Some(word), _) => Some(!matches!(word, "none" | "no-preference")),
            (None, amount) => Some(amount? != 0.0),
        },
        [name, Value::Delim(':'), value @ ..] => {
            let name = name_of(name)?;
            if let (Some(own), [word]) = (word_of(&name, context), value) {
                return Some(word.is(own));
            }
            let (own, given) = (|name| amount_of(name, context), amount(value, context)?);
            Some(match name.split_once('-') {
                Some(("min", name)) => own(name)? >= given,
                Some(("max", name)) => own(name)? <= given,
                _ => own(&name)? == given,
            })
        }
        _ => {
            let is_sign = |value: &Value| matches!(value, Value::Delim('<' | '>' | '='));
            let parts: Vec<_> = values.chunk_by(|a, b| is_sign(a) == is_sign(b)).collect();
            let side = |part: &[Value]| {
                amount(part, context).or_else(|| amount_of(&name_of(part.first()?)?, context))
            };
            let compare = |at: usize| {
                let sign = match side(parts.get(at)?)?.partial_cmp(&side(parts.get(at + 2)?)?)? {
                    std::cmp::Ordering::Less => '<',
                    std::cmp::Ordering::Equal => '=',
                    std::cmp::Ordering::Greater => '>',
                };
                Some(parts[at + 1].contains(&Value::Delim(sign)))
            };
            Some(compare(0)? && (parts.len() == 3 || compare(2)?))
        }
    }
}

fn word_of(feature: &str, context: &Context<'_>) -> Option<&'static str> {
    let Environment { options, page: [width, height], .. } = context.around.environment;
    match feature {
        "prefers-color-scheme" => Some(if options.prefers_dark { "dark" } else { "light" }),
        "orientation" => Some(if width > height { "landscape" } else { "portrait" }),
        _ => FEATURES.iter().find(|(name, _)| *name == feature).map(|(_, word)| *word),
    }
}

fn amount_of(feature: &str, context: &Context<'_>) -> Option<f32> {
    let [width, height] = context.around.environment.page;
    Some(match feature {
        "width" => width,
        "height" => height,
        "aspect-ratio" => width / height,
        "resolution" | "pixel-ratio" => 1.0,
        "color" => 8.0,
        "monochrome" | "grid" | "color-index" => 0.0,
        _ => return None,
    })
}

fn amount(values: &[Value], context: &Context<'_>) -> Option<f32> {
    let amount = match values {
        [Value::Number(number)] => Some(*number),
        [Value::Number(over), Value::Delim('/'), Value::Number(under)] => Some(over / under),
        [Value::Dimension(dots, unit)] if matches!(&**unit, "dppx" | "x") => Some(*dots),
        [Value::Dimension(dots, unit)] if &**unit == "dpi" => Some(dots / 96.0),
        [value] => Some(style::length(value, context)?.px),
        _ => None,
    };
    amount.map(|amount| amount as f32)
}
