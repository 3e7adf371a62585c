//! Has parley shape and wrap a text, and reads the runs off its lines.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Point, Rect};
use parley::setting::{FontFeature, Tag};
use parley::{
    Alignment, FontFamily, FontFamilyName, FontFeatures, FontStyle, FontWeight, LineHeight,
    OverflowWrap, PositionedLayoutItem, StyleProperty,
};

use super::ellipsis::Elided;
use super::face::{Face, LAYOUT_SIZE};
use super::families::{Families, Name};
use super::font::Shapers;
use super::label::Label;
use super::run::{Run, RunGlyph};
use super::span::Setting;
use super::{Align, MOST_SPANS, Text};
use crate::fonts::emoji::{self, Look};

type Brush = Option<usize>;
type Property<'a> = StyleProperty<'a, Brush>;

impl Text {
    /// From a layout's units to its own.
    pub(super) fn scale(&self) -> f64 {
        self.size / LAYOUT_SIZE
    }

    /// Its one line, if it is so plain that it needs no layout.
    pub(super) fn label(&self) -> Option<Label> {
        let is_plain = self.spans.is_empty()
            && (self.wrap, self.line_height, self.align) == (None, None, Align::Start);
        is_plain.then(|| self.font.shapers().labeler.as_mut()?.shape(&self.string, self.size))?
    }

    pub(crate) fn runs(&self) -> Vec<Run> {
        if let Some(Elided { text, .. }) = self.elided() {
            return text.runs();
        }
        let words = Arc::<str>::from(&*self.string);
        if let Some(Label { face, glyphs, .. }) = self.label() {
            return vec![Run {
                face,
                size: self.size,
                glyphs,
                words,
                span: None,
                lines: Vec::new(),
            }];
        }
        let layout = self.layout();
        let mut runs = Vec::new();
        for line in layout.lines() {
            let mut clusters = line.runs().flat_map(|run| cluster_of_each_glyph(&run));
            for item in line.items() {
                if let PositionedLayoutItem::GlyphRun(glyphs) = item {
                    runs.push(self.run(&glyphs, &words, &mut clusters));
                }
            }
        }
        runs
    }

    /// That of all of its string, however many lines that takes.
    pub(super) fn layout(&self) -> parley::Layout<Brush> {
        let Shapers { families, layouts, .. } = &mut *self.font.shapers();
        let stacks = self.stacks(families);
        // Fonts have no glyph for a tab.
        let string = &self.string.replace('\t', " ");
        let mut builder = layouts.ranged_builder(&mut families.context, string, 1.0, false);
        builder.push_default(stack(&stacks[0].1));
        builder.push_default(StyleProperty::FontSize(LAYOUT_SIZE as f32));
        builder.push_default(OverflowWrap::BreakWord);
        if let Some(multiple) = self.line_height.filter(|multiple| (0.0..1e6).contains(multiple)) {
            builder.push_default(LineHeight::FontSizeRelative(multiple));
        }
        for (number, (range, span)) in
            self.spans.iter().enumerate().filter(|(_, it)| !it.0.is_empty())
        {
            properties(&span.setting, number, self.scale())
                .for_each(|it| builder.push(it, range.clone()));
        }
        stacks[1..].iter().for_each(|(range, names)| builder.push(stack(names), range.clone()));
        let mut layout = builder.build(string);
        let width = self.wrap.map(|width| (width * LAYOUT_SIZE / self.size).max(0.0) as f32);
        layout.break_all_lines(width.filter(|width| width.is_finite()));
        let alignment = match self.align {
            Align::Start => Alignment::Start,
            Align::Center => Alignment::Center,
            Align::End => Alignment::End,
            Align::Justify => Alignment::Justify,
        };
        layout.align(alignment, parley::AlignmentOptions::default());
        layout
    }

