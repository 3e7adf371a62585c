//! Finds all that a file asks for and does not get, which usvg passes over in silence or logs with
//! no place.
//!
//! The walk follows what is drawn: it skips what is hidden or not chosen, and enters a definition only
//! through a reference. What no browser would show either, such as a box of no width, is not reported.
//!
//! It reads plain SVG, with no style sheets. On its way it also tells whether a file is plain.

mod coordinates;
mod references;
mod refusals;
mod values;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use data_url::DataUrl;
use runslice_resolve::is_animation;
use usvg::roxmltree::{Document, Node, NodeId};

pub(super) use self::coordinates::fault;
use self::references::{Reference, Role};
pub(super) use self::refusals::refuse;
pub(super) use self::values::unsupported;
use self::values::{Finding, Origin};
use super::languages;
use super::options::Options;
use super::warnings::{Place, Warnings};
use super::xml::{self, Ids, is_svg};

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

/// Whether usvg reads a file as a browser does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Plain,
    NeedsResolving,
}

/// Warns of the style sheets that are not read. The verdict is only of whether there are sheets, HTML, or
/// animations to play.
pub(super) fn survey(document: &Document<'_>, options: &Options, warnings: &Warnings) -> Verdict {
    let mut verdict = Verdict::Plain;
    for node in document.descendants() {
        let warn = |message| warnings.add(Place::of(node), message);
        match node.tag_name().name() {
            "style" | "foreignObject" => verdict = Verdict::NeedsResolving,
            name if options.plays() && is_animation(name) => verdict = Verdict::NeedsResolving,
            "link" if node.attribute("rel") == Some("stylesheet") => {
                warn("<link> to a style sheet is not supported, and is ignored");
            }
            "" if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") => {
                warn("<?xml-stylesheet?> is not supported, and is ignored");
            }
            _ => {}
        }
    }
    verdict
}

/// Adds a warning for each thing that is left out. `looping` has the elements whose references loop.
pub(super) fn warn(
    document: &Document<'_>,
    options: &Options,
    looping: &HashSet<NodeId>,
    warnings: &Warnings,
) -> Verdict {
    let mut audit = Audit {
        ids: xml::ids(document),
        styles: HashMap::new(),
        seen: vec![false; document.descendants().count()],
        pending: vec![Visit { element: document.root_element(), has_boxed_stroke: false }],
        languages: &options.languages,
        looping,
        warnings,
        verdict: Verdict::Plain,
    };
    while let Some(visit) = audit.pending.pop() {
        if !std::mem::replace(&mut audit.seen[visit.element.id().get_usize()], true) {
            audit.element(visit);
        }
    }
    audit.verdict
}

/// Warns of a declaration that `resolve` skipped, if a browser would show it: once for a rule at its
/// place, or else for each element that has it.
pub(super) fn warn_of_skipped(
    (element, rule): (Node<'_, '_>, Option<Place>),
    name: &str,
    value: &str,
    warnings: &Warnings,
) {
    match rule {
        _ if !would_show(element, name, value) => {}
        Some(_) => warnings.add_once(values::unsupported(name, value), || rule),
        None => report(element, &values::unsupported(name, value), warnings),
    }
}

/// Whether a browser would show a declaration on this element.
pub(super) fn would_show(element: Node<'_, '_>, name: &str, value: &str) -> bool {
    match element.ancestors().skip(1).any(|it| it.has_tag_name("foreignObject")) {
        true => values::shows_in_html(name, value),
        false => values::scope_of(name, value).is_some_and(|scope| scope.takes_in(element)),
    }
}

fn report(element: Node<'_, '_>, message: &str, warnings: &Warnings) {
    warnings.add(Place::of(element), format!("{message} on <{:.80}>", element.tag_name().name()));
}

#[derive(Clone, Copy)]
struct Visit<'a, 'input> {
    element: Node<'a, 'input>,
    /// Whether the stroke that it inherits is placed by the bounding box of each shape.
    has_boxed_stroke: bool,
}

struct Audit<'a, 'input> {
    ids: Ids<'a, 'input>,
    /// The findings of each `style` attribute, as editors repeat these many times.
    styles: HashMap<&'a str, Rc<[Finding<'a>]>>,
    seen: Vec<bool>,
    pending: Vec<Visit<'a, 'input>>,
    languages: &'a [String],
    looping: &'a HashSet<NodeId>,
    warnings: &'a Warnings,
    verdict: Verdict,
}

impl<'a, 'input> Audit<'a, 'input> {
    fn element(&mut self, mut visit: Visit<'a, 'input>) {
        let (element, name) = (visit.element, visit.element.tag_name().name());
        let findings = self.findings(element);
        // Beyond Latin, a font often lacks some characters, and usvg then takes another for them all.
        let may_fall_back =
            |node: Node<'_, '_>| node.text().is_some_and(|it| it.contains(|c| c >= '\u{250}'));
        if findings.iter().any(|finding| matches!(finding, Finding::Dialect))
            || (name == "text" && element.descendants().filter(Node::is_text).any(may_fall_back))
        {
            self.verdict = Verdict::NeedsResolving;
        }
        let is_hidden = findings.iter().rev().find_map(|finding| match finding {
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
        for finding in findings {
            match finding {
                Finding::Display { .. } | Finding::Dialect => {}
                Finding::PlainStroke => visit.has_boxed_stroke = false,
                Finding::Omission(message, scope) => {
                    if scope.takes_in(element) {
                        self.verdict = Verdict::NeedsResolving;
                        report(element, &message, self.warnings);
                    }
                }
                Finding::Reference(reference) => {
                    let is_boxed = self.follow(element, reference);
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

    /// What an element's properties hold, from the weakest to the strongest.
    fn findings(&mut self, element: Node<'a, 'input>) -> Vec<Finding<'a>> {
        let mut found = Vec::new();
        for attribute in element.attributes().filter(|it| it.namespace().is_none()) {
            let origin = Origin::Attribute(element.tag_name().name());
            values::check(attribute.name(), attribute.value(), origin, &mut |it| found.push(it));
        }
        if let Some(style) = element.attribute("style") {
            found.extend_from_slice(
                self.styles.entry(style).or_insert_with(|| values::of_style(style)),
            );
        }
        found
    }

    /// Queues what a property refers to. Returns whether that is placed by a bounding box.
    fn follow(&mut self, from: Node<'_, '_>, to: Reference<'a>) -> bool {
        match to.resolve(&self.ids) {
            Ok(element) => {
                self.pending.push(Visit { element, has_boxed_stroke: false });
                references::is_boxed(element, &self.ids)
            }
            Err(_) if to.has_fallback => false,
            Err(fault) => {
                if to.role == Role::Filter {
                    self.verdict = Verdict::NeedsResolving;
                }
                let (name, role) = (from.tag_name().name(), to.role.name());
                self.warnings.add(Place::of(from), format!("<{name}> asks for the {role} {fault}"));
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
    if is_animation(name) {
        Some(format!("animation is not played, so <{name}> is ignored"))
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
