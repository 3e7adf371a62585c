//! Tables, whose columns are as wide as their cells ask.

use std::ops::Range;

use super::{Extent, Layouter, Space};
use crate::budget::{Error, Task};
use crate::html::boxes::{Block, Row};
use crate::html::edges::Edges;
use crate::html::fragment::{Fragment, Part};
use crate::style::{Computed, Property, Style};

struct Cell<'b, 'a> {
    block: &'b Block<'a>,
    columns: Range<usize>,
    rows: Range<usize>,
}

#[derive(Clone, Copy, Default)]
struct Column {
    least: f32,
    most: f32,
    /// Of the table's width, if a cell asks for one.
    share: f32,
    /// Whether a cell asks for a width, so that it takes no more while others can.
    is_fixed: bool,
}

/// A table's own border is half of the widest one on that line of its grid.
pub(super) fn with_collapsed_borders(mut edges: Edges, rows: &[Row<'_>]) -> Edges {
    for (row, sides) in [(rows.first(), [0, 3]), (rows.last(), [2, 1])] {
        let cell =
            row.and_then(|row| if sides[0] == 0 { row.cells.first() } else { row.cells.last() });
        let own = cell.map(|(cell, _)| Edges::of(&cell.style, 0.0).border).unwrap_or_default();
        sides.into_iter().for_each(|side| edges.border[side] = edges.border[side].max(own[side]));
    }
    edges
}

fn spacing(style: &Style) -> [f32; 2] {
    match style
        .get(Property::BorderSpacing)
        .filter(|_| style.keyword(Property::BorderCollapse) != "collapse")
    {
        Some(Computed::Lengths(both)) => {
            [both.first(), both.last()].map(|it| it.map_or(0.0, |it| it.fixed()))
        }
        _ => [0.0; 2],
    }
}

/// Adds `amount` to `sizes` in proportion to `weights`, or evenly if those are all zero.
fn share_out(sizes: &mut [f32], amount: f32, weights: &[f32]) {
    let total: f32 = weights.iter().sum();
    for (size, weight) in sizes.iter_mut().zip(weights).filter(|_| amount > 0.0) {
        *size += amount * if total > 0.0 { weight / total } else { 1.0 / weights.len() as f32 };
    }
}

/// Where each track starts, and where one more would.
fn starts(sizes: &[f32], spacing: f32) -> Vec<f32> {
    let ends = sizes.iter().scan(spacing, |at, size| {
        *at += size + spacing;
        Some(*at)
    });
    std::iter::once(spacing).chain(ends).collect()
}

impl Layouter<'_> {
    fn cells<'b, 'a>(&self, rows: &'b [Row<'a>]) -> Result<Vec<Cell<'b, 'a>>, Error> {
        // For each column, the row from which it is free.
        let (mut cells, mut free_from) = (Vec::new(), Vec::<usize>::new());
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let spanned = |row: &Row<'_>| {
            row.cells.iter().map(|(_, [across, _])| across).filter(|&&it| it <= widest).sum()
        };
        let count: usize = rows.iter().map(spanned).max().unwrap_or(0);
        for (y, row) in rows.iter().enumerate() {
            let mut x = 0;
            for (block, [across, down]) in &row.cells {
                x += free_from.iter().skip(x).take_while(|&&free| free > y).count();
                let columns = x..x + (*across).min(count.saturating_sub(x)).max(1);
                let rows = y..y + (*down).clamp(1, rows.len() - y);
                self.environment.budget.charge(Task::Item, columns.end + rows.len())?;
                free_from.resize(free_from.len().max(columns.end), 0);
                free_from[columns.clone()].fill(rows.end);
                x = columns.end;
                cells.push(Cell { block, columns, rows });
            }
        }
        Ok(cells)
    }

    fn columns(&self, cells: &[Cell<'_, '_>], spacing: f32) -> Result<Vec<Column>, Error> {
        let mut columns =
            vec![Column::default(); cells.iter().map(|it| it.columns.end).max().unwrap_or(0)];
        let mut cells: Vec<_> = cells.iter().collect();
        cells.sort_by_key(|cell| cell.columns.len());
        for Cell { block, columns: range, .. } in cells {
            let (edges, spanned) = (self.edges(block, 0.0), &mut columns[range.clone()]);
            let extent = Extent::of(&block.style, 0, None, &edges);
            let [least, most] =
                self.content_widths(block)?.map(|it| extent.clamp(it + edges.insets()[0]));
            let most = extent.wanted.map_or(most, |wanted| extent.clamp(wanted).max(least));
            if let [column] = spanned {
                let is_fixed = extent.wanted.is_some();
                column.least = column.least.max(least);
                column.most = match (column.is_fixed, is_fixed) {
                    (true, false) => column.most,
                    (false, true) => most,
                    _ => column.most.max(most),
                }
                .max(column.least);
                column.share = column
                    .share
                    .max(block.style.length(Property::Width).unwrap_or_default().share as f32);
                column.is_fixed |= is_fixed;
                continue;
            }
            let (gaps, weights) = (
                spacing * (range.len() - 1) as f32,
                Vec::from_iter(spanned.iter().map(|it| it.most)),
            );
            let (mut leasts, mut mosts) =
                (Vec::from_iter(spanned.iter().map(|it| it.least)), weights.clone());
            for (sizes, wanted) in [(&mut leasts, least), (&mut mosts, most)] {
                let lacking = wanted - gaps - sizes.iter().sum::<f32>();
                share_out(sizes, lacking, &weights);
            }
            for ((column, least), most) in spanned.iter_mut().zip(leasts).zip(mosts) {
                (column.least, column.most) = (least, most.max(least));
            }
        }
        Ok(columns)
    }

    pub(super) fn table_widths(&self, rows: &[Row<'_>], style: &Style) -> Result<[f32; 2], Error> {
        let spacing = spacing(style)[0];
        let columns = self.columns(&self.cells(rows)?, spacing)?;
        let sum = |of: fn(&Column) -> f32| {
            columns.iter().map(|it| of(it) + spacing).sum::<f32>() + spacing
        };
        Ok([sum(|it| it.least), sum(|it| it.most)])
    }

    pub(super) fn table<'a>(
        &self,
        rows: &[Row<'a>],
        space: Space,
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let (cells, [across, down]) = (self.cells(rows)?, spacing(&parent.style));
        let columns = self.columns(&cells, across)?;
        let xs =
            starts(&widths(&columns, space.basis.0 - across * (columns.len() + 1) as f32), across);

        let own_height =
            |row: &Row<'_>| row.styles.last()?.length(Property::Height).map(|it| it.fixed());
        let (mut heights, mut fragments): (Vec<_>, _) =
            (rows.iter().map(|it| own_height(it).unwrap_or(0.0)).collect(), Vec::new());
        for Cell { block, columns, .. } in &cells {
            let width = Some(xs[columns.end] - xs[columns.start] - across);
            let space =
                Space { width, is_cell: true, ..Space::new(space.basis.0, None).independent() };
            fragments.push(self.block(block, space)?);
        }
        let mut by_span: Vec<_> = cells.iter().zip(&fragments).collect();
        by_span.sort_by_key(|(cell, _)| cell.rows.len());
        for (Cell { block, rows, .. }, fragment) in by_span {
            let wanted = Extent::of(&block.style, 1, None, &fragment.edges).wanted.unwrap_or(0.0);
            let (spanned, weights) = (rows.clone(), heights[rows.clone()].to_vec());
            let lacking = fragment.size[1].max(wanted) + down
                - weights.iter().map(|it| it + down).sum::<f32>();
            share_out(&mut heights[spanned], lacking, &weights);
        }
        let (used, weights) =
            (heights.iter().map(|it| it + down).sum::<f32>() + down, heights.clone());
        share_out(&mut heights, space.basis.1.unwrap_or(0.0) - used, &weights);
        let ys = starts(&heights, down);

        // The rows' backgrounds go under all cells. Where two cells share a border, the earlier one's shows.
        let mut placed = Vec::new();
        for (Cell { columns, rows: spanned, .. }, mut cell) in cells.into_iter().zip(fragments) {
            let (at, height) = (
                [xs[columns.start], ys[spanned.start]],
                ys[spanned.end] - ys[spanned.start] - down,
            );
            let share = match cell.style.keyword(Property::VerticalAlign) {
                "middle" => 0.5,
                "bottom" => 1.0,
                _ => 0.0,
            };
            cell.shift([0.0, share * (height - cell.size[1])]);
            cell.size[1] = height;
            for style in &rows[spanned.start].styles {
                parent.parts.extend(
                    style.color(Property::BackgroundColor).map(|it| (at, Part::Bar(cell.size, it))),
                );
            }
            placed.push((at, cell));
        }
        let first = parent.parts.len();
        placed.into_iter().for_each(|(at, cell)| parent.add(at, cell));
        parent.parts[first..].reverse();
        parent.size[1] = if rows.is_empty() { 0.0 } else { ys[rows.len()] };
        Ok(())
    }
}

