//! Finds all that a file asks for and does not get, which usvg passes over in silence or logs with
//! no place.
//!
//! The walk follows what is drawn: it skips what is hidden or not chosen, and enters a definition only
//! through a reference. What no browser would show either, such as a box of no width, is not reported.

mod coordinates;
mod css;
mod references;
mod refusals;
mod values;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use data_url::DataUrl;
use usvg::roxmltree::{Document, Node, NodeId};

use self::css::Rule;
use self::references::{Reference, Role};
pub(super) use self::refusals::refuse;
use self::values::{Finding, Origin};
use super::languages;
use super::options::Options;
use super::selectors::Styled;
use super::warnings::{Place, Warnings};
use super::xml::{self, Ids, is_svg};
use crate::Limit;

/// Drawn only where something refers to them.
const DEFINITIONS: &[&str] = &[
    "clipPath",
    "defs",
    "filter",
    "linearGradient",
    "marker",
    "mask",
    "pattern",
    "radialGradient",
    "symbol",
];
/// They draw nothing, in a browser either.
const INVISIBLE: &[&str] =
    &["color-profile", "cursor", "desc", "metadata", "midPointStop", "style", "title", "view"];
const ANIMATIONS: &[&str] =
    &["animate", "animateColor", "animateMotion", "animateTransform", "discard", "set"];
const CLIPPING: &[&str] =
    &["circle", "ellipse", "line", "path", "polygon", "polyline", "rect", "text", "use"];
/// The rest of what usvg reads.
const OTHERS: &[&str] = &["a", "g", "image", "stop", "svg", "switch", "textPath", "tref", "tspan"];
#[rustfmt::skip]
const FILTER_PARTS: &[&str] = &[
    "feBlend", "feColorMatrix", "feComponentTransfer", "feComposite", "feConvolveMatrix",
    "feDiffuseLighting", "feDisplacementMap", "feDistantLight", "feDropShadow", "feFlood", "feFuncA",
    "feFuncB", "feFuncG", "feFuncR", "feGaussianBlur", "feImage", "feMerge", "feMergeNode",
    "feMorphology", "feOffset", "fePointLight", "feSpecularLighting", "feSpotLight", "feTile",
    "feTurbulence",
];

/// Adds a warning for each thing that is left out. `looping` has the elements whose references loop.
pub(super) fn warn(
    document: &Document<'_>,
    options: &Options,
    looping: &HashSet<NodeId>,
    warnings: &Warnings,
) {
    for node in document.descendants() {
        if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
            warnings.add(Place::of(node), "<?xml-stylesheet?> is not supported, and is ignored");
        } else if node.has_tag_name("link") && node.attribute("rel") == Some("stylesheet") {
            warnings
                .add(Place::of(node), "<link> to a style sheet is not supported, and is ignored");
        }
    }
    let own_sheets = xml::style_sheets(document)
        .map(|(style, text)| (Place::of(style.first_child().unwrap_or(style)), text));
    let given_sheet =
        options.stylesheet.clone().map(|it| (Place::Stylesheet { lines_below: 0 }, it));
    let sheets: Vec<_> = given_sheet.into_iter().chain(own_sheets).collect();
    let mut audit = Audit {
        ids: xml::ids(document),
        rules: css::rules(document, &sheets, warnings),
        styles: HashMap::new(),
        matches_left: Cell::new(options.limits.get(Limit::Work) / 32),
        seen: vec![false; document.descendants().count()],
        pending: vec![Visit { element: document.root_element(), has_boxed_stroke: false }],
        languages: &options.languages,
        looping,
        warnings,
    };
    while let Some(visit) = audit.pending.pop() {
        if !std::mem::replace(&mut audit.seen[visit.element.id().get_usize()], true) {
            audit.element(visit);
        }
    }
}

#[derive(Clone, Copy)]
struct Visit<'a, 'input> {
    element: Node<'a, 'input>,
    /// Whether the stroke that it inherits is placed by the bounding box of each shape.
    has_boxed_stroke: bool,
}

