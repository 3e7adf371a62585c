//! Blocks one below the other, whose margins collapse.

use super::{Layouter, Space};
use crate::budget::Error;
use crate::html::boxes::Block;
use crate::html::edges::{BOTTOM, LEFT, TOP};
use crate::html::fragment::Fragment;
use crate::style::{Property, Style};

impl Layouter<'_> {
    pub(super) fn flow<'a>(
        &self,
        children: &[Block<'a>],
        space: Space,
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let is_open = |side: usize| !space.is_independent && parent.edges.inset(side) == 0.0;
        let (mut is_at_open_top, has_open_bottom) =
            (is_open(TOP), is_open(BOTTOM) && space.basis.1.is_none());
        let (mut y, mut margin) = (0.0, 0.0);
        for block in children.iter().filter(|child| !child.is_out_of_flow()) {
            let child = self.block(block, Space { is_independent: false, ..space })?;
            let x = left_of(&child, space.basis.0, &parent.style);
            margin = collapsed(margin, child.edges.margin[TOP]);
            if child.size[1] == 0.0 && child.baselines.is_none() {
                let top = if is_at_open_top { y } else { y + margin };
                margin = collapsed(margin, child.edges.margin[BOTTOM]);
                parent.add([x, top], child);
                continue;
            }
            if std::mem::take(&mut is_at_open_top) {
                parent.edges.margin[TOP] =
                    collapsed(parent.edges.margin[TOP], std::mem::take(&mut margin));
            }
            let top = y + margin;
            (y, margin) = (top + child.size[1], child.edges.margin[BOTTOM]);
            parent.add([x, top], child);
        }
        if has_open_bottom {
            parent.edges.margin[BOTTOM] =
                collapsed(parent.edges.margin[BOTTOM], std::mem::take(&mut margin));
        }
        parent.size[1] = (y + margin).max(0.0);
        Ok(())
    }
}

fn collapsed(a: f32, b: f32) -> f32 {
    a.max(b).max(0.0) + a.min(b).min(0.0)
}

/// Where a block starts in a parent whose content is this wide.
fn left_of(child: &Fragment<'_>, width: f32, parent: &Style) -> f32 {
    let is_auto = |side| child.style.keyword(side) == "auto";
    let free = width - child.outer(0);
    child.edges.margin[LEFT]
        + match (
            is_auto(Property::MarginLeft),
            is_auto(Property::MarginRight),
            parent.keyword(Property::TextAlign),
        ) {
            (true, true, _) | (false, false, "-webkit-center") => free.max(0.0) / 2.0,
            (true, false, _) | (false, false, "-webkit-right") => free.max(0.0),
            (false, false, _) if parent.keyword(Property::Direction) == "rtl" => free,
            _ => 0.0,
        }
}
