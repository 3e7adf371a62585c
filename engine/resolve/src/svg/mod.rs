//! Writes a styled tree as plain SVG: every style becomes an attribute that usvg reads.

mod attributes;
mod bounds;
mod stops;
mod text;

use std::collections::{HashMap, VecDeque};

use self::bounds::Bounds;
use crate::budget::Error;
use crate::cascade::Tree;
use crate::markup::Markup;
use crate::style::{Environment, Gradient, Property};

/// usvg passes on no `vector-effect`. So a stroke that does not scale has this added to its miter limit,
/// and no other limit is as high.
pub const NON_SCALING: f32 = 16384.0;

/// A document as plain SVG.
#[derive(Debug)]
pub struct Resolved {
    /// The SVG.
    pub text: String,
    /// Where each element starts: in `text`, and in the document that it comes from.
    offsets: Vec<(usize, usize)>,
    /// The colour of the page, in sRGB with straight alpha.
    pub background: Option<[u8; 4]>,
    /// What lies over that.
    pub gradient: Option<Gradient>,
}

impl Resolved {
    /// Where the element starts that an offset of `text` comes from, in the text of its document.
    pub fn source_of(&self, offset: usize) -> usize {
        let before = &self.offsets[..self.offsets.partition_point(|&(start, _)| start <= offset)];
        before.last().map_or(0, |&(_, source)| source)
    }
}

struct Writer<'a> {
    tree: &'a Tree<'a>,
    environment: &'a Environment<'a>,
    bounds: Bounds<'a>,
    out: Markup,
    offsets: Vec<(usize, usize)>,
    /// The markup for the texts that are still to come in the open `text` element.
    texts: VecDeque<Markup>,
    /// What goes before the item with each number.
    preludes: HashMap<usize, Markup>,
    /// How many ids the labels have used.
    #[cfg(feature = "text")]
    ids: usize,
    #[cfg(feature = "text")]
    typesetter: crate::html::Typesetter,
}

pub(crate) fn write(tree: &Tree<'_>, environment: &Environment<'_>) -> Result<Resolved, Error> {
    let mut writer = Writer {
        tree,
        environment,
        bounds: Bounds::new(tree, environment),
        out: Markup::default(),
        offsets: Vec::new(),
        texts: VecDeque::new(),
        preludes: HashMap::new(),
        #[cfg(feature = "text")]
        ids: 0,
        #[cfg(feature = "text")]
        typesetter: Default::default(),
    };
    let (root, all) = (&tree.items[0], tree.items.len());
    writer.start_tag(0, "svg");
    writer.items(1..root.end)?;
    if root.end < all {
        writer.out.start("defs").enter();
        writer.items(root.end..all)?;
        writer.out.leave("defs");
    }
    writer.out.leave("svg");
    let background = root.style.color(Property::BackgroundColor).map(|color| color.0);
    let background = background.filter(|[.., alpha]| *alpha > 0);
    let gradient = root.style.gradient().cloned();
    Ok(Resolved { text: writer.out.0, offsets: writer.offsets, background, gradient })
}

impl Writer<'_> {
    fn items(&mut self, mut range: std::ops::Range<usize>) -> Result<(), Error> {
        let (tree, mut open) = (self.tree, Vec::new());
        while let Some(index) = range.next() {
            let item = &tree.items[index];
            match item.name() {
                "" => self.out.0.push_str(&self.texts.pop_front().unwrap_or_default().0),
                #[cfg(feature = "text")]
                "foreignObject" => {
                    self.start_tag(index, "g");
                    let tools = (&mut self.typesetter, &mut self.ids);
                    crate::html::write((tree, index), self.environment, tools, &mut self.out)?;
                    self.out.leave("g");
                    range.start = item.end;
                }
                name => {
                    match name {
                        "text" => self.texts = text::contents(tree, index, self.environment),
                        "linearGradient" | "radialGradient" => self.plan_stops(index),
                        "stop" => {
                            self.out.0.push_str(&self.preludes.remove(&index).unwrap_or_default().0)
                        }
                        _ => {}
                    }
                    self.start_tag(index, name);
                    open.push(item);
                }
            }
            while let Some(done) = open.pop_if(|item| item.end <= range.start) {
                self.out.leave(done.name());
            }
            if self.out.0.len() as u64 > self.environment.options.most_bytes {
                return Err(Error::Bytes);
            }
        }
        Ok(())
    }

    fn start_tag(&mut self, index: usize, name: &str) {
        self.offsets.push((self.out.0.len(), self.tree.items[index].node.range().start));
        self.out.start(name);
        self.attributes(index);
        self.properties(index);
        self.transform(index);
        self.out.enter();
    }
}
