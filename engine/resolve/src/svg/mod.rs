//! Writes a styled tree as plain SVG: every style becomes an attribute that usvg reads.

mod attributes;
mod stops;
mod text;

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::ops::Range;

pub(crate) use self::attributes::transform_name;
use crate::bounds::Bounds;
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

/// A group that is written around an item, and what it will do in the item's stead.
pub(crate) struct Wrapping {
    pub(crate) id: String,
    pub(crate) takes_transform: bool,
    pub(crate) takes_opacity: bool,
}

/// What must be known of each item to write a document that will be played.
#[derive(Clone, Copy)]
pub(crate) struct Moving<'a> {
    pub(crate) wrapping: &'a dyn Fn(usize) -> Option<Wrapping>,
    /// Whether its `display` changes.
    pub(crate) may_appear: &'a dyn Fn(usize) -> bool,
}

/// Where an item lies in the text, with any element that was put around it.
#[derive(Clone, Default)]
pub(crate) struct Span {
    pub(crate) all: Range<usize>,
    pub(crate) attributes: Range<usize>,
    content_end: usize,
}

impl Span {
    /// What comes before and after its content.
    pub(crate) fn tags(&self) -> [Range<usize>; 2] {
        [self.all.start..self.attributes.end + 1, self.content_end..self.all.end]
    }
}

/// An element whose end tag is still to come.
struct Open<'a> {
    index: usize,
    name: &'a str,
    /// That of the element which was put around it.
    outer_name: Option<&'static str>,
}

struct Writer<'a> {
    moving: Option<Moving<'a>>,
    /// For each item, if there is `moving`.
    spans: Vec<Span>,
    tree: &'a Tree<'a>,
    environment: &'a Environment<'a>,
    bounds: Bounds<'a>,
    /// The first item with each id, once that is needed.
    targets: OnceCell<HashMap<&'a str, usize>>,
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

/// With `moving`, it also tells where each item lies.
pub(crate) fn write(
    tree: &Tree<'_>,
    environment: &Environment<'_>,
    moving: Option<Moving<'_>>,
) -> Result<(Resolved, Vec<Span>), Error> {
    let mut writer = Writer {
        moving,
        spans: vec![Span::default(); moving.map_or(0, |_| tree.items.len())],
        tree,
        environment,
        bounds: Bounds::new(tree, environment),
        targets: OnceCell::new(),
        out: Markup::default(),
        offsets: Vec::new(),
        texts: VecDeque::new(),
        preludes: HashMap::new(),
        #[cfg(feature = "text")]
        ids: 0,
        #[cfg(feature = "text")]
        typesetter: Default::default(),
    };
    let (root, open) = (&tree.items[0], writer.start_tag(0, "svg"));
    writer.items(1..tree.items.len())?;
    writer.end_tag(open);
    let background = root.style.color(Property::BackgroundColor).map(|color| color.0);
    let background = background.filter(|[.., alpha]| *alpha > 0);
    let gradient = root.style.gradient().cloned();
    Ok((
        Resolved { text: writer.out.0, offsets: writer.offsets, background, gradient },
        writer.spans,
    ))
}

impl Writer<'_> {
    fn items(&mut self, mut range: Range<usize>) -> Result<(), Error> {
        let (tree, mut open) = (self.tree, Vec::new());
        while let Some(index) = range.next() {
            let item = &tree.items[index];
            match item.name() {
                "" => self.out.0.push_str(&self.texts.pop_front().unwrap_or_default().0),
                #[cfg(feature = "text")]
                "foreignObject" => {
                    open.push(self.start_tag(index, "g"));
                    let tools = (&mut self.typesetter, &mut self.ids);
                    crate::html::write((tree, index), self.environment, tools, &mut self.out)?;
                    range.start = item.end;
                }
                name => {
                    match name {
                        "text" => {
                            let may_appear =
                                self.moving.map_or(&(|_| false) as _, |it| it.may_appear);
                            self.texts =
                                text::contents((tree, index), may_appear, self.environment);
                        }
                        "linearGradient" | "radialGradient" => self.plan_stops(index),
                        "stop" => {
                            self.out.0.push_str(&self.preludes.remove(&index).unwrap_or_default().0)
                        }
                        _ => {}
                    }
                    open.push(self.start_tag(index, name));
                }
            }
            while let Some(done) = open.pop_if(|it| tree.items[it.index].end <= range.start) {
                self.end_tag(done);
            }
            if self.out.0.len() as u64 > self.environment.options.most_bytes {
                return Err(Error::Bytes);
            }
        }
        Ok(())
    }

    fn start_tag<'a>(&mut self, index: usize, name: &'a str) -> Open<'a> {
        let (item, start) = (&self.tree.items[index], self.out.0.len());
        let wrapping = self.moving.and_then(|it| (it.wrapping)(index));
        self.offsets.push((start, item.node.range().start));
        let outer_name = item.is_copy.then_some("defs").or(wrapping.as_ref().map(|_| "g"));
        if let Some(outer_name) = outer_name {
            self.out.start(outer_name);
            wrapping.iter().for_each(|it| _ = self.out.attribute("id", &it.id));
            self.out.enter();
        }
        let first = self.out.start(name).0.len();
        self.attributes(index);
        self.properties(index, wrapping.as_ref().is_some_and(|it| it.takes_opacity));
        if !wrapping.is_some_and(|it| it.takes_transform) {
            self.transform(index);
        }
        if let Some(span) = self.spans.get_mut(index) {
            (span.all.start, span.attributes) = (start, first..self.out.0.len());
        }
        self.out.enter();
        Open { index, name, outer_name }
    }

    fn end_tag(&mut self, Open { index, name, outer_name }: Open<'_>) {
        let content_end = self.out.0.len();
        self.out.leave(name);
        outer_name.into_iter().for_each(|name| self.out.leave(name));
        if let Some(span) = self.spans.get_mut(index) {
            (span.content_end, span.all.end) = (content_end, self.out.0.len());
        }
    }
}
