//! Reads what the next commands will need. A band's outlines, masks and borders lie scattered in memory.
//! Asked for together their cache misses overlap; one by one, they take half of a small shape's time.

use core::hint::black_box;

use crate::raster::list::{Command, DisplayList, Op, Region, mask_onward, polylines};

/// `commands` are of `list`. The first one stands for the kind of all.
#[inline(always)]
pub(crate) fn ahead<'a>(
    lists: &[DisplayList],
    list: &DisplayList,
    commands: impl Iterator<Item = &'a Command> + Clone,
) {
    match commands.clone().next().map(|first| &first.op) {
        Some(Op::Fill { .. } | Op::Stroke { .. } | Op::Mask { .. }) => outlines(lists, commands),
        Some(Op::Frame { .. } | Op::Ring { .. }) => borders(list, commands),
        _ => {}
    }
}

/// Each frame and ring.
#[inline(never)]
fn borders<'a>(list: &DisplayList, commands: impl Iterator<Item = &'a Command>) {
    let words = commands.filter_map(|command| match command.op {
        Op::Frame { number, .. } => {
            list.frames.get(number as usize).map(|[outer, inner]| outer.left ^ inner.bottom)
        }
        Op::Ring { number, .. } => list.rings.get(number as usize).map(|ring| ring.outer.radius),
        _ => None,
    });
    black_box(words.fold(0, |all, word| all ^ word));
}

/// The first cache lines of each outline or mask.
#[inline(never)]
fn outlines<'a>(lists: &[DisplayList], commands: impl Iterator<Item = &'a Command> + Clone) {
    let outlines = || {
        commands.clone().filter_map(|command| match command.op {
            Op::Fill { region: Region { runs, .. }, .. } | Op::Stroke { runs, .. } => {
                Some(polylines(lists, runs))
            }
            _ => None,
        })
    };
    black_box(commands.clone().fold(0, |sum, command| {
        sum ^ match command.op {
            Op::Fill { region: Region { runs, .. }, .. } | Op::Stroke { runs, .. } => {
                polylines(lists, runs).runs.first().map_or(0, |run| run.bounds.top)
            }
            Op::Mask { mask, .. } => mask_onward(lists, mask).map_or(0, |bytes| {
                i32::from(bytes.first().unwrap_or(&0) ^ bytes.get(40).unwrap_or(&0))
            }),
            _ => 0,
        }
    }));
    let points = outlines().filter_map(|outline| Some(outline.onward(outline.runs.first()?)));
    black_box(points.fold(0, |sum, points| {
        [0, 8, 16].into_iter().fold(sum, |sum, at| sum ^ points[at.min(points.len() - 1)][0])
    }));
}
