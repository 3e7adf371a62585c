//! Turns items into clusters of glyphs.

use std::ops::Range;

use harfrust::{Direction, Language, ShapeOptions, UnicodeBuffer};
use kurbo::Vec2;
use runslice_resolve::{Wording, reorder};

use super::chooser::{Chooser, Errand, is_drawn};
use super::instance::{Instance, SMALL_CAPITAL};
use super::items::{Item, Itemizer};
use super::typeface::{Purpose, Typeface};
use crate::{Error, Limit};

/// Units of work for shaping and placing a byte of text, and an item.
const WORK_PER_BYTE: u64 = 600;
const WORK_PER_ITEM: u64 = 6000;

pub(super) struct Glyph {
    pub(super) id: u32,
    /// From the start of its cluster, in pixels with y down.
    pub(super) offset: Vec2,
}

/// Glyphs that are placed as one.
pub(super) struct Cluster {
    pub(super) bytes: Range<usize>,
    /// The span of its first character.
    pub(super) span: usize,
    pub(super) instance: usize,
    pub(super) glyphs: Range<usize>,
    /// Pixels to the em.
    pub(super) size: f64,
    /// With the spacing of letters and words.
    pub(super) advance: f64,
    pub(super) is_upright: bool,
}

pub(super) struct Shaped {
    pub(super) instances: Vec<Instance>,
    pub(super) glyphs: Vec<Glyph>,
    /// Chunk by chunk, and in each from left to right.
    pub(super) clusters: Vec<Cluster>,
    /// The clusters of each chunk that has any.
    pub(super) chunks: Vec<Range<usize>>,
}

pub(super) fn shape(
    wording: &Wording,
    chooser: &mut Chooser,
    errand: Errand<'_>,
) -> Result<Shaped, Error> {
    let spend = |work| errand.usage.spend_as(Limit::Work, work, "units of work on laying out text");
    spend(wording.text.len() as u64 * WORK_PER_BYTE)?;
    let mut itemizer = Itemizer::new(wording, chooser, errand);
    let mut shaped = Shaped {
        instances: Vec::new(),
        glyphs: Vec::with_capacity(wording.text.len()),
        clusters: Vec::with_capacity(wording.text.len()),
        chunks: Vec::new(),
    };
    let mut buffer = UnicodeBuffer::new();
    for &[start, end] in chunk_bounds(wording).array_windows() {
        let mut items = itemizer.items(start..end)?;
        spend(items.len() as u64 * WORK_PER_ITEM)?;
        reorder(&mut items, |item| item.level);
        let first = shaped.clusters.len();
        for item in &items {
            let instance = &itemizer.instances[item.instance];
            buffer = shaped.add(item, instance, wording, start..end, buffer);
        }
        shaped.chunks.extend(Some(first..shaped.clusters.len()).filter(|chunk| !chunk.is_empty()));
    }
    Ok(Shaped { instances: itemizer.instances, ..shaped })
}

/// A chunk starts at each character that has an `x` or a `y`, and where a path starts or ends.
fn chunk_bounds(wording: &Wording) -> Vec<usize> {
    let placed = wording.positions.iter().filter(|it| it.absolute != [None; 2]).map(|it| it.at);
    let on_paths = wording.spans.iter().filter(|span| {
        span.track.is_some() && span.parent.is_some_and(|it| wording.spans[it].track.is_none())
    });
    let of_paths = on_paths.flat_map(|span| [span.bytes.start, span.bytes.end]);
    let mut bounds = Vec::from_iter(placed.chain(of_paths).chain([0, wording.text.len()]));
    bounds.sort_unstable();
    bounds.dedup();
    bounds
}

