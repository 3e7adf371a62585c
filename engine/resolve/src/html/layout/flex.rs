//! Flexible boxes: a row, which may wrap, or a column.

use super::{Extent, Layouter, Space};
use crate::budget::{Error, Task};
use crate::html::boxes::{Block, Content};
use crate::html::edges::{BOTTOM, LEFT, MARGINS, RIGHT, TOP};
use crate::html::fragment::Fragment;
use crate::style::Property::{self, *};
use crate::style::Style;

/// For each axis, the side where it starts and the one where it ends.
const ENDS: [[usize; 2]; 2] = [[LEFT, RIGHT], [TOP, BOTTOM]];

/// An item along the main axis.
struct Item<'b, 'a> {
    block: &'b Block<'a>,
    /// Before it grows or shrinks, and after.
    base: f32,
    size: f32,
    extent: Extent,
    margins: f32,
    /// In a column, its layout at the height that it would have.
    natural: Option<Fragment<'a>>,
}

pub(super) fn is_row(style: &Style) -> bool {
    !style.keyword(FlexDirection).starts_with("column")
}

fn gap(style: &Style, axis: usize) -> f32 {
    style.length([ColumnGap, RowGap][axis]).unwrap_or_default().fixed()
}

fn alignment(item: &Style, container: &Style) -> &'static str {
    match (item.keyword(AlignSelf), container.keyword(AlignItems)) {
        ("" | "auto", "" | "normal") | ("normal", _) => "stretch",
        ("" | "auto", word) | (word, _) => word,
    }
}

/// The room before the first of `count` things, and that which is added between them.
fn spread(word: &str, free: f32, count: usize) -> (f32, f32) {
    let count = count as f32;
    match word {
        "end" | "flex-end" | "self-end" | "right" => (free, 0.0),
        "center" => (free / 2.0, 0.0),
        "space-between" if free > 0.0 && count > 1.0 => (0.0, free / (count - 1.0)),
        "space-around" if free > 0.0 => (free / count / 2.0, free / count),
        "space-evenly" if free > 0.0 => (free / (count + 1.0), free / (count + 1.0)),
        _ => (0.0, 0.0),
    }
}