/// Shares out `room`: first what each column needs, then what each asks for, and then the rest.
fn widths(columns: &[Column], room: f32) -> Vec<f32> {
    let mut widths: Vec<_> = columns.iter().map(|column| column.least).collect();
    let wishes: [&dyn Fn(&Column) -> f32; 3] = [
        &|it| it.share * room,
        &|it| if it.is_fixed && it.share == 0.0 { it.most } else { 0.0 },
        &|it| if it.share == 0.0 { it.most } else { 0.0 },
    ];
    for wish in wishes {
        let lacking: Vec<_> =
            columns.iter().zip(&widths).map(|(it, width)| (wish(it) - width).max(0.0)).collect();
        let amount = (room - widths.iter().sum::<f32>()).min(lacking.iter().sum());
        share_out(&mut widths, amount, &lacking);
    }
    let is_open = |column: &Column| !column.is_fixed && column.share == 0.0;
    let any_open = columns.iter().any(is_open);
    let weight = |(column, width): (_, &f32)| {
        if is_open(column) || !any_open { width.max(1e-3) } else { 0.0 }
    };
    let (weights, rest): (Vec<_>, _) =
        (columns.iter().zip(&widths).map(weight).collect(), room - widths.iter().sum::<f32>());
    share_out(&mut widths, rest, &weights);
    widths
}
