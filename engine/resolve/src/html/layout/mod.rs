//! Sizes a box, and has what it holds laid out in the way that its content calls for.
//!
//! Sizes are those of the border box unless they say otherwise. An axis is 0 for x and 1 for y.

mod breaks;
mod flex;
mod flow;
mod lines;
mod markers;
mod table;

use super::boxes::{Block, Content};
use super::edges::{BOTTOM, Edges, LEFT, RIGHT, TOP};
use super::fragment::{Fragment, Part};

use crate::budget::{Error, Task};
use crate::style::Property::{self, *};
use crate::style::{Environment, Style};

/// No box is larger, which keeps every sum finite.
const LARGEST: f32 = 1e7;

/// What a box's parent gives it.
#[derive(Clone, Copy)]
pub(super) struct Space {
    /// The width of the containing block, and its height if that is known.
    pub(super) basis: (f32, Option<f32>),
    /// What the parent has decided.
    pub(super) width: Option<f32>,
    pub(super) height: Option<f32>,
    /// Whether a width of `auto` is that of its content, and not all that there is.
    pub(super) shrinks: bool,
    /// Whether the margins inside it stay inside.
    pub(super) is_independent: bool,
    /// Whether its own height is only the least that its row may have.
    pub(super) is_cell: bool,
}

impl Space {
    pub(super) fn new(width: f32, height: Option<f32>) -> Self {
        Self {
            basis: (width, height),
            width: None,
            height: None,
            shrinks: false,
            is_independent: false,
            is_cell: false,
        }
    }

    pub(super) fn independent(self) -> Self {
        Self { is_independent: true, ..self }
    }

    fn shrinking(self) -> Self {
        Self { shrinks: true, ..self.independent() }
    }
}

/// What a style says of one side of a box.
#[derive(Clone, Copy)]
struct Extent {
    wanted: Option<f32>,
    least: f32,
    most: f32,
}

impl Extent {
    /// A percentage of no `basis` says nothing.
    fn of(style: &Style, axis: usize, basis: Option<f32>, edges: &Edges) -> Self {
        let inset = edges.insets()[axis];
        let size = |property: Property| {
            let length = style.length(property)?;
            let size = length.of(if length.share == 0.0 { 0.0 } else { basis? }).max(0.0);
            Some(if style.keyword(BoxSizing) == "border-box" {
                size.max(inset)
            } else {
                size + inset
            })
        };
        let [wanted, least, most] =
            [[Width, MinWidth, MaxWidth], [Height, MinHeight, MaxHeight]][axis].map(size);
        Self { wanted, least: least.unwrap_or(inset), most: most.unwrap_or(LARGEST) }
    }

    fn clamp(self, size: f32) -> f32 {
        size.min(self.most).max(self.least).min(LARGEST)
    }
}

pub(super) struct Layouter<'a> {
    pub(super) environment: &'a Environment<'a>,
}