struct Audit<'a, 'input> {
    ids: Ids<'a, 'input>,
    /// The style rules that have any findings, from the weakest to the strongest.
    rules: Vec<Rule<'a>>,
    /// The findings of each `style` attribute, as editors repeat these many times.
    styles: HashMap<&'a str, Rc<[Finding<'a>]>>,
    matches_left: Cell<u64>,
    seen: Vec<bool>,
    pending: Vec<Visit<'a, 'input>>,
    languages: &'a [String],
    looping: &'a HashSet<NodeId>,
    warnings: &'a Warnings,
}

impl<'a, 'input> Audit<'a, 'input> {
    fn element(&mut self, mut visit: Visit<'a, 'input>) {
        let (element, name) = (visit.element, visit.element.tag_name().name());
        let findings = self.findings(element);
        let is_hidden = findings.iter().rev().find_map(|(finding, _)| match finding {
            Finding::Display { is_none } => Some(*is_none),
            _ => None,
        });
        if (is_hidden == Some(true) && !DEFINITIONS.contains(&name))
            || !languages::passes(element, self.languages)
        {
            return;
        }
        if let Some(message) = omission(element) {
            return self.warnings.add(Place::of(element), message);
        }

        let mut has_boxed_effect = false;
        for (finding, place) in findings {
            match finding {
                Finding::Display { .. } => {}
                Finding::PlainStroke => visit.has_boxed_stroke = false,
                Finding::Omission(message, scope) => {
                    if scope.takes_in(element) {
                        self.report(element, place, &message);
                    }
                }
                Finding::Reference(reference) => {
                    let is_boxed = self.follow(element, reference, place);
                    match reference.role {
                        Role::Stroke => visit.has_boxed_stroke = is_boxed,
                        Role::Clip | Role::Mask | Role::Filter => has_boxed_effect |= is_boxed,
                        _ => {}
                    }
                }
            }
        }
        self.link(visit);
        let fault = match coordinates::fault(element) {
            _ if self.looping.contains(&element.id()) => {
                Some("refers to what it is a part of, so that reference is ignored".to_owned())
            }
            None if (has_boxed_effect || visit.has_boxed_stroke)
                && coordinates::is_flat(element) =>
            {
                Some("has no area, so what is measured by its bounding box is left out".to_owned())
            }
            fault => fault,
        };
        fault.inspect(|fault| self.warnings.add(Place::of(element), format!("<{name}> {fault}")));
        self.descend(visit);
    }

    /// What an element's properties hold, from the weakest to the strongest. Those from a style sheet
    /// come with their place in it.
    fn findings(&mut self, element: Node<'a, 'input>) -> Vec<(Finding<'a>, Option<Place>)> {
        let mut found = Vec::new();
        for attribute in element.attributes().filter(|it| it.namespace().is_none()) {
            let origin = Origin::Attribute(element.tag_name().name());
            let mut add = |finding| found.push((finding, None));
            values::check(attribute.name(), attribute.value(), origin, &mut add);
        }
        let styled = Styled { element, matches_left: &self.matches_left };
        for rule in self.rules.iter().filter(|rule| rule.selector.matches(&styled)) {
            found.extend(rule.findings.iter().map(|(it, place)| (it.clone(), Some(*place))));
        }
        if let Some(style) = element.attribute("style") {
            let findings = self.styles.entry(style).or_insert_with(|| css::style_attribute(style));
            found.extend(findings.iter().map(|finding| (finding.clone(), None)));
        }
        found
    }

    /// Warns of a property: once for a rule at `place`, or else for each element that has it.
    fn report(&self, element: Node<'_, '_>, place: Option<Place>, message: &str) {
        match place {
            Some(place) => self.warnings.add_once(message, || Some(place)),
            None => {
                let message = format!("{message} on <{}>", element.tag_name().name());
                self.warnings.add(Place::of(element), message);
            }
        }
    }

