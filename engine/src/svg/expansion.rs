//! How large an SVG becomes once its references are followed, worked out before usvg follows them.
//!
//! `use`, markers, patterns, masks and filters each copy what they refer to, so a few lines can
//! stand for billions of elements. Each element is measured once, and the result errs upward.

use std::collections::HashSet;

use simplecss::DeclarationTokenizer;
use usvg::roxmltree::{Attribute, Document, Node, NodeId};

use super::xml::{self, Ids, is_svg};
use crate::{Error, Limit, Limits};

/// Units of work for each element that usvg's walks of the finished tree meet.
const WORK_PER_VISIT: f64 = 50.0;
/// Units of work for each byte of an attribute, which is read anew for each copy of its element.
const WORK_PER_BYTE: f64 = 3.0;
/// Stands for the outline of one character.
const POINTS_PER_CHARACTER: f64 = 40.0;

/// No limit lets usvg go deeper than this.
const DEEPEST: u64 = 4096;

/// The size of an expanded element. Floats, because the counts can pass any integer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Expansion {
    pub(super) nodes: f64,
    path_points: f64,
    glyph_points: f64,
    pub(super) depth: u64,
    /// The elements met by a walk that also goes through what is shared.
    visits: f64,
    /// The work on each kind of [`Cost`].
    work: [f64; Cost::UNITS.len()],
    /// What an inherited paint or marker would be copied for.
    shapes: f64,
    vertices: f64,
}

/// What the parser's work goes into, besides its walks.
#[derive(Clone, Copy)]
enum Cost {
    Images,
    Attributes,
    Text,
    Arcs,
}

impl Cost {
    /// In the order of the variants.
    const UNITS: [&str; 4] = [
        "units of work on embedded images, which are read anew for each use",
        "units of work on attributes, which are read anew for each use",
        "units of work on laying out text",
        "units of work on huge arcs",
    ];
}

impl Expansion {
    pub(super) fn points(&self) -> f64 {
        self.path_points + self.glyph_points
    }

    /// What most of its points are.
    pub(super) fn unit_of_points(&self) -> &'static str {
        match self.glyph_points > self.path_points {
            true => "points in the outlines of text",
            false => "path points",
        }
    }

    /// Fails if its work, done in so many `ways`, passes the limit. The error names the largest part.
    fn check_work(&self, ways: f64, limits: &Limits) -> Result<(), Error> {
        let walks = (self.visits * WORK_PER_VISIT, "units of work on following references");
        let parts = self.work.into_iter().zip(Cost::UNITS);
        let total = walks.0 + self.work.iter().sum::<f64>();
        let (_, unit) = parts.fold(walks, |most, part| if part.0 > most.0 { part } else { most });
        limits.check_as(Limit::Work, (total * ways) as u64, unit)
    }

    /// Infinity times no copies would be NaN.
    fn keep_finite(&mut self) {
        let Self { nodes, path_points, glyph_points, visits, work, shapes, vertices, .. } = self;
        for count in
            [nodes, path_points, glyph_points, visits, shapes, vertices].into_iter().chain(work)
        {
            *count = count.min(1e30);
        }
    }

    fn add_copies(&mut self, other: Self, copies: f64, uses: f64) {
        self.visits += other.visits * uses.max(copies);
        self.work.iter_mut().zip(other.work).for_each(|(own, other)| *own += other * copies);
        self.nodes += other.nodes * copies;
        self.path_points += other.path_points * copies;
        self.glyph_points += other.glyph_points * copies;
        self.depth = self.depth.max(other.depth + 1);
    }

    fn add_child(&mut self, child: Self) {
        self.add_copies(child, 1.0, 1.0);
        self.shapes += child.shapes;
        self.vertices += child.vertices;
    }
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Done(Expansion),
}

struct Survey<'a, 'input> {
    ids: Ids<'a, 'input>,
    states: Vec<State>,
    /// References back into an element that is being measured.
    loops: i32,
    /// The elements that have those references.
    looping: HashSet<NodeId>,
    has_markers: bool,
    limits: &'a Limits,
}