impl Layouter<'_> {
    pub(super) fn row_widths(&self, items: &[Block<'_>], style: &Style) -> Result<[f32; 2], Error> {
        let (wraps, gap) = (style.keyword(FlexWrap) == "wrap", gap(style, 0));
        let mut widths = [-gap; 2];
        for item in items.iter().filter(|item| !item.is_out_of_flow()) {
            let [least, most] = self.outer_widths(item)?;
            widths = [
                if wraps { widths[0].max(least) } else { widths[0] + gap + least },
                widths[1] + gap + most,
            ];
        }
        Ok(widths.map(|width| width.max(0.0)))
    }

    /// `least` is the height that the content has at least.
    pub(super) fn flex<'a>(
        &self,
        blocks: &[Block<'a>],
        (space, least): (Space, f32),
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let style = parent.style.clone();
        let main = usize::from(!is_row(&style));
        let items = blocks
            .iter()
            .filter(|block| !block.is_out_of_flow())
            .map(|it| self.item(it, &style, space));
        let (mut items, between) = (items.collect::<Result<Vec<_>, _>>()?, gap(&style, main));
        let length = |items: &[Item<'_, '_>]| {
            items.iter().map(|it| it.size + it.margins + between).sum::<f32>() - between
        };
        let room = [space.basis.0, space.basis.1.unwrap_or(length(&items).max(least))][main];

        let (mut lines, mut rest) = (Vec::new(), &mut items[..]);
        while !rest.is_empty() {
            let ends = rest.iter().scan(-between, |end, item| {
                *end += between + item.size + item.margins;
                Some(*end)
            });
            let wraps = main == 0 && style.keyword(FlexWrap) == "wrap";
            let count = ends.take_while(|&end| !wraps || end <= room + 0.01).count().max(1);
            let line = rest.split_off_mut(..count).unwrap_or_default();
            self.resize(line, room - between * (count - 1) as f32)?;
            lines.push(
                line.iter_mut()
                    .map(|item| self.sized(item, &style, space))
                    .collect::<Result<Vec<_>, _>>()?,
            );
        }

        let thickness = |line: &Vec<(_, Fragment<'_>)>| {
            line.iter().map(|(_, it)| it.outer(1 - main)).fold(0.0, f32::max)
        };
        let (mut thicknesses, across): (Vec<_>, _) =
            (lines.iter().map(thickness).collect(), gap(&style, 1 - main));
        let used = (thicknesses.iter().map(|it| it + across).sum::<f32>() - across).max(0.0);
        let depth = [space.basis.1.unwrap_or(used.max(least)), space.basis.0][main];
        let (mut at, extra) = match (style.keyword(AlignContent), style.keyword(FlexWrap)) {
            ("" | "normal" | "stretch", _) | (_, "" | "nowrap") => {
                thicknesses.iter_mut().for_each(|it| *it += (depth - used) / lines.len() as f32);
                (0.0, 0.0)
            }
            (word, _) => spread(word, depth - used, lines.len()),
        };
        for (line, thickness) in lines.into_iter().zip(thicknesses) {
            self.place(line, (room, thickness, at), space, parent)?;
            at += thickness + across + extra;
        }
        parent.size[1] = [depth, room][main];
        Ok(())
    }

    fn item<'b, 'a>(
        &self,
        block: &'b Block<'a>,
        container: &Style,
        space: Space,
    ) -> Result<Item<'b, 'a>, Error> {
        let (style, edges, main) =
            (&block.style, self.edges(block, space.basis.0), usize::from(!is_row(container)));
        let basis = [Some(space.basis.0), space.basis.1][main];
        let (mut extent, inset) = (Extent::of(style, main, basis, &edges), edges.insets()[main]);
        let (natural, [narrowest, widest]) = match main {
            0 => (None, self.content_widths(block)?.map(|width| width + inset)),
            _ => {
                let shrinks = alignment(style, container) != "stretch" || has_auto_margin(style, 0);
                let fragment = self.block(block, Space { shrinks, ..space.independent() })?;
                let height = fragment.size[1];
                (Some(fragment), [height; 2])
            }
        };
        if style.length([MinWidth, MinHeight][main]).is_none()
            && matches!(style.keyword(Overflow), "" | "visible")
        {
            extent.least = narrowest.min(extent.wanted.unwrap_or(f32::MAX)).min(extent.most);
        }
        let given = style
            .length(FlexBasis)
            .and_then(|it| Some(it.of(if it.share == 0.0 { 0.0 } else { basis? })));
        let given = given.map(|it| {
            if style.keyword(BoxSizing) == "border-box" { it.max(inset) } else { it + inset }
        });
        let base = given.or(extent.wanted).unwrap_or(widest);
        Ok(Item {
            block,
            base,
            size: extent.clamp(base),
            extent,
            margins: edges.margins()[main],
            natural,
        })
    }

    /// Grows or shrinks the items of a line to fill `room`. Those that meet a bound stay there.
    fn resize(&self, items: &mut [Item<'_, '_>], room: f32) -> Result<(), Error> {
        let grows = items.iter().map(|it| it.size + it.margins).sum::<f32>() < room;
        let weight = |item: &Item<'_, '_>| match grows {
            true => item.block.style.number(FlexGrow).unwrap_or(0.0),
            false => item.block.style.number(FlexShrink).unwrap_or(1.0) * item.base,
        };
        let mut is_free: Vec<_> = items.iter().map(|item| weight(item) > 0.0).collect();
        while is_free.contains(&true) {
            self.environment.budget.charge(Task::Item, items.len())?;
            let (mut free, mut total) = (room, 0.0_f32);
            for (item, &is_free) in items.iter().zip(&is_free) {
                free -= item.margins + if is_free { item.base } else { item.size };
                total += if is_free { weight(item) } else { 0.0 };
            }
            let mut is_settled = true;
            for (item, is_free) in
                items.iter_mut().zip(&mut is_free).filter(|(_, is_free)| **is_free)
            {
                let size =
                    item.base + free * weight(item) / if grows { total.max(1.0) } else { total };
                item.size = item.extent.clamp(size);
                *is_free = item.size == size;
                is_settled &= *is_free;
            }
            if is_settled {
                break;
            }
        }
        Ok(())
    }

    fn sized<'b, 'a>(
        &self,
        item: &mut Item<'b, 'a>,
        container: &Style,
        space: Space,
    ) -> Result<(&'b Block<'a>, Fragment<'a>), Error> {
        let fragment = match item.natural.take() {
            Some(natural) if natural.size[1] == item.size => natural,
            Some(natural) => self.resized(item.block, [natural.size[0], item.size], space)?,
            None => {
                let stretches = is_stretched(&item.block.style, container)
                    && container.keyword(FlexWrap) != "wrap";
                let margins = self.edges(item.block, space.basis.0).margins()[1];
                let height =
                    space.basis.1.filter(|_| stretches).map(|height| (height - margins).max(0.0));
                self.block(
                    item.block,
                    Space { width: Some(item.size), height, ..space.independent() },
                )?
            }
        };
        Ok((item.block, fragment))
    }

    fn resized<'a>(
        &self,
        block: &Block<'a>,
        [width, height]: [f32; 2],
        space: Space,
    ) -> Result<Fragment<'a>, Error> {
        self.block(block, Space { width: Some(width), height: Some(height), ..space.independent() })
    }

    /// Adds a line of this length and thickness, which starts at `start` on the cross axis.
    fn place<'a>(
        &self,
        line: Vec<(&Block<'a>, Fragment<'a>)>,
        (room, thickness, start): (f32, f32, f32),
        space: Space,
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let style = parent.style.clone();
        let main = usize::from(!is_row(&style));
        let (cross, between) = (1 - main, gap(&style, main));
        let is_auto = |child: &Fragment<'_>, side: usize| {
            f32::from(child.style.keyword(MARGINS[side]) == "auto")
        };
        let free =
            room + between - line.iter().map(|(_, it)| it.outer(main) + between).sum::<f32>();
        let autos: f32 =
            line.iter().flat_map(|(_, it)| ENDS[main].map(|side| is_auto(it, side))).sum();
        let per_auto = if autos > 0.0 { free.max(0.0) / autos } else { 0.0 };
        let (mut at, extra) =
            spread(style.keyword(JustifyContent), free - per_auto * autos, line.len());
        let ascent = |child: &Fragment<'_>| {
            child.edges.margin[TOP] + child.baselines.map_or(child.size[1], |it| it[0])
        };
        let on_baseline = line.iter().filter(|(_, it)| alignment(&it.style, &style) == "baseline");
        let baseline = on_baseline.map(|(_, it)| ascent(it)).fold(0.0, f32::max);
        let is_reversed = style.keyword(FlexDirection).ends_with("reverse")
            != (main == 0 && style.keyword(Property::Direction) == "rtl");

        for (block, mut child) in line {
            let height = thickness - child.edges.margins()[1];
            if main == 0 && is_stretched(&child.style, &style) && child.size[1] < height {
                match block.content {
                    Content::Flex(_) | Content::Table(_) => {
                        child = self.resized(block, [child.size[0], height], space)?
                    }
                    _ => child.size[1] = height,
                }
            }
            let (left, [before, after]) =
                (thickness - child.outer(cross), ENDS[cross].map(|it| is_auto(&child, it)));
            let offset = match alignment(&child.style, &style) {
                _ if before + after > 0.0 => left.max(0.0) * before / (before + after),
                "baseline" if main == 0 => baseline - ascent(&child),
                word => spread(word, left, 1).0,
            };
            at += per_auto * is_auto(&child, ENDS[main][0]);
            let mut place = [0.0; 2];
            place[main] = if is_reversed { room - at - child.outer(main) } else { at };
            place[cross] = start + offset;
            at += child.outer(main) + per_auto * is_auto(&child, ENDS[main][1]) + between + extra;
            parent.add(
                [place[0] + child.edges.margin[LEFT], place[1] + child.edges.margin[TOP]],
                child,
            );
        }
        Ok(())
    }
}

fn has_auto_margin(style: &Style, axis: usize) -> bool {
    ENDS[axis].iter().any(|&side| style.keyword(MARGINS[side]) == "auto")
}

/// Whether an item of a row takes its line's height.
fn is_stretched(item: &Style, container: &Style) -> bool {
    alignment(item, container) == "stretch"
        && item.length(Height).is_none()
        && !has_auto_margin(item, 1)
}