impl Shaped {
    /// Returns the buffer for the next item.
    fn add(
        &mut self,
        item: &Item,
        instance: &Instance,
        wording: &Wording,
        chunk: Range<usize>,
        mut buffer: UnicodeBuffer,
    ) -> UnicodeBuffer {
        let Some(font) = instance.typeface.file.tables() else { return buffer };
        let text = &wording.text;
        let Range { start, end } = item.bytes;
        for (at, character) in text[start..end].char_indices() {
            match character {
                _ if character.is_control() => buffer.add('\u{200b}', at as u32),
                _ if item.is_small => {
                    character.to_uppercase().for_each(|capital| buffer.add(capital, at as u32))
                }
                _ => buffer.add(character, at as u32),
            }
        }
        buffer.set_pre_context(&text[chunk.start..start]);
        buffer.set_post_context(&text[end..chunk.end]);
        let style = &wording.spans[wording.span_at(start)].style;
        let language = style.language.as_deref().and_then(Language::new);
        let purpose = Purpose {
            script: item.script(),
            direction: match item.level % 2 {
                _ if item.is_upright => Direction::TopToBottom,
                0 => Direction::LeftToRight,
                _ => Direction::RightToLeft,
            },
            language: language.as_ref(),
            features: &instance.features,
            axes: instance.axes.as_ref(),
        };
        buffer.set_script(purpose.script);
        buffer.set_direction(purpose.direction);
        language.iter().for_each(|language| buffer.set_language(language.clone()));
        let shaper = instance.typeface.shaper(&font, purpose.axes);
        let plan = instance.typeface.plan(&shaper, &purpose);
        let result =
            shaper.shape(buffer, ShapeOptions::new().plan(Some(&plan)).features(purpose.features));

        let size = instance.size * if item.is_small { SMALL_CAPITAL } else { 1.0 };
        let unit = size / f64::from(shaper.units_per_em());
        let pixels = |x: i32, y: i32| Vec2::new(x.into(), (-i64::from(y)) as f64) * unit;
        let first = self.clusters.len();
        let mut positions = result.glyph_positions().iter();
        for glyphs in result.glyph_infos().chunk_by(|a, b| a.cluster == b.cluster) {
            let mut pen = Vec2::ZERO;
            for (glyph, at) in glyphs.iter().zip(&mut positions) {
                self.glyphs.push(Glyph {
                    id: glyph.glyph_id,
                    offset: pen + pixels(at.x_offset, at.y_offset),
                });
                pen += pixels(at.x_advance, at.y_advance);
            }
            let own = self.glyphs.len() - glyphs.len()..self.glyphs.len();
            if item.is_upright {
                stand(&mut self.glyphs[own.clone()], instance);
            }
            let at = start + glyphs[0].cluster as usize;
            let character = text[at..].chars().next().unwrap_or_default();
            let is_space = matches!(character, ' ' | '\u{a0}');
            let is_spaced = style.letter_spacing != 0.0
                && is_drawn(character)
                && (is_space || !item.is_cursive());
            let spacing = f64::from(is_spaced) * style.letter_spacing
                + f64::from(is_space) * style.word_spacing;
            self.clusters.push(Cluster {
                bytes: at..end,
                span: wording.span_at(at),
                instance: item.instance,
                glyphs: own,
                size,
                advance: spacing + if item.is_upright { pen.y } else { pen.x },
                is_upright: item.is_upright,
            });
        }
        // Each ends where the one that is read next starts.
        for next in first + 1..self.clusters.len() {
            let [left, right] = [next - 1, next].map(|it| self.clusters[it].bytes.start);
            self.clusters[if left < right { next - 1 } else { next }].bytes.end = left.max(right);
        }
        result.clear()
    }
}

/// Puts the baseline of an upright cluster where browsers do: one ascent down if its face does not say, and
/// on a whole pixel unless it is small.
fn stand(glyphs: &mut [Glyph], instance: &Instance) {
    let Typeface { has_vertical_metrics, metrics, .. } = *instance.typeface;
    let given = glyphs[0].offset.y;
    let exact =
        if has_vertical_metrics { given } else { instance.size * f64::from(metrics.ascent) };
    let baseline = if instance.size >= 32.0 { exact.round() } else { exact };
    glyphs.iter_mut().for_each(|glyph| glyph.offset.y += baseline - given);
}
