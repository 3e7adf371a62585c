//! Puts all that is declared for an element in the order of the cascade.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::Node;

use super::hints;
use super::matcher::{Match, Matcher};
use crate::budget::Error;
use crate::host::Concern;
use crate::sheet::{self, Rules};
use crate::style::{self, Declaration, Origin, Style, Surroundings};
use crate::value::Value;

pub(super) struct Styler<'a> {
    rules: &'a Rules,
    pub(super) matcher: Matcher<'a>,
    /// The declarations of each `style` attribute, as editors repeat these many times.
    inline: HashMap<&'a str, Arc<[Declaration]>>,
}

impl<'a> Styler<'a> {
    pub(super) fn new(rules: &'a Rules, matcher: Matcher<'a>) -> Self {
        Self { rules, matcher, inline: HashMap::new() }
    }

    /// With the style comes [`Item::moving`](super::Item::moving). `overrides` win over all else.
    pub(super) fn style(
        &mut self,
        node: Node<'a, '_>,
        is_html: bool,
        overrides: &[Declaration],
        around: Surroundings<'_>,
    ) -> Result<(Style, Vec<Declaration>), Error> {
        let mut matches = self.matcher.matches(node, is_html, around.environment)?;
        let hints = if is_html { hints::of_html(node) } else { hints::of_svg(node) };
        let text = node.attribute("style").unwrap_or_default();
        let inline = self
            .inline
            .entry(text)
            .or_insert_with(|| sheet::declarations(text, Origin::Inline).into());
        let rules = &self.rules.all;
        let of = |matches: &[Match]| -> Vec<&Declaration> {
            matches.iter().flat_map(|found| rules[found.rule].declarations.iter().rev()).collect()
        };

        let (authors, defaults) = matches.split_at(matches.partition_point(|it| it.rank.is_some()));
        let normal = inline.iter().rev().chain(of(authors)).chain(&hints).chain(of(defaults));
        let normal: Vec<_> = normal.filter(|it| !it.is_important).collect();
        // Among important declarations the earlier layer wins.
        matches.sort_by_key(|found| (found.rank, Reverse(*found)));
        let important = inline.iter().rev().chain(of(&matches)).filter(|it| it.is_important);
        let registered =
            self.rules.registered.values().filter(|it| !it.inherits || around.root.is_none());
        let initial = registered.filter_map(|it| it.initial.as_ref());
        let declarations: Vec<_> =
            overrides.iter().chain(important).chain(normal).chain(initial).collect();
        let style = style::cascade((node, is_html), &declarations, around)?;
        if around.environment.options.plays {
            let moving = declarations.into_iter().filter(|it| bears_on_animation(it));
            return Ok((style, moving.cloned().collect()));
        }
        for declaration in declarations.iter().filter(|it| it.name.contains("animation")) {
            for value in &*declaration.values {
                if let Value::Ident(name) | Value::Text(name) = value
                    && let Some(keyframes) = self.rules.keyframes.get(&**name)
                {
                    let message = "animation is not played, so @keyframes {} is ignored";
                    around.environment.host.warn(
                        Concern::Animation,
                        keyframes.place,
                        message,
                        name,
                    );
                }
            }
        }
        Ok((style, Vec::new()))
    }
}

/// Transforms are mixed function by function, and what is important wins over keyframes.
fn bears_on_animation(Declaration { name, origin, is_important, .. }: &Declaration) -> bool {
    let is_transform = matches!(&**name, "transform" | "translate" | "rotate" | "scale");
    *origin != Origin::Attribute && (*is_important || is_transform || name.contains("animation"))
}
