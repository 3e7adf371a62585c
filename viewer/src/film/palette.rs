//! Reduces a patch to the 256 colours of a GIF's frame.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::patch::Pixel;

pub(super) const TRANSPARENT: u8 = 0;
const MOST_COLORS: usize = 255;
/// Where there are more, this many of the commonest stay exact. A flat area that did not would show
/// the trail of what moves over it.
const EXACT_COLORS: usize = 63;

/// A palette, and each pixel's place in it.
pub(super) fn quantize(pixels: &[Pixel]) -> (Vec<[u8; 3]>, Vec<u8>) {
    let runs = || pixels.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    let mut counts = HashMap::<Pixel, usize>::new();
    for (color, len) in runs().filter(|([.., alpha], _)| *alpha > 0) {
        *counts.entry(color).or_default() += len;
    }
    let mut colors = Vec::from_iter(counts.keys().copied());
    colors.sort_by_cached_key(|color| (Reverse(counts[color]), *color));
    let mut rare =
        colors.split_off(if colors.len() > MOST_COLORS { EXACT_COLORS } else { colors.len() });
    let mut places: HashMap<Pixel, u8> = colors.iter().copied().zip(1..=u8::MAX).collect();
    for (cell, place) in
        cut(&mut rare, MOST_COLORS - EXACT_COLORS).into_iter().zip(1 + EXACT_COLORS..)
    {
        places.extend(cell.iter().map(|&color| (color, place as u8)));
        let pixels: usize = cell.iter().map(|it| counts[it]).sum();
        colors.push(std::array::from_fn(|channel| {
            let sum: usize = cell.iter().map(|it| usize::from(it[channel]) * counts[it]).sum();
            ((sum + pixels / 2) / pixels) as u8
        }));
    }
    let place = |color| places.get(&color).copied().unwrap_or(TRANSPARENT);
    let indices = runs().flat_map(|(color, len)| std::iter::repeat_n(place(color), len)).collect();
    let opaque = colors.into_iter().map(|[red, green, blue, _]| [red, green, blue]);
    ([[255; 3]].into_iter().chain(opaque).collect(), indices)
}

/// Divides colours into at most `most` cells, by halving the longest side of any cell each time.
fn cut(colors: &mut [Pixel], most: usize) -> Vec<&mut [Pixel]> {
    fn measured(cell: &mut [Pixel]) -> ((u8, usize, u8), &mut [Pixel]) {
        let side = |channel: usize| {
            let levels = cell.iter().map(|color| color[channel]);
            let (low, high) = (levels.clone().min().unwrap_or(0), levels.max().unwrap_or(0));
            (high - low, channel, low.midpoint(high))
        };
        (side(0).max(side(1)).max(side(2)), cell)
    }
    let mut cells = BinaryHeap::from_iter((!colors.is_empty()).then(|| measured(colors)));
    while cells.len() < most
        && cells.peek().is_some_and(|((length, ..), _)| *length > 0)
        && let Some(((_, channel, middle), cell)) = cells.pop()
    {
        cell.sort_unstable_by_key(|color| (color[channel], *color));
        let (low, high) = cell.split_at_mut(cell.partition_point(|color| color[channel] <= middle));
        cells.extend([measured(low), measured(high)]);
    }
    cells.into_iter().map(|(_, cell)| cell).collect()
}
