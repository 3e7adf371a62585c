//! Reduces a patch to the 256 colours of a GIF's frame.

use std::cmp::Reverse;
use std::collections::HashMap;

use color_quant::NeuQuant;

use super::patch::Pixel;

pub(super) const TRANSPARENT: u8 = 0;
const MOST_COLORS: usize = 255;
/// Where there are more, this many of the commonest stay exact. A flat area that did not would show
/// the trail of what moves over it.
const EXACT_COLORS: usize = 63;
/// How many samples the others are learnt from: a few for each of them, within these bounds.
const SAMPLES: [usize; 2] = [2_000, 20_000];

/// A palette, and each pixel's place in it.
pub(super) fn quantize(pixels: &[Pixel]) -> (Vec<[u8; 3]>, Vec<u8>) {
    let runs = || pixels.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    let mut counts = HashMap::<Pixel, usize>::new();
    for (color, len) in runs().filter(|([.., alpha], _)| *alpha > 0) {
        *counts.entry(color).or_default() += len;
    }
    let mut colors = Vec::from_iter(counts.keys().copied());
    colors.sort_by_cached_key(|color| (Reverse(counts[color]), *color));
    let rare =
        colors.split_off(if colors.len() > MOST_COLORS { EXACT_COLORS } else { colors.len() });
    let mut places: HashMap<Pixel, u8> = colors.iter().copied().zip(1..=u8::MAX).collect();
    if !rare.is_empty() {
        // Each counts alike. Otherwise the rarest would be left out, and be far off.
        let count = (8 * rare.len()).clamp(SAMPLES[0], SAMPLES[1]);
        let samples = Vec::from_iter((0..count).map(|at| rare[at * rare.len() / count]));
        let learnt = NeuQuant::new(1, MOST_COLORS - EXACT_COLORS, samples.as_flattened());
        places.extend(
            rare.into_iter().map(|it| (it, (1 + EXACT_COLORS + learnt.index_of(&it)) as u8)),
        );
        colors.extend(learnt.color_map_rgba().as_chunks().0);
    }
    let place = |color| places.get(&color).copied().unwrap_or(TRANSPARENT);
    let indices = runs().flat_map(|(color, len)| std::iter::repeat_n(place(color), len)).collect();
    let opaque = colors.into_iter().map(|[red, green, blue, _]| [red, green, blue]);
    ([[255; 3]].into_iter().chain(opaque).collect(), indices)
}
