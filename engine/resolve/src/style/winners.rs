//! Picks each property's value from the declarations that apply to an element.

use std::sync::Arc;

use kurbo::Affine;
use roxmltree::Node;

use super::compute::compute;
use super::computed::{Computed, Style};
use super::context::{Context, Surroundings};
use super::declaration::{Declaration, Origin};
use super::length::Length;
use super::property::{Axis, Property, Syntax};
use super::rgba::Rgba;
use super::shorthand::{expand, shorthand};
use super::variables::Substituter;
use crate::budget::{Error, Task};
use crate::value::{self, Value};

const WIDE_KEYWORDS: &str = "inherit initial unset revert revert-layer";

/// What one declaration says of one longhand.
struct Candidate<'a> {
    property: Property,
    values: Arc<[Value]>,
    declaration: &'a Declaration,
}

/// The style of an element with these declarations, of which the strongest come first.
pub(crate) fn cascade(
    (element, is_html): (Node<'_, '_>, bool),
    declarations: &[&Declaration],
    around: Surroundings<'_>,
) -> Result<Style, Error> {
    let (mut style, environment) = (around.parent.inherit(), around.environment);
    environment.budget.charge(Task::Declare, declarations.len())?;
    let mut variables =
        Substituter::new(declarations, style.variables.take(), &environment.budget)?;
    let mut candidates = Vec::with_capacity(declarations.len());
    for &declaration in declarations.iter().filter(|it| !it.is_custom()) {
        environment.budget.charge(Task::Value, declaration.size)?;
        around.is_dependent.update(|is| is || declaration.has_variables);
        let values = variables.substitute(declaration)?.unwrap_or_else(|| keyword("unset"));
        let context = Context {
            takes_numbers: takes_numbers(declaration, is_html),
            ..Context::new(around, around.parent, Axis::X)
        };
        let add = |property, values| candidates.push(Candidate { property, values, declaration });
        if !longhands(declaration, values, &context, add) {
            skip(element, declaration, around);
        }
    }
    style.variables = variables.finish();

    candidates.sort_by_key(|candidate| candidate.property);
    let (of_font, others) =
        candidates.split_at(candidates.partition_point(|it| it.property <= Property::FontSize));
    pick((element, is_html), of_font, (&mut style, around));
    let own_size = of_font.iter().find(|it| it.property == Property::FontSize);
    size_monospace(own_size.map(|it| &*it.values), is_html, &mut style, around.parent);
    pick((element, is_html), others, (&mut style, around));
    // Text is white in a dark scheme, unless the root says otherwise.
    let is_uncolored_root = around.root.is_none() && style.get(Property::Color).is_none();
    if is_uncolored_root && Context::new(around, &style, Axis::X).is_dark() {
        style.set(Property::Color, Some(Computed::Color(Rgba([255; 4]))));
    }
    Ok(style)
}

