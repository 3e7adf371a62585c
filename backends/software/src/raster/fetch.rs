//! Reads what the next commands will need. A band's outlines and masks lie scattered in memory. Asked for
//! together their cache misses overlap; one by one, they take half of a small shape's time.

use core::hint::black_box;

use crate::raster::list::{Command, DisplayList, Op, Region, mask_onward, polylines};

#[inline(always)]
pub(crate) fn ahead<'a>(
    lists: &[DisplayList],
    commands: impl Iterator<Item = &'a Command> + Clone,
) {
    let Some(first) = commands.clone().next() else { return };
    if matches!(first.op, Op::Fill { .. } | Op::Stroke { .. } | Op::Mask { .. }) {
        outlines(lists, commands);
    }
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
