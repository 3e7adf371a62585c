//! Style sheets: from their text to the rules that apply on this page, in their cascade layers.

mod conditions;
mod font_face;
mod keyframes;
mod registration;
pub(crate) mod selector;
mod statements;

use std::collections::{BTreeMap, HashMap};

use roxmltree::{Document, Node};

pub(crate) use self::keyframes::Keyframes;
use self::registration::Registration;
use self::selector::{Namespaces, Selectors};
pub(crate) use self::statements::declarations;
use self::statements::statements;
use crate::budget::{Error, Task};
use crate::host::Concern;
use crate::place::Place;
use crate::style::{Declaration, Environment, Origin};
use crate::value::{self, Value, split};

const DEEPEST: usize = 32;
const TOO_DEEP: Error = Error::Bound("CSS rules nest over 32 deep");

pub(crate) struct Rule {
    pub(crate) selectors: Selectors,
    pub(crate) declarations: Vec<Declaration>,
    /// Its cascade layer, or none for the browser's own rules.
    pub(crate) layer: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) all: Vec<Rule>,
    /// For each layer, how many are weaker.
    pub(crate) ranks: Vec<u32>,
    /// By name.
    pub(crate) keyframes: HashMap<String, Keyframes>,
    /// Custom properties, by name.
    pub(crate) registered: BTreeMap<String, Registration>,
}

/// What a block of statements lies in.
#[derive(Clone, Copy)]
struct Scope<'a> {
    place: Place,
    selectors: Option<&'a Selectors>,
    layer: Option<u32>,
    depth: usize,
}

struct Reader<'a> {
    environment: &'a Environment<'a>,
    rules: Rules,
    namespaces: Namespaces,
    /// The layers in each layer, in order. The first is that of the rules which name none.
    sublayers: Vec<Vec<u32>>,
    layer_names: HashMap<(u32, String), u32>,
}

impl Rules {
    pub(crate) fn of(
        document: &Document<'_>,
        environment: &Environment<'_>,
    ) -> Result<Self, Error> {
        let mut reader = Reader {
            environment,
            rules: Self::default(),
            namespaces: Namespaces::default(),
            sublayers: vec![Vec::new()],
            layer_names: HashMap::new(),
        };
        let given = Place { offset: None, lines_below: 0 };
        if document.descendants().any(|node| node.has_tag_name("foreignObject")) {
            reader.sheet(include_str!("html.css"), given, None)?;
        }
        reader.sheet(environment.options.stylesheet.unwrap_or_default(), given, Some(0))?;
        let styles = document.descendants().filter(|&node| is_sheet(node, environment));
        let sheets = Vec::from_iter(styles.map(|style| (style, text_of(style))));
        // Of equal sheets, the first orders their layers and the last wins. Those between change nothing.
        let mut ends = HashMap::new();
        for (index, (_, text)) in sheets.iter().enumerate() {
            ends.entry(text).or_insert([index; 2])[1] = index;
        }
        for (index, (style, text)) in sheets.iter().enumerate() {
            if ends[text].contains(&index) {
                reader.sheet(text, Place::of(style.first_child().unwrap_or(*style)), Some(0))?;
            }
        }
        Ok(Self { ranks: ranks(&reader.sublayers), ..reader.rules })
    }
}

fn text_of(style: Node<'_, '_>) -> String {
    style.children().filter(Node::is_text).filter_map(|it| it.text()).collect()
}

fn is_sheet(node: Node<'_, '_>, environment: &Environment<'_>) -> bool {
    let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
    node.has_tag_name("style")
        && node.attribute("type").is_none_or(is_css)
        && conditions::media(
            &value::parse(node.attribute("media").unwrap_or_default()),
            environment,
        )
}

/// A layer is stronger than those before it and those in it.
fn ranks(sublayers: &[Vec<u32>]) -> Vec<u32> {
    let (mut ranks, mut pending, mut next) = (vec![0; sublayers.len()], vec![0], sublayers.len());
    while let Some(layer) = pending.pop() {
        next -= 1;
        ranks[layer as usize] = next as u32;
        pending.extend(&sublayers[layer as usize]);
    }
    ranks
}