/// Measures a document, and fails if it nests too deeply or would take too long. Also returns
/// the elements that refer to something that they are a part of.
pub(super) fn measure(
    document: &Document<'_>,
    limits: &Limits,
) -> Result<(Expansion, HashSet<NodeId>), Error> {
    let ids = xml::ids(document);
    let has_markers = document.descendants().any(|node| node.has_tag_name("marker"));
    let states = vec![State::Unseen; document.descendants().count()];
    let looping = HashSet::new();
    let mut survey = Survey { ids, states, loops: 0, looping, has_markers, limits };
    let mut size = survey.element(document.root_element(), 1)?;
    // usvg breaks a loop only on coming round to its start, so it tries every way through them.
    let ways = 2_f64.powi((survey.loops - 8).max(0));
    size.nodes *= ways;
    size.path_points *= ways;
    size.glyph_points *= ways;
    limits.check(Limit::Depth, size.depth)?;
    limits.check(Limit::Nodes, size.nodes as u64)?;
    size.check_work(ways, limits)?;
    // A way through the document may go round each loop twice before usvg notices.
    let deepest = size.depth.saturating_mul(1 + 2 * survey.loops as u64);
    size.depth = deepest.min(limits.get(Limit::Depth)).min(DEEPEST);
    Ok((size, survey.looping))
}

impl<'a, 'input> Survey<'a, 'input> {
    fn element(&mut self, element: Node<'a, 'input>, depth: u64) -> Result<Expansion, Error> {
        self.limits.check(Limit::Depth, depth)?;
        let slot = element.id().get_usize();
        match self.states[slot] {
            State::Unseen => self.states[slot] = State::Open,
            State::Done(size) => return Ok(size),
            State::Open => {
                self.loops += 1;
                return Ok(Expansion::default());
            }
        }
        let mut size = self.own_size(element);
        for child in element.children().filter(|&child| is_svg(child)) {
            size.add_child(self.element(child, depth + 1)?);
        }
        let href = element
            .attributes()
            .filter(|attribute| attribute.name() == "href" && !element.has_tag_name("a"));
        for target in href
            .filter_map(|href| self.ids.get(href.value().trim().strip_prefix('#')?).copied())
            .collect::<Vec<_>>()
        {
            self.note_loop(element, target);
            size.add_child(self.element(target, depth + 1)?);
        }
        // What is drawn by reference inherits from where it is defined.
        let inherits =
            matches!(element.tag_name().name(), "marker" | "pattern" | "mask" | "clipPath");
        for (owner, is_own) in element
            .ancestors()
            .filter(Node::is_element)
            .take(if inherits { usize::MAX } else { 1 })
            .map(|owner| (owner, owner == element))
        {
            for (property, target) in self.references(owner) {
                let copies = match property {
                    "marker" | "marker-mid" => size.vertices,
                    "marker-start" | "marker-end" => size.shapes,
                    "fill" | "stroke"
                        if target.has_tag_name("pattern")
                            && target.attribute("patternUnits") != Some("userSpaceOnUse") =>
                    {
                        size.shapes
                    }
                    "fill" | "stroke" => 0.0,
                    _ if !is_own => continue,
                    "clip-path"
                        if target.attribute("clipPathUnits") != Some("objectBoundingBox") =>
                    {
                        0.0
                    }
                    _ => 1.0,
                };
                if is_own {
                    self.note_loop(element, target);
                }
                if target != element {
                    let uses = if target.has_tag_name("pattern") { size.shapes } else { 1.0 };
                    size.add_copies(self.element(target, depth + 1)?, copies, uses);
                }
            }
        }
        size.keep_finite();
        self.states[slot] = State::Done(size);
        Ok(size)
    }

    fn note_loop(&mut self, element: Node<'_, '_>, target: Node<'_, '_>) {
        // Text only borrows the shape of a path, or the words of another text.
        if matches!(self.states[target.id().get_usize()], State::Open)
            && !matches!(element.tag_name().name(), "textPath" | "tref")
        {
            self.looping.insert(element.id());
        }
    }

