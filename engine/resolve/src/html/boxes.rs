//! From styled elements to the boxes that they make, with the anonymous ones that CSS adds.

use std::cell::OnceCell;
use std::sync::Arc;

use super::edges::{Edges, LEFT, RIGHT};
use super::paragraph::{Dressing, Paragraph, Side};
use super::units::Unit;
use crate::budget::{Error, Task};
use crate::cascade::{Item, Tree};
use crate::host::Concern;
use crate::place::Place;
use crate::style::{Environment, Property, Style};

/// Layout recurses for each level.
const DEEPEST: usize = 48;
const TOO_DEEP: Error = Error::Bound("HTML in a <foreignObject> nests over 48 deep");
/// Elements whose looks do not come from CSS.
const UNDRAWN: &str =
    "audio canvas embed iframe input math meter object progress select svg textarea video";

pub(super) struct Block<'a> {
    pub(super) style: Arc<Style>,
    pub(super) content: Content<'a>,
    /// Its number in a list, if it is an item of one.
    pub(super) ordinal: Option<i32>,
    /// How narrow and how wide its content can be.
    pub(super) widths: OnceCell<[f32; 2]>,
    /// Those of its paragraph, if it has lines.
    pub(super) units: OnceCell<Vec<Unit>>,
}

pub(super) enum Content<'a> {
    Flow(Vec<Block<'a>>),
    Lines(Paragraph<Block<'a>>),
    Flex(Vec<Block<'a>>),
    Table(Vec<Row<'a>>),
    /// Its link if it can be read, and its own size.
    Image(Option<&'a str>, [f32; 2]),
}

pub(super) struct Row<'a> {
    /// Those of its group and its own, as far as it has them.
    pub(super) styles: Vec<Arc<Style>>,
    /// Each with how many columns and rows it spans.
    pub(super) cells: Vec<(Block<'a>, [usize; 2])>,
}

impl<'a> Block<'a> {
    fn new(style: Arc<Style>, content: Content<'a>) -> Self {
        Self { style, content, ordinal: None, widths: OnceCell::new(), units: OnceCell::new() }
    }

    fn anonymous(parent: &Style, content: Content<'a>) -> Self {
        Self::new(parent.inherit().into(), content)
    }

    pub(super) fn is_out_of_flow(&self) -> bool {
        is_out_of_flow(&self.style)
    }
}

fn is_out_of_flow(style: &Style) -> bool {
    matches!(style.keyword(Property::Position), "absolute" | "fixed")
}

/// The blocks of a flow so far, and the paragraph after them.
struct Flow<'a> {
    blocks: Vec<Block<'a>>,
    paragraph: Paragraph<Block<'a>>,
    /// That of the next item of a list.
    ordinal: i32,
}

impl<'a> Flow<'a> {
    fn new(style: &Arc<Style>, dressing: Dressing) -> Self {
        Self { blocks: Vec::new(), paragraph: Paragraph::new(style.clone(), dressing), ordinal: 1 }
    }

    fn end_paragraph(&mut self) {
        let style = self.paragraph.spans[0].style.clone();
        self.blocks
            .extend(self.paragraph.take().map(|it| Block::anonymous(&style, Content::Lines(it))));
    }

    fn add(&mut self, block: Block<'a>) {
        self.end_paragraph();
        self.blocks.push(block);
    }

    fn finish(mut self) -> Vec<Block<'a>> {
        self.end_paragraph();
        self.blocks
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    tree: &'a Tree<'a>,
    environment: &'a Environment<'a>,
    depth: usize,
}

/// The box of a `foreignObject`.
pub(super) fn build<'a>(
    tree: &'a Tree<'a>,
    index: usize,
    environment: &'a Environment<'a>,
) -> Result<Block<'a>, Error> {
    let dressing = tree.ancestors(index).fold(Dressing::PLAIN, |all, it| all.inside(&it.style));
    let blocks = Builder { tree, environment, depth: 0 }.flow(index, dressing)?;
    Ok(Block::anonymous(&tree.items[index].style, Content::Flow(blocks)))
}

impl<'a> Builder<'a> {
    /// The builder for what an element holds.
    fn inside(self, item: &Item<'_>) -> Result<Self, Error> {
        self.environment.budget.charge(Task::Box, 1)?;
        let warn = |message, subject| {
            self.environment.host.warn(Concern::Unsupported, Place::of(item.node), message, subject)
        };
        if UNDRAWN.split(' ').any(|name| name == item.name()) {
            warn("the element {} is not supported in HTML, so only its text is drawn", item.name());
        } else if item.style.keyword(Property::Display).ends_with("grid") {
            warn("display {} is not supported, so its items are stacked", "grid");
        }
        (self.depth < DEEPEST).then_some(Self { depth: self.depth + 1, ..self }).ok_or(TOO_DEEP)
    }

    fn display(self, index: usize) -> &'static str {
        let item = &self.tree.items[index];
        if item.node.is_text() { "" } else { item.style.keyword(Property::Display) }
    }

    fn is_blank(self, index: usize) -> bool {
        let node = self.tree.items[index].node;
        self.display(index) == "none"
            || (node.is_text() && node.text().is_none_or(|it| it.trim_ascii().is_empty()))
    }

    fn block(self, index: usize, dressing: Dressing) -> Result<Block<'a>, Error> {
        let item = &self.tree.items[index];
        let (inner, dressing) = (self.inside(item)?, dressing.inside(&item.style));
        let content = match self.display(index) {
            _ if item.name() == "img" => {
                let link = item.node.attribute("src").unwrap_or_default();
                let size = self.environment.host.image_size(link);
                Content::Image(size.map(|_| link), size.unwrap_or_default())
            }
            "flex" | "inline-flex" => Content::Flex(inner.flex_items(index, dressing)?),
            "table" | "inline-table" => {
                let children: Vec<_> = self.tree.children(index).collect();
                Content::Table(inner.rows((&item.style, &children), &[], dressing)?)
            }
            _ => Content::Flow(inner.flow(index, dressing)?),
        };
        Ok(Block::new(item.style.clone(), content))
    }

    fn flow(self, index: usize, dressing: Dressing) -> Result<Vec<Block<'a>>, Error> {
        let item = &self.tree.items[index];
        let mut flow = Flow::new(&item.style, dressing);
        flow.ordinal = item.node.attribute("start").and_then(|it| it.parse().ok()).unwrap_or(1);
        self.add_all(&self.tree.children(index).collect::<Vec<_>>(), &mut flow)?;
        Ok(flow.finish())
    }

    fn add_all(self, mut items: &[usize], flow: &mut Flow<'a>) -> Result<(), Error> {
        let is_of_table = |index: usize| self.display(index).starts_with("table-");
        while let Some(&first) = items.first() {
            if !is_of_table(first) {
                self.add(first, flow)?;
                items = &items[1..];
                continue;
            }
            let count =
                items.iter().take_while(|&&it| is_of_table(it) || self.is_blank(it)).count();
            let span = flow.paragraph.spans[flow.paragraph.open].clone();
            let rows = self.rows((&span.style, &items[..count]), &[], span.dressing)?;
            flow.add(Block::anonymous(&span.style, Content::Table(rows)));
            items = &items[count..];
        }
        Ok(())
    }

    fn add(self, index: usize, flow: &mut Flow<'a>) -> Result<(), Error> {
        let (item, paragraph) = (&self.tree.items[index], &mut flow.paragraph);
        let dressing = paragraph.spans[paragraph.open].dressing;
        match (item.name(), self.display(index)) {
            ("", _) => paragraph.add_text(item.node.text().unwrap_or_default()),
            (_, "none") => {}
            ("br", _) => paragraph.add_break(),
            ("wbr", _) => paragraph.add_text("\u{200b}"),
            _ if is_out_of_flow(&item.style) => {
                flow.blocks.push(self.block(index, Dressing::PLAIN)?)
            }
            ("img", "" | "inline")
            | (_, "inline-block" | "inline-flex" | "inline-table" | "inline-grid") => {
                paragraph.add_box(self.block(index, Dressing { lines: [None; 3], ..dressing })?);
            }
            (_, "" | "inline" | "contents") => {
                let edges = Edges::of(&item.style, 0.0);
                paragraph.add_gap(edges.margin[LEFT], Side::Start);
                paragraph.enter(item.style.clone());
                paragraph.add_gap(edges.inset(LEFT), Side::Start);
                self.inside(item)?.add_all(&self.tree.children(index).collect::<Vec<_>>(), flow)?;
                flow.paragraph.add_gap(edges.inset(RIGHT), Side::End);
                flow.paragraph.leave();
                flow.paragraph.add_gap(edges.margin[RIGHT], Side::End);
            }
            (_, display) => {
                let ordinal = (display == "list-item").then(|| {
                    let own = item
                        .node
                        .attribute("value")
                        .and_then(|it| it.parse().ok())
                        .unwrap_or(flow.ordinal);
                    flow.ordinal = own.saturating_add(1);
                    own
                });
                flow.add(Block { ordinal, ..self.block(index, dressing)? });
            }
        }
        Ok(())
    }

    /// Each element is one, and so is each stretch of text between them.
    fn flex_items(self, index: usize, dressing: Dressing) -> Result<Vec<Block<'a>>, Error> {
        let mut flow = Flow::new(&self.tree.items[index].style, dressing);
        for child in self.tree.children(index) {
            match (self.tree.items[child].name(), self.display(child)) {
                ("" | "br", _) | (_, "none") => self.add(child, &mut flow)?,
                _ => flow.add(self.block(child, dressing)?),
            }
        }
        Ok(flow.finish())
    }

    /// The rows that some children of a table, a group or a row make. `styles` are those of the last two.
    fn rows(
        self,
        (parent, children): (&Arc<Style>, &[usize]),
        styles: &[Arc<Style>],
        dressing: Dressing,
    ) -> Result<Vec<Row<'a>>, Error> {
        let kind = |index: usize| match self.display(index) {
            "table-row" | "table-row-group" | "table-header-group" | "table-footer-group" => {
                Some(true)
            }
            "table-cell" | "table-caption" => Some(false),
            _ => None,
        };
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        let end_row = |rows: &mut Vec<_>, cells: &mut Vec<_>| {
            rows.extend(
                (!cells.is_empty())
                    .then(|| Row { styles: styles.to_vec(), cells: std::mem::take(cells) }),
            );
        };
        for run in children.chunk_by(|&a, &b| kind(a).or(kind(b)).is_none()) {
            let item = &self.tree.items[run[0]];
            match kind(run[0]) {
                Some(true) => {
                    end_row(&mut rows, &mut cells);
                    let children: Vec<_> = self.tree.children(run[0]).collect();
                    let styles = [styles, std::slice::from_ref(&item.style)].concat();
                    let dressing = dressing.inside(&item.style);
                    rows.extend(self.inside(item)?.rows(
                        (&item.style, &children),
                        &styles,
                        dressing,
                    )?);
                }
                Some(false) => {
                    let is_caption = self.display(run[0]) == "table-caption";
                    let span = |name| {
                        item.node.attribute(name).and_then(|it| it.parse().ok()).unwrap_or(1)
                    };
                    let spans = if is_caption {
                        [usize::MAX, 1]
                    } else {
                        [span("colspan"), span("rowspan")]
                    };
                    cells.push((self.block(run[0], dressing)?, spans));
                    if is_caption {
                        end_row(&mut rows, &mut cells);
                    }
                }
                None if run.iter().all(|&index| self.is_blank(index)) => {}
                None => {
                    let mut flow = Flow::new(parent, dressing);
                    self.add_all(run, &mut flow)?;
                    cells.push((Block::anonymous(parent, Content::Flow(flow.finish())), [1, 1]));
                }
            }
        }
        end_row(&mut rows, &mut cells);
        Ok(rows)
    }
}