impl Reader<'_> {
    fn sheet(&mut self, text: &str, place: Place, layer: Option<u32>) -> Result<(), Error> {
        self.namespaces = Namespaces::default();
        self.block(text, Scope { place, selectors: None, layer, depth: 0 })
    }

    fn block(&mut self, text: &str, scope: Scope<'_>) -> Result<(), Error> {
        if scope.depth > DEEPEST {
            return Err(TOO_DEEP);
        }
        let mut declarations = Vec::new();
        for statement in statements(text, scope.selectors.is_some()) {
            self.environment.budget.charge(Task::Declare, 1)?;
            let place = scope.place.below(statement.line);
            if let Some((name, value)) = statement.as_declaration() {
                let origin =
                    scope.layer.map_or(Origin::Defaults, |layer| Origin::Rule(place, layer));
                declarations.push(Declaration::new(name, value, origin));
                continue;
            }
            // What comes before a nested rule is weaker than it, and what comes after is stronger.
            self.add(std::mem::take(&mut declarations), scope);
            let inner = Scope {
                place: scope.place.below(statement.block_line),
                depth: scope.depth + 1,
                ..scope
            };
            match (statement.head.strip_prefix('@'), statement.block) {
                (Some(head), block) => self.at_rule((head, place), block, inner)?,
                (None, Some(block)) => {
                    if let Some(selectors) =
                        Selectors::parse(statement.head, scope.selectors, &self.namespaces)?
                    {
                        self.block(block, Scope { selectors: Some(&selectors), ..inner })?;
                    } else if !statement.head.contains(":-") {
                        let message = "the rule for {} is skipped: its selector is not supported";
                        self.environment.host.warn(
                            Concern::Unsupported,
                            place,
                            message,
                            statement.head,
                        );
                    }
                }
                (None, None) => {}
            }
        }
        self.add(declarations, scope);
        Ok(())
    }

    fn add(&mut self, declarations: Vec<Declaration>, Scope { selectors, layer, .. }: Scope<'_>) {
        if let Some(selectors) = selectors.filter(|_| !declarations.is_empty()) {
            self.rules.all.push(Rule { selectors: selectors.clone(), declarations, layer });
        }
    }

    fn at_rule(
        &mut self,
        (head, place): (&str, Place),
        block: Option<&str>,
        inner: Scope<'_>,
    ) -> Result<(), Error> {
        let end = head.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(head.len());
        let (name, prelude) = (head[..end].to_ascii_lowercase(), head[end..].trim());
        let (values, environment) = (value::parse(prelude), self.environment);
        match (name.as_str(), block) {
            ("media", Some(block)) if conditions::media(&values, environment) => {
                self.block(block, inner)?
            }
            ("supports", Some(block)) if conditions::supports(&values, environment) => {
                self.block(block, inner)?
            }
            ("layer", Some(block)) => {
                let layer = inner.layer.map(|parent| self.layer(parent, &values));
                self.block(block, Scope { layer, ..inner })?;
            }
            ("layer", None) => {
                split(&values, ',')
                    .for_each(|name| _ = inner.layer.map(|parent| self.layer(parent, name)));
            }
            ("font-face", Some(block)) => {
                font_face::parse(block, place)
                    .into_iter()
                    .for_each(|face| environment.host.add_font(face));
            }
            ("property", Some(block)) if prelude.starts_with("--") => {
                self.rules
                    .registered
                    .insert(prelude.to_owned(), registration::parse(prelude, block));
            }
            ("namespace", None) => self.namespaces.declare(&values),
            ("keyframes" | "-webkit-keyframes", _) => {
                let frames = block.filter(|_| environment.options.plays).unwrap_or_default();
                let (is_prefixed, all) = (name.starts_with('-'), &mut self.rules.keyframes);
                let name = value::family_name(&values).unwrap_or_default();
                if !is_prefixed || all.get(&name).is_none_or(|earlier| earlier.is_prefixed) {
                    all.insert(name, keyframes::parse(frames, place, is_prefixed));
                }
            }
            ("media" | "supports" | "charset" | "page" | "starting-style", _) => {}
            _ if name.starts_with('-') => {}
            _ => environment.host.warn(
                Concern::Unsupported,
                place,
                &format!("@{name:.80} {{}} is not supported, and is ignored"),
                prelude,
            ),
        }
        Ok(())
    }

    /// The layer in `parent` with this dotted name. With no name it is a new one.
    fn layer(&mut self, parent: u32, name: &[Value]) -> u32 {
        split(name, '.').fold(parent, |parent, part| {
            let new = self.sublayers.len() as u32;
            let known = value::family_name(part)
                .map(|part| *self.layer_names.entry((parent, part)).or_insert(new));
            if known.is_none_or(|known| known == new) {
                self.sublayers.push(Vec::new());
                self.sublayers[parent as usize].push(new);
            }
            known.unwrap_or(new)
        })
    }
}