/// Sets each property to the first valid one of its candidates.
fn pick(
    (element, is_html): (Node<'_, '_>, bool),
    candidates: &[Candidate<'_>],
    (style, around): (&mut Style, Surroundings<'_>),
) {
    for rivals in candidates.chunk_by(|a, b| a.property == b.property) {
        let (property, mut reverted) = (rivals[0].property, None::<(&str, Origin)>);
        for Candidate { values, declaration, .. } in rivals {
            if reverted.is_some_and(|(word, from)| is_reverted(word, from, declaration.origin)) {
                continue;
            }
            let context = Context {
                takes_numbers: takes_numbers(declaration, is_html),
                ..Context::new(around, style, Axis::X)
            };
            let computed = match wide_keyword(values) {
                Some(word @ ("revert" | "revert-layer")) => {
                    reverted = Some((word, declaration.origin));
                    continue;
                }
                Some(word) => {
                    if let Some(computed) = apply_keyword(word, property, &context) {
                        style.follows_parent |= word == "inherit";
                        style.set(property, computed);
                    }
                    break;
                }
                None if property == Property::Transform
                    && declaration.origin == Origin::Attribute =>
                {
                    attribute_transform(element, declaration, values, &context)
                }
                None => compute(property, values, &context),
            };
            if computed.is_none() && !is_plainly_invalid(property, declaration) {
                skip(element, declaration, around);
            }
            // A value that is found invalid only once its variables are in has already won.
            if computed.is_some() || declaration.has_variables {
                computed.into_iter().for_each(|it| style.set(property, Some(it)));
                break;
            }
        }
    }
}

/// In HTML, a size that follows from the default one is 13/16 of that if the family is `monospace` alone.
fn size_monospace(own: Option<&[Value]>, is_html: bool, style: &mut Style, parent: &Style) {
    let is_named = matches!(own, Some([it @ Value::Ident(_)]) if it.among("larger smaller inherit unset").is_none());
    style.has_absolute_size = match own {
        _ if is_named => false,
        None | Some([Value::Ident(_) | Value::Percent(_)]) => parent.has_absolute_size,
        Some([Value::Dimension(_, unit)]) if &**unit == "em" => parent.has_absolute_size,
        Some(_) => true,
    };
    let factor = |style: &Style| match style.get(Property::FontFamily) {
        Some(Computed::Names(all)) if matches!(&all[..], [one] if &**one == "monospace") => {
            13.0 / 16.0
        }
        _ => 1.0,
    };
    let change = factor(style) / if is_named { 1.0 } else { factor(parent) };
    if is_html && !style.has_absolute_size && change != 1.0 {
        let size = Length::px(style.font_size() * change);
        style.set(Property::FontSize, Some(Computed::Length(size)));
    }
}

/// Whether a name in lower case is that of a property or a shorthand that is read.
pub fn is_property(name: &str) -> bool {
    Property::named(name).is_some() || shorthand(name).is_some()
}

/// Whether `@supports` holds for a declaration.
pub(crate) fn is_supported(declaration: &Declaration, context: &Context<'_>) -> bool {
    let mut is_valid = true;
    let check = |property, values: Arc<[Value]>| {
        is_valid &=
            wide_keyword(&values).is_some() || compute(property, &values, context).is_some();
    };
    declaration.is_custom()
        || declaration.has_variables
        || (longhands(declaration, declaration.values.clone(), context, check) && is_valid)
}

/// Passes on each longhand that a declaration sets. Returns whether its name and form are known.
fn longhands(
    declaration: &Declaration,
    values: Arc<[Value]>,
    context: &Context<'_>,
    mut add: impl FnMut(Property, Arc<[Value]>),
) -> bool {
    if let Some(property) = Property::named(&declaration.name) {
        add(property, values);
        return true;
    }
    let Some(form @ (_, longhands)) = shorthand(&declaration.name) else { return false };
    let accepts = |property, part: &[Value]| compute(property, part, context).is_some();
    match expand(form, &values, &accepts) {
        _ if wide_keyword(&values).is_some() => {
            longhands.iter().for_each(|&it| add(it, values.clone()));
        }
        Some(parts) => {
            for (&longhand, part) in longhands.iter().zip(parts) {
                add(longhand, if part.is_empty() { keyword("initial") } else { part.into() });
            }
        }
        None if declaration.has_variables => {
            longhands.iter().for_each(|&it| add(it, keyword("unset")))
        }
        None => return false,
    }
    true
}

fn takes_numbers(declaration: &Declaration, is_html: bool) -> bool {
    declaration.origin == Origin::Attribute || (declaration.origin == Origin::Inline && !is_html)
}

fn skip(element: Node<'_, '_>, declaration: &Declaration, around: Surroundings<'_>) {
    let rule = if let Origin::Rule(place, _) = declaration.origin { Some(place) } else { None };
    around.environment.host.skip(element, rule, &declaration.name, &declaration.text);
}

fn keyword(word: &str) -> Arc<[Value]> {
    [Value::Ident(word.into())].into()
}

fn wide_keyword(values: &[Value]) -> Option<&'static str> {
    if let [word] = values { word.among(WIDE_KEYWORDS) } else { None }
}

/// What `inherit`, `initial` or `unset` sets a property to. None where it is as if it were not set.
fn apply_keyword(
    word: &str,
    property: Property,
    context: &Context<'_>,
) -> Option<Option<Computed>> {
    let initial = || compute(property, &value::parse(property.initial()), context);
    match (word, property.is_inherited()) {
        ("inherit" | "unset", true) => None,
        ("inherit", false) => {
            context.around.is_dependent.set(true);
            Some(context.around.parent.get(property).cloned().or_else(initial))
        }
        _ => Some(initial()),
    }
}

/// Whether `revert` or `revert-layer`, written at `from`, passes over what is written at `other`.
fn is_reverted(word: &str, from: Origin, other: Origin) -> bool {
    match (word, from, other) {
        ("revert", _, other) => other != Origin::Defaults,
        (_, Origin::Rule(_, own), Origin::Rule(_, layer)) => own == layer,
        _ => from == other,
    }
}

/// The attribute has a grammar of its own, and numbers that need more than `f32`.
fn attribute_transform(
    element: Node<'_, '_>,
    declaration: &Declaration,
    values: &[Value],
    context: &Context<'_>,
) -> Option<Computed> {
    let mut attributes = element.attributes();
    let is_it = |name: &str| Property::of_attribute(name, element.tag_name().name());
    let text = attributes.find(|it| is_it(it.name()) == Some(Property::Transform))?.value();
    if declaration.has_variables || text.trim() == "none" {
        return compute(Property::Transform, values, context);
    }
    let svgtypes::Transform { a, b, c, d, e, f } = text.parse().ok()?;
    let is_finite = [a, b, c, d, e, f].iter().all(|&it| (it as f32).is_finite());
    is_finite.then(|| Computed::Transform(Arc::new(Affine::new([a, b, c, d, e, f]).into())))
}

/// Whether a value in CSS that we refuse is one that browsers refuse too, as tools often write.
fn is_plainly_invalid(property: Property, declaration: &Declaration) -> bool {
    let is_complete = matches!(
        property.syntax(),
        Syntax::Word(_)
            | Syntax::Offset(..)
            | Syntax::Size(..)
            | Syntax::FontStyle
            | Syntax::FontWeight
    );
    declaration.origin != Origin::Attribute
        && (declaration.values.is_empty() || (is_complete && declaration.size == 1))
}