    /// `clusters` goes on with the bytes of each of its glyphs.
    fn run(
        &self,
        glyphs: &parley::GlyphRun<'_, Brush>,
        words: &Arc<str>,
        clusters: &mut impl Iterator<Item = Range<u32>>,
    ) -> Run {
        let scale = self.scale();
        let at = |x: f32, y: f32| Point::new(f64::from(x) * scale, f64::from(y) * scale);
        let (style, left, zoom) =
            (glyphs.style(), glyphs.offset(), glyphs.run().font_size() / LAYOUT_SIZE as f32);
        let line = |lengths: [f32; 2]| {
            let [above, thickness] = lengths.map(|it| it * zoom);
            let top = glyphs.baseline() - above;
            Rect::from_points(at(left, top), at(left + glyphs.advance(), top + thickness))
        };
        let lines = [
            style.underline.as_ref().map(|_| line(self.font.0.underline)),
            style.strikethrough.as_ref().map(|_| line(self.font.0.strikethrough)),
        ];
        Run {
            face: Face::of(glyphs.run()),
            size: f64::from(glyphs.run().font_size()) * scale,
            glyphs: glyphs
                .positioned_glyphs()
                .map(|glyph| RunGlyph {
                    id: glyph.id,
                    origin: at(glyph.x, glyph.y),
                    bytes: clusters.next().unwrap_or_default(),
                })
                .collect(),
            words: words.clone(),
            span: style.brush,
            lines: lines.into_iter().flatten().collect(),
        }
    }

    /// The families to try for all of it, and then for the parts that differ.
    fn stacks(&self, families: &mut Families) -> Vec<(Range<usize>, Vec<Name>)> {
        let (mut base, own) = (self.font.0.names.clone(), self.font.0.face.tables());
        let map = own.as_ref().map(skrifa::MetadataProvider::charmap);
        let is_lacking =
            |&it: &char| !it.is_control() && map.as_ref().is_none_or(|map| map.map(it).is_none());
        for name in
            self.string.chars().filter(is_lacking).filter_map(|it| families.fallback(it, None))
        {
            if !base.contains(&name) {
                base.push(name);
            }
        }
        let mut stacks = vec![(0..self.string.len(), base.clone())];
        for (range, span) in self.spans.iter().filter(|(range, _)| !range.is_empty()) {
            let listed = span.setting.families.as_ref().map(|list| families.listed(list));
            stacks.extend(listed.map(|listed| (range.clone(), [listed, base.clone()].concat())));
        }
        // Some fonts for text have emoji too, but in one colour.
        let asked = stacks.len();
        for range in emoji::all_in(&self.string).take(MOST_SPANS) {
            let own = stacks[..asked].iter().rfind(|(all, _)| all.contains(&range.start));
            if !own.is_some_and(|(_, names)| families.has_colors(&names[0]))
                && let Some(first) = self.string[range.clone()].chars().next()
                && let Some(name) = families.fallback(first, Some(Look::Emoji))
            {
                stacks.push((range, [vec![name], base.clone()].concat()));
            }
        }
        stacks
    }
}

/// From left to right. The first character of a ligature has its glyphs, which stand for the others too.
fn cluster_of_each_glyph(run: &parley::Run<'_, Brush>) -> Vec<Range<u32>> {
    let mut all = Vec::<Range<u32>>::new();
    let mut first_of_cluster = 0;
    for cluster in run.clusters() {
        let Range { start, end } = cluster.text_range();
        if cluster.is_ligature_continuation() {
            all[first_of_cluster..].iter_mut().for_each(|bytes| bytes.end = end as u32);
        } else {
            first_of_cluster = all.len();
        }
        all.extend(cluster.glyphs().map(|_| start as u32..end as u32));
    }
    if run.is_rtl() {
        all.reverse();
    }
    all
}

fn stack(names: &[Name]) -> Property<'_> {
    FontFamily::List(names.iter().map(|name| FontFamilyName::named(name)).collect()).into()
}

/// Those of the span with this number, but for its families.
fn properties(
    setting: &Setting,
    number: usize,
    scale: f64,
) -> impl Iterator<Item = Property<'static>> {
    let size = setting.size.map(|size| (f64::from_bits(size) / scale) as f32);
    let spacing = setting.letter_spacing.map(|units| (f64::from_bits(units) / scale) as f32);
    let feature = |&(tag, value)| FontFeature::new(Tag::from_bytes(tag), value);
    let features = FontFeatures::List(setting.features.iter().map(feature).collect());
    let all = [
        spacing.filter(|units| units.abs() < 1e7).map(StyleProperty::LetterSpacing),
        (!setting.features.is_empty()).then_some(StyleProperty::FontFeatures(features)),
        size.filter(|size| (0.0..1e7).contains(size)).map(StyleProperty::FontSize),
        setting.weight.map(|weight| StyleProperty::FontWeight(FontWeight::new(weight.into()))),
        setting.is_italic.then_some(StyleProperty::FontStyle(FontStyle::Italic)),
        setting.is_underlined.then_some(StyleProperty::Underline(true)),
        setting.is_struck.then_some(StyleProperty::Strikethrough(true)),
        setting.has_paint.then_some(StyleProperty::Brush(Some(number))),
    ];
    all.into_iter().flatten()
}