    fn own_size(&self, element: Node<'_, '_>) -> Expansion {
        let bytes =
            element.attributes().map(|attribute| attribute.value().len()).sum::<usize>() as f64;
        let mut size = Expansion { nodes: 1.0, depth: 1, visits: 1.0, ..Expansion::default() };
        let is_image = matches!(element.tag_name().name(), "image" | "feImage");
        let cost = if is_image { Cost::Images } else { Cost::Attributes };
        size.work[cost as usize] = bytes * WORK_PER_BYTE;
        match (element.tag_name().name(), element.attribute("d").or(element.attribute("points"))) {
            (_, Some(data)) => {
                let numbers = if self.has_markers {
                    data.split(|c: char| !c.is_ascii_digit() && c != '.')
                        .filter(|n| !n.is_empty())
                        .count()
                } else {
                    0
                };
                size.shapes = 1.0;
                size.vertices = numbers as f64 / 2.0;
                size.path_points = bytes / 6.0;
            }
            ("rect" | "circle" | "ellipse" | "line", _) => {
                (size.shapes, size.vertices) = (1.0, 4.0)
            }
            ("text" | "tspan" | "textPath" | "a", _) => {
                let characters = text_length(element.children());
                size.shapes = 1.0;
                size.glyph_points = characters * POINTS_PER_CHARACTER;
            }
            _ => {}
        }
        // usvg lays text out, and cuts an arc into curves, in a time that grows with the square of their number.
        if element.has_tag_name("text") {
            let characters = text_length(element.descendants());
            size.work[Cost::Text as usize] = 2.0 * characters.powi(2);
        }
        let is_round = |attribute: &Attribute<'_, '_>| match attribute.name() {
            "d" => attribute.value().contains('a') || attribute.value().contains('A'),
            name => matches!(name, "r" | "rx" | "ry"),
        };
        for value in element.attributes().filter(is_round).map(|attribute| attribute.value()) {
            let (curves, arcs) =
                (10_f64.powf((magnitude(value) + 1.0) / 6.0), 1.0 + value.len() as f64 / 12.0);
            if curves > 100.0 {
                size.path_points += 3.0 * curves * arcs;
                size.work[Cost::Arcs as usize] += curves * curves * arcs;
            }
        }
        size
    }

    /// Each property of `element` that holds `url(#id)`, with the element that it names.
    fn references(&self, element: Node<'a, 'input>) -> Vec<(&'a str, Node<'a, 'input>)> {
        let attributes = element
            .attributes()
            .filter(|attribute| !matches!(attribute.name(), "d" | "points" | "href" | "style"));
        let style = DeclarationTokenizer::from(
            element.attribute("style").filter(|style| style.contains("url(")).unwrap_or_default(),
        );
        let properties = attributes
            .map(|a| (a.name(), a.value()))
            .chain(style.map(|declaration| (declaration.name, declaration.value)));
        let targets = |value: &'a str| {
            let links = value.split("url(").skip(1).filter_map(|link| link.split(')').next());
            links.filter_map(|link| {
                self.ids.get(
                    link.trim_matches(|c: char| c.is_whitespace() || "'\"".contains(c))
                        .strip_prefix('#')?,
                )
            })
        };
        properties
            .flat_map(|(name, value)| targets(value).map(move |&target| (name, target)))
            .collect()
    }
}

/// An upper bound on the decimal logarithm of the numbers in `text`.
fn magnitude(text: &str) -> f64 {
    let digits_in = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole_parts = text.split(|c: char| !c.is_ascii_digit() && c != '.').map(digits_in);
    let exponents = text.split(['e', 'E']).skip(1).map(|rest| rest.trim_start_matches('+'));
    let exponent =
        exponents.filter_map(|rest| rest[..digits_in(rest)].parse().ok()).fold(0.0, f64::max);
    (whole_parts.max().unwrap_or(0) as f64 + exponent).min(310.0)
}

/// The bytes in those of `nodes` that are text, each trimmed.
fn text_length<'a, 'input: 'a>(nodes: impl Iterator<Item = Node<'a, 'input>>) -> f64 {
    let texts = nodes.filter(Node::is_text).filter_map(|text| text.text());
    texts.map(|text| text.trim().len()).sum::<usize>() as f64
}