impl Layouter<'_> {
    pub(super) fn block<'a>(&self, block: &Block<'a>, space: Space) -> Result<Fragment<'a>, Error> {
        self.environment.budget.charge(Task::Box, 1)?;
        let (style, edges) = (&block.style, self.edges(block, space.basis.0));
        let (width, [inset_x, inset_y]) = (self.width(block, space, &edges)?, edges.insets());
        let extent = Extent::of(style, 1, space.basis.1, &edges);
        let height =
            space.height.or(extent.wanted.filter(|_| !space.is_cell).map(|it| extent.clamp(it)));
        let inner =
            Space::new((width - inset_x).max(0.0), height.map(|it| (it - inset_y).max(0.0)));

        // Each of these gives the fragment the height of its content.
        let mut fragment = Fragment::new(style.clone(), [width, 0.0], edges);
        match &block.content {
            Content::Flow(children) => {
                let is_independent = space.is_independent
                    || style.keyword(Display) == "flow-root"
                    || !matches!(style.keyword(Overflow), "" | "visible");
                self.flow(children, Space { is_independent, ..inner }, &mut fragment)?;
            }
            // Percentages pass over the anonymous box around lines.
            Content::Lines(paragraph) => {
                self.lines(block, paragraph, Space::new(width, space.basis.1), &mut fragment)?
            }
            Content::Flex(items) => {
                let least = (extent.least - inset_y).max(0.0);
                self.flex(items, (inner, least), &mut fragment)?;
            }
            Content::Table(rows) => self.table(rows, inner, &mut fragment)?,
            &Content::Image(link, [own_width, own_height]) => {
                let natural =
                    if own_width > 0.0 { inner.basis.0 * own_height / own_width } else { 0.0 };
                fragment.size[1] =
                    inner.basis.1.unwrap_or(extent.clamp(natural + inset_y) - inset_y);
                let size = [inner.basis.0, fragment.size[1]];
                fragment.parts.extend(link.map(|link| ([0.0; 2], Part::Image(size, link))));
            }
        }
        self.marker(block, &mut fragment);
        fragment.shift([edges.inset(LEFT), edges.inset(TOP)]);
        let natural = fragment.size[1] + inset_y;
        fragment.size[1] = match block.content {
            Content::Table(_) => natural.max(height.unwrap_or_default()),
            _ => height.unwrap_or(extent.clamp(natural)),
        };
        if let Content::Flow(children) | Content::Flex(children) = &block.content {
            self.positioned(children, &mut fragment)?;
        }
        Ok(fragment)
    }

    fn edges(&self, block: &Block<'_>, basis: f32) -> Edges {
        let edges = Edges::of(&block.style, basis);
        match &block.content {
            Content::Table(rows) if edges.is_collapsed => {
                table::with_collapsed_borders(edges, rows)
            }
            _ => edges,
        }
    }

    fn width(&self, block: &Block<'_>, space: Space, edges: &Edges) -> Result<f32, Error> {
        let (style, inset) = (&block.style, edges.insets()[0]);
        let (extent, room) =
            (Extent::of(style, 0, Some(space.basis.0), edges), space.basis.0 - edges.margins()[0]);
        let content = || Ok::<_, Error>(self.content_widths(block)?.map(|width| width + inset));
        let is_table = matches!(block.content, Content::Table(_));
        let width = match (space.width, extent.wanted, style.keyword(Width)) {
            (Some(width), ..) => return Ok(width),
            (_, Some(width), _) => width,
            (.., "min-content") => content()?[0],
            (.., "max-content") => content()?[1],
            _ if matches!(block.content, Content::Image(..)) => content()?[1],
            (.., word) if space.shrinks || is_table || word == "fit-content" => {
                let [least, most] = content()?;
                room.min(most).max(least)
            }
            _ => room,
        };
        Ok(extent.clamp(width).max(if is_table { content()?[0] } else { 0.0 }))
    }

    /// How narrow and how wide the content of a box can be.
    fn content_widths(&self, block: &Block<'_>) -> Result<[f32; 2], Error> {
        if let Some(&known) = block.widths.get() {
            return Ok(known);
        }
        let widths = match &block.content {
            Content::Flex(items) if flex::is_row(&block.style) => {
                self.row_widths(items, &block.style)?
            }
            Content::Flow(children) | Content::Flex(children) => {
                let mut widths = [0.0_f32; 2];
                for child in children.iter().filter(|child| !child.is_out_of_flow()) {
                    let [least, most] = self.outer_widths(child)?;
                    widths = [widths[0].max(least), widths[1].max(most)];
                }
                widths
            }
            Content::Lines(paragraph) => self.line_widths(block, paragraph)?,
            Content::Table(rows) => self.table_widths(rows, &block.style)?,
            &Content::Image(_, [width, height]) => match block.style.length(Height) {
                Some(wanted) if wanted.share == 0.0 && height > 0.0 => {
                    [wanted.fixed() * width / height; 2]
                }
                _ => [width; 2],
            },
        };
        Ok(*block.widths.get_or_init(|| widths))
    }

    /// The same for the box itself, with its margins.
    fn outer_widths(&self, block: &Block<'_>) -> Result<[f32; 2], Error> {
        let edges = self.edges(block, 0.0);
        let (extent, content) =
            (Extent::of(&block.style, 0, None, &edges), self.content_widths(block)?);
        let least = if matches!(block.content, Content::Table(_)) {
            content[0] + edges.insets()[0]
        } else {
            0.0
        };
        let width =
            |content: f32| extent.clamp(extent.wanted.unwrap_or(content + edges.insets()[0]));
        Ok(content.map(|content| width(content).max(least) + edges.margins()[0]))
    }

    /// Adds the children that are out of the flow. They are placed by their parent's box.
    fn positioned<'a>(
        &self,
        children: &[Block<'a>],
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let (border, size) = (parent.edges.border, parent.size);
        let inside =
            [size[0] - border[RIGHT] - border[LEFT], size[1] - border[TOP] - border[BOTTOM]];
        for block in children.iter().filter(|child| child.is_out_of_flow()) {
            let offset =
                |side: Property, axis: usize| Some(block.style.length(side)?.of(inside[axis]));
            let span = |from, to, size, axis: usize| {
                Some(inside[axis] - offset(from, axis)? - offset(to, axis)?)
                    .filter(|_| block.style.length(size).is_none())
            };
            let (width, height) = (span(Left, Right, Width, 0), span(Top, Bottom, Height, 1));
            let child = self.block(
                block,
                Space { width, height, ..Space::new(inside[0], Some(inside[1])).shrinking() },
            )?;
            let place = |(from, to), side: usize, axis: usize| {
                let from_end = || Some(inside[axis] - offset(to, axis)? - child.outer(axis));
                let at = offset(from, axis).or_else(from_end).unwrap_or(parent.edges.padding[side]);
                border[side] + at + child.edges.margin[side]
            };
            let at = [place((Left, Right), LEFT, 0), place((Top, Bottom), TOP, 1)];
            parent.parts.push((at, Part::Box(child)));
        }
        Ok(())
    }
}