    /// Queues what a property refers to. Returns whether that is placed by a bounding box.
    fn follow(&mut self, from: Node<'_, '_>, to: Reference<'a>, place: Option<Place>) -> bool {
        match to.resolve(&self.ids) {
            Ok(element) => {
                self.pending.push(Visit { element, has_boxed_stroke: false });
                references::is_boxed(element, &self.ids)
            }
            Err(_) if to.has_fallback => false,
            Err(fault) => {
                let message = format!("asks for the {} {fault}", to.role.name());
                match place {
                    Some(_) => self.warnings.add_once(format!("a rule {message}"), || place),
                    None => {
                        let message = format!("<{}> {message}", from.tag_name().name());
                        self.warnings.add(Place::of(from), message);
                    }
                }
                false
            }
        }
    }

    /// Follows an element's `href`. An image in a file is reported when that is read.
    fn link(&mut self, visit: Visit<'a, 'input>) {
        let (element, name) = (visit.element, visit.element.tag_name().name());
        let warn = |message: String| self.warnings.add(Place::of(element), message);
        let role = match (name, xml::href(element)) {
            ("image" | "feImage", Some(link)) if !link.trim_start().starts_with('#') => {
                let decode = |url: DataUrl<'_>| url.decode(|_| Ok::<_, ()>(())).is_ok();
                if DataUrl::process(link).is_ok_and(|url| !decode(url)) {
                    warn("an embedded image is left out: its base64 is broken".to_owned());
                }
                return;
            }
            ("image" | "feImage" | "use", None) => {
                return warn(format!("<{name}> has no href, so it draws nothing"));
            }
            ("use" | "feImage", _) => Role::Content,
            ("textPath", _) => Role::TextPath,
            ("tref", _) => Role::Words,
            ("linearGradient" | "radialGradient", _) => Role::GradientTemplate,
            ("pattern", _) => Role::PatternTemplate,
            ("filter", _) => Role::Filter,
            _ => return,
        };
        let Some(link) = xml::href(element) else { return };
        match (Reference { role, link: link.trim(), has_fallback: false }).resolve(&self.ids) {
            Ok(_) if matches!(role, Role::TextPath | Role::Words) => {}
            Ok(element) => self.pending.push(Visit { element, ..visit }),
            Err(fault) => warn(format!("<{name}> links to {fault}")),
        }
    }

    fn descend(&mut self, visit: Visit<'a, 'input>) {
        let is_shown = |child: &Node<'_, '_>| {
            let name = child.tag_name().name();
            is_svg(*child) && !DEFINITIONS.contains(&name) && !INVISIBLE.contains(&name)
        };
        let children = visit.element.children().filter(is_shown);
        let queue = |element| Visit { element, ..visit };
        if !visit.element.has_tag_name("switch") {
            return self.pending.extend(children.rev().map(queue));
        }
        // A `foreignObject` is no loss if the file offers something in its place.
        let mut branches = children.filter(|&branch| {
            languages::passes(branch, self.languages)
                && branch.attribute("requiredExtensions").is_none_or(|it| it.contains("xhtml"))
        });
        let is_foreign = |branch: &Node<'_, '_>| branch.has_tag_name("foreignObject");
        let first = branches.clone().next();
        self.pending.extend(branches.find(|branch| !is_foreign(branch)).or(first).map(queue));
    }
}

/// Why an element is not drawn at all, if that is so.
fn omission(element: Node<'_, '_>) -> Option<String> {
    let name = element.tag_name().name();
    if ANIMATIONS.contains(&name) {
        Some(format!("animation is not supported, so <{name}> is ignored"))
    } else if name == "text" && !cfg!(feature = "text") {
        Some("text is not drawn, because runslice was built without its `text` feature".to_owned())
    } else if CLIPPING.contains(&name) || INVISIBLE.contains(&name) {
        None
    } else if ![OTHERS, DEFINITIONS, FILTER_PARTS].iter().any(|names| names.contains(&name)) {
        Some(format!("<{name:.80}> is not supported, and is ignored"))
    } else {
        let is_in_clip = element.parent().is_some_and(|parent| parent.has_tag_name("clipPath"));
        (is_in_clip && !DEFINITIONS.contains(&name))
            .then(|| format!("<{name}> cannot be a part of a <clipPath>, and is ignored"))
    }
}
